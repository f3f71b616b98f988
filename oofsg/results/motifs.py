"""Ranks a run's patterns by how far their counts exceed those in its random networks."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from oofsg.results.chance import Chance
from oofsg.results.motif_names import name_of
from oofsg.results.view import PatternView, RunView


class Ranked(NamedTuple):
    pattern: PatternView
    chance: Chance

    @property
    def name(self) -> str:
        pattern = self.pattern
        return name_of(len(pattern.vertex_labels), pattern.edges, pattern.directed)


def most_surprising(run: RunView, most: int) -> list[Ranked]:
    """Among equals, the earlier in the run comes first."""

    def places() -> Iterator[tuple[tuple[float, float], int, Chance]]:
        for pattern in run:
            if chance := pattern.chance:
                yield chance.place(pattern.support), pattern.id, chance

    return [Ranked(run[number], chance) for _, number, chance in heapq.nsmallest(most, places())]
