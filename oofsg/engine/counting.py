"""Counts blocks of candidates in every shard, and sums the shards' tallies."""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Self

from oofsg import _kernel
from oofsg.engine import budget
from oofsg.engine.context import Context
from oofsg.engine.scope import Search
from oofsg.engine.tasks import Counted, CountTask, Job
from oofsg_storage.schema import CandidateBlock


@dataclass
class Batch:
    """A block of candidates while it is being counted."""

    plan: _kernel.Plan
    tally: _kernel.Tally | None  # None once it proves too large
    patterns: int  # how many it extends
    weight: int = 0  # theirs
    shards: int = 0  # counted, in their order
    stored: int = 0  # bytes of instances

    @classmethod
    def restored(cls, saved: CandidateBlock, alphabet: _kernel.Alphabet) -> Self:
        plan = _kernel.Plan(alphabet, saved.plan.read())
        tally = None if saved.tally is None else _kernel.Tally(saved.tally.read())
        return cls(plan, tally, saved.patterns, saved.weight, saved.shards)

    def saved(self, before: CandidateBlock | None, context: Context) -> CandidateBlock:
        """`before` brought up to date, or a new record."""
        record = before or CandidateBlock(
            context.passing_block(self.plan.save()), self.patterns, self.weight
        )
        record.tally = None if self.tally is None else context.passing_block(self.tally.save())
        record.shards = self.shards
        return record

    @property
    def most_discoveries(self) -> int:
        # A single pattern cannot be split; the alphabet bounds what it can discover.
        return budget.MOST_DISCOVERIES if self.patterns > 1 else sys.maxsize

    def add(self, counted: Counted) -> None:
        self.shards += 1
        self.stored += counted.stored
        try:
            if self.tally is not None and counted.tally is not None:
                self.tally.add(counted.tally, self.most_discoveries)
                return
        except _kernel.Overflow:
            pass
        self.tally = None


def count(
    context: Context, search: Search, work: list[tuple[Batch, Job]], pause: Callable[[], None]
) -> None:
    """Run each job on the shards that its batch still lacks."""
    shards = context.collection.shards
    # Batches share the work of reading a shard, unless threads would go idle for it.
    together = len(shards) >= 4 * context.executor.width
    asked: deque[list[Batch]] = deque()

    def tasks() -> Iterator[CountTask]:
        for shard in shards:
            due = [
                (batch, job) for batch, job in work if batch.tally and batch.shards <= shard.number
            ]
            for group in [due] if together and due else [[pair] for pair in due]:
                asked.append([batch for batch, _ in group])
                yield CountTask(shard, search, tuple(job for _, job in group))

    with closing(context.executor.map(tasks())) as results:
        for result in results:
            for batch, counted in zip(asked.popleft(), result, strict=True):
                batch.add(counted)
                context.progress.advance(batch.patterns / len(shards))
            pause()
