"""`Executor` is the interface for running tasks, and `Threads` implements it in this process.

An executor yields results in the order of the tasks, and keeps a bounded number in flight.
`cluster/coordinator.py` has the other implementation.
"""

import copy
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Protocol, TypeVar

from oofsg.execution.clock import Clock
from oofsg.execution.instance_cache import InstanceCache
from oofsg.execution.tasks import Task
from oofsg.execution.worker import Worker
from oofsg_storage.schema import Span

Item = TypeVar("Item")
Result = TypeVar("Result")


class Executor(Protocol):
    @property
    def width(self) -> int:
        """How many tasks run at once."""

    def map(self, tasks: Iterable[Task[Result]]) -> Generator[Result]:
        """Yield results in the tasks' order, with a bounded number in flight.

        Checks the clock while it waits. Closing the generator abandons the rest.
        """

    def batch_size(self, seconds_each: float) -> int:
        """How many parts a batch should have."""

    def release(self, level: int | None, spans: list[Span] | None = None) -> None:
        """Drop the instances that these spans of a level stored; None means all."""

    def allow_for(self, rows: int) -> None:
        """Under the next tiling, each thread needs the memory of a shard with so many rows."""


class Threads:
    """The local executor. The kernel releases the GIL, so threads use every core."""

    def __init__(self, worker: Worker, width: int, clock: Clock) -> None:
        self.worker = worker
        self.width = width
        self._clock = clock
        self._pool: tuple[int, ThreadPoolExecutor] | None = None

    @classmethod
    def outside_a_run(cls, width: int, clock: Clock, cache_bytes: int = 0) -> "Threads":
        """Threads for work that stores no instances, such as matching or writing."""
        return cls(Worker(InstanceCache("", 0), cache_bytes), width, clock)

    def for_other_tiles(self) -> "Threads":
        """The same threads with a second cache, which takes a share of the first. A cache holds
        the tiles of one tiling, so work that goes back and forth between two needs one for each."""
        other, share = copy.copy(self), self.worker.cache_bytes // 3
        self.worker.cache_bytes -= share
        other.worker = Worker(self.worker.instances, share, self.worker.threads)
        other.worker.stop = self.worker.stop  # It knows where to claim memory.
        return other

    def map(self, tasks: Iterable[Task[Result]]) -> Generator[Result]:
        return self.apply(lambda task: task.run(self.worker), tasks)

    def batch_size(self, seconds_each: float) -> int:
        return 1  # a task costs a thread next to nothing

    def apply(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result]:
        """Like `map`, for any work that is to stay in this process."""
        running: deque[Future[Result]] = deque()
        # The threads last from pass to pass, because each keeps its own scratch space.
        if self._pool is None or self._pool[0] != self.width:
            self._pool = self.width, ThreadPoolExecutor(self.width, "oofsg")
        pool = self._pool[1]
        try:
            for item in items:
                running.append(pool.submit(work, item))
                if len(running) >= 2 * self.width:
                    yield self._first(running)
            while running:
                yield self._first(running)
        finally:
            if begun := [future for future in running if not future.cancel()]:
                self.worker.stop.raised = True
                wait(begun)
                self.worker.stop.raised = False

    def _first(self, running: deque[Future[Result]]) -> Result:
        # A result that is ready goes first, so that even a very short time limit gains ground.
        while not wait([running[0]], timeout=0.1).done:
            self._clock.check()
        return running.popleft().result()

    def allow_for(self, rows: int) -> None:
        """The run itself shares out the memory of this process."""

    def release(self, level: int | None, spans: list[Span] | None = None) -> None:
        self.worker.instances.release(level, spans)
        if level is None:
            self.worker.make_room_for_joins()
