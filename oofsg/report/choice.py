"""Which patterns the gallery shows, when a run has more than a page can hold."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile, zip_longest
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from oofsg.results.view import RunView

MAX_SHOWN = 1000


@dataclass(frozen=True)
class Choice:
    ids: list[int]  # in the run's order
    most_frequent: int  # how many of the run's most frequent patterns are all among them
    most_significant: int  # likewise by p-value or z-score; 0 if the run has neither


class _Best:
    """The ids with the highest scores. Among equals, the earlier wins."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._heap: list[tuple[float, int]] = []

    def offer(self, score: float, pattern_id: int) -> None:
        if len(self._heap) < self._limit:
            heapq.heappush(self._heap, (score, -pattern_id))
        elif score > self._heap[0][0]:
            heapq.heapreplace(self._heap, (score, -pattern_id))

    def ranking(self) -> list[int]:
        return [-negated for _, negated in sorted(self._heap, reverse=True)]


def choose(run: RunView) -> Choice:
    """Take in turn the most frequent, the most significant, and the most frequent of each size."""
    frequent, significant = _Best(MAX_SHOWN), _Best(MAX_SHOWN)
    sizes: defaultdict[int, _Best] = defaultdict(lambda: _Best(MAX_SHOWN // 2))
    tested = bool(run.classes) or run.measured
    for pattern in run:
        frequent.offer(pattern.support, pattern.id)
        sizes[len(pattern.edges)].offer(pattern.support, pattern.id)
        if tested and (p_value := pattern.p_value) is not None:
            significant.offer(-p_value, pattern.id)
        elif chance := pattern.chance:
            significant.offer(-chance.place(pattern.support)[1], pattern.id)
    rankings = [frequent.ranking(), significant.ranking()]
    by_size = _in_turn(best.ranking() for best in sizes.values())
    chosen: set[int] = set()
    for pattern_id in _in_turn([*rankings, by_size]):
        if len(chosen) == MAX_SHOWN:
            break
        chosen.add(pattern_id)
    leaders = [len(list(takewhile(chosen.__contains__, ranking))) for ranking in rankings]
    return Choice(sorted(chosen), *leaders)


def _in_turn(rankings: Iterable[Iterable[int]]) -> Iterator[int]:
    return (item for row in zip_longest(*rankings) for item in row if item is not None)
