"""Tables with no column of graph ids. All their rows are one graph, which may be of any size."""

from collections.abc import Generator, Iterable, Iterator

from oofsg.base.graph import MISSING_LABEL, PackedGraph, Traits
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.delimited import misfit, rows_of
from oofsg.readers.core.plugin import MIXED, Item, ReadState
from oofsg.readers.core.row_stream import Layout
from oofsg.readers.core.spelling import error_among, near_duplicates, note_spellings
from oofsg.readers.tables.table_columns import DIRECTIONS, Columns, columns_of
from oofsg.readers.tables.table_graphs import UNLABELLED
from oofsg.readers.tables.table_sources import Table

_IDS_COMPARED = 50_000  # a table that people typed has fewer, and so many take little memory


def read(parts: Iterable[Table], context: ReadState) -> Iterator[Item]:
    """An edge table that has no vertex table."""
    prefix, traits = "", Traits()
    graph = Assembler(
        context, VertexRule.IMPLIED, lambda line: f"{prefix}{line}", unlabelled=UNLABELLED
    )
    for number, table in enumerate(parts):
        # A fault that shows only once all parts are sorted could be in any of them.
        prefix = table.prefix
        traits = yield from add_table(graph, table, "edge", context, has_vertices=False)
        prefix = f"{context.place}, in one of its parts, row " if number else prefix
    for item in graph.finish("", None, traits):
        if isinstance(item, PackedGraph):
            first = range(min(item.shard.vertex_total, _IDS_COMPARED))
            if pair := near_duplicates(item.shard.ids_of(0, first)):
                note_spellings(context, "vertices", pair)
        yield item


def add_table(
    graph: Assembler, table: Table, kind: str, context: ReadState, *, has_vertices: bool
) -> Generator[Item, None, Traits]:
    """`kind` says whether its rows are of a "vertex" or of an "edge". Returns what they declare."""
    header, options = table.header, context.options
    direction = table.direction_column() if kind == "edge" else None
    columns = columns_of(
        header, kind, options, has_vertices=has_vertices, one_graph=True, direction=direction
    )
    if has_vertices:
        columns = columns._replace(source_label=None, target_label=None)
    used = {column for column in (*columns[1:], direction) if column is not None}
    if kind == "edge" and any(cell for at, cell in enumerate(header.cells) if at not in used):
        context.note(
            "The edge table was read as one graph. "
            "If a column says which graph a row belongs to, give --id-column."
        )
    width, needed = len(header.cells), max(used) + 1

    directed: bool | None = None

    def take(line: int, cells: list[str]) -> None:
        nonlocal directed
        if fault := misfit(cells, width, needed):
            graph.fail(fault, line)
            return
        _add_row(graph, columns, cells, line)
        if direction is not None and cells[direction]:
            own = DIRECTIONS.get(cells[direction].lower())
            if directed is None:
                directed = own
            elif own is not directed and not context.direction_chosen:
                graph.fail(MIXED, line)

    if table.text is None or direction is not None:
        for line, cells in table.rows(used, {at for at in columns[1:3] if at is not None}):
            take(line, cells)
            yield from graph.pauses()
        return Traits(directed)
    stream, delimiter, header_line = table.text

    def take_row() -> None:
        row = next(rows_of(stream, delimiter, table.prefix[:-1], stream.line), None)
        if row and row[1] != header.cells:  # files that were joined repeat their header
            take(*row)

    layout = Layout(delimiter, width, *columns[1:6], heading=header.cells[columns.source])
    yield from stream.feed(graph, layout, take_row, header_line + 1)
    return Traits()


def _add_row(graph: Assembler, columns: Columns, cells: list[str], line: int) -> None:
    source, target, label, first, second = ("" if at is None else cells[at] for at in columns[1:6])
    if fault := error_among(source, target):
        graph.fail(fault, line)
    elif columns.target is None and source:
        graph.add_vertex(source, label or MISSING_LABEL, line)
    elif columns.target is None:
        graph.fail("a vertex has no id", line)
    elif source and target:
        graph.add_edge(source, target, label or MISSING_LABEL, line)
        for vertex, given in (source, first), (target, second):
            if given:
                graph.add_vertex(vertex, given, line)
    else:
        graph.fail("an edge lacks its source or target", line)
