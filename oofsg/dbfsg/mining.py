"""The level loop of DB-FSG (Chakravarthy and Pradhan, 2008), which runs the SQL of statements.py.

The database joins, counts and prunes the instances. Python computes the canonical code of each
distinct shape (see shapes.py), which is the one step that SQL cannot do.
"""

import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from oofsg.dbfsg import shapes, statements
from oofsg.dbfsg.databases import Database
from oofsg.dbfsg.shapes import Kind, Shape
from oofsg.dbfsg.trial import LimitReached


@dataclass(frozen=True)
class Level:
    edges: int
    supports: dict[str, int]  # of the frequent patterns, by key
    coding_seconds: float  # spent outside the database, on giving shapes their keys


@dataclass
class Miner:
    """Mines loaded tables. Shapes with the same `key` are counted as one pattern."""

    database: Database
    labels: Sequence[str]
    directed: bool
    min_support: int
    max_edges: int | None
    key: Callable[[Shape], str] | None = None  # the canonical code by default

    def __post_init__(self) -> None:
        self._sql = self.database.dialect
        self._key = self.key or (lambda shape: shape.key(self.directed))
        # Under another key, one pattern's shapes need not share a bag, so none can be dropped.
        self._least = 1 if self.key else self.min_support
        self._parents: list[Shape] = []
        self._kinds: list[Kind] = []

    def levels(self) -> Iterator[Level]:
        """Each level in turn. The last is the one at `max_edges`, or the first that is empty."""
        for n in itertools.count(1):
            numbers = self._join(n)
            started = time.perf_counter()
            found = [self._shape(number, n) for number in numbers]
            keys = [self._key(shape) for shape in found]
            coding_seconds = time.perf_counter() - started
            supports = self._count(n, numbers, keys)
            last = not supports or n == self.max_edges
            if not last:
                self._prune(n, found)
            yield Level(n, supports, coding_seconds)
            if last:
                return

    def _join(self, n: int) -> list[int]:
        sql, kinds = self._sql, len(self._kinds)
        if n == 1:
            _check_fits(2 * len(self.labels) ** 3)
            self.database.run(*statements.single_edges(sql, len(self.labels), self.directed))
            rows = self.database.query(statements.single_edge_shapes(self.min_support))
        else:
            _check_fits(len(self._parents) * n * (n + 1) * kinds)
            self.database.run(*statements.candidates(sql, n, kinds, n == self.max_edges))
            rows = self.database.query(statements.candidate_shapes(sql, n, kinds, self._least))
        return [number for (number,) in rows]

    def _shape(self, number: int, n: int) -> Shape:
        if n == 1:
            return shapes.single_edge(number, self.labels)
        return shapes.grown(number, n, self._parents, self._kinds)

    def _count(self, n: int, numbers: list[int], keys: list[str]) -> dict[str, int]:
        patterns: dict[str, int] = {}
        numbered = [patterns.setdefault(key, len(patterns)) for key in keys]
        self.database.run(statements.code_table(self._sql, n))
        self.database.append(f"code_{n}", [numbers, range(len(numbers)), numbered])
        self.database.run(*statements.counting(self._sql, n, self.min_support))
        names = list(patterns)
        return {names[p]: support for p, support in self.database.query(statements.supports(n))}

    def _prune(self, n: int, found: list[Shape]) -> None:
        self.database.run(*statements.pruning(self._sql, n), statements.bag_table(self._sql, n))
        self.database.append(f"bag_{n}", [range(len(found)), [shape.bag for shape in found]])
        self._parents = found
        if n == 1:
            self._make_oneedge(found)
        self.database.run(*statements.tidying(n))

    def _make_oneedge(self, edges: list[Shape]) -> None:
        kinds = self._kinds = [kind for edge in edges for kind in shapes.both_kinds(edge)]
        ids = range(len(kinds))
        # An undirected edge between equal labels looks the same from both ends.
        backs = [
            i if not self.directed and kinds[i].far_label == kinds[i ^ 1].far_label else i ^ 1
            for i in ids
        ]
        self.database.run(statements.kind_table(self._sql))
        self.database.append("kind", [ids, backs, [kind.weight for kind in kinds]])
        self.database.run(*statements.oneedge(self._sql))


def _check_fits(shape_numbers: int) -> None:
    if shape_numbers >= 1 << 63:
        raise LimitReached("column limit", "too many labels to number shapes in a 64-bit column")
