"""Keeps the largest patterns found so far under --by size, so that a stopped run can show them.

They are stored as separate levels in `RunRecord.best_so_far`. Until the run is finished, its
readers see those levels in place of the ones that are being mined.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from oofsg import _kernel
from oofsg_storage.schema import LevelRecord, PatternBlock, RunRecord


def offer(record: RunRecord, blocks: Mapping[int, Sequence[PatternBlock]]) -> None:
    """Take these blocks, by their numbers of edges, unless what the run has is better."""
    levels = {}
    for edges in sorted(blocks):
        level = levels[edges] = LevelRecord(edges, record.threshold, [])
        level.blocks.update({(0, at, at + 1): block for at, block in enumerate(blocks[edges])})
        level.finished = True
    if levels and _worth(levels) >= _worth(record.best_so_far or {}):
        record.best_so_far = levels


def offer_keys(
    record: RunRecord, alphabet: _kernel.Alphabet, keyed: Iterable[tuple[bytes, int]]
) -> None:
    """The same for keys with their supports. Those of a size come together, and in order."""
    blocks = {}
    for size, some in groupby(keyed, lambda each: len(each[0])):
        patterns = _kernel.patterns_of_keys(alphabet, list(some))
        block = PatternBlock(patterns.save(), len(patterns), len(patterns))
        blocks[size // _kernel.KEY_BYTES_PER_EDGE] = [block]
    offer(record, blocks)


def _worth(levels: Mapping[int, LevelRecord]) -> list[tuple[int, int]]:
    """Each size with its number of patterns, from the largest."""
    return [
        (edges, sum(block.reported for block in levels[edges].blocks.values()))
        for edges in sorted(levels, reverse=True)
    ]
