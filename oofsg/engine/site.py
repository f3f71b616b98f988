"""A place where shards are worked on: this process, or a worker of a cluster."""

import threading

from oofsg import _kernel
from oofsg.engine.collection import ShardRef
from oofsg.engine.scope import Search
from oofsg.engine.shelf import Shelf


class Site:
    """Holds what stays near the shards: their tiles in memory and their instances on disk."""

    def __init__(self, shelf: Shelf, cache_bytes: int = 0) -> None:
        self.shelf = shelf
        self.stop = _kernel.StopFlag()
        self.cache_bytes = cache_bytes
        self._search: Search | None = None
        self._cached: dict[int, _kernel.Tiles] = {}
        self._cached_bytes = 0
        self._lock = threading.Lock()

    def load(self, shard: ShardRef) -> _kernel.Shard:
        return shard.load()

    def tiles(self, search: Search, shard: ShardRef) -> _kernel.Tiles:
        # Every pass reads the shards in order, so keeping the first that fit beats evicting.
        with self._lock:
            if search is not self._search:
                self._search, self._cached, self._cached_bytes = search, {}, 0
            cached = self._cached
        tiles = cached.get(shard.number)
        if tiles is None:
            tiles = search.tiles(lambda: self.load(shard), self.stop)
            with self._lock:
                if (
                    shard.number not in cached
                    and self._cached_bytes + tiles.size <= self.cache_bytes
                ):
                    cached[shard.number] = tiles
                    self._cached_bytes += tiles.size
        return tiles
