"""The executor for a cluster. A shard stays on its worker; after it, only codes and counts move."""

import contextlib
import logging
import os
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import astuple, dataclass
from typing import Any, TypeVar

import distributed

import oofsg
from oofsg._errors import Error, UsageError
from oofsg.engine.cluster import wire
from oofsg.engine.cluster.post import Post, Reply, Traffic
from oofsg.engine.cluster.worker import Forgotten, close_sites
from oofsg.engine.control import Clock, Progress
from oofsg.engine.tasks import Task
from oofsg_storage.schema import Span

Result = TypeVar("Result")

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 300  # with no worker at all
_ROLL_CALL_SECONDS = 0.5
_TASKS_PER_THREAD = 4  # in flight, so that no worker waits for the network
_MOST_ATTEMPTS = 5

log = logging.getLogger("oofsg.cluster")


@contextlib.contextmanager
def connect(
    cluster: object, clock: Clock, progress: Progress, disk: int | None, shard_rows: int
) -> Iterator["Coordinator"]:
    """`cluster` is a scheduler's address, or a client, which is left open."""
    if not isinstance(cluster, str | distributed.Client):
        raise UsageError("cluster takes a scheduler's address or a distributed.Client.")
    client: Any = cluster
    with contextlib.ExitStack() as stack:
        if isinstance(cluster, str):
            try:
                # A client that finds its certificate missing hangs when it is collected.
                _require_certificate(cluster)
                client = stack.enter_context(
                    distributed.Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
                )
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise Error(f"Cannot reach a Dask scheduler at {cluster}: {error}") from error
        coordinator = Coordinator(client, clock, progress, disk, shard_rows)
        stack.callback(coordinator.close)
        yield coordinator


def _require_certificate(address: str) -> None:
    security: Any = distributed.Security()
    if address.startswith("tls://") and not security.get_connection_args("client")["ssl_context"]:
        raise ValueError("Dask's configuration names no TLS certificate; see docs/cluster.md")


@dataclass
class _Flight:
    task: Task[Any]
    post: Post
    reply: Reply
    attempts: int = 1


class Coordinator:
    def __init__(
        self, client: Any, clock: Clock, progress: Progress, disk: int | None, shard_rows: int
    ) -> None:
        self._client = client
        self._clock = clock
        self._progress = progress
        self._limits = disk, shard_rows
        self._name = os.urandom(8).hex()
        self._posts: dict[str, Post] = {}
        self._homes: dict[int, Post] = {}  # by shard
        self._traffic = Traffic()
        self._called = 0.0

    @property
    def width(self) -> int:
        self._call_the_roll()
        return sum(post.threads for post in self._posts.values())

    def map(self, tasks: Iterable[Task[Result]]) -> Generator[Result]:
        flying: deque[_Flight] = deque()
        try:
            for task in tasks:
                flying.append(self._launch(task))
                while len(flying) >= _TASKS_PER_THREAD * self.width:
                    yield self._land(flying)
            while flying:
                yield self._land(flying)
        finally:
            for flight in flying:
                flight.reply.abandon()
            for post in self._posts.values():
                post.forget_plans()
            log.debug("bytes so far: shards %d, codes %d, counts %d", *astuple(self._traffic))

    def release(self, level: int | None, spans: list[Span] | None = None) -> None:
        for post in self._posts.values() if spans != [] else ():
            post.chores.instances.append((level, spans))

    def close(self) -> None:
        if self._posts and self._client.status == "running":
            with contextlib.suppress(Exception):  # Dask frees the sites anyway, if a little later
                self._client.run(close_sites, self._name, on_error="ignore")

    def _launch(self, task: Task[Any], attempts: int = 1) -> _Flight:
        self._call_the_roll()
        post = self._home_of(task.shard.number)
        with self._scheduler():
            return _Flight(task, post, post.send(task), attempts)

    def _home_of(self, shard: int) -> Post:
        """A shard moves only to a worker that has less than its share, as a late one does."""
        home = self._homes.get(shard)
        idlest = min(self._posts.values(), key=lambda post: (post.homed + 1) / post.threads)
        if home is not None and self._is_present(home):
            if home.homed / home.threads <= (idlest.homed + 1) / idlest.threads:
                return home
            home.homed -= 1
        self._homes[shard] = idlest
        idlest.homed += 1
        return idlest

    def _land(self, flying: deque[_Flight]) -> Any:
        """The first flight's result. The flights of a lost worker start again elsewhere."""
        while True:
            flight = flying[0]
            try:
                if self._is_present(flight.post):
                    with self._scheduler():
                        data = flight.reply.result(timeout=0.1)
                    flight.post.arrived(flying.popleft().task.shard.number)
                    self._traffic.counts += len(data)
                    return wire.decode(data)
            except TimeoutError:
                self._clock.check()
            except (Forgotten, distributed.KilledWorker, CancelledError):
                del self._posts[flight.post.address]  # if it lives, it joins again as a new one
            self._call_the_roll()
            for at, flight in enumerate(list(flying)):
                if self._is_present(flight.post):
                    continue
                if flight.attempts >= _MOST_ATTEMPTS and at == 0:
                    raise Error(
                        f"Shard {flight.task.shard.number} failed on {flight.attempts} workers in "
                        "turn. Their logs may say why; too little memory is the usual cause."
                    )
                flight.reply.abandon()
                flying[at] = self._launch(flight.task, flight.attempts + (at == 0))

    def _is_present(self, post: Post) -> bool:
        return self._posts.get(post.address) is post

    def _call_the_roll(self) -> None:
        """Notice workers that came or went, and wait while there is none."""
        if self._posts and time.monotonic() - self._called < _ROLL_CALL_SECONDS:
            return
        since, told = time.monotonic(), False
        while True:
            with self._scheduler():
                present = self._client.nthreads()
                for address in self._posts.keys() - present.keys():
                    self._progress.say(f"lost the worker {address}; its shards go to the others")
                    del self._posts[address]
                for address in sorted(present.keys() - self._posts.keys()):
                    self._admit(address, present[address])
            self._called = time.monotonic()
            if self._posts:
                return
            if self._called - since > PATIENCE_SECONDS:
                raise Error("The Dask scheduler has no workers. Start some, and resume.")
            if not told:
                self._progress.say("waiting for a Dask worker")
                told = True
            self._clock.check()
            time.sleep(0.2)

    def _admit(self, address: str, threads: int) -> None:
        def version() -> str:  # local, so that it travels whole to a worker that lacks oofsg
            import importlib

            try:
                return f"oofsg {importlib.import_module('oofsg').__version__}"
            except ImportError:
                return "no oofsg"

        found = self._client.run(version, workers=[address], on_error="ignore").get(address)
        if found is None:  # it has just gone
            return
        if found != f"oofsg {oofsg.__version__}":
            raise Error(
                f"The worker {address} has {found}, and this is oofsg {oofsg.__version__}. "
                "Install the same version on every worker."
            )
        post = self._posts[address] = Post(self._client, address, threads, self._traffic)
        post.open(f"{self._name} {address}", *self._limits)

    @contextlib.contextmanager
    def _scheduler(self) -> Iterator[None]:
        """Dask reports a scheduler that has gone in many ways."""
        try:
            yield
        except (Error, TimeoutError):
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            raise Error("Lost the Dask scheduler. Resume, with a cluster or without.") from error
