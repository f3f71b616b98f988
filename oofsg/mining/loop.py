"""The level loop: Algorithm 2 of the OO-FSG paper, with canonical codes for its grouping."""

from collections.abc import Iterator

from oofsg.mining.counting import CandidateCounter
from oofsg.mining.generating import CandidateGenerator
from oofsg.mining.level import Levels
from oofsg.mining.pruning import Pruner
from oofsg.mining.subtrees.choosing import Subtrees
from oofsg_storage.schema import LevelRecord


def mine_levels(
    levels: Levels,
    subtrees: Subtrees,
    generator: CandidateGenerator,
    counter: CandidateCounter,
    pruner: Pruner,
) -> Iterator[LevelRecord]:
    """Grow the frequent single edges, an edge a level, until none is frequent. Yields each level.

    The paper's steps 1 to 3, which count and prune the single edges, are the census.
    """
    while level := levels.next_to_mine():
        with levels.working_on(level) as pause:
            levels.check_size(level)
            subtrees.grow(level, pause)  # all three steps for rare patterns, and for levels to come
            while level.spans_left:
                generator.generate(level)  # the distinct ways to add an edge: Subgraph_Distinct_N
                counter.count(level, pause)  # (N)Edge: instances joined with SingleEdge, counted
                pruner.prune(level)  # Subgraph_N: the candidates that reach the support
                pause()
                if level.spans_left:
                    levels.check_size(level)
        yield level.record
