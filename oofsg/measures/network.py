"""Lays out the frequent edges of all of a run's graphs as one graph, the network, in files.

The kernel searches it through a cache of bounded size, so it need not fit in memory.
"""

import tempfile
import weakref
from collections.abc import Iterable
from typing import IO, Any

from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.masks import EVERY
from oofsg.kinds.kind import Kind
from oofsg.shards.parts import Piece
from oofsg_storage.errors import as_store_error


class Network:
    """Its files have no names, so they go with this object, or with the process."""

    def __init__(
        self,
        alphabet: _kernel.Alphabet,
        kind: Kind,
        pieces: Iterable[Piece],
        folder: str,
        share: tuple[int, int],
        stop: _kernel.StopFlag,
        types: bytes = EVERY,
    ) -> None:
        """`share` is the bytes that it may keep in memory, and the threads that use them.

        `types` is a mask of the types of edge that it must hold.
        """
        self._types = types.count(1) if types else alphabet.edge_types
        folder = folder or machine.temporary_folder()
        writer = _kernel.NetworkWriter(alphabet, types)
        with as_store_error(folder, "lay the graph out"):
            files = [self._own(tempfile.TemporaryFile(dir=folder)) for _ in range(3)]  # noqa: SIM115
            for piece in pieces:
                if stop.raised:
                    raise _kernel.Halted
                block = kind.vertex_block(piece.load(), stop)
                for file, data in zip(files, writer.add(block), strict=True):
                    file.write(data)
                    file.flush()
            starts, arcs, index = (file.fileno() for file in files)
            self.kernel = _kernel.Network(writer, starts, arcs, index, *share)

    def is_worth_shrinking_to(self, types: bytes) -> bool:
        return bool(types) and not self.kernel.in_memory and 2 * types.count(1) < self._types

    def _own(self, file: IO[bytes]) -> IO[bytes]:
        weakref.finalize(self, file.close)
        return file

    def count(self, *arguments: Any) -> _kernel.Slice:
        return self.kernel.count(*arguments)
