"""Holds a block of candidates in memory while it is counted, and saves it for a resumed run."""

import sys
from dataclasses import field
from typing import Self

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.execution import budget
from oofsg.measures.counting import Counted
from oofsg.mining.checkpoints import Checkpoints
from oofsg_storage.schema import CandidateBlock


@dataclass
class Candidates:
    plan: _kernel.Plan
    tally: _kernel.Tally | None  # None once it proves too large
    patterns: int  # how many it extends
    weight: int = 0  # theirs
    shards: int = 0  # counted, in their order
    stored: int = 0  # bytes of instances
    remainders: dict[int, bytes] = field(default_factory=dict)  # of those whose searches paused

    @classmethod
    def restored(cls, saved: CandidateBlock, alphabet: _kernel.Alphabet) -> Self:
        plan = _kernel.Plan(alphabet, saved.plan.read())
        tally = None if saved.tally is None else _kernel.Tally(saved.tally.read())
        remainders = {shard: block.read() for shard, block in saved.remainders}
        return cls(plan, tally, saved.patterns, saved.weight, saved.shards, 0, remainders)

    def saved(self, before: CandidateBlock | None, checkpoints: Checkpoints) -> CandidateBlock:
        """`before` brought up to date, or a new record."""
        block_of = checkpoints.temporary_block
        record = before or CandidateBlock(block_of(self.plan.save()), self.patterns, self.weight)
        record.tally = None if self.tally is None else block_of(self.tally.save())
        record.shards = self.shards
        record.remainders = tuple(
            (shard, block_of(data)) for shard, data in self.remainders.items()
        )
        return record

    @property
    def most_discoveries(self) -> int:
        # A single pattern cannot be split; the alphabet bounds what it can discover.
        return budget.MOST_DISCOVERIES if self.patterns > 1 else sys.maxsize

    def add(self, shard: int, counted: Counted, most_discoveries: int) -> None:
        self.remainders.pop(shard, None)
        self.shards = max(self.shards, shard + 1)
        self.stored += counted.stored
        try:
            if self.tally is not None and counted.tally is not None:
                self.tally.add(counted.tally, most_discoveries)
                if counted.remainder is not None:
                    self.remainders[shard] = counted.remainder
                return
        except _kernel.Overflow:
            pass
        self.tally = None
        self.remainders.clear()

    def is_counted(self, shards: int) -> bool:
        return self.tally is None or (self.shards == shards and not self.remainders)
