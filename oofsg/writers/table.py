"""A run as a table: the columns that JSON Lines, CSV, Parquet, GraphML, SDF and pandas share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Literal

from oofsg import _kernel
from oofsg.base.brackets import BRACKETS
from oofsg.base.code_text import CODE, Notation
from oofsg.base.errors import need
from oofsg.results.batches import PatternBatch, Repeats, Statistics
from oofsg.writers.as_smarts import has_smarts, smarts_notation_of, warn_of_loose_smarts
from oofsg.writers.common import to_json

if TYPE_CHECKING:
    from oofsg.writers.result import Result

Kind = Literal["integer", "huge", "real", "flag", "text", "texts", "edges", "reals", "ranges"]
"""A huge column has whole numbers beyond 64 bits. A format that has no such type gets digits."""

GRAPHS = "graphs"
"""The column that `where` adds. Each writer streams it, as one cell can be huge."""

_DTYPES = {"integer": "int64", "real": "float64", "flag": "bool", "text": str}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    source: Notation | Callable[[PatternBatch], Sequence[Any] | Repeats]
    """The notation of a list writes it as JSON."""

    def values(self, batch: PatternBatch) -> Sequence[Any]:
        """As Python's objects."""
        if self.kind in ("texts", "edges"):
            return _lists(batch.shapes, self.kind)
        if isinstance(self.source, Notation):
            return self.source.cells(batch.shapes).strings()
        found = self.source(batch)
        return [found.values[at] for at in found.indexes] if isinstance(found, Repeats) else found


def _mean_distances(batch: PatternBatch) -> list[list[float]]:
    return list(map(list, batch.mean_distances or [()] * len(batch.ids)))


MEAN_DISTANCES = Column("mean_distances", "reals", _mean_distances)
"""Its lists are empty unless the patterns are geometric."""


def around_graphs(run: Result, where: bool) -> tuple[list[Column], list[Column]]:
    """The columns before and after that of the graphs. Without `where` all are before."""
    support: Kind = "huge" if getattr(run, "has_huge_supports", False) else "integer"
    columns = [
        Column("id", "integer", attrgetter("ids")),
        Column("parent", "integer", attrgetter("parents")),
        Column("support", support, attrgetter("supports")),
        Column("vertex_count", "integer", lambda batch: batch.shapes.vertex_counts()),
        Column("edge_count", "integer", lambda batch: batch.shapes.edge_counts()),
        Column("code", "text", CODE),
        Column("vertex_labels", "texts", Notation(_kernel.Syntax.labels, to_json, str)),
        Column("edges", "edges", Notation(_kernel.Syntax.edges, str, to_json)),
    ]
    if has_smarts(run):
        columns.append(Column("smarts", "text", smarts_notation_of(run)))
    if run.kind.has_brackets:
        columns.append(Column("brackets", "text", BRACKETS))
    columns += [_class_column(at, name) for at, name in enumerate(run.classes)]
    if run.measured:
        columns.append(_statistic("mean_with", "real", lambda found: found.means[0]))
        columns.append(_statistic("mean_without", "real", lambda found: found.means[1]))
    if run.classes or run.measured:
        columns += [_statistic(p, "real", attrgetter(p)) for p in ("p_value", "p_adjusted")]
    if not run.finished:
        columns.append(flag_column("partial"))
    # These come last, as programs written for release 1.0.0 may find columns by their place.
    later = []
    if run.classes:
        later += [_odds_column(f"odds_{part}", "real", part) for part in ("ratio", "low", "high")]
        later.append(_odds_column("odds_class", "text", "class_name"))
    if run.covers:
        later.append(Column("cover_rank", "integer", lambda b: [turn for turn, _ in b.cover]))
        later.append(Column("graphs_added", "integer", lambda b: [adds for _, adds in b.cover]))
    if run.settings["approximate"]:
        later.append(flag_column("approximate"))
    if run.scored:
        later.append(Column("score", "real", attrgetter("scores")))
    if run.scored and run.settings["distinct"]:
        later.append(Column("rank", "integer", lambda b: [turn for turn, _ in b.findings]))
        later += [_finding_column("points_to", "text"), _finding_column("new_graphs", "integer")]
    if run.random_networks:
        later += map(_chance_column, ("random_mean", "random_sd", "z_score", "p_value"))
    if run.kind.takes_points:
        later.append(Column("windows", "ranges", _windows))
        later.append(MEAN_DISTANCES)
    later += getattr(run, "own_columns", [])
    return (columns, later) if where else (columns + later, [])


def rows_of(run: Result, columns: Sequence[Column]) -> Iterator[tuple[Any, ...]]:
    for batch in run.batches():
        yield from zip(*[column.values(batch) for column in columns], strict=True)


def to_pandas(run: Result, where: bool = False) -> Any:
    """The whole table as a DataFrame, and so in memory."""
    pandas = need("pandas", "tables", "to_pandas()")
    warn_of_loose_smarts(run)
    before, after = around_graphs(run, where)
    columns = before + after
    cells: list[list[Any]] = [[] for _ in columns]
    for batch in run.batches():
        for column, values in zip(columns, cells, strict=True):
            values += column.values(batch)
    frame = pandas.DataFrame(
        {
            column.name: pandas.Series(values, dtype=_dtype(column))
            for column, values in zip(columns, cells, strict=True)
        }
    )
    if where:
        graphs = [list(pattern.graph_ids()) for pattern in run]
        frame.insert(len(before), GRAPHS, pandas.Series(graphs, dtype=object))
    return frame


def flag_column(name: str) -> Column:
    return Column(name, "flag", lambda batch: Repeats.of([True] * len(batch.ids)))


def _statistic(name: str, kind: Kind, part: Callable[[Statistics], Any]) -> Column:
    return Column(name, kind, lambda batch: batch.statistics.map(part))


def _class_column(at: int, name: str) -> Column:
    return _statistic(f"support_{name}", "integer", lambda found: found.row[at])


def _odds_column(name: str, kind: Kind, part: str) -> Column:
    return _statistic(name, kind, lambda found: found.odds and getattr(found.odds, part))


def _finding_column(name: str, kind: Kind) -> Column:
    return Column(name, kind, lambda b: Repeats.of(getattr(each, name) for _, each in b.findings))


def _chance_column(name: str) -> Column:
    return Column(name, "real", lambda batch: [getattr(each, name) for each in batch.chances])


def _windows(batch: PatternBatch) -> list[list[list[float]]]:
    from oofsg.base.windows import window_ends

    ends = {name: window_ends(name) for name in batch.shapes.edge_names()}
    return [[list(ends[label]) for _, _, label in row] for row in _lists(batch.shapes, "edges")]


def _lists(shapes: _kernel.Shapes, kind: Kind) -> list[list[Any]]:
    def numbers(column: bytes) -> Sequence[int]:
        return memoryview(column).cast("I")

    if kind == "texts":
        labels = map(shapes.vertex_names().__getitem__, numbers(shapes.vertex_labels()))
        return [list(islice(labels, count)) for count in shapes.vertex_counts()]
    labels = map(shapes.edge_names().__getitem__, numbers(shapes.edge_labels()))
    edges = zip(numbers(shapes.sources()), numbers(shapes.targets()), labels, strict=True)
    return [list(islice(edges, count)) for count in shapes.edge_counts()]


def _dtype(column: Column) -> object:
    # These may be missing, which pandas 2 would turn into "None".
    if column.name in ("odds_class", "label"):
        return object
    return "Int64" if column.name == "parent" else _DTYPES.get(column.kind, object)
