"""A run's presence on one Dask worker."""

import dataclasses
import os
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NoReturn

import distributed

from oofsg import _kernel
from oofsg.engine.budget import Budget
from oofsg.engine.cluster import wire
from oofsg.engine.collection import ShardRef
from oofsg.engine.scope import Search
from oofsg.engine.shelf import Shelf
from oofsg.engine.site import Site
from oofsg_storage.errors import DamagedBlockError, as_store_error
from oofsg_storage.schema import Span

IDLE_SECONDS = 900
_MEMORY_SHARE = 0.5  # of the worker's limit; Dask starts to spill at 0.6

_sites: "weakref.WeakValueDictionary[str, WorkerSite]" = weakref.WeakValueDictionary()


class Forgotten(Exception):
    """The worker lacks something that it was sent, or its copy is damaged."""


@dataclass
class Chores:
    """What a worker may let go of. It rides along with the next task."""

    tokens: list[int] = field(default_factory=list)
    instances: list[tuple[int | None, list[Span] | None]] = field(default_factory=list)


class WorkerSite(Site):
    """It is the result of a Dask task, so Dask drops it when its coordinator goes, by any cause."""

    def __init__(self, name: str, disk: int | None, shard_rows: int) -> None:
        worker = distributed.get_worker()
        folder = tempfile.mkdtemp(prefix="oofsg-", dir=worker.local_directory)
        self._remove = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        limit = worker.memory_manager.memory_limit
        self._budget = Budget(
            worker.state.nthreads, int(limit * _MEMORY_SHARE) if limit else None, disk
        )
        super().__init__(Shelf(folder, self._budget.disk(folder)))
        self._shard_rows = shard_rows
        self._shared: dict[int, wire.Shared] = {}
        self._share_out(0)
        self._closing = threading.Event()
        self._used = time.monotonic()
        self._running: set[int] = set()  # threads
        _sites[name] = self
        watch = worker.get_current_task(), worker.state.tasks
        threading.Thread(target=self._close_when_dropped, args=watch, daemon=True).start()

    def _close_when_dropped(self, key: object, known: Container[object]) -> None:
        # A scheduler keeps the tasks of a client that died while it was sending some.
        while key in known and not self._closing.wait(0.5):
            if not self._running and time.monotonic() - self._used > IDLE_SECONDS:
                break
        self.close()

    def close(self) -> None:
        """Stop the kernels and remove the files."""
        self._closing.set()
        self.stop.raised = True
        self._remove()

    def __reduce__(self) -> NoReturn:
        raise TypeError("an oofsg run cannot be moved off its worker")

    def _share_out(self, census_bytes: int) -> None:
        shares = self._budget.for_search(self._shard_rows, census_bytes)
        self.cache_bytes, self._turns = shares.cache, threading.Semaphore(shares.threads)

    def load(self, shard: ShardRef) -> _kernel.Shard:
        file = dataclasses.replace(shard.file, path=self._path_of(shard.number))
        try:
            return dataclasses.replace(shard, file=file).load()
        except DamagedBlockError as error:
            raise Forgotten(str(error)) from error

    def receive_shard(self, number: int, data: bytes) -> None:
        self._require_open()
        path = self._path_of(number)
        with as_store_error(path, "copy a shard to this worker"), open(path, "wb") as file:
            file.write(data)

    def receive_search(self, token: int, data: bytes) -> None:
        search = wire.decode(data)
        self.shelf.release(None)  # instances mean nothing under another alphabet
        self._shared = {token: search}
        self._share_out(len(search.census))

    def receive_plan(self, token: int, data: bytes, search_token: int, *_after: object) -> None:
        search = self._find(search_token)
        assert isinstance(search, Search)
        self._shared[token] = _kernel.Plan(search.alphabet, data)

    def run(self, task: bytes, chores: Chores, *_after: object) -> bytes:
        for token in chores.tokens:
            self._shared.pop(token, None)
        for level, spans in chores.instances:
            self.shelf.release(level, spans)
        self._running.add(threading.get_ident())
        try:
            self._require_open()
            with self._turns:
                return wire.encode(wire.decode(task, self._find).run(self))
        finally:
            self._used = time.monotonic()
            self._running.discard(threading.get_ident())

    def _require_open(self) -> None:
        if self._closing.is_set():
            raise Forgotten("the run was idle for too long")

    def _find(self, token: int) -> wire.Shared:
        if token not in self._shared:
            raise Forgotten("a plan is missing")
        return self._shared[token]

    def _path_of(self, shard: int) -> str:
        return os.path.join(self.shelf.folder, f"shard-{shard}")


def close_sites(run: str) -> None:
    for name, site in list(_sites.items()):
        if name.startswith(run):
            site.close()
