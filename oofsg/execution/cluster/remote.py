"""The code that runs on a Dask worker, where a `RemoteWorker` holds the state of one run.

It receives graphs and plans from the coordinator's `Link`, and runs tasks within a share of the
worker's memory. It removes its files when the run ends, the coordinator goes, or it is long idle.
"""

import dataclasses
import os
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import distributed

from oofsg import _kernel
from oofsg.base.errors import BudgetReached, TooLittleMemoryError
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.execution.cluster import wire
from oofsg.execution.guard import MemoryGuard
from oofsg.execution.instance_cache import InstanceCache
from oofsg.execution.worker import Worker
from oofsg.shards.parts import Piece
from oofsg_storage.errors import DamagedBlockError, StoreError, as_store_error
from oofsg_storage.schema import Span

IDLE_SECONDS = 900  # longer than a coordinator works alone between two passes
_MEMORY_SHARE = 0.5  # of the worker's limit; Dask starts to spill at 0.6
_GUARDED_SHARE = 0.7  # Dask pauses a worker at 0.8, and ends it at 0.95.
_TOO_LITTLE = "its memory is too small for this run, so give it a larger --memory-limit"

# Kept out of Dask's results, because a worker cannot retire until it has handed all of those on.
_workers: dict[str, "RemoteWorker"] = {}


class Forgotten(Exception):
    """The worker lacks something that it was sent, or its copy is damaged."""


class Broken(Exception):
    """The worker's own system failed a task. The arguments are its `Terms.name` and the cause."""


@dataclass
class Releases:
    """What a worker may let go of. It rides along with the next task."""

    tokens: list[int] = field(default_factory=list)
    instances: list[tuple[int | None, list[Span] | None]] = field(default_factory=list)


class Terms(NamedTuple):
    name: str
    disk: int | None
    shard_rows: int
    reads_store: bool  # and so is sent no shards


class RemoteWorker(Worker):
    """It lasts as long as the task that made it, which Dask drops when the coordinator goes."""

    def __init__(self, terms: Terms) -> None:
        name, disk, self._shard_rows, self._reads_store = terms
        dask = distributed.get_worker()
        folder = tempfile.mkdtemp(prefix="oofsg-", dir=dask.local_directory)
        self._remove = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        limit = dask.memory_manager.memory_limit
        self._budget = Budget(
            dask.state.nthreads, int(limit * _MEMORY_SHARE) if limit else None, disk
        )
        super().__init__(InstanceCache(folder, self._budget.disk(folder)))
        self.free_memory = self._budget.free
        self.stop.claim_memory_from(self._budget.claim)
        self._guard = MemoryGuard(
            self._budget, ceiling=int(limit * _GUARDED_SHARE) if limit else None
        )
        self._has_reached_its_budget = False
        self._shared: dict[int, wire.Shared] = {}
        self._divide_memory(0)
        self._closing = threading.Event()
        self._used = time.monotonic()
        self._running: set[int] = set()  # threads
        self._name = name
        _workers[name] = self
        watch = dask.get_current_task(), dask.state.tasks
        threading.Thread(target=self._close_when_dropped, args=watch, daemon=True).start()

    def _close_when_dropped(self, key: object, known: Container[object]) -> None:
        # A scheduler keeps the tasks of a client that died while it was sending some.
        while key in known and not self._closing.wait(0.1):
            if self._running:
                self._stop_at_the_budget()
            elif time.monotonic() - self._used > IDLE_SECONDS:
                break
        self.close()

    def _stop_at_the_budget(self) -> None:
        try:
            self._guard.check()
        except BudgetReached:
            self._has_reached_its_budget = self.stop.raised = True

    def close(self) -> None:
        """Stop the kernels and remove the files."""
        _workers.pop(self._name, None)
        self._closing.set()
        self.stop.raised = True
        self._remove()

    def _divide_memory(self, census_bytes: int, spread: float = 1) -> None:
        shares = self._budget.spreading(spread).for_shards(self._shard_rows, census_bytes)
        self.cache_bytes, self.threads = shares.cache, shares.threads
        self._slots = threading.Semaphore(shares.threads)

    def here(self, piece: Piece) -> Piece:
        if self._reads_store:
            return piece
        file = dataclasses.replace(piece.file, path=self._path_of(piece.number))
        return piece._replace(file=file)

    def receive_shards(self, sizes: dict[int, int], data: Any) -> None:
        """`data` is an array of their bytes, one shard after another."""
        self._require_open()
        for number, size in sizes.items():
            path = self._path_of(number)
            with as_store_error(path, "copy a shard to this worker"), open(path, "wb") as file:
                file.write(data[:size])
            data = data[size:]

    def receive_tiling(self, token: int, data: bytes, shard_rows: int) -> None:
        tiling, self._shard_rows = wire.decode(data), shard_rows
        self.forget_network()  # Its memory is shared out again.
        self.instances.release(None)  # instances mean nothing under another alphabet
        self._shared = {token: tiling}
        self._divide_memory(len(tiling.census), tiling.spread)

    def receive_plan(self, token: int, data: bytes, tiling_token: int, *_after: object) -> None:
        tiling = self._find(tiling_token)
        assert isinstance(tiling, Tiling)
        self._shared[token] = _kernel.Plan(tiling.alphabet, data)

    def run(self, task: bytes, releases: Releases, *_after: object) -> bytes:
        """The task's result, and the seconds that it took."""
        for token in releases.tokens:
            self._shared.pop(token, None)
        for level, spans in releases.instances:
            self.instances.release(level, spans)
        self._running.add(threading.get_ident())
        try:
            self._require_open()
            with self._slots:
                started, result = time.monotonic(), wire.decode(task, self._find).run(self)
                return wire.encode((result, time.monotonic() - started))
        except DamagedBlockError as error:
            raise Forgotten(str(error)) from error
        except _kernel.Halted as error:
            if self._has_reached_its_budget:
                raise Broken(self._name, _TOO_LITTLE) from error
            raise
        finally:
            self._used = time.monotonic()
            self._running.discard(threading.get_ident())

    def add_up(self, batch: bytes, shares: list[bytes], *_after: object) -> bytes:
        """As `run` would give for all of the shares."""
        add = wire.decode(batch, self._find).add
        total, seconds = wire.decode(shares[0])
        for more, spent in map(wire.decode, shares[1:]):
            total, seconds = add(total, more), seconds + spent
        return wire.encode((total, seconds))

    def _require_open(self) -> None:
        if self._closing.is_set():
            raise Forgotten("the run was idle for too long")

    def _find(self, token: int) -> wire.Shared:
        if token not in self._shared:
            raise Forgotten("a plan is missing")
        return self._shared[token]

    def _path_of(self, shard: int) -> str:
        return os.path.join(self.instances.folder, f"shard-{shard}")


def open_run(terms: Terms) -> str:
    with _own_faults(terms.name):
        RemoteWorker(terms)
    return terms.name


def call(name: str, method: str, *arguments: object) -> Any:
    worker = _workers.get(name)
    if worker is None:
        raise Forgotten("the run is closed on this worker")
    with _own_faults(name):
        return getattr(worker, method)(*arguments)


@contextmanager
def _own_faults(name: str) -> Iterator[None]:
    """At the coordinator, a bare OSError would look like the loss of the scheduler."""
    try:
        yield
    except TooLittleMemoryError as error:  # Its advice would name the coordinator's --memory.
        raise Broken(name, _TOO_LITTLE) from error
    except (OSError, StoreError) as error:
        raise Broken(name, str(error) or type(error).__name__) from error


def close_run(run: str) -> None:
    for name, worker in list(_workers.items()):
        if name.startswith(run):
            worker.close()
