"""A graph that is stored as blocks of vertices, written as t/v/e lines within little memory."""

import marshal
import tempfile
from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import IO

import numpy as np

from oofsg import _kernel
from oofsg.base import machine
from oofsg.shards.parts import Piece
from oofsg_storage.errors import as_store_error

_EDGES_AT_A_TIME = 100_000  # as Python objects they take about 15 MB


def ids_of(piece: Piece) -> list[str]:
    block = piece.vertex_block()
    return block.vertex_ids(range(len(block)))


def lines(pieces: Sequence[Piece], letter: str, *, by_position: bool) -> Iterator[str]:
    """A block knows its own ids only, so each edge waits on disk for the block of its target."""
    firsts = [0, *accumulate(piece.vertices or 0 for piece in pieces)]

    def names(number: int) -> list[str]:
        positions = range(firsts[number], firsts[number + 1])
        return list(map(str, positions)) if by_position else ids_of(pieces[number])

    with machine.scratch_folder() as folder, tempfile.TemporaryFile(dir=folder) as file:
        waiting = _WaitingEdges(file, folder, firsts)
        for number, piece in enumerate(pieces):
            texts, *raw = _kernel.block_columns(piece.vertex_block())
            quoted, ids = list(map(_kernel.quote_label, texts)), names(number)
            vertex_labels, *edges = (np.frombuffer(column, np.uint32) for column in raw)
            labels = map(quoted.__getitem__, vertex_labels.tolist())
            yield "".join(map("v {} {}\n".format, ids, labels))
            for start in range(0, len(edges[0]), _EDGES_AT_A_TIME):
                sources, targets, labelled = (at[start : start + _EDGES_AT_A_TIME] for at in edges)
                waiting.add(sources - firsts[number], targets, labelled, ids, quoted)
        for number in range(len(pieces)):
            ids = names(number)
            for source_ids, ends, edge_labels in waiting.of(number):
                target_ids = map(ids.__getitem__, ends)
                yield "".join(
                    map(f"{letter} {{}} {{}} {{}}\n".format, source_ids, target_ids, edge_labels)
                )


class _WaitingEdges:
    def __init__(self, file: IO[bytes], folder: str, firsts: list[int]) -> None:
        self._file, self._folder, self._firsts = file, folder, firsts
        self._runs = [array("Q") for _ in firsts]  # per block: the offset and size of each run

    def add(
        self,
        sources: np.ndarray,
        targets: np.ndarray,
        labels: np.ndarray,
        ids: list[str],
        texts: list[str],
    ) -> None:
        order = np.argsort(targets, kind="stable")
        bounds = np.searchsorted(targets[order], self._firsts)
        with as_store_error(self._folder, "sort the edges"):
            for block in np.flatnonzero(np.diff(bounds)).tolist():
                some = order[bounds[block] : bounds[block + 1]]
                run = (
                    [ids[source] for source in sources[some].tolist()],
                    (targets[some] - self._firsts[block]).tolist(),
                    [texts[label] for label in labels[some].tolist()],
                )
                self._runs[block].extend((self._file.tell(), self._file.write(marshal.dumps(run))))
            self._file.flush()

    def of(self, block: int) -> Iterator[tuple[list[str], list[int], list[str]]]:
        """Runs of edges: their sources' ids, their targets within the block, and their labels."""
        runs = self._runs[block]
        for offset, size in zip(runs[::2], runs[1::2], strict=True):
            self._file.seek(offset)
            yield marshal.loads(self._file.read(size))
