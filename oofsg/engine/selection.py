"""Decides which of the frequent patterns a run reports."""

import math
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from oofsg import _kernel
from oofsg._graph import Graph, pack
from oofsg.engine import blocks
from oofsg.engine.classes import ClassTest
from oofsg.engine.context import Context
from oofsg.engine.scope import EVERY, Scope, Search
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import LevelRecord, PatternBlock

# The steps of the final selection, in order. A run records the last one done, so it can resume.
_COVER, _CLASSES = range(2)

_STEPS_IN_A_COVER = 600_000
_PATTERNS_IN_A_SHARD = 1000


class Selection:
    """Patterns are only ever withdrawn, so a step that is repeated does no harm."""

    def __init__(self, context: Context, search: Search) -> None:
        self._context = context
        self._settings = context.settings
        self._record = context.record
        self._search = search
        self._ranked: Counter[int] = Counter()  # for --top: the supports of the earlier levels
        self._ranked_to = 0

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:
        """Withdraw the new patterns that are only on the way to others."""
        if edges < self._settings.min_edges:
            blocks.withdraw(block, range(block.size))
            return
        if self._settings.shape == "clique":
            cliques = _cliques(edges, patterns)
            blocks.withdraw(block, (index for index, whole in enumerate(cliques) if not whole))
        if query := self._search.scope.query:
            for first in range(0, block.size, _PATTERNS_IN_A_SHARD):
                indexes = range(first, min(first + _PATTERNS_IN_A_SHARD, block.size))
                shard = _kernel.Shard(pack([_as_graph(patterns, index) for index in indexes]))
                holds = query.holders(shard, EVERY, self._context.stop)
                blocks.withdraw(block, (index for index in indexes if not holds[index - first]))

    def drop_covered(self, block: PatternBlock, best: Iterable[tuple[int, int]]) -> None:
        """Apply --delta, given each pattern's index and the best support of a supergraph."""
        supports = blocks.load(block, self._search.alphabet).supports()
        share, whole = self._settings.tolerance().as_integer_ratio()
        least = self._settings.min_support
        blocks.withdraw(
            block,
            (
                index
                for index, support in best
                if support >= least and support * whole >= share * supports[index]
            ),
        )

    def threshold_after(self, level: LevelRecord) -> int:
        """Once --top has its patterns, a larger one must beat the last of them."""
        settings, blanket = self._settings, self._context.blanket
        undecided = settings.max_complement is not None or (settings.delta and not blanket)
        if not settings.top or not settings.closes_in or undecided:
            return level.threshold
        # A blanket is counted with the level after, and lone vertices have none.
        first, last = max(self._ranked_to, int(blanket)), level.edges - blanket
        for block in blocks.blocks_of(self._record.levels.values(first, last)):
            self._ranked.update(self._supports(block))
        self._ranked_to = last + 1
        cut = _last_of_top(self._ranked, settings.top)
        return max(level.threshold, cut[0] + 1) if cut else level.threshold

    def finish(self) -> int:
        """Apply the filters that need all levels. Returns how many patterns remain."""
        with self._context.checkpoints() as pause:
            if self._settings.delta is not None:
                self._cover_levels(pause)
            if self._settings.focus is not None or self._settings.max_p is not None:
                self._weigh_classes(pause)
            if self._settings.top is not None:
                self._keep_top(self._settings.top)
        return self._reported()

    def _all_blocks(self) -> Iterator[PatternBlock]:
        return blocks.blocks_of(self._record.levels.values())

    def _reported(self) -> int:
        return sum(block.reported for block in self._all_blocks())

    def _supports(self, block: PatternBlock) -> list[int]:
        supports = blocks.load(block, self._search.alphabet).supports()
        return [supports[index] for index in blocks.reported(block.size, blocks.mask_of(block))]

    def _cover_levels(self, pause: Callable[[], None]) -> None:
        """Where no blanket was counted, look for each pattern in the larger ones."""
        levels, by_vertex = self._record.levels, self._settings.shape == "clique"
        self._context.progress.start("supergraphs", len(levels))
        for level in levels.values(1, 1 if self._context.blanket else None):
            lost = (math.isqrt(8 * level.edges + 1) - 1) // 2 if by_vertex else 1
            smaller = levels.get(level.edges - lost)
            wanted = (
                [block for block in smaller.blocks.values() if block.reported] if smaller else []
            )
            for place, block in enumerate(level.blocks.values() if wanted else ()):
                if (_COVER, level.edges, place) > self._record.selection:
                    self._cover(level.edges, block, wanted, by_vertex)
                    self._record.selection = (_COVER, level.edges, place)
                    pause()
            self._context.progress.advance(1)

    def _cover(
        self, edges: int, block: PatternBlock, smaller: list[PatternBlock], by_vertex: bool
    ) -> None:
        alphabet, form = self._search.alphabet, self._settings.form
        larger = blocks.load(block, alphabet)
        mask = _cliques(edges, larger) if by_vertex else EVERY
        stride = max(1, _STEPS_IN_A_COVER // (edges * (edges + 4)))

        def take_apart(first: int) -> _kernel.Cover:
            last = min(first + stride, len(larger))
            return _kernel.Cover(larger, first, last, mask, form, by_vertex)

        starts = range(0, block.size, stride)
        with closing(self._context.threads.apply(take_apart, starts)) as covers:
            for cover in covers:
                for other in smaller:
                    best = cover.best_supergraphs(blocks.load(other, alphabet))
                    if best:
                        self.drop_covered(other, best)

    def _weigh_classes(self, pause: Callable[[], None]) -> None:
        """Count the patterns in all graphs, and apply --max-complement and --max-p."""
        from oofsg.engine.matching import Matcher

        context, settings, record = self._context, self._settings, self._record
        if record.tested is None:
            record.tested = self._reported()
        test = ClassTest(context.collection, settings.focus, record.tested)
        everywhere = Search(Scope(settings.mode), self._search.census)
        matcher = Matcher(everywhere, context.collection, context.threads)
        stored = list(self._all_blocks())
        context.progress.start("classes", len(stored))
        for place, block in enumerate(stored):
            if block.reported and (_CLASSES, place) > record.selection:
                patterns, mask = blocks.load(block, everywhere.alphabet), blocks.mask_of(block)
                totals, rejected = array("Q", patterns.supports()), []
                for among in matcher.ranges(totals, mask):
                    for index, row in matcher.class_rows(patterns, among, mask).items():
                        totals[index] = sum(row)
                        if not test.passes(row, settings.max_complement, settings.max_p):
                            rejected.append(index)
                    context.clock.check()
                blocks.withdraw(block, rejected)
                block.supports = InlineBlock(totals.tobytes())
                record.selection = (_CLASSES, place)
                pause()
            context.progress.advance(1)

    def _keep_top(self, top: int) -> None:
        """Among equal supports, patterns earlier in the output's order win."""
        counts: Counter[int] = Counter()
        for block in self._all_blocks():
            counts.update(self._supports(block))
        cut = _last_of_top(counts, top)
        if cut is None:
            return
        least, ties = cut
        for block in self._all_blocks():
            indexes, losers = blocks.reported(block.size, blocks.mask_of(block)), []
            for index, support in zip(indexes, self._supports(block), strict=True):
                ties -= support == least
                if support < least or (support == least and ties < 0):
                    losers.append(index)
            blocks.withdraw(block, losers)


def _last_of_top(counts: Counter[int], top: int) -> tuple[int, int] | None:
    """The least support among the `top` best, and how many of them have it; None if too few."""
    for support in sorted(counts, reverse=True):
        if counts[support] >= top:
            return support, top
        top -= counts[support]
    return None


def _cliques(edges: int, patterns: _kernel.Patterns) -> bytes:
    return bytes(2 * edges == count * (count - 1) for count in patterns.vertex_counts())


def _as_graph(patterns: _kernel.Patterns, index: int) -> Graph:
    labels, edges = patterns.describe(index)
    return Graph("", [""] * len(labels), labels, edges)
