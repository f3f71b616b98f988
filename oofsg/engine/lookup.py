"""Answers where one pattern occurs, by matching a range of its neighbours along with it."""

from array import array
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Generic, TypeVar

from oofsg import _kernel
from oofsg.engine import matching
from oofsg.engine.embeddings import Embedder, Embedding
from oofsg.engine.holders import Holders
from oofsg.engine.matching import Matcher
from oofsg.engine.results import BlockRef, BlockView, Results

Answer = TypeVar("Answer")


class _LastRange(Generic[Answer]):
    """Patterns are mostly asked about in their order, so the last range's answer is kept.

    A range is small at first, which suits a single question, and grows while questions go on.
    """

    def __init__(self, work: Callable[[BlockView, range], Answer], matcher: Matcher) -> None:
        self._work = work
        self._matcher = matcher
        self._last: tuple[BlockRef, range, Answer] | None = None
        self._hits = matching.MOST_HITS
        self._next_id = -1  # of the pattern after the last range

    def around(self, view: BlockView, index: int) -> Answer:
        last = self._last
        if last is None or last[0] != view.ref or index not in last[1]:
            last = self._last = None  # frees the old answer before the new one is made
            among = self._range_for(view, index)
            last = self._last = view.ref, among, self._work(view, among)
        return last[2]

    def _range_for(self, view: BlockView, index: int) -> range:
        goes_on = view.id_at(index) == self._next_id
        self._hits = min(4 * self._hits, matching.MOST_SPOOLED) if goes_on else matching.MOST_HITS
        ranges = self._matcher.ranges(view.supports, view.mask, self._hits)
        among = next(among for among in ranges if index in among)
        self._next_id = view.id_at(among.stop)
        return range(index, among.stop) if goes_on else among


class Lookup:
    def __init__(self, results: Results) -> None:
        matcher = Matcher.within(results.budget, results.search, results.collection)
        self._matcher, self.threads = matcher, matcher.threads

        def holders(counted: bool) -> _LastRange[Holders]:
            return _LastRange(
                lambda view, among: Holders(matcher, view.patterns, among, view.mask, counted),
                matcher,
            )

        self._names, self._counts = holders(False), holders(True)
        self._classes = _LastRange(
            lambda view, among: matcher.class_rows(view.patterns, among, view.mask), matcher
        )
        self._embedder = Embedder(matcher)

    def graph_ids(self, view: BlockView, index: int) -> Iterator[str]:
        pieces = self._names.around(view, index).pieces(index)
        return chain.from_iterable(names for names, _ in pieces)

    def occurrences(self, view: BlockView, index: int) -> Iterator[tuple[str, int]]:
        pieces = self._counts.around(view, index).pieces(index)
        return chain.from_iterable(zip(*piece, strict=True) for piece in pieces)

    def class_row(self, view: BlockView, index: int) -> list[int]:
        return self._classes.around(view, index)[index]

    def overall_supports(self, patterns: _kernel.Patterns, mask: bytes) -> bytes:
        totals = array("Q", patterns.supports())
        for among in self._matcher.ranges(totals, mask):
            for index, row in self._matcher.class_rows(patterns, among, mask).items():
                totals[index] = sum(row)
        return totals.tobytes()

    def embeddings(self, view: BlockView, index: int) -> Iterator[Embedding]:
        return self._embedder.embeddings(view.patterns, index)
