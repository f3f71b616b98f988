"""Finds outlines: patterns that run round fused rings and leave out the edges that those share.

The ten-membered ring round naphthalene is one. A pattern counts as an outline if it has a ring of a
size that most of the graphs which hold it lack. Only the shortest ring through each edge counts.
"""

import threading
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.base.graph import pack
from oofsg.engine import pattern_blocks
from oofsg.engine.query import bare_graph
from oofsg.matching.matcher import Hits, Matcher
from oofsg.shards.parts import ShardRef

Sizes = frozenset[int]
"""The lengths of the shortest cycles through the edges of one graph or pattern."""


class OutlineFinder:
    """Finds outlines. It keeps about a byte for each graph, as few graphs differ in `Sizes`."""

    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self._stop = matcher.threads.worker.stop
        self._by_shard: dict[int, tuple[list[Sizes], NDArray[Any]]] = {}

    def outlines(self, patterns: _kernel.Patterns, mask: bytes) -> list[int]:
        """The indexes of the patterns with a ring of a size that most of their graphs lack."""
        wanted = {
            index: sizes
            for index in pattern_blocks.reported(len(patterns), mask)
            if (sizes := self._of_pattern(patterns, index))
        }
        with_rings = bytes(index in wanted for index in range(len(patterns)))
        lead: Counter[int] = Counter()  # It counts the graphs that lack a size, less the others.
        lock = threading.Lock()

        def count(shard: ShardRef, parts: Iterator[Hits]) -> None:
            distinct, number_of = self._of_graphs(shard)
            for hits in parts:
                for index, part in hits.runs():
                    votes = np.array([-1 if wanted[index] <= each else 1 for each in distinct])
                    total = int(votes[number_of[hits.graphs[part]]].sum())
                    with lock:
                        lead[index] += total

        for among in self._matcher.ranges(patterns.supports(), with_rings):
            self._matcher.scan(patterns, among, with_rings, count)
        return [index for index in wanted if lead[index] > 0]

    def _of_pattern(self, patterns: _kernel.Patterns, index: int) -> Sizes:
        labels, edges = patterns.describe(index)
        if len(edges) < len(labels) and not self._matcher.tiling.settings.unconnected:  # a tree
            return frozenset()
        shard = _kernel.Shard(pack([bare_graph(labels, edges)]))
        return frozenset(_kernel.shortest_rings(shard, self._stop)[0])

    def _of_graphs(self, shard: ShardRef) -> tuple[list[Sizes], NDArray[Any]]:
        """The distinct `Sizes` in a shard, and each graph's place among them."""
        if shard.number not in self._by_shard:
            places: dict[Sizes, int] = {}
            found = _kernel.shortest_rings(shard.load(), self._stop)
            numbers = [places.setdefault(frozenset(each), len(places)) for each in found]
            compact = np.array(numbers, np.min_scalar_type(len(places)))
            self._by_shard[shard.number] = list(places), compact
        return self._by_shard[shard.number]
