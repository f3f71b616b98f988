"""Groups the rows of edge and vertex tables into graphs.

The rows may come in any order, so they are sorted on disk. Graphs keep the order in which they
first appear, in the vertex table if there is one. A vertex table may also list vertices and graphs
that have no edges. Without a vertex table, vertices are ordered by id if all ids are whole numbers,
and otherwise by first appearance.
"""

import marshal
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Graph
from oofsg.readers.core import batching
from oofsg.readers.core.assembly import pause
from oofsg.readers.core.delimited import misfit
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Invalid, Item, ReadState, quoted
from oofsg.readers.core.spelling import (
    error_among,
    folded,
    near_duplicates,
    note_spellings,
    with_decimal_point,
)
from oofsg.readers.tables.table_columns import Columns
from oofsg.readers.tables.table_sources import Table

if TYPE_CHECKING:
    from sqlite3 import Connection

# Rows are written a buffer at a time, as one piece for each graph in the buffer, in the graphs'
# order. Reading by the index then merges sorted runs, however the rows were shuffled.
SCHEMA = """
CREATE TABLE graphs (number INTEGER PRIMARY KEY, name TEXT UNIQUE);
CREATE TABLE spellings (folded TEXT PRIMARY KEY, name TEXT) WITHOUT ROWID;
CREATE TABLE pieces (graph INTEGER, rows BLOB);
CREATE INDEX by_graph ON pieces (graph);
"""
# `spellings` holds only the names that folding changes.
_SPELLED_TWICE = """
SELECT graphs.name, spellings.name FROM spellings CROSS JOIN graphs ON graphs.name = folded LIMIT 1
"""
UNLABELLED = (
    "vertices have no label and are labelled 0. Labels come from a vertex table, "
    "the columns source_label and target_label, or --vertex-label id."
)
_BUFFER_BYTES = 12 << 20
_REMEMBERED_BYTES = 8 << 20
_ROW_BYTES = 250

_Row = tuple[Any, ...]  # is it an edge, its table, its line, the cells of `Columns`, a fault


class Rows:
    """The rows of all the tables of one input. Graphs keep the order in which they first appear."""

    def __init__(self, database: "Connection", context: ReadState) -> None:
        self._database, self._context = database, context
        self._prefixes: list[str] = []
        self._numbers: dict[str, int] = {}  # of as many graphs as fit
        self._remembered = 0

    def load(self, table: Table, columns: Columns) -> Iterator[Item]:
        """Yields an empty batch now and then, which lets the import stop or show progress."""
        part, step = len(self._prefixes), max(batching.SHARD_ROWS // 2, 1)
        self._prefixes.append(table.prefix)
        buffer, size = defaultdict[str, list[_Row]](list), 0
        for number, (name, row) in enumerate(self._checked(table, columns, part), 1):
            buffer[name].append(row)
            size += 2 * _ROW_BYTES + len(name) + sum(map(len, row[3:]))
            if size > _BUFFER_BYTES:
                self._write(buffer)
                size = 0
            if number % step == 0:
                yield pause()
        self._write(buffer)

    def graphs(self, *, has_vertices: bool, partitioned: bool = False) -> Iterator[Graph | Invalid]:
        self._numbers.clear()
        run = self._database.execute
        for pair in run(_SPELLED_TWICE):
            note_spellings(self._context, "graphs", pair)
        names = run("SELECT name FROM graphs ORDER BY number")
        pieces = run("SELECT * FROM pieces INDEXED BY by_graph ORDER BY graph, rowid")
        for (name,), (_, group) in zip(names, groupby(pieces, itemgetter(0)), strict=True):
            rows = (row for _, piece in group for row in marshal.loads(piece))
            yield _Assembly(name, has_vertices, partitioned, self._prefixes, self._context).graph(
                rows
            )

    def _write(self, buffer: dict[str, list[_Row]]) -> None:
        order = sorted((self._numbers.get(name) or self._number(name), name) for name in buffer)
        pieces = ((number, marshal.dumps(buffer.pop(name))) for number, name in order)
        self._database.executemany("INSERT INTO pieces VALUES (?, ?)", pieces)

    def _checked(self, table: Table, columns: Columns, part: int) -> Iterator[tuple[str, _Row]]:
        used = {column for column in columns if column is not None}
        ids = {column for column in columns[:3] if column is not None}
        width, needed = len(table.header.cells), max(used) + 1
        pick = itemgetter(*(-1 if column is None else column for column in columns))
        is_edge = int(columns.target is not None)
        for line, cells in table.rows(used, ids):
            fault = None if len(cells) == width else misfit(cells, width, needed)
            if fault:
                # With its cells shifted, the row may belong to any graph but that of a first cell.
                if columns.graph > 0:
                    raise InputError(f"{table.prefix}{line}: {fault}")
                cells += [""] * width
            cells.append("")
            name, *values = pick(cells)
            if not name:
                raise InputError(
                    f"{table.prefix}{line}: the row names no graph. "
                    f"Fill in column {table.header.listed([columns.graph])} on every row."
                )
            if error := error_among(name):
                raise InputError(f"{table.prefix}{line}: {error}")
            fault = fault or error_among(*values[:2])
            if self._context.measured:
                values[-1] = with_decimal_point(values[-1], table.delimiter, self._context)
            yield name, (is_edge, part, line, *values, fault or "")

    def _number(self, name: str) -> int:
        run = self._database.execute
        found: Any = run("SELECT number FROM graphs WHERE name = ?", (name,)).fetchone()
        if not found:
            found = (run("INSERT INTO graphs VALUES (NULL, ?)", (name,)).lastrowid,)
            if (key := folded(name)) != name:
                for (other,) in run("SELECT name FROM spellings WHERE folded = ?", (key,)):
                    note_spellings(self._context, "graphs", (other, name))
                run("INSERT OR IGNORE INTO spellings VALUES (?, ?)", (key, name))
        if self._remembered < _REMEMBERED_BYTES:
            self._remembered += 150 + len(name)
            self._numbers[name] = found[0]
        return int(found[0])


class _Broken(Exception):
    """A row breaks its graph."""


@dataclass
class _Assembly:
    name: str
    has_vertices: bool  # whether a vertex table defines them
    partitioned: bool  # whether the tables are known to be parts of one
    prefixes: list[str]
    context: ReadState

    def graph(self, rows: Iterable[_Row]) -> Graph | Invalid:
        self.labels: dict[str, str] = {}  # by vertex id
        self.edges: list[tuple[str, str, str]] = []
        graph_class, edge_parts, room = "", set(), self.context.limits.memory - (16 << 20)
        for is_edge, part, line, source, target, label, first, second, category, fault in rows:
            try:
                if fault:
                    raise _Broken(fault)
                if is_edge:
                    self._add_edge(source, target, label, first, second)
                    edge_parts.add(part)
                else:
                    self._add_vertex(source, label)
                if category and graph_class and category != graph_class:
                    raise _Broken(f"the class is {quoted(category)}, but was {quoted(graph_class)}")
            except _Broken as cause:
                return Invalid(
                    f"{self.prefixes[part]}{line}", f"in graph {quoted(self.name)}, {cause}"
                )
            graph_class = graph_class or category
            room -= _ROW_BYTES * (2 - self.has_vertices) + len(source) + len(target) + len(label)
            room -= len(first) + len(second)
            if room < 0:
                raise too_large(f"{self.prefixes[part]}{line}")
        if len(edge_parts) > 1 and not self.partitioned:
            self.context.note("graph(s) have edges in several tables, which were merged", 1)
        if not graph_class and self.context.options.class_column:
            self.context.note("graph(s) have no value for --class-column, and so no class", 1)
        self._note_doubts()
        return self._finished(graph_class)

    def _note_doubts(self) -> None:
        """Cells stay as typed, but these two are more likely a spreadsheet's doing."""
        if len(self.edges) == 1 and self.name.casefold() in ("total", "grand total", "sum"):
            self.context.note(f"The row {quoted(self.name)} was read as a graph of one edge.")
        if not self.has_vertices and (pair := near_duplicates(self.labels)):
            note_spellings(self.context, "vertices", pair)

    def _add_vertex(self, vertex: str, label: str) -> None:
        if not vertex:
            raise _Broken("a vertex has no id")
        if vertex in self.labels:
            raise _Broken(f"vertex {quoted(vertex)} is defined twice")
        self.labels[vertex] = label

    def _add_edge(self, source: str, target: str, label: str, first: str, second: str) -> None:
        for vertex, given in (source, first), (target, second):
            known = self.labels.get(vertex)
            if known is None:
                if not vertex:
                    raise _Broken("an edge lacks its source or target")
                if self.has_vertices:
                    raise _Broken(f"an edge uses vertex {quoted(vertex)}, which is not defined")
            if not known:
                self.labels[vertex] = given
            elif given and given != known:
                raise _Broken(
                    f"vertex {quoted(vertex)} is labelled both {quoted(known)} and {quoted(given)}"
                )
        self.edges.append((source, target, label))

    def _finished(self, graph_class: str) -> Graph:
        ids = list(self.labels)
        if not self.has_vertices and all(vertex.isdecimal() for vertex in ids):
            # The order of vertices matters to --linear, and must not depend on that of the rows.
            ids.sort(key=lambda vertex: (len(vertex.lstrip("0")), vertex.lstrip("0"), vertex))
        labels = [self.labels[vertex] for vertex in ids]
        if "" in labels and not self.context.options.ignores("vertex"):
            self.context.note(UNLABELLED, labels.count(""))
        at = dict(zip(ids, count(), strict=False))
        edges = [(at[a], at[b], label or MISSING_LABEL) for a, b, label in self.edges]
        labels = [label or MISSING_LABEL for label in labels]
        return Graph(self.name, ids, labels, edges, graph_class or None)
