"""Answers where one pattern occurs, by matching a range of its neighbours along with it."""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from oofsg import _kernel
from oofsg.engine import matching
from oofsg.engine.control import Clock
from oofsg.engine.executor import Threads
from oofsg.engine.holders import Holders
from oofsg.engine.matching import Matcher
from oofsg.engine.results import BlockRef, BlockView, Results
from oofsg.engine.scope import EVERY
from oofsg.engine.shelf import Shelf
from oofsg.engine.site import Site

Answer = TypeVar("Answer")


class _LastRange(Generic[Answer]):
    """Patterns are mostly asked about in their order, so the last range's answer is kept."""

    def __init__(self, work: Callable[[BlockView, range], Answer], matcher: Matcher) -> None:
        self._work = work
        self._matcher = matcher
        self._last: tuple[BlockRef, range, Answer] | None = None

    def around(self, view: BlockView, index: int) -> Answer:
        if self._last is None or self._last[0] != view.ref or index not in self._last[1]:
            self._last = None  # frees the old answer before the new one is made
            ranges = self._matcher.ranges(view.supports, view.mask)
            among = next(among for among in ranges if index in among)
            self._last = view.ref, among, self._work(view, among)
        return self._last[2]


class Lookup:
    def __init__(self, results: Results) -> None:
        self._search = results.search
        self._shards = results.collection.shards
        shares = results.budget.for_search(results.collection.largest_shard, 0)
        self.threads = Threads(Site(Shelf("", 0), shares.cache), shares.threads, Clock())
        matcher = Matcher(results.search, results.collection, self.threads)

        def holders(counted: bool) -> _LastRange[Holders]:
            return _LastRange(
                lambda view, among: Holders(matcher, view.patterns, among, view.mask, counted),
                matcher,
            )

        self._names, self._counts = holders(False), holders(True)
        self._classes = _LastRange(
            lambda view, among: matcher.class_rows(view.patterns, among, view.mask), matcher
        )
        self._whole: tuple[int, _kernel.Shard, _kernel.Tiles] | None = None

    def graph_ids(self, view: BlockView, index: int) -> Iterator[str]:
        return self._names.around(view, index).names(index)

    def occurrences(self, view: BlockView, index: int) -> Iterator[tuple[str, int]]:
        return self._counts.around(view, index).counts(index)

    def class_row(self, view: BlockView, index: int) -> list[int]:
        return self._classes.around(view, index)[index]

    def embeddings(self, view: BlockView, index: int) -> Iterator[tuple[str, tuple[str, ...]]]:
        for ref in self._shards:
            if self._whole is None or self._whole[0] != ref.number:
                shard = ref.load()
                tiles = _kernel.Tiles(self._search.alphabet, shard, EVERY, every_vertex=True)
                self._whole = ref.number, shard, tiles
            yield from matching.embeddings(*self._whole[1:], view.patterns, index)
