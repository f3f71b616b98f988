"""A batch runs one task on several parts of the graphs, and returns the sum of the results.

On a cluster this saves a round trip for each part. The batch is split among the workers, and their
sums are added in turn, so it counts as a whole or not at all.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, Generic, TypeVar

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.execution.tasks import CensusTask, CountTask, SampleTask, Task
from oofsg.execution.worker import Worker
from oofsg.measures.counting import Counted
from oofsg.shards.parts import Part

Member = TypeVar("Member", CensusTask, CountTask, SampleTask)
Sum = TypeVar("Sum")

CensusRows = tuple[bytes, int, int] | None
"""The rows, the repeated edges and the number of parts. None if the rows are too many to sum."""

CountsByPart = list[dict[int, Counted]]
"""For each plan. A part whose searches paused has its own; the others are summed under the last."""

_MOST_CENSUS_BYTES = 2**22  # a sum stays smaller than one shard's rows may be


@dataclass(frozen=True)
class TaskBatch(ABC, Generic[Member, Sum]):
    task: Member  # for any of the parts
    parts: Sequence[Part]

    @property
    def part(self) -> Part:
        return self.parts[0]

    def run(self, worker: Worker) -> Sum:
        tasks = (replace(self.task, part=part) for part in self.parts)
        return reduce(self.add, (self._run_one(task, worker) for task in tasks))

    @abstractmethod
    def add(self, total: Sum, more: Sum) -> Sum:
        """It may change `total`."""

    @abstractmethod
    def _run_one(self, task: Member, worker: Worker) -> Sum: ...


class CensusBatch(TaskBatch[CensusTask, CensusRows]):
    def add(self, total: CensusRows, more: CensusRows) -> CensusRows:
        if total is None or more is None or len(total[0]) + len(more[0]) > _MOST_CENSUS_BYTES:
            return None
        both = _kernel.CensusSum()
        both.add(total[0])
        both.add(more[0])
        return both.rows(0), total[1] + more[1], total[2] + more[2]

    def _run_one(self, task: CensusTask, worker: Worker) -> CensusRows:
        return *task.run(worker), 1


class CountBatch(TaskBatch[CountTask, CountsByPart]):
    def add(self, total: CountsByPart, more: CountsByPart) -> CountsByPart:
        for wanted, counts, others in zip(self.task.plans, total, more, strict=True):
            counts.update(others)
            done = [part for part, counted in counts.items() if counted.remainder is None]
            if len(done) == 2:
                one, other = map(counts.pop, done)
                counts[max(done)] = _sum(one, other, wanted.most_discoveries)
        return total

    def _run_one(self, task: CountTask, worker: Worker) -> CountsByPart:
        return [{task.part.number: counted} for counted in task.run(worker)]


class SampleBatch(TaskBatch[SampleTask, list[bytes]]):
    """Gives small shards."""

    def run(self, worker: Worker) -> list[bytes]:
        drawn = super().run(worker)
        return [as_one_shard(drawn)] if len(drawn) > 1 else drawn

    def add(self, total: list[bytes], more: list[bytes]) -> list[bytes]:
        return total + more

    def _run_one(self, task: SampleTask, worker: Worker) -> list[bytes]:
        return task.run(worker)


def as_one_shard(shards: Sequence[bytes]) -> bytes:
    sample = _kernel.Sample()
    for shard in map(_kernel.Shard, shards):
        sample.add(shard, b"\1" * len(shard))
    return sample.finish()


def parts_of(task: Task[Any]) -> Sequence[Part]:
    return task.parts if isinstance(task, TaskBatch) else [task.part]


def cut(parts: Sequence[Part], size: Callable[[], int]) -> Iterator[Sequence[Part]]:
    """`size` is asked anew for each batch, since a cluster grows and shrinks."""
    start = 0
    while start < len(parts):
        yield (batch := parts[start : start + size()])
        start += len(batch)


def _sum(total: Counted, more: Counted, most_discoveries: int) -> Counted:
    if total.tally is None or more.tally is None:
        return Counted(None)
    try:
        total.tally.add(more.tally, most_discoveries)
    except _kernel.Overflow:
        return Counted(None)
    return Counted(total.tally, total.stored + more.stored)
