"""--measure graphs: a support is the number of graphs that contain the pattern."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from oofsg import _kernel
from oofsg.kinds.kind import Kind
from oofsg.measures.counting import Counted, PlanToCount, Workplace
from oofsg.measures.measure import Measure
from oofsg.shards.parts import Part, ShardRef

if TYPE_CHECKING:  # It loads the database, which `--help` does without.
    from oofsg.shards.collection import Collection


class Graphs(Measure):
    name = "graphs"
    unit = "graph"
    often = "is in that many graphs"
    match_rows = "occurrences"
    work = 1
    nodes_share = 1.0
    counts_graphs = has_instances = has_forced_steps = True

    def check_graphs(self, kind: Kind, collection: Collection) -> None:
        """Each graph is loaded whole, so every kind can be counted."""

    def require_graph_lists(self, asked_for: str) -> None:
        """A support is the length of such a list."""

    def population(self, collection: Collection, focus: str | None = None) -> int:
        return collection.graphs if focus is None else collection.classes[focus]

    def extent(self, population: int) -> str:
        return ""

    def census_parts(self, collection: Collection) -> Sequence[Part]:
        return collection.shards

    def census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        direction: _kernel.Direction,
        share: tuple[int, int],
    ) -> bytes:
        return _kernel.census(shard, mask, direction, *share)

    def frequent(self, census: _kernel.CensusSum, threshold: int) -> bytes:
        return census.rows(threshold)

    def parts(self, collection: Collection) -> Sequence[Part]:
        return collection.shards

    def count(
        self, workplace: Workplace, part: Part, plans: Sequence[PlanToCount]
    ) -> list[Counted]:
        assert isinstance(part, ShardRef)
        return workplace.count_each(partial(_kernel.count, workplace.tiles(part)), plans)

    def discovered_candidates(self, summed: _kernel.Tally) -> int:
        return summed.discovered

    def tested_from(self, usual: int) -> int:
        return usual

    def replays_cheaply(self, weights: Sequence[int]) -> bool:
        """While instances multiply, replaying all the levels before is cheaper than writing one."""
        return weights[-1] > sum(weights[:-1])
