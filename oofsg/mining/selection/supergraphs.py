"""Finds the best support among each pattern's supergraphs, where no blanket has told it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice

from oofsg import _kernel
from oofsg.base.graph import Graph, pack
from oofsg.base.masks import EVERY
from oofsg.engine import pattern_blocks
from oofsg.engine.query import bare_graph
from oofsg.execution.executor import Threads
from oofsg.mining.problem import Problem
from oofsg_storage.schema import LevelRecord, PatternBlock

_STEPS_TAKEN_APART = 600_000  # by one thread at a time; their codes take about 10 MB
_EDGES_IN_A_SHARD = 50_000  # they are Python objects until they are packed

Best = Iterator[tuple[PatternBlock, Iterable[tuple[int, int]]]]
"""Blocks, each with pairs of a pattern's index and the best support found for a supergraph."""

Look = Callable[[], Best]


class SupergraphSearch:
    def __init__(self, problem: Problem, threads: Threads, levels: Sequence[LevelRecord]) -> None:
        self._problem = problem
        self._threads = threads
        self._kind = problem.settings.kind
        self._levels = {level.edges: list(level.blocks.values()) for level in levels}

    def looks(self) -> Iterator[Look]:
        """Pieces of work, in an order that stays the same when a run is resumed."""
        return self._by_matching() if self._kind.grows_by_leaps else self._by_taking_apart()

    def _by_taking_apart(self) -> Iterator[Look]:
        """A blanket leaves only the lone vertices to be looked for."""
        for edges, blocks in self._levels.items():
            if edges == 1 or (edges > 1 and not self._problem.blanket):
                yield from (partial(self._take_apart, edges, block) for block in blocks)

    def _take_apart(self, edges: int, block: PatternBlock) -> Best:
        parts = self._levels.get(self._kind.edges_of_parts(edges), [])
        smaller = [each for each in parts if each.reported]
        if not smaller:
            return
        alphabet, form = self._problem.alphabet, self._problem.settings.form
        larger = pattern_blocks.load(block, alphabet)
        mask = self._kind.reported(edges, larger)
        stride = max(1, _STEPS_TAKEN_APART // (edges * (edges + 4)))

        def take_apart(first: int) -> _kernel.Supergraphs:
            last = min(first + stride, len(larger))
            return _kernel.Supergraphs(larger, first, last, mask, form, self._kind.grows_by_vertex)

        with closing(self._threads.apply(take_apart, range(0, block.size, stride))) as results:
            for supergraphs in results:
                for other in smaller:
                    yield other, supergraphs.best_supergraphs(pattern_blocks.load(other, alphabet))

    def _by_matching(self) -> Iterator[Look]:
        """The patterns become graphs to look in. The largest go first, as they cover most."""
        patterns = self._from_the_largest()
        for first in patterns:
            some = [first, *islice(patterns, _EDGES_IN_A_SHARD // len(first[0].edges))]
            yield partial(self._match_in, *zip(*some, strict=True))

    def _from_the_largest(self) -> Iterator[tuple[Graph, int]]:
        for edges in sorted(self._levels.keys() - {0}, reverse=True):
            for block in self._levels[edges]:
                patterns = pattern_blocks.load(block, self._problem.alphabet)
                mask, supports = self._kind.reported(edges, patterns), patterns.supports()
                for index in pattern_blocks.reported(block.size, mask):
                    yield bare_graph(*patterns.describe(index)), supports[index]

    def _match_in(self, graphs: Sequence[Graph], supports: Sequence[int]) -> Best:
        tiling = self._problem.tiling
        tiles = tiling.without_blanket().tiles(_kernel.Shard(pack(graphs)), EVERY)
        sizes, limits = (
            [len(graph.edges) for graph in graphs],
            tiling.limits(self._threads.worker.stop),
        )
        smaller = [
            (edges, block)
            for edges, blocks in self._levels.items()
            for block in blocks
            if block.reported and edges < sizes[0]
        ]

        def match(item: tuple[int, bytes, bytes]) -> list[tuple[int, int]]:
            edges, data, mask = item
            patterns = pattern_blocks.parse(data, tiling.alphabet)
            plan = _kernel.Plan.to_match(patterns, 0, len(patterns), mask)
            worth = [
                support * (size > edges) for support, size in zip(supports, sizes, strict=True)
            ]
            return _kernel.best_holders(tiles, plan, limits, worth)

        items = ((edges, each.data.read(), pattern_blocks.mask_of(each)) for edges, each in smaller)
        with closing(self._threads.apply(match, items)) as results:
            yield from zip((block for _, block in smaller), results, strict=True)
