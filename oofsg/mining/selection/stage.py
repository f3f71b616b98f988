"""Defines `Stage`, the interface of one way to choose among the frequent patterns.

A stage can set the first threshold (`seed`), raise it for each level (`bound`), judge each new
block of patterns (`screen`) and each finished level (`review`, `sieve`), take the place of the
remaining levels (`leap`), and judge all levels at the end (`finish`). Only `sieve` removes a
pattern from its block, and it does so before anything has grown from that pattern. The other
methods can only withdraw a pattern, which hides it from the result but keeps it as the parent of
its children.
"""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Iterator, Mapping

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import pattern_blocks
from oofsg.execution.budget import Budget
from oofsg.execution.executor import Executor, Threads
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.landing import Screen
from oofsg.mining.problem import Problem
from oofsg.mining.selection.steps import Steps
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg_storage.schema import LevelRecord, PatternBlock, Span


@dataclass(frozen=True)
class Search:
    """The attempt at a run that the stages choose from."""

    problem: Problem
    threads: Threads
    checkpoints: Checkpoints
    screen: Screen  # This is the screen of all stages, for one that makes blocks of its own.
    budget: Budget


@dataclass(frozen=True)
class Retry:
    """A stage's verdict that the search must start again, from this threshold."""

    threshold: int
    reason: str = ""  # It is shown to the user.


class Stage(ABC):
    """At each of those moments a stage does nothing, unless it overrides the method."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.problem = search.problem
        self.settings = search.problem.settings
        self.record = search.checkpoints.record

    @classmethod
    @abstractmethod
    def applies(cls, settings: Settings) -> bool: ...

    @classmethod
    def seed(cls, settings: Settings, collection: Collection) -> int:
        """The threshold at which the first attempt may search. The highest of the stages' holds."""
        return settings.min_support

    def leap(self, executor: Executor, steps: Steps) -> bool:
        """Between two levels: whether it has put all that the result needs into the levels."""
        return False

    def sieve(self, level: LevelRecord) -> Mapping[Span, bytes]:
        """Masks for blocks of a finished level. A pattern is left out if neither it nor any pattern
        that holds it can be in the result. They are ignored where `Shortcut.SIEVE` is unsound."""
        return {}

    def ends_with(self, level: LevelRecord) -> bool:
        """Whether no pattern larger than those of this sieved level is wanted."""
        return False

    def bound(self, level: LevelRecord) -> int:
        """The support below which no child of this finished level matters to the result."""
        return level.threshold

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:  # noqa: B027
        """Withdraw those of a new block's patterns that can be judged by themselves."""

    def screen_parents(self, block: PatternBlock, best: Iterable[tuple[int, int]]) -> None:  # noqa: B027
        """Judge patterns whose extensions were all counted. `best` pairs an index with the
        highest support among them."""

    def review(self, level: LevelRecord) -> Retry | None:
        """Judge from a finished level whether another way of searching would be quicker."""
        return None

    def finish(self, steps: Steps) -> Retry | None:
        """Withdraw what can only be judged from all levels. The stages before it have finished."""
        return None

    def blocks(self) -> Iterator[PatternBlock]:
        """The blocks of the finished levels, in the order of the output."""
        return pattern_blocks.blocks_of(self.record.levels.values())

    def reported(self) -> int:
        return sum(block.reported for block in self.blocks())

    def count_tests(self) -> int:
        """The patterns that were reported before any stage chose among them by their graphs."""
        if self.record.tested is None:
            self.record.tested = self.reported()
        return self.record.tested

    def keep_only(self, taken: Container[tuple[int, ...]]) -> None:
        """Withdraw all but these. Each is a block's place in `blocks`, and an index there."""
        for at, block in enumerate(self.blocks()):
            pattern_blocks.withdraw(block, (i for i in range(block.size) if (at, i) not in taken))

    def load(self, block: PatternBlock) -> _kernel.Patterns:
        return pattern_blocks.load(block, self.problem.alphabet)
