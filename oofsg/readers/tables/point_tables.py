"""Tables with a row for each point: its graph, its label, x, y and perhaps z.

A column `id` names the points, and a column `conformer` parts those of one graph into conformers.
Rows may be in any order, so they are grouped on disk. Graphs and conformers keep the order of their
first rows, and a point without an id is numbered within its graph. With --points, a table that
names no graphs is one.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Graph, Place
from oofsg.readers.core import points
from oofsg.readers.core.delimited import Header, find_header, head_lines, heading_key, misfit
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.tables.table_columns import GRAPH, LABELS, VERTEX, kind_of
from oofsg.readers.tables.table_sources import Table, is_parquet, open_table

if TYPE_CHECKING:
    from sqlite3 import Connection

_SCHEMA = """
CREATE TABLE graphs (number INTEGER PRIMARY KEY, name TEXT UNIQUE);
CREATE TABLE points (graph, line, fault, id, label, class, conformer, x, y, z,
                     PRIMARY KEY (graph, line)) WITHOUT ROWID
"""
_CONFORMER = {"conformer", "conformerid", "conf", "confid"}
_DECIMAL_COMMA = re.compile(r"[-+\N{MINUS SIGN}]?\d*,\d+([eE][-+]?\d+)?")
_UNLABELLED = "point(s) have no label and are labelled 0"


class _Columns(NamedTuple):
    graph: int | None
    id: int | None
    label: int | None
    graph_class: int | None
    conformer: int | None
    axes: list[int]

    def used(self) -> set[int]:
        return {column for column in (*self[:-1], *self.axes) if column is not None}


def is_header(cells: Sequence[str], options: ReadOptions) -> bool:
    """Tables of vertices or molecules may have x and y too, so are points only if asked for."""
    kind, headings = kind_of(cells, options), set(map(heading_key, cells))
    is_asked_for = options.points or options.format == "points"
    is_other = kind == "vertex" or options.smiles_column or "smiles" in " ".join(headings)
    if kind == "edge" or (is_other and not is_asked_for):
        return False
    named = points.named_axes(options)
    has_axes = all(heading_key(name) in headings for name in named or points.AXES[:2])
    has_graphs = not GRAPH.isdisjoint(headings)
    if named and all(map(str.isdecimal, named)):
        return has_graphs or heading_key(options.id_column or "") in headings - {""}
    has_labels = not LABELS["vertex"].isdisjoint(headings)
    return has_axes and bool(is_asked_for or (has_graphs and has_labels))


def _columns_of(header: Header, options: ReadOptions) -> _Columns:
    def column(given: str | None, usual: set[str], flag: str) -> int | None:
        return header.evident(usual, flag) if given is None else header.named(given, flag)

    def lacks(what: str, way_out: str) -> InputError:
        return InputError(f"{header.place}: no column has {what}. {header.choices()}. {way_out}.")

    graph, label = column(options.id_column, GRAPH, "--id-column"), None
    if not options.ignores("vertex"):
        label = column(options.vertex_label, LABELS["vertex"], "--vertex-label")
        if label is None:
            raise lacks("labels", "Name it with --vertex-label, or give --ignore-labels vertex")
    if named := points.named_axes(options):
        axes = [header.named(name, "--coordinates") for name in named]
    else:
        found = (header.evident({axis}, "--coordinates") for axis in points.AXES)
        axes = [axis for axis in found if axis is not None]
    if len(axes) < 2:
        raise lacks("the coordinates", "Name two or three with --coordinates")
    own_ids = VERTEX | {"point", "pointid"}
    own_ids -= set() if graph is None else {heading_key(header.cells[graph])}
    graph_class = column(options.class_column, set(), "--class-column")
    conformer = header.evident(_CONFORMER, "")
    return _Columns(graph, header.evident(own_ids, ""), label, graph_class, conformer, axes)


def _load(table: Table, columns: _Columns, database: "Connection") -> Iterator[Invalid]:
    """Yield the rows that belong to no graph. Any other fault is kept with its graph."""
    used = columns.used()
    width, needed = len(table.header.cells), max(used) + 1
    name, number = None, 0
    for line, cells in table.rows(used, used - {*columns.axes, columns.label}):
        fault = misfit(cells, width, needed)
        cells += [""] * (needed - len(cells))
        own = "" if columns.graph is None else cells[columns.graph]
        if columns.graph is not None and not own:
            yield Invalid(f"{table.prefix}{line}", fault or "the point has no graph")
            continue
        if own != name:
            name = own
            database.execute("INSERT OR IGNORE INTO graphs (name) VALUES (?)", (name,))
            (number,) = database.execute(
                "SELECT number FROM graphs WHERE name = ?", (name,)
            ).fetchone()
        values = [cells[axis] for axis in columns.axes]
        if table.delimiter == ";":  # Spreadsheets write semicolons where numbers have commas.
            values = [v.replace(",", ".") if _DECIMAL_COMMA.fullmatch(v) else v for v in values]
        try:
            place = points.place_of(values)
        except InputError as error:
            place, fault = Place(0, 0, 0), fault or str(error)
        texts = (None if column is None else cells[column] for column in columns[1:-1])
        row = number, line, fault, *texts, *place[:3]
        database.execute("INSERT INTO points VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)


def _graph(name: str, rows: list[Any], table: Table, context: ReadState) -> Graph | Invalid:
    ids: dict[str, None] = {}
    labels, places, conformers = [], [], []
    classes: dict[str, None] = {}
    for index, (_, line, fault, point, label, graph_class, conformer, *xyz) in enumerate(rows):
        if point is None:
            point = str(index)
        elif not point:
            fault = fault or "the point has no id"
        elif conformer is not None:
            point = f"{conformer}/{point}"
        if point in ids:
            fault = fault or f"graph {quoted(name)} has two points with the id {quoted(point)}"
        ids[point] = None
        classes |= {graph_class: None} if graph_class else {}
        if len(classes) > 1:
            both = " and ".join(map(quoted, classes))
            fault = fault or f"graph {quoted(name)} has the classes {both}"
        if fault:
            return Invalid(f"{table.prefix}{line}", fault)
        if label == "":
            context.note(_UNLABELLED, 1)
        labels.append(label or MISSING_LABEL)
        places.append(Place(*xyz))
        conformers.append(conformer)
    graph = Graph(name, list(ids), labels, (), next(iter(classes), None), places)
    return points.in_conformers(graph, conformers)


def read_table(table: Table, context: ReadState, own_name: str = "") -> Iterator[Item]:
    """`own_name` is that of a file among several."""
    yield points.POINTS
    columns = _columns_of(table.header, context.options)
    if columns.graph is None and not (own_name or context.is_query):
        context.doubt(
            "No column names the graphs, so all points form one. --id-column chooses one."
        )
    room = context.limits.memory // (2 * points.POINT_BYTES)
    with scratch_database(context.limits.scratch, _SCHEMA, context.place) as database:
        yield from _load(table, columns, database)
        names = database.execute("SELECT name FROM graphs ORDER BY number")
        rows = database.execute("SELECT * FROM points ORDER BY graph, line")
        for (name,), (_, group) in zip(names, groupby(rows, itemgetter(0)), strict=True):
            own = list(islice(group, min(room, points.most_points()) + 1))
            if len(own) > points.most_points():
                yield points.too_many_points(context.place, name)
            elif len(own) > room:
                raise too_large(context.place, f"graph {quoted(name)}")
            else:
                yield _graph(name or own_name, own, table, context)


def _recognises(file: InputFile) -> bool:
    if is_parquet(file):
        return bool(file.options.points)
    found = find_header(head_lines(file), lambda cells: is_header(cells, file.options))
    # A line of broken JSON may have the cells x and y too.
    return found is not None and not any("{" in cell for cell in found[1][1])


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    if not (is_parquet(file) or _recognises(file)):
        raise InputError(
            f"{file.name}: no header names the columns x and y of a table of points. "
            "Name the columns with --coordinates."
        )
    with open_table(file, context, is_header) as table:
        yield from read_table(table, context, file.graph_name(0))


_OPTIONS = ("vertex_label", "class_column", "id_column", *points.OPTIONS)
FORMAT = Format("a table of points", _recognises, _read, _OPTIONS, typed=True, is_of_points=True)
