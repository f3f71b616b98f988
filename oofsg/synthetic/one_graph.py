"""Generates one large graph with skewed degrees and planted patterns, as chunks of t/v/e text.

Nothing is stored for each vertex, because its number alone determines its position in a planted
copy of a pattern. All labels are equally common, so that chance alone makes only small patterns
frequent, whatever the size of the graph.
"""

import math
from collections.abc import Iterator

import numpy as np

from oofsg.synthetic.random_graphs import Dice, Drawing, Numbers
from oofsg.synthetic.recipe import Recipe

_CHUNK = 1 << 15  # lines; keeps the arrays in the processor's cache
_GROUP = 10_000  # digits are looked up four at a time


class _Shuffle:
    """A permutation of the numbers below `size` that needs no table."""

    def __init__(self, size: int, dice: Dice) -> None:
        self._size, self._shift = size, int(dice.below(size, 1, 1)[0, 0])
        self._step = size // 4 + int(dice.below(size // 2 + 1, 1, 1)[0, 0])
        while math.gcd(self._step, size) != 1:
            self._step += 1

    def of(self, numbers: Numbers) -> Numbers:
        return (numbers * self._step + self._shift) % self._size

    def undone(self, numbers: Numbers) -> Numbers:
        return (numbers - self._shift) * pow(self._step, -1, self._size) % self._size


class OneGraph:
    """Copy c has the places from c * size on, and `_places` says which vertices those are."""

    def __init__(self, vertices: int, edges: int, recipe: Recipe) -> None:
        self._vertices, self._edges, self._recipe = vertices, edges, recipe
        drawing = Drawing(recipe)
        self._dice, self._patterns = drawing.dice, drawing.patterns
        patterns, dice = self._patterns, self._dice
        patterns.vertex_labels = dice.below(recipe.vertex_labels, *patterns.vertex_labels.shape)
        patterns.edge_labels = dice.below(recipe.edge_labels, *patterns.edge_labels.shape)
        self._size, self._pattern_edges = patterns.vertex_labels.shape[1], patterns.sources.shape[1]
        # Copies take up to half of the vertices and of the edges, by Zipf's law.
        self._copies = self._size and min(vertices // self._size, edges // self._pattern_edges) // 2
        shares = np.cumsum(1 / np.arange(1, len(patterns.sources) + 1))
        self._last_copies = np.ceil(shares / shares[-1] * self._copies)  # per pattern
        self._places, self._ranks = _Shuffle(vertices, dice), _Shuffle(vertices, dice)

    def text(self) -> Iterator[bytes]:
        lines = _Lines()
        yield b"t # 0\n"
        for vertices in _chunks(self._vertices):
            yield lines.write(b"v", vertices, self._labels_of(vertices))
        planted = self._copies * self._pattern_edges
        for edges in _chunks(planted):
            yield lines.write(b"e", *self._planted(edges))
        for edges in _chunks(self._edges - planted):
            yield lines.write(b"e", *self._by_chance(len(edges)))

    def _labels_of(self, vertices: Numbers) -> Numbers:
        labels: Numbers = self._dice.below(self._recipe.vertex_labels, 1, len(vertices))[0]
        copies, positions = np.divmod(self._places.undone(vertices), max(self._size, 1))
        inside = copies < self._copies
        patterns = np.searchsorted(self._last_copies, copies[inside], side="right")
        labels[inside] = self._patterns.vertex_labels[patterns, positions[inside]]
        return labels

    def _planted(self, edges: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        copies, positions = np.divmod(edges, self._pattern_edges)
        at = np.searchsorted(self._last_copies, copies, side="right"), positions
        sources = self._places.of(copies * self._size + self._patterns.sources[at])
        targets = self._places.of(copies * self._size + self._patterns.targets[at])
        return sources, targets, self._patterns.edge_labels[at]

    def _by_chance(self, edges: int) -> tuple[Numbers, Numbers, Numbers]:
        """The vertex of rank r is drawn in proportion to 1 / √r: a power law with exponent 3."""
        shares = self._dice.below(1 << 52, 2, edges) / (1 << 52)
        sources, targets = self._ranks.of((shares * shares * self._vertices).astype(np.int64))
        targets = (targets + (sources == targets)) % self._vertices
        return sources, targets, self._dice.below(self._recipe.edge_labels, 1, edges)[0]


def _chunks(count: int) -> Iterator[Numbers]:
    return (np.arange(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK))


class _Lines:
    """As in `text.py`, a line is pieces of four bytes, padded with NULs that are then deleted."""

    def __init__(self) -> None:
        leading = [b"%d" % number for number in range(_GROUP)]
        later = [b"%04d" % number for number in range(_GROUP)]
        self._lowest = np.array(leading + later, "S4").view(np.uint32)
        self._higher = np.array([b"", *leading[1:], *later], "S4").view(np.uint32)

    def write(self, keyword: bytes, *columns: Numbers) -> bytes:
        start, space, end = np.array([keyword, b" ", b"\n"], "S4").view(np.uint32)
        pieces = [start]
        for column in columns:
            pieces += [space, *self._digits(column)]
        padded = np.stack(np.broadcast_arrays(*pieces, end), axis=1)
        return padded.tobytes().translate(None, b"\0")

    def _digits(self, numbers: Numbers) -> list[np.ndarray]:
        groups: list[np.ndarray] = []
        while not groups or numbers.any():
            numbers, low = np.divmod(numbers, _GROUP)
            table = self._higher if groups else self._lowest
            groups.insert(0, table.take(low + _GROUP * (numbers > 0)))
        return groups
