"""Writes a reader's batch to a file, and works out the counts that the store records with it.

The file is called a piece. It holds either a shard or a block of one large graph's vertices.
"""

from collections import Counter
from dataclasses import replace

from oofsg import _kernel
from oofsg.base.graph import Batch
from oofsg.base.quick_dataclass import dataclass
from oofsg.kinds.registry import CONNECTED, LINEAR
from oofsg_storage.files import BlockFile, BlockWriter


@dataclass(frozen=True)
class NewPiece:
    batch: Batch
    data: bytes
    loaded: _kernel.Shard | _kernel.VertexBlock
    vertices: int
    rows: int

    @classmethod
    def of(cls, batch: Batch) -> "NewPiece":
        data = batch.stored()
        if batch.block:
            block = _kernel.VertexBlock(data)
            # An edge is half a row at each of its ends, so that rows add up as in a shard.
            return cls(batch, data, block, len(block), len(block) + block.arcs // 2 + batch.graphs)
        shard = _kernel.Shard(data)
        rows = shard.vertex_total + shard.edge_total + batch.graphs
        return cls(batch, data, shard, shard.vertex_total, rows)

    @property
    def by_vertex(self) -> bool:
        return self.batch.block is not None

    def write(self, folder: str, *, sync: bool) -> BlockFile:
        with BlockWriter(folder) as writer:
            writer.write(self.data)
            return writer.finish(sync=sync)

    def classes(self) -> list[str]:
        titles = _kernel.Shard(self.batch.shard) if self.by_vertex else self.loaded
        assert isinstance(titles, _kernel.Shard)
        return titles.classes()

    def repeats(self) -> int:
        traits = self.batch.traits
        direction = (LINEAR if traits.linear else CONNECTED).direction(traits.directed)
        if isinstance(self.loaded, _kernel.Shard):
            return _kernel.count_repeats(self.loaded, direction, traits.mirrored)
        return _kernel.count_block_repeats(self.loaded, direction, traits.mirrored)


@dataclass(frozen=True)
class Written:
    """A batch whose piece is in a file, with all that the store records of it."""

    batch: Batch  # less its bytes
    file: BlockFile | None = None  # None if it has no graphs
    by_vertex: bool = False
    vertices: int = 0
    rows: int = 0
    repeats: int = 0
    classes: Counter[str] | None = None
    synced: bool = False

    @classmethod
    def of(
        cls, batch: Batch, scratch: str, *, count_repeats: bool, sync: bool = False
    ) -> "Written":
        """The repeats in a large graph are always counted, as no run counts them again."""
        if batch.is_empty:
            return cls(batch)
        piece = NewPiece.of(batch)
        file = piece.write(scratch, sync=sync)
        repeats = piece.repeats() if count_repeats or piece.by_vertex else 0
        classes = Counter(filter(None, piece.classes()))
        bare = replace(batch, shard=b"", block=None)
        return cls(bare, file, piece.by_vertex, piece.vertices, piece.rows, repeats, classes, sync)
