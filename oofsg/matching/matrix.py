"""Builds a SciPy sparse matrix of graphs by patterns in memory, from the matcher's results."""

from typing import Any

import numpy as np

from oofsg.base.errors import need
from oofsg.matching.matcher import Hits
from oofsg.shards.collection import Collection
from oofsg.shards.parts import ShardRef


class MatrixBuilder:
    """Turns each shard's hits into rows by themselves, which keeps that work in the cache."""

    def __init__(self, collection: Collection, columns: int, counts: bool) -> None:
        self._sparse = need("scipy.sparse", "learn", "A sparse matrix")
        self._collection, self._columns, self._counts = collection, columns, counts
        self._parts: dict[int, list[tuple[Any, ...]]] = {
            shard.number: [] for shard in collection.shards
        }

    def add(self, shard: ShardRef, offset: int, hits: Hits) -> None:
        """Pattern 0 has the column `offset`. A shard's columns must come in their order."""
        found = np.flatnonzero(hits.sizes)
        columns = found + (offset + hits.first)
        self._parts[shard.number].append((columns, hits.sizes[found], hits.graphs, hits.counts))

    def finish(self) -> Any:
        cells = sum(len(part[2]) for parts in self._parts.values() for part in parts)
        shape = self._collection.graphs, self._columns
        # Many estimators refuse 64-bit indices, and scipy takes the wider of the two types.
        index_type: Any = np.int32 if max(cells, *shape) < 2**31 else np.int64
        starts, columns = np.zeros(shape[0] + 1, index_type), np.empty(cells, index_type)
        values: Any = np.empty(cells, np.int64) if self._counts else np.ones(cells, np.int32)
        first = 0
        for shard in self._collection.shards:
            own = starts[first : first + shard.graphs + 1]
            if parts := self._parts.pop(shard.number):
                rows = self._rows(parts, shard.graphs, index_type)
                columns[own[0] : own[0] + rows.nnz] = rows.indices
                if self._counts:
                    values[own[0] : own[0] + rows.nnz] = rows.data
                own[1:] = rows.indptr[1:]
            own[1:] += own[0]
            first += shard.graphs
        return self._sparse.csr_array((values, columns, starts), shape=shape)

    def _rows(self, parts: list[tuple[Any, ...]], graphs: int, index_type: Any) -> Any:
        columns, sizes, rows, counts = map(np.concatenate, zip(*parts, strict=True))
        parts.clear()
        starts = np.zeros(self._columns + 1, index_type)
        starts[columns + 1] = sizes
        values = counts.astype(np.int64) if self._counts else np.ones(len(rows), np.int8)
        by_columns = values, rows.view(np.int32), starts.cumsum(dtype=index_type)
        return self._sparse.csc_array(by_columns, shape=(graphs, self._columns)).tocsr()
