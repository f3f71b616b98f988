"""Reads a run's patterns in batches, column by column, for the writers of tables.

This spares a Python object for each pattern, and the statistics of equal rows are computed once.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import compress, repeat
from typing import TYPE_CHECKING, Any, NamedTuple

from oofsg import _kernel
from oofsg.results.classes import ClassTest, Odds
from oofsg.results.findings.finding import Finding
from oofsg.results.stored_run import StoredRun

if TYPE_CHECKING:
    from oofsg.results.chance import Chance
    from oofsg.results.values import ValueTest

LETTERS_AT_ONCE = 2**19  # about so many in a batch's text; more would leave the processor's cache

_CLASSES_IN_A_ROW = 16  # the supports in so many are about as long as the rest of a short row
_KEPT_NUMBERS = 40_000  # in the rows whose statistics are kept; they take some 5 MB


class Statistics(NamedTuple):
    row: Sequence[Any]  # with classes, it begins with the support in each
    means: tuple[float | None, float | None]
    p_value: float
    p_adjusted: float
    odds: Odds | None


class Repeats(NamedTuple):
    """A column whose values recur, so that each is worked on once."""

    values: list[Any]
    indexes: "array[int]"  # into `values`, for each row

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Repeats":
        numbers: dict[Any, int] = {}
        indexes = array("I", [numbers.setdefault(value, len(numbers)) for value in values])
        return cls(list(numbers), indexes)

    def map(self, change: Callable[[Any], Any]) -> "Repeats":
        return Repeats(list(map(change, self.values)), self.indexes)


@dataclass(frozen=True)
class PatternBatch:
    """Consecutive patterns with the same number of edges."""

    ids: range
    parents: list[int | None]
    supports: list[int]
    shapes: _kernel.Shapes
    statistics: Repeats  # empty without classes or values
    cover: Sequence[tuple[int, int]] = ()  # with --cover: the turn, and the graphs that it adds
    scores: Sequence[float | None] = ()  # if the run went by scores
    findings: Sequence[tuple[int, Finding]] = ()  # with --distinct: the turn, and the finding
    chances: Sequence["Chance"] = ()  # if the run has random networks
    mean_distances: Sequence[Sequence[float]] = ()  # of geometric patterns: one for each edge


def batches(run: StoredRun) -> Iterator[PatternBatch]:
    statistics_of = _statistics_reader(run)
    letters = LETTERS_AT_ONCE // (1 + len(run.collection.classes) // _CLASSES_IN_A_ROW)
    of_points = run.collection.points
    for block in run.blocks():
        parents = list(compress(run.parent_ids(block), block.mask or repeat(1)))
        supports = list(compress(block.supports, block.mask or repeat(1)))
        cover = [run.cover[block.ref, index] for index in block.indexes] if run.cover else []
        scored = block.indexes if run.settings.has_scores else []
        scores = [run.score_of(block, index) for index in scored]
        findings = [run.findings[block.ref, index] for index in scored] if run.findings else []
        chances = list(block.chances.values())
        index = done = 0
        while done < block.ref.reported:
            shapes = _kernel.Shapes.of_block(block.patterns, index, block.mask, letters)
            part = slice(done, done + len(shapes))
            ids = range(block.ref.first_id + part.start, block.ref.first_id + part.stop)
            chosen = cover[part], scores[part], findings[part], chances[part]
            means = run.distances.of(block.patterns, block.indexes[part]) if of_points else ()
            yield PatternBatch(
                ids, parents[part], supports[part], shapes, statistics_of(ids), *chosen, means
            )
            index, done = shapes.covered, part.stop


def _statistics_reader(run: StoredRun) -> Callable[[range], Repeats]:
    if run.test is None:
        return lambda ids: Repeats.of(())
    from oofsg.results.lookup import TestedRows

    rows = TestedRows(run.matcher, run.test, run.blocks_from)
    kept = _KEPT_NUMBERS // (4 + len(run.collection.classes))
    statistics = lru_cache(kept)(partial(_statistics, run.test))
    return lambda ids: Repeats.of(map(tuple, rows.of(ids))).map(statistics)


def _statistics(test: "ClassTest | ValueTest", row: Sequence[Any]) -> Statistics:
    p_values = test.p_value(row), test.p_adjusted(row)
    if isinstance(test, ClassTest):
        return Statistics(row, (None, None), *p_values, test.odds(row))
    return Statistics(row, test.means(row), *p_values, None)
