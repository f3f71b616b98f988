"""The stage for --taxonomy, which drops the patterns that are too general.

A pattern is too general if a pattern of the same shape with more specific labels has the same
support. It is also pinned if all its instances fit one more specific label at the same place, and
then its supergraphs are pinned too, so it is removed before it grows. Other patterns that are too
general are hidden but still grow, because a larger pattern may need their general labels. Each of
those has a more specific pattern in its own level that is not pinned, so they are found without
reading the graphs.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.engine import pattern_blocks
from oofsg.execution.budget import as_rows
from oofsg.mining.selection.stage import Stage
from oofsg.shards.parts import ShardRef
from oofsg.spec.settings import Settings
from oofsg_storage.schema import LevelRecord, PatternBlock, Span

_PATTERNS_AT_ONCE = 40_000  # for each thread. With their pins, they take what its candidates did.
_LEAST_IN_A_RANGE = 200
# What a pattern takes while it is compared, with room for arrays to grow and for their index.
_BYTES_PER_PATTERN, _BYTES_PER_EDGE = 160, 40
_LEAST_ROOM = 4 * 10**6


class TooGeneral(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.taxonomy is not None

    def sieve(self, level: LevelRecord) -> Mapping[Span, bytes]:
        masks = {}
        for span, pinned in self._pinned(level):
            mask = bytearray(b"\1" * level.blocks[span].size)
            for index in pinned:
                mask[index] = 0
            pattern_blocks.withdraw(level.blocks[span], pinned)
            masks[span] = bytes(mask)
        self._withdraw_too_general(level)
        return masks

    def _pinned(self, level: LevelRecord) -> Iterator[tuple[Span, list[int]]]:
        """Each group of blocks takes a pass over the shards."""
        if level.edges in (0, self.problem.max_edges):
            return  # Nothing grows from the level.
        if not self._has_room_for_tiles():
            return  # The result is the same, as pinned patterns are too general.
        group: dict[Span, PatternBlock] = {}
        size = 0
        for span, block in level.blocks.items():
            if group and size + block.size > _PATTERNS_AT_ONCE * self.search.threads.width:
                yield from self._pinned_in(group, size)
                group, size = {}, 0
            group[span] = block
            size += block.size
        yield from self._pinned_in(group, size)

    def _has_room_for_tiles(self) -> bool:
        """A network is made a piece at a time, so no room was kept for a graph of many pieces."""
        problem, collection = self.problem, self.problem.collection
        if problem.measure.has_instances or not any(each.by_vertex for each in collection.pieces):
            return True
        room = as_rows(self.search.threads.worker.free_memory() // 3)
        return problem.tiling.spread * collection.largest_shard * self.search.threads.width <= room

    def _pinned_in(
        self, blocks: Mapping[Span, PatternBlock], size: int
    ) -> Iterator[tuple[Span, list[int]]]:
        threads = self.search.threads
        stride = max(_LEAST_IN_A_RANGE, -(-size // threads.width))
        ranges = {
            span: [
                _kernel.Pins(patterns, first, min(first + stride, block.size))
                for first in range(0, block.size, stride)
            ]
            for span, block in blocks.items()
            for patterns in [self.load(block)]
        }
        limits = self.problem.tiling.limits(threads.worker.stop)
        for shard in self.problem.collection.shards:
            if not (undecided := [pins for own in ranges.values() for pins in own if pins.is_open]):
                break
            (tiles,) = threads.apply(self._tiles, [shard])
            deque(threads.apply(partial(_narrow, tiles, limits), undecided), maxlen=0)
            del tiles  # before the next are made
        for span, own in ranges.items():
            yield span, [index for pins in own for index in pins.pinned()]

    def _tiles(self, shard: ShardRef) -> _kernel.Tiles:
        """Under a measure that has no instances, the cache belongs to its network."""
        tiling, worker = self.problem.tiling, self.search.threads.worker
        if self.problem.measure.has_instances:
            return worker.tiles(tiling, shard)
        return tiling.tiles(shard.load(), EVERY, stop=worker.stop)

    def _withdraw_too_general(self, level: LevelRecord) -> None:
        """Other stages hide a pattern only if they hide the more general ones of its support."""
        threads = self.search.threads
        blocks: Sequence[PatternBlock] = [each for each in level.blocks.values() if each.reported]
        size = sum(block.reported for block in blocks)
        size *= _BYTES_PER_PATTERN + _BYTES_PER_EDGE * level.edges
        room = _LEAST_ROOM if size <= _LEAST_ROOM else threads.worker.free_memory() // 2
        parts = -(-size // max(_LEAST_ROOM, room))
        for part in range(parts):
            search = _kernel.TooGeneral(self.problem.alphabet, part, parts)
            for block in blocks:
                search.add(self.load(block), pattern_blocks.mask_of(block))
            (found,) = threads.apply(search.find, [threads.worker.stop])
            for block, indexes in zip(blocks, found, strict=True):
                pattern_blocks.withdraw(block, indexes)


def _narrow(tiles: _kernel.Tiles, limits: _kernel.WalkLimits, pins: _kernel.Pins) -> None:
    pins.narrow(tiles, limits)
