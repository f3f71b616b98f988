"""Writes blocks of generated graphs as t/v/e text, using NumPy in place of a loop over the lines.

Each line is put together from pieces of a fixed width, which are looked up in tables. The pieces
are padded with NUL bytes, and those are deleted at the end.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from oofsg.synthetic.random_graphs import Block, Drawing
from oofsg.synthetic.recipe import Recipe

Pieces = NDArray[np.uint32 | np.uint64]


def text_blocks(recipe: Recipe, graphs: int) -> Iterator[bytes]:
    lines = Lines(recipe)
    blocks = Drawing(recipe).blocks()
    done = 0
    while done < graphs:
        block = next(blocks)
        names = range(done, min(done + len(block.vertex_counts), graphs))
        yield lines.write(block, names)
        done = names.stop


class Lines:
    def __init__(self, recipe: Recipe) -> None:
        vertices = range(recipe.vertices[1])
        labels = range(max(recipe.vertex_labels, recipe.edge_labels))
        # A piece is two characters and a number of at most six digits.
        self.width = 4 if max(len(vertices), len(labels)) <= 100 else 8
        self.vertex = self._pieces(b"v %d", vertices, self.width)
        self.source = self._pieces(b"e %d", vertices, self.width)
        self.target = self._pieces(b" %d", vertices, self.width)
        self.label = self._pieces(b" %d\n", labels, self.width)

    def _pieces(self, template: bytes, numbers: range, size: int) -> Pieces:
        texts = np.array([template % number for number in numbers], dtype=f"S{size}")
        return texts.view(f"u{self.width}")

    def write(self, block: Block, names: range) -> bytes:
        rows = len(names)
        headers = self._pieces(b"t # %d\n", names, 24).reshape(rows, -1)
        vertices = _lines(
            block.vertex_counts,
            np.broadcast_to(self.vertex, block.vertex_labels.shape),
            self.label.take(block.vertex_labels),
        )
        edges = _lines(
            block.edge_counts,
            self.source.take(block.sources),
            self.target.take(block.targets),
            self.label.take(block.edge_labels),
        )
        padded = np.hstack([headers, vertices[:rows], edges[:rows]])
        return padded.tobytes().translate(None, b"\0")


def _lines(counts: NDArray[np.int64], *parts: Pieces) -> Pieces:
    real = np.arange(parts[0].shape[1]) < counts
    return np.stack([part * real for part in parts], axis=2).reshape(len(counts), -1)
