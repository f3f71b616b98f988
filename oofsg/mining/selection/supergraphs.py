"""Finds the highest support among each pattern's supergraphs, which tells whether it is closed.

This is needed wherever the search has not counted every extension of the pattern. If the next level
has all frequent patterns, its patterns are taken apart to see which smaller ones they hold.
Otherwise the larger patterns that may be closed are treated as graphs, and the smaller patterns are
matched in them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import chain, compress, groupby, islice
from operator import itemgetter
from typing import NamedTuple, TypeVar

from oofsg import _kernel
from oofsg.base.graph import pack
from oofsg.base.masks import EVERY, both
from oofsg.engine import pattern_blocks
from oofsg.engine.query import bare_graph
from oofsg.execution.executor import Threads
from oofsg.mining.problem import Problem
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import LevelRecord, PatternBlock

# All of the next level is taken apart for each group of patterns that wait, so groups are large.
_BYTES_PER_STEP, _MEMORY_SHARE = 24, 0.5
_LEAST_STEPS_WAITING, _MOST_STEPS_WAITING = 400_000, 50_000_000
_STEPS_TAKEN_APART = 60_000  # One thread takes so many at a time.
_EDGES_IN_A_SHARD = 50_000  # They are Python objects until they are packed.

Best = Iterator[tuple[PatternBlock, Iterable[tuple[int, int]]]]
"""Blocks, each with pairs of a pattern's index and the best support found for a supergraph."""

Look = Callable[[], Best]

Item = TypeVar("Item")


class _Range(NamedTuple):
    edges: int
    block: PatternBlock
    first: int
    last: int


class SupergraphSearch:
    """Its looks are pieces of work, in an order that stays the same when a run is resumed."""

    def __init__(self, problem: Problem, threads: Threads, levels: Iterable[LevelRecord]) -> None:
        self._problem = problem
        self._threads = threads
        self._kind = problem.settings.kind
        self._levels = {level.edges: level for level in levels}

    @cached_property
    def _most_steps_waiting(self) -> int:
        room = int(_MEMORY_SHARE * self._threads.worker.free_memory() / _BYTES_PER_STEP)
        return min(max(room, _LEAST_STEPS_WAITING), _MOST_STEPS_WAITING)

    def looks(self, all_are_closed: bool) -> Iterator[Look]:
        """`all_are_closed` says that the patterns with an edge were judged as they were found."""
        problem = self._problem
        # Under bounds, pieces have yet to be judged, and so have closures for a tolerance.
        are_unjudged = problem.allows(Shortcut.PIECES) or (
            all_are_closed and problem.settings.delta != "0"
        )
        if self._kind.lists_parts:
            yield from self._by_listed_parts()
        elif not problem.allows(Shortcut.TAKING_APART) or (self._kind.bounds and are_unjudged):
            yield from self.by_matching()
        elif self._kind.bounds and not (self._kind.parts_keep_bounds or problem.blanket):
            yield from self.by_taking_apart()  # It is cheap, and leaves few to be matched.
            yield from self.by_matching()
        elif all_are_closed or problem.allows(Shortcut.WHOLE_BLANKETS):
            yield from self.by_taking_apart(most_edges=1)
        else:
            yield from self._by_children()
            yield from self.by_matching() if problem.blanket else self.by_taking_apart()

    def _by_children(self) -> Iterator[Look]:
        """A child is a supergraph that costs nothing to find."""
        for edges, level in self._levels.items():
            if edges > 1 and not level.landed and not self._kind.grows_by_vertex:
                yield partial(self._tell_parents, level)

    def _tell_parents(self, level: LevelRecord) -> Best:
        parents = self._blocks(level.edges - 1)
        for at, spans in groupby(level.blocks, key=itemgetter(0)):
            blocks = (self._load(level.blocks[span]) for span in spans)
            yield parents[at], chain.from_iterable(map(_kernel.best_children, blocks))

    def by_taking_apart(self, most_edges: int = _kernel.MAX_EDGES) -> Iterator[Look]:
        """This needs every frequent pattern of the next size, so it cannot follow pruning."""
        for edges in filter(lambda edges: 0 < edges <= most_edges, self._levels):
            yield from _in_groups(
                self._blocks(self._kind.edges_of_parts(edges)),
                lambda block, edges=edges: block.reported * (edges + 4),  # type: ignore[misc]
                self._most_steps_waiting,
                partial(self._take_apart, [edges]),
            )

    def _by_listed_parts(self) -> Iterator[Look]:
        """A pattern's parts may lie in any level before its own."""

        def take_apart(group: list[tuple[int, PatternBlock]]) -> Best:
            later = [edges for edges in self._levels if edges > max(group[0][0], 1)]
            return self._take_apart(later, [block for _, block in group])

        return _in_groups(
            [(edges, block) for edges in self._levels for block in self._blocks(edges)],
            lambda item: item[1].reported * (item[0] + 4),
            self._most_steps_waiting,
            take_apart,
        )

    def _take_apart(self, levels: Sequence[int], smaller: Sequence[PatternBlock]) -> Best:
        settings, stop = self._problem.settings, self._threads.worker.stop
        supergraphs = _kernel.Supergraphs(
            self._problem.alphabet,
            settings.form,
            self._kind.grows_by_vertex,
            float(settings.tolerance()),
            not settings.support_measure.approximate,
        )
        for block in smaller:
            supergraphs.wait_for(self._load(block), pattern_blocks.mask_of(block))

        def ranges() -> Iterator[tuple[_kernel.Patterns, int, int, bytes]]:
            for edges, block in ((at, each) for at in levels for each in self._blocks(at)):
                stride = _STEPS_TAKEN_APART // edges + 1
                larger = self._load(block)
                mask = self._kind.replacing(edges, larger)
                for first in range(0, block.size, stride):
                    yield larger, first, min(first + stride, block.size), mask

        list(self._threads.apply(lambda item: supergraphs.take_apart(*item, stop), ranges()))
        found = iter(supergraphs.found())
        for block in smaller:
            indexes = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block))
            best = list(islice(found, block.reported))
            yield block, compress(zip(indexes, best, strict=True), best)

    def by_matching(self, vertices: int | None = None) -> Iterator[Look]:
        """The patterns that may be closed become graphs to look in. The largest go first, as they
        cover most. With `vertices`, only the patterns that have so many take part."""
        ranges = [
            _Range(edges, block, first, min(first + stride, block.size))
            for edges in sorted(self._levels.keys() - {0}, reverse=True)
            if edges >= (vertices or 0)  # With fewer, all of its parts lack a vertex.
            for stride in [_EDGES_IN_A_SHARD // edges + 1]
            for block in self._blocks(edges)
            for first in range(0, block.size, stride)
        ]
        return _in_groups(ranges, _edges_in, _EDGES_IN_A_SHARD, partial(self._match_in, vertices))

    def _match_in(self, vertices: int | None, ranges: Sequence[_Range]) -> Best:
        graphs, supports = [], []
        for edges, block, first, last in ranges:
            patterns = self._load(block)
            mask = both(self._kind.reported(edges, patterns), pattern_blocks.maybe_closed(block))
            mask, own_supports = both(mask, _having(vertices, patterns)), patterns.supports()
            for index in filter(lambda at: not mask or mask[at], range(first, last)):
                graphs.append(bare_graph(*patterns.describe(index)))
                supports.append(own_supports[index])
        if not graphs:
            return
        tiling = self._problem.tiling
        tiles = tiling.without_blanket().tiles(_kernel.Shard(pack(graphs)), EVERY)
        sizes = [len(graph.edges) for graph in graphs]
        limits = tiling.limits(self._threads.worker.stop)
        smaller = [
            (edges, block)
            for edges in self._levels
            for block in self._blocks(edges)
            if block.reported and (vertices or 1) - 1 <= edges < sizes[0]
        ]

        def match(item: tuple[int, bytes, bytes]) -> list[tuple[int, int]]:
            edges, data, mask = item
            patterns = pattern_blocks.parse(data, tiling.alphabet)
            mask = both(mask, _having(vertices, patterns))
            plan = _kernel.Plan.to_match(patterns, 0, len(patterns), mask)
            worth = [
                support * (size > edges) for support, size in zip(supports, sizes, strict=True)
            ]
            return _kernel.best_holders(tiles, plan, limits, worth)

        items = ((edges, each.data.read(), pattern_blocks.mask_of(each)) for edges, each in smaller)
        with closing(self._threads.apply(match, items)) as results:
            yield from zip((block for _, block in smaller), results, strict=True)

    def _blocks(self, edges: int) -> list[PatternBlock]:
        return list(self._levels[edges].blocks.values()) if edges in self._levels else []

    def _load(self, block: PatternBlock) -> _kernel.Patterns:
        return pattern_blocks.load(block, self._problem.alphabet)


def _having(vertices: int | None, patterns: _kernel.Patterns) -> bytes:
    return bytes(count == vertices for count in patterns.vertex_counts()) if vertices else EVERY


def _edges_in(item: _Range) -> int:
    mask = pattern_blocks.maybe_closed(item.block)
    return item.edges * (mask.count(1, item.first, item.last) if mask else item.last - item.first)


def _in_groups(
    items: Sequence[Item],
    size_of: Callable[[Item], int],
    most: int,
    work: Callable[[list[Item]], Best],
) -> Iterator[Look]:
    """A look for each item. It takes along the next ones that fit, whose own looks then do nothing.

    Sizes shrink as patterns are dropped, so a resumed run could not number the groups alike.
    """
    done = 0

    def look(first: int) -> Best:
        nonlocal done
        if first < done:
            return iter(())
        group, total = [], 0
        for done in range(first, len(items) + 1):
            if done == len(items) or (total and total + size_of(items[done]) > most):
                break
            if size := size_of(items[done]):
                group.append(items[done])
                total += size
        return work(group) if group else iter(())

    return (partial(look, first) for first in range(len(items)))
