"""The base of the stages in `tarone.py` and `shuffled.py`, which derive a support from --max-p.

A pattern in few graphs cannot have a small p-value, so it need be neither tested nor allowed for in
the correction. More patterns make the correction stricter and this least support higher, so the
support that follows from the levels so far is never too high, and the search raises it level by
level. Where patterns are hidden until late in the search, as under --closed, the support would rise
too late. Such a run starts at a high support instead, and each further attempt comes halfway down
to the support that its patterns call for, until the two meet.
"""

from abc import abstractmethod
from collections.abc import Mapping

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Retry, Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.least_p import LeastP
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import LevelRecord, Span

_MANY_TESTS = 10**6  # A run that starts high allows for so many.


class Testable(Stage):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.least_p = LeastP(self.problem.collection)
        self.max_p = 1.0 if self.settings.max_p is None else self.settings.max_p
        self._rises = self.problem.allows(Shortcut.RISING_SUPPORT)

    @abstractmethod
    def learn(self, level: LevelRecord) -> None:
        """Take in the patterns that a level reports. The levels before it were taken in."""

    @abstractmethod
    def learn_the_rest(self, steps: Steps) -> None:
        """Take in the levels that the search did not."""

    @abstractmethod
    def least_support(self, start: int) -> int:
        """The least from `start` on that the patterns so far call for."""

    @classmethod
    def seed(cls, settings: Settings, collection: Collection) -> int:
        if not settings.finds_support:
            return settings.min_support
        least_p, max_p = LeastP(collection), settings.max_p or 0
        hides = settings.min_edges > 1 or settings.min_vertices or settings.containing
        # `explain` may end a second attempt at another size, to which the first says nothing.
        if (hides and not settings.explaining) or not allows(
            Shortcut.RISING_SUPPORT, Case(settings)
        ):
            max_p = max(max_p / _MANY_TESTS, min(max_p, least_p.of_all))
        return least_p.first_support(max_p)

    def sieve(self, level: LevelRecord) -> Mapping[Span, bytes]:
        if not self._rises:
            return {}
        self.learn(level)
        least = self._raise_support()
        if least <= level.threshold:
            return {}
        return {
            span: bytes(support >= least for support in self.load(block).supports())
            for span, block in level.blocks.items()
        }

    def bound(self, level: LevelRecord) -> int:
        return max(level.threshold, self.record.least_support or 0)

    def finish(self, steps: Steps) -> Retry | None:
        self.learn_the_rest(steps)
        if not self.settings.finds_support:
            return None
        least, searched = self._raise_support(), self.record.threshold
        if least < searched:
            return Retry((least + searched) // 2)
        for block in self.blocks():
            rare = [at for at, count in enumerate(self.load(block).supports()) if count < least]
            if rare:
                pattern_blocks.withdraw(block, rare)
        return None

    def was_learnt(self, level: LevelRecord) -> bool:
        return self._rises and level.sieved

    def _raise_support(self) -> int:
        start = self.record.least_support or self.least_p.first_support(self.max_p)
        least = self.record.least_support = self.least_support(start)
        return least
