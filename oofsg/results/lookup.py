"""Answers questions about the graphs that hold a pattern, such as their names or classes.

A store does not keep these lists, so the pattern is matched again. That takes a pass over all
shards, called a sweep. Each sweep therefore matches the patterns with nearby ids too, and the last
answer is kept.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, Generic, TypeVar

from oofsg import _kernel
from oofsg.matching import matcher as matching
from oofsg.matching.embeddings import Embedder
from oofsg.matching.graph_lists import GraphLists, Lists, names_in
from oofsg.matching.matcher import Matcher
from oofsg.matching.sweeps import Chosen, sweeps
from oofsg.results.block import LoadedBlock

Answer = TypeVar("Answer")

BlocksFrom = Callable[[int], Iterator[LoadedBlock]]
"""The block of the pattern with this id, and those after it."""


class _LastSweep(Generic[Answer]):
    """Patterns are mostly asked about in their order, so the last sweep's answer is kept.

    A sweep is short at first, which suits a single question, and grows while questions go on.
    """

    def __init__(
        self, work: Callable[[_kernel.Patterns], Answer], matcher: Matcher, *, whole: bool = False
    ) -> None:
        """With `whole`, all patterns will be asked about in their order."""
        self._work = work
        self._matcher = matcher
        self._last: tuple[range, Answer] | None = None
        self._hits = matching.MOST_SPOOLED if whole else matching.MOST_HITS
        self._next_id = 0 if whole else -1  # of the pattern after the last sweep

    def around(self, number: int, blocks_from: BlocksFrom) -> tuple[Answer, range]:
        """The answer for the sweep with this id, and all of its ids."""
        last = self._last
        if last is None or number not in last[0]:
            last = self._last = None  # frees the old answer before the new one is made
            first, patterns = self._sweep(number, blocks_from(number))
            self._next_id = first + len(patterns)
            last = self._last = range(first, first + len(patterns)), self._work(patterns)
        return last[1], last[0]

    def _sweep(self, number: int, blocks: Iterator[LoadedBlock]) -> tuple[int, _kernel.Patterns]:
        if number == self._next_id:
            self._hits = min(4 * self._hits, matching.MOST_SPOOLED)
            chosen = (
                Chosen(b.patterns, b.indexes[max(0, number - b.ref.first_id) :], b.likely_hits)
                for b in blocks
            )
            return number, next(sweeps(self._matcher, chosen, self._hits))
        # Fixed ranges of its block serve questions in any order.
        self._hits, block = matching.MOST_HITS, next(blocks)
        index = block.indexes[number - block.ref.first_id]
        ranges = self._matcher.ranges(block.likely_hits, block.mask, self._hits)
        among = next(among for among in ranges if index in among)
        merger = _kernel.Merger(self._matcher.tiling.alphabet)
        merger.add(block.patterns, [at for at in among if not block.mask or block.mask[at]])
        return block.id_at(among.start), merger.finish()


def _tested(matcher: Matcher, test: Any, patterns: _kernel.Patterns) -> list[Sequence[Any]]:
    return list(test.rows(matcher, patterns, range(len(patterns)), b"").values())


class Lookup:
    """For single patterns. It is handed the way to the blocks each time, and so holds no run."""

    def __init__(self, matcher: Matcher, test: Any) -> None:
        """`test` is the run's test of classes or values, if it has one."""
        self._names = _LastSweep(partial(GraphLists, matcher), matcher)
        self._counts = _LastSweep(partial(GraphLists, matcher, counted=True), matcher)
        self._tested = _LastSweep(partial(_tested, matcher, test), matcher)
        self.embedder = Embedder(matcher)

    def graph_ids(self, number: int, blocks_from: BlocksFrom) -> Iterator[str]:
        lists, ids = self._names.around(number, blocks_from)
        return chain.from_iterable(map(names_in, lists.pieces(number - ids.start)))

    def occurrences(self, number: int, blocks_from: BlocksFrom) -> Iterator[tuple[str, int]]:
        lists, ids = self._counts.around(number, blocks_from)
        names, counts = map(names_in, lists.pieces(number - ids[0])), lists.counts(number - ids[0])
        return chain.from_iterable(map(zip, names, counts))

    def tested_row(self, number: int, blocks_from: BlocksFrom) -> Sequence[Any]:
        rows, ids = self._tested.around(number, blocks_from)
        return rows[number - ids.start]


class TestedRows:
    """What a test of classes or values needs to know of all patterns, in their order."""

    def __init__(self, matcher: Matcher, test: Any, blocks_from: BlocksFrom) -> None:
        self._rows = _LastSweep(partial(_tested, matcher, test), matcher, whole=True)
        self._blocks_from = blocks_from

    def of(self, wanted: range) -> Iterator[Sequence[Any]]:
        while wanted:
            rows, ids = self._rows.around(wanted.start, self._blocks_from)
            yield from rows[wanted.start - ids.start : wanted.stop - ids.start]
            wanted = range(ids.stop, wanted.stop)
            del rows


class SpelledLists:
    """The lists of graphs of all patterns, in their order and as a writer spells them."""

    def __init__(
        self,
        matcher: Matcher,
        spell: Callable[[list[str]], Sequence[str | bytes]],
        separator: bytes,
        blocks_from: BlocksFrom,
    ) -> None:
        work = partial(
            GraphLists,
            matcher,
            naming=lambda shard: _kernel.Cells(spell(shard.load().names())),
            separator=separator,
        )
        self._lists = _LastSweep(work, matcher, whole=True)
        self._blocks_from = blocks_from

    def __call__(self, wanted: range) -> Iterator[Lists]:
        while wanted:
            lists, ids = self._lists.around(wanted.start, self._blocks_from)
            count, some = lists.lists_from(wanted.start - ids.start, len(wanted))
            yield some
            wanted = wanted[count:]
            del lists, some
