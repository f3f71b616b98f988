"""Reads as much of an input as a short time allows, so that mining it can be previewed.

The graphs stay in memory. Once there are too many, only a random sample of those read is kept.
"""

import itertools
import random
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field

from oofsg import _kernel
from oofsg.base.alarm import Overdue, alarm_at
from oofsg.base.graph import Batch
from oofsg.execution.budget import Budget
from oofsg.ingest import temporary
from oofsg.ingest.input import Input
from oofsg.readers.core.batching import BYTES_PER_ROW, SHARD_ROWS
from oofsg.readers.core.options import ReadLimits

# Vertices and edges. A pass over this many takes some hundredths of a second.
MOST_ROWS = 1_000_000
LEAST_GRAPHS = 2000  # a smaller sample says too little about supports of a few percent
_MEMORY_SHARE = 0.1  # of the budget, for graphs that are too few and too large to be sampled


@dataclass(frozen=True)
class Sample(Input):
    """An input whose graphs are in memory."""

    kept: Sequence[Batch] = field(default=(), repr=False)
    graphs_read: int = 0
    read_all: bool = False

    @property
    def graphs(self) -> int:
        return sum(batch.graphs for batch in self.kept)

    def batches_within(self, limits: ReadLimits, skip: int = 0, first: int = 0) -> Generator[Batch]:
        yield from self.kept[skip:]


def draw(source: Input, budget: Budget, scratch: str, soon: float, latest: float) -> Sample:
    """Read until the time `soon`, or until `latest` while no graph has come."""
    chance = random.Random(0)
    kept: list[Batch] = []
    share, read, rows, read_all = 1.0, 0, 0, False
    with suppress(Overdue), closing(temporary.batches(source, budget, scratch)) as batches:
        while not kept or time.monotonic() < soon:
            with alarm_at(soon if kept else latest):
                batch = next(batches, None)
            if read_all := batch is None:
                break
            read += batch.graphs
            drawn = list(_drawn([batch], share, chance))
            kept, rows = kept + drawn, rows + sum(map(_rows, drawn))
            if rows > MOST_ROWS and sum(each.graphs for each in kept) >= 2 * LEAST_GRAPHS:
                kept, share = list(_drawn(kept, 0.5, chance)), share / 2
                rows = sum(map(_rows, kept))
            elif sum(len(each.shard) for each in kept) > _MEMORY_SHARE * budget.memory:
                break
    kept = list(_drawn(kept, 1, chance))
    return Sample([kept], source.options, kept=kept, graphs_read=read, read_all=read_all)


def _rows(batch: Batch) -> int:
    """Long labels and ids count as further rows, as they do in a reader's batches."""
    shard = _kernel.Shard(batch.shard)
    rows = shard.vertex_total + shard.edge_total + batch.graphs
    return max(rows, len(batch.shard) // (2 * BYTES_PER_ROW))


def _drawn(batches: Iterable[Batch], share: float, chance: random.Random) -> Iterator[Batch]:
    """Keep each graph with the probability `share`, and pack those kept into full shards."""
    for traits, alike in itertools.groupby(batches, lambda batch: batch.traits):
        sample, graphs, rows = _kernel.Sample(), 0, 0.0
        for batch in alike:
            more = share * _rows(batch)
            if graphs and rows + more > SHARD_ROWS:
                yield Batch(sample.finish(), graphs, traits)
                sample, graphs, rows = _kernel.Sample(), 0, 0.0
            mask = bytes(chance.random() < share for _ in range(batch.graphs))
            sample.add(_kernel.Shard(batch.shard), mask)
            graphs, rows = graphs + mask.count(1), rows + more
        if graphs:
            yield Batch(sample.finish(), graphs, traits)
