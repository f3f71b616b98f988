"""References to stored graphs, which a task can load without opening the store's database.

A `Piece` is one file. A `Part` is what one task counts in: either a `ShardRef`, which is whole
graphs, or a `VertexRange`, which is some of the vertices of all graphs.
"""

from typing import NamedTuple

from oofsg import _kernel
from oofsg_storage.errors import DamagedBlockError
from oofsg_storage.files import BlockFile

# Loading holds a piece's bytes about three times, and a budget allows 52 bytes for a row.
_STORED_BYTES_PER_ROW = 17


class Piece(NamedTuple):
    """One file: a shard, or with `by_vertex` a range of the vertices of one large graph."""

    number: int
    file: BlockFile
    rows: int
    mirrored: bool = False
    by_vertex: bool = False
    vertices: int | None = None  # format version 1 does not record them

    @property
    def weight(self) -> int:
        """Its rows, or more if their labels and ids are long."""
        return max(self.rows, self.file.size // _STORED_BYTES_PER_ROW)

    def load(self) -> _kernel.Shard | _kernel.VertexBlock:
        try:
            return (_kernel.VertexBlock if self.by_vertex else _kernel.Shard)(self.file.read())
        except _kernel.BadData as error:
            raise DamagedBlockError(f"{self.file.path} is damaged: {error}") from error

    def vertex_block(self) -> _kernel.VertexBlock:
        loaded = self.load()
        return _kernel.VertexBlock(loaded) if isinstance(loaded, _kernel.Shard) else loaded


class ShardRef(NamedTuple):
    """Whole graphs that are loaded together: one piece, or all those of a large graph."""

    number: int
    pieces: tuple[Piece, ...]
    graphs: int

    @property
    def size(self) -> int:
        return self.graphs

    @property
    def rows(self) -> int:
        return sum(piece.rows for piece in self.pieces)

    @property
    def stored_bytes(self) -> int:
        return sum(piece.file.size for piece in self.pieces)

    def load(self) -> _kernel.Shard:
        whole = _kernel.ShardOfBlocks()
        for piece in self.pieces:
            loaded = piece.load()
            if isinstance(loaded, _kernel.Shard):
                return loaded
            whole.add(loaded)
        return _kernel.Shard(whole.finish())


class VertexRange(NamedTuple):
    """A range of vertices, numbered through all graphs. A search from them may leave the range."""

    number: int
    pieces: tuple[Piece, ...]  # all that the work on it reads
    first: int
    last: int

    @property
    def size(self) -> int:
        return self.last - self.first


Part = ShardRef | VertexRange
"""Its `size` is its share of the measure's population."""
