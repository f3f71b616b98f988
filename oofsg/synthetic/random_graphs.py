"""Generates many small random graphs with NumPy, a block of graphs at a time.

Each array has a row for each graph, padded to the largest graph. An edge is drawn as the number of
one of the n(n-1)/2 vertex pairs: pair (s - 1) * n + v joins v with (v + s) mod n. So distinct
numbers are distinct edges, and small numbers join vertices that are close in order.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oofsg.synthetic.recipe import Recipe

Numbers = NDArray[np.int64]

BLOCK_CELLS = 1 << 14  # keeps a block's arrays in the processor's cache
PADDING = 1 << 62  # sorts after every real number


@dataclass
class Block:
    vertex_counts: Numbers  # one column
    edge_counts: Numbers  # one column
    vertex_labels: Numbers
    sources: Numbers
    targets: Numbers
    edge_labels: Numbers


class Dice:
    """Integer arithmetic on raw PCG64 bits, which NumPy keeps the same in every version."""

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def below(self, limit: int | Numbers, rows: int, columns: int) -> Numbers:
        raw = (self._bits.random_raw((rows, columns)) >> np.uint64(1)).view(np.int64)
        if np.max(limit) < 1 << 24:
            return (raw >> 24) * limit >> 39  # several times faster than a division
        return raw % np.maximum(limit, 1)

    def pick(self, urn: Numbers, rows: int, columns: int) -> Numbers:
        return urn.take(self.below(len(urn), rows, columns))


def zipf_urn(values: int, power: int = 1) -> Numbers:
    """The numbers below `values`; the k-th fills a share proportional to 1 / k^power."""
    ranks = np.arange(1, values + 1)
    return np.repeat(ranks - 1, np.maximum(max(values, 1 << 13) // ranks**power, 1))


def spread(draws: Numbers, counts: int | Numbers, limits: Numbers) -> Numbers:
    """Make each row's first `counts` draws rising, distinct and less than `limits`.

    Equal draws move on to the next free number, so dense graphs need no second try.
    """
    places = np.arange(draws.shape[1])
    ordered = np.sort(np.where(places < counts, draws, PADDING), axis=1)
    lifted = np.maximum.accumulate(ordered - places, axis=1)
    return np.asarray(np.minimum(lifted, limits - counts) + places)


class Drawing:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.dice = Dice(recipe.seed)
        self.vertex_urn = zipf_urn(recipe.vertex_labels)
        self.edge_urn = zipf_urn(recipe.edge_labels)
        self.span_urn = zipf_urn(max(recipe.vertices[0] // 2, 1), power=2)
        self.pattern_urn = zipf_urn(max(recipe.patterns, 1))
        self.patterns = self._draw_patterns(recipe.pattern_edges if recipe.patterns else 0)

    def blocks(self) -> Iterator[Block]:
        """Blocks without end. Their size ignores the count, so a short file begins a long one."""
        rows = max(BLOCK_CELLS // max(self.recipe.vertices[1], self.recipe.edges[1]), 1)
        while True:
            yield self._draw_block(rows)

    def _draw_patterns(self, edges: int) -> Block:
        """Random trees; from three edges on, the last edge closes a ring instead."""
        rows = max(self.recipe.patterns, 1)
        vertices = edges + (edges in (1, 2))
        targets = np.tile(np.arange(1, edges + 1), (rows, 1))
        sources = self.dice.below(np.arange(1, edges + 2), rows, edges + 1)[:, :edges]
        if edges >= 3:
            last = vertices - 1
            step = 1 + self.dice.below(last - 1, rows, 1)[:, 0]
            sources[:, -1], targets[:, -1] = (sources[:, -2] + step) % last, last
        return Block(
            np.full((rows, 1), vertices),
            np.full((rows, 1), edges),
            self.dice.pick(self.vertex_urn, rows, vertices),
            sources,
            targets,
            self.dice.pick(self.edge_urn, rows, edges),
        )

    def _draw_block(self, rows: int) -> Block:
        recipe, dice = self.recipe, self.dice
        vertices = self._draw_sizes(recipe.vertices, rows)
        edges = np.minimum(self._draw_sizes(recipe.edges, rows), vertices * (vertices - 1) // 2)
        vertex_labels = dice.pick(self.vertex_urn, rows, recipe.vertices[1])
        planted, planted_labels = self._plant(vertices, vertex_labels)
        others = self._draw_pairs(vertices, edges, planted)
        labels = np.hstack([planted_labels, dice.pick(self.edge_urn, *others.shape)])
        spans, starts = np.divmod(np.hstack([planted, others]), vertices)
        ends = starts + spans + 1
        ends -= vertices * (ends >= vertices)
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        # Sorted, so that the order of the edges does not tell which were planted.
        real = np.arange(low.shape[1]) < edges
        packed = np.sort(np.where(real, low << 40 | high << 20 | labels, PADDING), axis=1)
        sources, targets, labels = (packed >> shift & (1 << 20) - 1 for shift in (40, 20, 0))
        return Block(vertices, edges, vertex_labels, sources, targets, labels)

    def _draw_sizes(self, bounds: tuple[int, int], rows: int) -> Numbers:
        return bounds[0] + self.dice.below(bounds[1] - bounds[0] + 1, rows, 1)

    def _plant(self, vertices: Numbers, vertex_labels: Numbers) -> tuple[Numbers, Numbers]:
        """Put one pattern in each graph, vertices in order; return its pairs and their labels."""
        rows, size = len(vertices), self.patterns.vertex_labels.shape[1]
        chosen = self.dice.pick(self.pattern_urn, rows, 1)[:, 0]
        window = np.minimum(vertices, 2 * size) if self.recipe.linear else vertices
        places = spread(self.dice.below(window, rows, size), size, window)
        places += self.dice.below(vertices - window + 1, rows, 1)
        np.put_along_axis(vertex_labels, places, self.patterns.vertex_labels[chosen], axis=1)
        low = np.take_along_axis(places, self.patterns.sources[chosen], axis=1)
        high = np.take_along_axis(places, self.patterns.targets[chosen], axis=1)
        forward = (high - low - 1) * vertices + low
        backward = (vertices + low - high - 1) * vertices + high
        pairs = np.where(2 * (high - low) <= vertices, forward, backward)
        return pairs, self.patterns.edge_labels[chosen]

    def _draw_pairs(self, vertices: Numbers, edges: Numbers, planted: Numbers) -> Numbers:
        """The other edges: distinct pairs, none of them planted."""
        rows, taken = planted.shape
        columns = self.recipe.edges[1] - taken
        free = vertices * (vertices - 1) // 2 - taken
        if self.recipe.linear:
            spans = self.dice.pick(self.span_urn, rows, columns)
            draws = spans * vertices + self.dice.below(vertices, rows, columns)
        else:
            draws = self.dice.below(free, rows, columns)
        pairs = spread(draws, edges - taken, free)
        for column in np.sort(planted, axis=1).T:
            pairs += pairs >= column[:, None]
        return pairs
