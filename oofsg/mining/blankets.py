"""Whether blanket pruning is worth its cost, and what it needs. The result is the same either way.

A blanket has about ten times the candidates of a plain search. That is soon repaid where few
graphs share large parts, and never where thousands of graphs differ in everything.
"""

from collections.abc import Sequence
from contextlib import closing

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.execution.executor import Executor
from oofsg.execution.tasks import RefineTask
from oofsg.mining.problem import Problem
from oofsg.shards.parts import ShardRef
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import LevelRecord

MANY_GRAPHS = 500  # an edge seldom extends every instance in so many
LEAST_LEVEL = 200  # patterns; a smaller level is cheap whatever it holds
_REDUNDANT_SHARE = 0.2  # it compounds from level to level, and so soon repays a factor of ten


def pay_from_the_start(settings: Settings) -> bool:
    return allows(Shortcut.BLANKETS, Case(settings)) and settings.min_support < MANY_GRAPHS


def refine_labels(shards: Sequence[ShardRef], tiling: Tiling, executor: Executor) -> bytes:
    """Labels split as far as edges tell vertices apart. The more are unique, the more is pruned."""
    refiner = _kernel.LabelRefiner(tiling.alphabet)
    with closing(executor.map(RefineTask(shard, tiling) for shard in shards)) as results:
        for saved in results:
            refiner.add(saved)
    return refiner.save()


def have_come_to_pay(problem: Problem, level: LevelRecord, before: LevelRecord) -> bool:
    """Whether many patterns of this level are in every graph that holds their parent."""
    size = sum(block.size for block in level.blocks.values())
    if problem.blanket or not problem.allows(Shortcut.BLANKETS) or size < LEAST_LEVEL:
        return False
    parents, redundant = before.blocks.values(), 0
    for span, block in level.blocks.items():
        supports = pattern_blocks.load(parents[span[0]], problem.alphabet).supports()
        children = pattern_blocks.load(block, problem.alphabet)
        pairs = zip(children.supports(), children.parents(), strict=True)
        redundant += sum(support == supports[parent] for support, parent in pairs)
    return bool(redundant >= _REDUNDANT_SHARE * size)
