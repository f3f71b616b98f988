"""`Matches` says where many patterns occur, in a run's own graphs or in others.

It offers each form that `oofsg match` can write: occurrences by graph, embeddings, images, orbit
counts, superposed points, and a matrix of graphs by patterns. Each is computed only when asked for.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate, repeat
from typing import Any, TypeVar

import numpy as np

from oofsg import _kernel
from oofsg.base.errors import InputError, UsageError
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.matching.embeddings import Embedder
from oofsg.matching.graph_lists import GraphLists, Naming, by_name, by_number, names_in, numbers_in
from oofsg.matching.images import Embedding, Image, ImageFinder
from oofsg.matching.matcher import Hits, Matcher
from oofsg.matching.matrix import MatrixBuilder
from oofsg.matching.orbit_table import LARGEST_CELL, OrbitTable
from oofsg.matching.superposing import Occurrence, superposed
from oofsg.matching.sweeps import Chosen, sweeps
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.shards.parts import ShardRef
from oofsg.spec.soundness import Shortcut

Row = TypeVar("Row")


@dataclass(frozen=True)
class WantedPatterns:
    """The patterns of one block that are to be matched."""

    patterns: _kernel.Patterns
    mask: bytes
    ids: Sequence[int]  # of those that the mask includes
    shares: list[float]  # for each pattern of the block: of the graphs that are likely to hold it


class Matches:
    """`wanted` gives the blocks in order. They hold `size` patterns in all."""

    def __init__(
        self,
        budget: Budget,
        tiling: Tiling,
        collection: Collection,
        wanted: Callable[[], Iterable[WantedPatterns]],
        size: int,
        progress: Progress,
    ) -> None:
        self._graphs = budget, tiling, collection
        self._collection = collection
        self.usual_rows = tiling.settings.support_measure.match_rows
        self.are_of_points = collection.points
        self._wanted = wanted
        self.shape = collection.graphs, size
        self._progress = progress
        self.found = 0  # patterns that occurred so far

    @cached_property
    def _matcher(self) -> Matcher:
        """Made on first use, since a matcher needs room for the largest graph and images do not."""
        return Matcher.within(*self._graphs)

    def pattern_ids(self) -> Iterator[int]:
        return (number for block in self._wanted() for number in block.ids)

    def graph_ids(self) -> Iterator[list[str]]:
        """Yield the ids of the graphs, as one list for each shard."""
        return (shard.load().names() for shard in self._collection.shards)

    def occurrences(self) -> Iterator[tuple[int, list[str], list[int]]]:
        """A pattern's id, some of its graphs, and its number of occurrences in each."""
        for number, pieces in self._pieces(by_name, counted=True):
            for names, counts in pieces:
                yield number, names_in(names), counts

    def embeddings(self, limit: int | None = None) -> Iterator[tuple[int, Embedding]]:
        in_network = self.usual_rows == "images"
        finder = ImageFinder(*self._graphs) if in_network else Embedder(self._matcher)
        return self._one_by_one(lambda patterns, index: finder.embeddings(patterns, index, limit))

    def superposed(self, limit: int | None = None) -> Iterator[tuple[int, Occurrence]]:
        """Yield the superposed occurrences. Call this only if `are_of_points` is true."""
        finder = Embedder(self._matcher)
        return self._one_by_one(lambda *pattern: superposed(finder.in_shards(*pattern), limit))

    def images(self) -> Iterator[tuple[int, Image]]:
        return self._one_by_one(ImageFinder(*self._graphs).images)

    def orbits(self) -> OrbitTable:
        tiling = self._graphs[1]
        if not tiling.allows(Shortcut.COUNTING_BY_SEARCH):
            raise UsageError(
                f"--orbits is for plain or --induced subgraphs, and these are "
                f"{tiling.settings.kind.title} patterns. --embeddings lists their vertices."
            )
        blocks, ids = [], list[int]()
        for block in self._wanted():
            indexes = list(pattern_blocks.reported(len(block.patterns), block.mask))
            blocks.append((block.patterns, indexes))
            ids += block.ids
        return OrbitTable(self._matcher, blocks, ids, self._shown_positions, self._progress)

    def _shown_positions(self, number: int) -> Sequence[int] | None:
        """What the user calls each position of a pattern's code, if not by its own number."""
        return None

    def _one_by_one(
        self, find: Callable[[_kernel.Patterns, int], Iterator[Row]]
    ) -> Iterator[tuple[int, Row]]:
        for block in self._wanted():
            indexes = pattern_blocks.reported(len(block.patterns), block.mask)
            for index, number in zip(indexes, block.ids, strict=True):
                row = None
                for row in find(block.patterns, index):
                    yield number, row
                self.found += row is not None
                self._progress.advance(1)

    def cells(self, counts: bool) -> Iterator[tuple[int, list[int], list[int]]]:
        """Parts of the matrix, in order: a column, rows, and their counts if those are wanted."""
        starts = [0, *accumulate(shard.graphs for shard in self._collection.shards)]

        def by_row(shard: ShardRef) -> _kernel.Cells:
            return by_number(starts[shard.number], shard)

        for column, (number, pieces) in enumerate(self._pieces(by_row, counted=counts)):
            for rows, values in pieces:
                if counts and max(values) > LARGEST_CELL:
                    raise _too_many(number)
                yield column, numbers_in(rows), values

    def matrix(self, counts: bool) -> Any:
        """Graphs by patterns, in memory."""
        builder, offset = MatrixBuilder(self._collection, self.shape[1], counts), 0

        def add(ids: list[int], offset: int, shard: ShardRef, parts: Iterator[Hits]) -> None:
            for hits in parts:
                if counts and hits.counts.max() > np.uint64(LARGEST_CELL):
                    raise _too_many(ids[hits.patterns[hits.counts.argmax()]])
                builder.add(shard, offset, hits)

        for ids, patterns in self._sweeps():
            take = partial(add, ids, offset)
            self._matcher.scan(patterns, range(len(ids)), b"", take, counted=counts)
            offset += len(ids)
            self._progress.advance(len(ids))
        return builder.finish()

    def _pieces(
        self, naming: Naming, *, counted: bool
    ) -> Iterator[tuple[int, Iterator[tuple[bytes, list[int]]]]]:
        """Each pattern's id, and for each shard its graphs, with their counts or none."""
        for ids, patterns in self._sweeps():
            lists = GraphLists(self._matcher, patterns, naming, counted=counted)
            self.found += lists.found
            for index, number in enumerate(ids):
                counts = lists.counts(index) if counted else repeat([])
                yield number, zip(lists.pieces(index), counts, strict=counted)
                self._progress.advance(1)
            del lists

    def _sweeps(self) -> Iterator[tuple[list[int], _kernel.Patterns]]:
        ids: list[int] = []

        def chosen() -> Iterator[Chosen]:
            for block in self._wanted():
                ids.extend(block.ids)
                indexes = list(pattern_blocks.reported(len(block.patterns), block.mask))
                yield Chosen(block.patterns, indexes, np.multiply(block.shares, self.shape[0]))

        for patterns in sweeps(self._matcher, chosen()):
            yield ids[: len(patterns)], patterns
            del ids[: len(patterns)]


def _too_many(number: int) -> InputError:
    return InputError(
        f"Pattern {number} occurs more often in one graph than a matrix of 64-bit "
        "integers can say. Leave counts out, or take the table of matches."
    )
