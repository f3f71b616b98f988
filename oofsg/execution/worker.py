"""`Worker` is the state that tasks share within a process: this one, or a worker of a cluster.

It caches the layouts of the graphs, as tiles or as a network, and holds the stored instances. Its
methods are called from several threads at once.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import field
from typing import Protocol, TypeVar, cast

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import tuning
from oofsg.engine.tiling import Tiling
from oofsg.execution.instance_cache import InstanceCache
from oofsg.measures.counting import Kept
from oofsg.measures.network import Network
from oofsg.shards.parts import Piece, ShardRef

_SHARE_BESIDE_NETWORK = 0.85  # of the free memory; later levels have more candidates


class _Sized(Protocol):
    @property
    def size(self) -> int:
        """The bytes of memory that it holds."""


Layout = TypeVar("Layout", bound=_Sized)


@dataclass
class _Entry:
    """A shard's tiles, which the first thread to ask makes while the others wait."""

    shard: int
    tiles: _kernel.Tiles | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


class Worker:
    """Holds what stays near the shards: their tiles in memory and their instances on disk."""

    def __init__(self, instances: InstanceCache, cache_bytes: int = 0, threads: int = 1) -> None:
        _kernel.allow_vectors(tuning.vectors())
        self.instances = instances
        self.stop = _kernel.StopFlag()
        self.cache_bytes = cache_bytes
        self.threads = threads  # that share the cache
        self.free_memory: Callable[[], int] = lambda: self.cache_bytes  # a budget knows better
        self._tiling: Tiling | None = None
        self._cached: dict[int, _kernel.Tiles] = {}
        self._cached_bytes = 0
        self._latest = _Entry(-1)
        self._network: tuple[Tiling, Network] | None = None
        self._beside_network: tuple[str, object] | None = None
        self._instead_of_tiles: tuple[Tiling, _Sized] | None = None
        self._lock = threading.RLock()

    @property
    def held_bytes(self) -> int:
        """Those of the tiles, or of what it holds instead of them."""
        other = self._instead_of_tiles
        return self._cached_bytes + (other[1].size if other else 0)

    def here(self, piece: Piece) -> Piece:
        """The piece as this process can read it."""
        return piece

    def load(self, shard: ShardRef) -> _kernel.Shard:
        return shard._replace(pieces=tuple(map(self.here, shard.pieces))).load()

    def network(self, tiling: Tiling, pieces: Sequence[Piece], types: bytes = EVERY) -> Network:
        """The first thread to ask makes it, while the others wait. `types` only ever get fewer."""
        with self._lock:
            if (
                self._network is None
                or self._network[0] is not tiling
                or self._network[1].is_worth_shrinking_to(types)
            ):
                self._network = self._beside_network = None  # frees its room first
                own, share = map(self.here, pieces), (self.cache_bytes, self.threads)
                network = tiling.network(own, self.instances.folder, share, self.stop, types)
                self._network = tiling, network
            return self._network[1]

    def forget_network(self) -> None:
        with self._lock:
            self._network = self._beside_network = None

    def beside_network(
        self,
        tiling: Tiling,
        pieces: Sequence[Piece],
        make: Callable[[Network, int, int], Kept],
        purpose: str = "",
    ) -> Kept:
        """What `make` gives has the memory that the network and the candidates leave. It replaces
        what was made for another purpose."""
        with self._lock:
            network = self.network(tiling, pieces)
            if self._beside_network is None or self._beside_network[0] != purpose:
                self._beside_network = None  # frees its room first
                caches = 0 if network.kernel.in_memory else self.cache_bytes
                free = int((self.free_memory() - caches) * _SHARE_BESIDE_NETWORK)
                self._beside_network = purpose, make(network, free, self.threads)
            return cast(Kept, self._beside_network[1])

    def instead_of_tiles(self, tiling: Tiling, make: Callable[[], Layout]) -> Layout:
        """Another layout of the graphs, for all threads. It may take the joins' memory too."""
        with self._lock:
            if self._instead_of_tiles is None or self._instead_of_tiles[0] is not tiling:
                self._instead_of_tiles = None  # frees its room first
                self._instead_of_tiles = tiling, make()
            return cast(Layout, self._instead_of_tiles[1])

    def give_up_tiles(self, tiling: Tiling, shard: ShardRef) -> _kernel.Tiles:
        """The tiles of a shard, which it no longer keeps."""
        with self._lock:
            self._latest = _Entry(-1)
            if tiling is self._tiling and shard.number in self._cached:
                self._cached_bytes -= self._cached[shard.number].size
                return self._cached.pop(shard.number)
        return self._lay_out(tiling, shard)

    def make_room_for_joins(self) -> None:
        with self._lock:
            if self.held_bytes > self.cache_bytes:
                self._instead_of_tiles = None

    def tiles(self, tiling: Tiling, shard: ShardRef) -> _kernel.Tiles:
        """Every pass reads the shards in order, so keeping the first that fit beats evicting.

        The latest are kept too, in a thread's share of memory, or each task on one large graph
        would lay all of it out again.
        """
        with self._lock:
            self.make_room_for_joins()
            if tiling is not self._tiling:
                self._tiling, self._cached, self._cached_bytes = tiling, {}, 0
                self._latest = _Entry(-1)
            cached = self._cached
            if shard.number in cached:
                return cached[shard.number]
            if self._latest.shard != shard.number:
                self._latest = _Entry(shard.number)
            entry = self._latest
        with entry.lock:
            if entry.tiles is None:
                entry.tiles = self._lay_out(tiling, shard)
                self._keep_if_it_fits(cached, shard.number, entry.tiles)
            return entry.tiles

    def _lay_out(self, tiling: Tiling, shard: ShardRef) -> _kernel.Tiles:
        loaded = self.load(shard)
        return tiling.tiles(loaded, tiling.mask(loaded, self.stop), stop=self.stop)

    def _keep_if_it_fits(
        self, cached: dict[int, _kernel.Tiles], shard: int, tiles: _kernel.Tiles
    ) -> None:
        with self._lock:
            if shard not in cached and self.held_bytes + tiles.size <= self.cache_bytes:
                cached[shard] = tiles
                self._cached_bytes += tiles.size
