"""A `Link` is the coordinator's connection to one Dask worker.

It remembers which graphs, tiling and plans the worker has, and sends those that it lacks ahead of a
task. `remote.py` is the other end.
"""

import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import distributed
import numpy

from oofsg.engine.tiling import Tiling
from oofsg.execution.batches import TaskBatch, parts_of
from oofsg.execution.cluster import wire
from oofsg.execution.cluster.asking import ask
from oofsg.execution.cluster.remote import Releases, RemoteWorker, Terms, call, open_run
from oofsg.execution.tasks import Task
from oofsg.shards.parts import Part, Piece

if TYPE_CHECKING:
    Future = distributed.Future[Any]
else:  # older releases of Dask take no subscript
    Future = distributed.Future

_BUNDLE_BYTES = 10**7  # so that a batch of shards is one task, and a large graph many


@dataclass
class Traffic:
    """Bytes moved."""

    shards: int = 0
    codes: int = 0
    counts: int = 0


class Reply:
    """A task's result, fetched as soon as there is one.

    Dask's own `result(timeout)` cancels a fetch that is under way, and with it the next one.
    """

    def __init__(self, future: Future, client: Any) -> None:
        self._future = future
        self._fetched = ask(client, lambda: future)

    def result(self, timeout: float) -> bytes:
        data: bytes = self._fetched.result(timeout)
        return data

    def is_over(self) -> bool:
        return self._fetched.done()

    def has_arrived(self) -> bool:
        fetched = self._fetched
        return fetched.done() and not fetched.cancelled() and fetched.exception() is None

    def abandon(self) -> None:
        self._fetched.cancel()
        self._future.release()


@dataclass(eq=False)
class Delivery:
    """Pieces on their way to a worker."""

    arrival: Future | None  # None once nothing needs to wait for it
    size: int

    def is_over(self) -> bool:
        """A failure is kept, for the tasks that depend on it to report."""
        if self.arrival is not None and self.arrival.status == "finished":
            self.forget()
        return self.arrival is None or self.arrival.done()

    def forget(self) -> None:
        """Let the scheduler drop their bytes."""
        if self.arrival is not None:
            self.arrival.release()
        self.arrival = None


@dataclass
class _Sent:
    item: wire.Shared  # held, so that no other takes its id
    token: int
    arrival: Future


class Link:
    def __init__(
        self,
        client: Any,
        address: str,
        threads: int,
        traffic: Traffic,
        terms: Terms,
    ) -> None:
        self.address = address
        self.name = terms.name
        self.threads = threads
        self.reads_store = terms.reads_store
        self.shard_rows = terms.shard_rows  # It goes with each tiling.
        self.shards = 0  # shards whose tasks go here
        self.releases = Releases()
        self._client = client
        self._traffic = traffic
        self._deliveries: dict[int, Delivery] = {}  # by piece
        self._shared: dict[int, _Sent] = {}  # by the id of the item
        self._tiling: _Sent | None = None
        self._tokens = itertools.count(1)
        self._lease = submit(client, "open", open_run, terms, workers=[address])

    def close(self) -> None:
        """Let Dask forget its tasks. An adaptive cluster would start workers for them."""
        for delivery in self._deliveries.values():
            delivery.forget()
        for future in self._lease, *(sent.arrival for sent in self._shared.values()):
            future.release()

    def send(self, task: Task[Any]) -> Future:
        """Submit a task whose pieces have been sent, behind whatever else it needs."""
        pieces = () if self.reads_store else _pieces_of(parts_of(task))
        deliveries = {self._deliveries[piece.number] for piece in pieces}
        needs = [delivery.arrival for delivery in deliveries if delivery.arrival]
        data, releases, self.releases = self._encode(task, needs), self.releases, Releases()
        return self._call(RemoteWorker.run, data, releases, *needs)

    def add_up(self, batch: TaskBatch[Any, Any], shares: list[Future]) -> Future:
        """The worker fetches these results from the others. That goes ahead of its own counts."""
        needs: list[Future] = []
        data = self._encode(replace(batch, parts=()), needs)
        return self._call(RemoteWorker.add_up, data, shares, *needs, priority=1)

    def _encode(self, task: Task[Any], needs: list[Future]) -> bytes:
        def token_of(item: wire.Shared) -> int:
            sent = self._shared.get(id(item)) or self._share(item)
            needs.append(sent.arrival)
            return sent.token

        data = wire.encode(task, token_of)
        self._traffic.codes += len(data)
        return data

    def forget_plans(self) -> None:
        for key, sent in list(self._shared.items()):
            if sent is not self._tiling:
                self.releases.tokens.append(self._shared.pop(key).token)

    def lacking(self, parts: Iterable[Part]) -> Iterator[list[Piece]]:
        """Their pieces that it has not been sent, in bundles that travel as one."""
        bundle: list[Piece] = []
        for piece in () if self.reads_store else _pieces_of(parts):
            if piece.number not in self._deliveries:
                bundle.append(piece)
                if sum(each.file.size for each in bundle) >= _BUNDLE_BYTES:
                    yield bundle
                    bundle = []
        if bundle:
            yield bundle

    def send_pieces(self, pieces: list[Piece]) -> Delivery:
        # Dask passes an array on as it is, and copies bytes at every step.
        data = numpy.frombuffer(b"".join(piece.file.read() for piece in pieces), numpy.uint8)
        sizes = {piece.number: piece.file.size for piece in pieces}
        self._traffic.shards += len(data)
        delivery = Delivery(self._call(RemoteWorker.receive_shards, sizes, data), len(data))
        self._deliveries.update(dict.fromkeys(sizes, delivery))
        return delivery

    def _share(self, item: wire.Shared) -> _Sent:
        token = next(self._tokens)
        data = wire.encode(item) if isinstance(item, Tiling) else item.save()
        self._traffic.codes += len(data)
        if isinstance(item, Tiling):
            arrival = self._call(RemoteWorker.receive_tiling, token, data, self.shard_rows)
            self._tiling, self._shared = _Sent(item, token, arrival), {}
            return self._shared.setdefault(id(item), self._tiling)
        assert self._tiling is not None  # a task names its tiling before its plans
        tiling = self._tiling.token, self._tiling.arrival
        arrival = self._call(RemoteWorker.receive_plan, token, data, *tiling)
        return self._shared.setdefault(id(item), _Sent(item, token, arrival))

    def _call(self, method: Callable[..., Any], *arguments: object, priority: int = 0) -> Future:
        name, placing = method.__name__, {"workers": [self.address], "priority": priority}
        return submit(self._client, name, call, self._lease, name, *arguments, **placing)


def submit(
    client: Any, title: str, work: Callable[..., Any], *arguments: object, **placing: object
) -> Future:
    key = f"oofsg_{title}-{os.urandom(16).hex()}"  # Dask times tasks by what precedes the dash
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # a shard has to travel
        future: Future = client.submit(work, *arguments, key=key, **placing)
    return future


def _pieces_of(parts: Iterable[Part]) -> Iterable[Piece]:
    """Each once, though ranges of vertices share theirs."""
    return {piece.number: piece for part in parts for piece in part.pieces}.values()
