"""`Coordinator` is the executor that runs tasks on a Dask cluster.

A shard is sent to its worker once, unless the worker can read the store. After that, only
candidates and their counts travel. Results come back in the order of the tasks, and the tasks of a
lost worker are submitted again.
"""

import contextlib
import logging
import math
import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from dataclasses import astuple, dataclass, replace
from functools import partial
from typing import Any, TypeVar

import distributed

from oofsg.base.errors import Error
from oofsg.execution.batches import TaskBatch, parts_of
from oofsg.execution.clock import Clock
from oofsg.execution.cluster import wire
from oofsg.execution.cluster.asking import ask, wait_for
from oofsg.execution.cluster.errand import Errand
from oofsg.execution.cluster.link import Delivery, Future, Link, Reply, Traffic
from oofsg.execution.cluster.placement import Placement
from oofsg.execution.cluster.remote import Broken, Forgotten, Terms, close_run
from oofsg.execution.cluster.roster import Roster
from oofsg.execution.tasks import Task
from oofsg.progress.events import Progress
from oofsg_storage.files import BlockFile, BlockWriter
from oofsg_storage.schema import Span

Item = TypeVar("Item")
Result = TypeVar("Result")

_TASKS_PER_THREAD = 4  # in flight, so that no worker waits for the network
_MOST_ATTEMPTS = 5  # a task that ends more workers than this is the cause, not bad luck
_TASK_SECONDS = 3  # Dask spends about 8 ms on a task; a longer one would delay checkpoints
_MOST_SHARDS_IN_A_TASK = 128  # in case they take far longer than expected
_SHARES_IN_A_SUM = 8  # so many take a worker, or this process, some tens of milliseconds
_MOST_BYTES_UNDER_WAY = 32 * 10**6  # of shards; enough to keep a fast network busy
_CLOSING_SECONDS = 3  # for the workers to remove a run's files

log = logging.getLogger("oofsg.cluster")


@dataclass
class _Submitted:
    """One share of a task, or the sum of several."""

    task: Task[Any]
    links: list[Link]  # that work on it
    future: Future | None  # None if it is to be submitted again
    attempts: int = 1
    is_last: bool = False  # of a batch
    reply: Reply | None = None

    def abandon(self) -> None:
        if self.reply:
            self.reply.abandon()
        self.future = self.reply = None


class Coordinator:
    def __init__(
        self,
        client: Any,
        clock: Clock,
        progress: Progress,
        scratch: str,
        disk: int | None,
    ) -> None:
        self._client = client
        self._clock = clock
        self._disk = disk
        self._shard_rows = 0
        self._name = os.urandom(8).hex()
        with BlockWriter(scratch) as writer:
            self._mark = writer.finish(sync=False)  # its name is random
        self._roster = Roster(client, clock, progress, self._mark, self._open_link)
        self._links = self._roster.links
        self._placement = Placement(self._roster)
        self._deliveries: list[Delivery] = []
        self._traffic = Traffic()
        self._seconds_each: float | None = None  # for a part, in this pass's latest task

    @property
    def width(self) -> int:
        self._roster.refresh()
        return sum(link.threads for link in self._links.values())

    @property
    def shared_mark(self) -> BlockFile | None:
        self._roster.refresh()
        return self._mark if all(link.reads_store for link in self._links.values()) else None

    def start(self, work: Callable[[Item], Result], item: Item) -> Errand[Result]:
        self._roster.refresh()
        preferred = list(self._links) if self._roster.has_doubtful_workers else []
        return Errand(
            self._client, partial(work, item), self._while_waiting, preferred, self._links
        )

    def map(self, tasks: Iterable[Task[Result]]) -> Generator[Result]:
        waiting: deque[_Submitted] = deque()
        self._seconds_each = None
        try:
            for task in tasks:
                waiting.extend(self._submit(task, in_a_tree=True))
                while sum(len(each.links) for each in waiting) >= _TASKS_PER_THREAD * self.width:
                    yield self._next_result(waiting)
            while waiting:
                yield self._next_result(waiting)
        finally:
            for submitted in waiting:
                submitted.abandon()
            self._deliveries = [each for each in self._deliveries if not each.is_over()]
            for link in self._links.values():
                link.forget_plans()
            log.debug("bytes so far: shards %d, codes %d, counts %d", *astuple(self._traffic))

    def batch_size(self, seconds_each: float) -> int:
        seconds_each = self._seconds_each or seconds_each
        fitting = _TASK_SECONDS / seconds_each if seconds_each else math.inf
        return self.width * max(1, int(min(fitting, _MOST_SHARDS_IN_A_TASK)))

    def release(self, level: int | None, spans: list[Span] | None = None) -> None:
        for link in self._links.values() if spans != [] else ():
            link.releases.instances.append((level, spans))

    def allow_for(self, rows: int) -> None:
        self._shard_rows = rows
        for link in self._links.values():
            link.shard_rows = rows

    def close(self) -> None:
        client, workers = self._client, list(self._links)
        self._roster.close()
        with contextlib.suppress(OSError):
            os.remove(self._mark.path)
        if workers and client.status == "running":
            with contextlib.suppress(Exception):  # Dask frees their state anyway, if a little later
                tell = partial(client.run, close_run, self._name, workers=workers)
                closing = ask(client, partial(tell, on_error="ignore"))
                try:
                    wait_for([closing], _CLOSING_SECONDS, self._clock)
                finally:
                    closing.cancel()

    def _open_link(self, address: str, threads: int, reads_store: bool) -> Link:
        terms = Terms(
            f"{self._name} {os.urandom(4).hex()}", self._disk, self._shard_rows, reads_store
        )
        return Link(self._client, address, threads, self._traffic, terms)

    def _while_waiting(self) -> None:
        self._clock.check()
        self._roster.refresh()

    def _submit(
        self, task: Task[Any], *, attempts: int = 1, is_last: bool = True, in_a_tree: bool = False
    ) -> list[_Submitted]:
        """A sum is lost with any of its workers, so what is submitted again is not `in_a_tree`."""
        self._roster.refresh()
        submitted = [
            _Submitted(share, [link], self._send(link, share), attempts)
            for link, share in self._placement.split(task)
        ]
        while in_a_tree and len(submitted) > _SHARES_IN_A_SUM:
            starts = range(0, len(submitted), _SHARES_IN_A_SUM)
            submitted = [self._add_up(submitted[at : at + _SHARES_IN_A_SUM]) for at in starts]
        for each in submitted:
            each.reply = Reply(each.future, self._client) if each.future else None
        submitted[-1].is_last = is_last
        return submitted

    def _send(self, link: Link, task: Task[Any]) -> Future | None:
        with self._roster.scheduler():
            for bundle in link.lacking(parts_of(task)):
                self._wait_for_room()
                if not self._roster.holds(link):
                    return None
                self._deliveries.append(link.send_pieces(bundle))
            if self._roster.holds(link):
                return link.send(task)
        return None

    def _add_up(self, shares: list[_Submitted]) -> _Submitted:
        batch, links = shares[0].task, [link for each in shares for link in each.links]
        assert isinstance(batch, TaskBatch)
        parts = [part for each in shares for part in parts_of(each.task)]
        total = _Submitted(replace(batch, parts=parts), links, None)
        futures = [each.future for each in shares if each.future]
        if len(futures) == len(shares) and all(map(self._roster.holds, links)):
            with self._roster.scheduler():
                total.future = links[parts[0].number % len(links)].add_up(batch, futures)
        return total

    def _wait_for_room(self) -> None:
        """So that neither this process nor the scheduler comes to hold all of the graphs."""
        while True:
            self._deliveries = [each for each in self._deliveries if not each.is_over()]
            if sum(each.size for each in self._deliveries) < _MOST_BYTES_UNDER_WAY:
                return
            time.sleep(0.005)
            self._while_waiting()

    def _next_result(self, waiting: deque[_Submitted]) -> Any:
        """That of the first task; for a batch, the sum of its shares."""
        submitted, total = self._next_reply(waiting)
        while not submitted.is_last:
            submitted, more = self._next_reply(waiting)
            assert isinstance(submitted.task, TaskBatch)
            total = submitted.task.add(total, more)
        return total

    def _next_reply(self, waiting: deque[_Submitted]) -> tuple[_Submitted, Any]:
        while True:
            first = waiting[0]
            try:
                if first.reply and not self._is_lost(first):
                    with self._roster.scheduler():
                        data = first.reply.result(timeout=0.1)
                        self._traffic.counts += len(data)
                        result, seconds = wire.decode(data)
                        self._seconds_each = seconds / len(parts_of(first.task))
                        return waiting.popleft(), result
            except TimeoutError:
                self._clock.check()
            except Broken as fault:
                first.abandon()
                self._roster.dismiss(*fault.args)
            except (Forgotten, distributed.KilledWorker, CancelledError):
                first.abandon()
                if len(first.links) == 1:  # else its shares will show which worker it was
                    self._roster.distrust(first.links[0])
            self._roster.refresh()
            self._submit_lost_again(waiting)

    def _is_lost(self, submitted: _Submitted) -> bool:
        reply, holds = submitted.reply, self._roster.holds
        return reply is None or not (all(map(holds, submitted.links)) or reply.has_arrived())

    def _submit_lost_again(self, waiting: deque[_Submitted]) -> None:
        for at, each in enumerate(list(waiting)):
            # Only the first is blamed: the others may never have begun.
            blamed = at == 0 and len(each.links) == 1
            waiting.extend(self._again(each, blamed=blamed) if self._is_lost(each) else [each])
            waiting.popleft()

    def _again(self, lost: _Submitted, *, blamed: bool) -> list[_Submitted]:
        lost.abandon()
        task = lost.task
        if blamed and isinstance(task, TaskBatch) and (half := len(task.parts) // 2):
            # It may take longer than a worker lives.
            first, second = (
                replace(task, parts=some) for some in (task.parts[:half], task.parts[half:])
            )
            return self._submit(first, is_last=False) + self._submit(second, is_last=lost.is_last)
        if blamed and lost.attempts >= _MOST_ATTEMPTS:
            raise Error(
                f"Shard {task.part.number} failed on {lost.attempts} workers in turn. Their logs "
                "may say why; too little memory or too short a --lifetime is the usual cause."
            )
        return self._submit(task, attempts=lost.attempts + blamed, is_last=lost.is_last)
