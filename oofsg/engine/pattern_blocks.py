"""Reads and changes the blocks in which a store keeps a run's frequent patterns.

A block holds patterns of one level. Its mask says which of them are reported, so a pattern can be
withdrawn from the result and still be the parent of others.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.progress.events import Level
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.errors import DamagedBlockError
from oofsg_storage.schema import LevelRecord, PatternBlock, RunRecord


def stored_census(record: RunRecord) -> bytes:
    """The frequent labels and single edges, which give the blocks' codes their meaning."""
    return b"".join(block.read() for block in record.census.values())


def census_bytes(record: RunRecord) -> int:
    """The size of `stored_census`, found with one block in memory at a time."""
    return sum(len(block.read()) for block in record.census.values())


def load(block: PatternBlock, alphabet: _kernel.Alphabet) -> _kernel.Patterns:
    return parse(block.data.read(), alphabet)


def parse(data: bytes, alphabet: _kernel.Alphabet) -> _kernel.Patterns:
    try:
        return _kernel.Patterns(alphabet, data)
    except _kernel.BadData as error:
        raise DamagedBlockError(f"A block of patterns is damaged: {error}") from error


def mask_of(block: PatternBlock) -> bytes:
    return EVERY if block.mask is None else block.mask.read()


def reported(size: int, mask: bytes) -> Iterable[int]:
    """The indexes of the patterns that a mask includes."""
    return compress(range(size), mask) if mask else range(size)


def withdraw(block: PatternBlock, indexes: Iterable[int]) -> None:
    """Leave patterns out of the result. They stay in the block, as their children's parents."""
    mask = bytearray(mask_of(block) or b"\1" * block.size)
    for index in indexes:
        mask[index] = 0
    if mask.count(1) != block.reported:
        block.mask, block.reported = InlineBlock(bytes(mask)), mask.count(1)


def maybe_closed(block: PatternBlock) -> bytes:
    """A mask of the patterns for which no supergraph with the same support is known."""
    return EVERY if block.maybe_closed is None else block.maybe_closed.read()


def mark_not_closed(block: PatternBlock, indexes: Iterable[int]) -> None:
    before = maybe_closed(block) or b"\1" * block.size
    mask = bytearray(before)
    for index in indexes:
        mask[index] = 0
    if mask != before:
        block.maybe_closed = InlineBlock(bytes(mask))


def past_limits(edges: int, patterns: _kernel.Patterns, limits: tuple[int, int]) -> bytes:
    """A mask of the patterns that have more edges or vertices than `Settings.size_limits`."""
    return bytes(edges > limits[0] or count > limits[1] for count in patterns.vertex_counts())


def scores_of(block: PatternBlock) -> Sequence[float]:
    """Empty unless a stage has scored its patterns."""
    return array("d", b"" if block.scores is None else block.scores.read())


def keep_only(block: PatternBlock, mask: bytes, alphabet: _kernel.Alphabet) -> int:
    """Remove the other patterns, from which nothing may have grown. Returns the new bytes."""
    patterns = _kernel.subset_of(load(block, alphabet), mask)
    data, size = patterns.save(), len(patterns)
    block.data, block.size, block.weight = InlineBlock(data), size, patterns.weight(0, size)
    shown = bytes(compress(mask_of(block) or mask, mask))
    block.reported = shown.count(1)
    block.mask = None if block.reported == size else InlineBlock(shown)
    if scores := scores_of(block):
        block.scores = InlineBlock(array("d", compress(scores, mask)).tobytes())
    return len(data)


def blocks_of(levels: Iterable[LevelRecord]) -> Iterator[PatternBlock]:
    """The blocks of the finished levels, in the order of their patterns."""
    for level in levels:
        if level.finished:
            yield from level.blocks.values()


def summary(level: LevelRecord) -> Level:
    blocks = list(level.blocks.values())
    return Level(
        edges=level.edges,
        candidates=level.counted,
        instances=level.joined,
        frequent=sum(block.size for block in blocks),
        patterns=sum(block.reported for block in blocks),
        seconds=level.seconds,
        disk=level.stored,
    )
