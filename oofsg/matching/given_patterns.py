"""Matches patterns that the user gives, rather than those that a run has found.

The alphabet is made from these patterns alone, so edges of a graph that no pattern has are left out
before matching. In the results, positions are numbered as the user's pattern lists its vertices,
and not as its canonical code does.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.graph import unpack
from oofsg.base.masks import EVERY
from oofsg.chemistry.open_atoms import OPEN, OpenAtoms
from oofsg.engine.query import kind_for_queries
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.matching.embeddings import Replay
from oofsg.matching.images import Embedding, Image
from oofsg.matching.matches import Matches, WantedPatterns
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import MAX_EDGES, Settings


class GivenMatches(Matches):
    """Each of `queries` is a shard of one graph."""

    def __init__(
        self,
        queries: Sequence[bytes],
        settings: Settings,
        collection: Collection,
        budget: Budget,
        progress: Progress,
    ) -> None:
        self._open = _open_atoms(queries, settings)
        self._queries = [self._open.query()] if self._open else queries
        census = _census(self._queries, settings)
        self._own = Tiling(settings, census, kind=kind_for_queries(queries, settings))
        tiling = _OpenTiling(self._own, self._open) if self._open else self._own
        super().__init__(budget, tiling, collection, self._blocks, len(queries), progress)
        self._vertex_at = lru_cache(1)(self._find_vertices)
        for number in range(len(queries)):  # So a bad one is refused before anything is written.
            self._laid_out(number)

    def embeddings(self, limit: int | None = None) -> Iterator[tuple[int, Embedding]]:
        for number, (graph, ids) in super().embeddings(limit):
            in_order = sorted(zip(self._vertex_at(number), ids, strict=True))
            yield number, (graph, tuple(vertex_id for _, vertex_id in in_order))

    def images(self) -> Iterator[tuple[int, Image]]:
        if self._open:
            raise UsageError(
                "Images are not listed for open atoms. Ask for the embeddings instead."
            )
        return (
            (number, (self._vertex_at(number)[position], graph, vertex))
            for number, (position, graph, vertex) in super().images()
        )

    def _shown_positions(self, number: int) -> Sequence[int]:
        if self._open:
            raise UsageError(
                "Orbits are not counted for open atoms. Ask for the embeddings instead."
            )
        return self._vertex_at(number)

    def _blocks(self) -> Iterator[WantedPatterns]:
        for number in range(len(self._queries)):
            yield WantedPatterns(self._laid_out(number)[1], EVERY, [number], [1.0])

    def _laid_out(self, number: int) -> tuple[_kernel.Tiles, _kernel.Patterns]:
        settings = self._own.settings
        tiles = self._own.tiles_of_pattern(_kernel.Shard(self._queries[number]))
        if patterns := _kernel.Patterns.of_graph(tiles, settings.form):
            return tiles, patterns
        raise UsageError(
            f"Pattern {number} of the query must {settings.kind.requirement}, "
            f"with at most {MAX_EDGES:,} edges."
        )

    def _find_vertices(self, number: int) -> list[int]:
        """For each position of a pattern's code, its vertex in the graph that was given."""
        tiles, patterns = self._laid_out(number)
        return Replay(self._own, patterns, 0).first_embedding(tiles)


class _OpenTiling(Tiling):
    """Lays out graphs with the conditions that their atoms meet in place of their labels."""

    def __init__(self, tiling: Tiling, open_atoms: OpenAtoms) -> None:
        vars(self).update(vars(tiling))
        self._open_atoms = open_atoms

    def prepared(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> _kernel.Shard:
        return super().prepared(self._open_atoms.searched(shard), stop)


def _open_atoms(queries: Sequence[bytes], settings: Settings) -> OpenAtoms | None:
    found = [query for query in queries if _kernel.Shard(query).name(0) == OPEN]
    if found and (len(queries) > 1 or not settings.kind.keeps_subpatterns):
        raise UsageError(
            "A SMILES with * or with properties left open must be the only pattern, and cannot go "
            "with --induced, --linear or --trees."
        )
    return OpenAtoms(next(unpack(found[0])), settings.kind.taxonomy) if found else None


def _census(queries: Sequence[bytes], settings: Settings) -> bytes:
    kind, direction, total, stop = (
        settings.kind,
        settings.direction,
        _kernel.CensusSum(),
        _kernel.StopFlag(),
    )
    for shard in map(_kernel.Shard, queries):
        seen = kind.in_census(kind.prepared(shard, stop), direction)
        rows = b"".join(_kernel.census(each, EVERY, direction, 0, 1) for each in seen)
        total.add(rows + kind.later_census(shard, EVERY, rows, (0, 1)))
    return total.rows(0)
