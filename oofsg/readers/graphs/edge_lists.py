"""Edge lists, a graph a file: two ids on each line, and perhaps a label or further columns.

Cells are parted by blanks or as in CSV, `#` and `%` start comments, and a line may end in
networkx's `{'label': 'x'}`. Without a vertex table, vertices are in the order of first mention.
"""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Traits
from oofsg.readers.core import assembly
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.delimited import (
    SAMPLE_CHARACTERS,
    SPACES,
    Header,
    head_lines,
    rows_of,
    take_sample,
)
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Format, Item, ReadState, quoted
from oofsg.readers.core.row_stream import Layout, RowStream
from oofsg.readers.core.spelling import error_among, near_duplicates, note_spellings
from oofsg.readers.graphs import attributes, matrices
from oofsg.readers.graphs.edge_list_shapes import (
    SUFFIXES,
    Shape,
    are_numbers_up_to,
    counts_in,
    has_two_sides,
    recognises,
    shape_of,
    starts_with_counts,
    uncommented,
    without_dict,
)
from oofsg.readers.tables.table_columns import end_columns

_STATES_DIRECTION = re.compile(r"^[#%][ \t]*(directed|asym)\b", re.IGNORECASE | re.MULTILINE)
_DRAFT_BYTES_A_ROW = 4  # so a list of up to 1 MB is read in memory, where its ids can be compared
_TWO_SIDES = (
    "A comment marks the edge list as bipartite, so the ids of its two columns are different "
    "vertices. Edges run from left to right, which --directed keeps."
)
_AS_COUNTS = (
    "The first line was read as the numbers of vertices and edges. "
    "--format edgelist reads it as an edge."
)
_MAY_BE_COUNTS = (
    "The first line was read as an edge, but fits the numbers of vertices and edges. "
    "--format counted-edgelist reads it as those; --format edgelist silences this."
)
_MAY_BE_MATRIX = (
    "A square of numbers was read as an edge list. If it is an adjacency matrix, give "
    "--format matrix; --format edgelist silences this."
)

_Edge = tuple[str, str, dict[str, object]]  # its ends and its attributes


class _EdgeList:
    """The rows of a file, once its first lines have shown their layout."""

    def __init__(self, file: InputFile, context: ReadState, *, counted: bool = False) -> None:
        """`counted`: the first line gives the numbers of vertices and edges."""
        options = context.options
        self.name, self.context, self.stream = file.name, context, RowStream(file.line_blocks())
        if _STATES_DIRECTION.search(file.head):
            context.doubt_direction("A comment calls the edges directed, but they were")
        self.counted, self.counts = counted, counts_in(head_lines(file))
        if counted:
            if not self.counts:
                raise InputError(f"{file.name}: the first line is not two counts.")
            next(filter(str.strip, uncommented(self.stream)))
        self.sides = ("left:", "right:") if has_two_sides(file) else ("", "")
        if self.sides[0]:
            context.note(_TWO_SIDES)
        self.sample, _ = take_sample(uncommented(self.stream.ahead(SAMPLE_CHARACTERS)))
        self.shape = shape = shape_of(self.sample, options) or Shape(SPACES, 0, ["", ""], [])
        self.header = header = Header(shape.headings, file.name)
        self.ends = 0, 1
        if shape.first_line or options.source_column or options.target_column:
            self.ends = end_columns(header, options)
        self.others = {
            name: at for at, name in enumerate(header.cells) if name and at not in self.ends
        }
        if shape.first_line and len(self.others) > 1:
            context.note(
                "Each edge table was read as one graph. "
                "If a column says which graph a row belongs to, give --id-column."
            )
        kinds = {
            "".join(row[at : at + 1]).lower()
            for row in shape.rows
            for name, at in self.others.items()
            if name.lower() == "type"
        }
        if "directed" in kinds:
            context.doubt_direction('The column "Type" calls edges directed, but they were')
        if options.edge_label and (column := header.find(options.edge_label)) is not None:
            self.others = {options.edge_label: column}

    def edges(self, lines: Iterable[str], first: int = 1) -> Iterator[tuple[int, _Edge | str]]:
        """Each row's line, and its edge or else its fault."""
        width, written = len(self.header.cells), [""]  # the dict on the line at hand

        def without_dicts() -> Iterator[str]:
            for line in uncommented(lines):
                line, written[0] = without_dict(line)
                yield line

        for line, cells in rows_of(without_dicts(), self.shape.delimiter, self.name, first):
            if line < self.shape.first_line:
                continue
            self.context.place = f"{self.name}:{line}"
            data = _parsed(written[0]) if written[0] else {}
            if len(cells) < width or any(cells[width:]) or not all(cells[at] for at in self.ends):
                yield (
                    line,
                    f"the line is not {width} cells like the first, with a source and a target",
                )
            elif error := error_among(*(cells[at] for at in self.ends)):
                yield line, error
            elif data is None:
                yield line, f"{quoted(written[0])} is not a dict of plain values"
            else:
                own = {name: cells[at] for name, at in self.others.items() if cells[at]}
                source, target = cells[self.ends[0]], cells[self.ends[1]]
                yield line, (self.sides[0] + source, self.sides[1] + target, own | data)

    def check_counts(self, edges: int) -> str | None:
        """Once all `edges` are read: the fault, if the first line promised others."""
        if not self.counts:
            return None
        vertices, stated = self.counts
        if self.counted and stated != edges:
            return f"the first line gives {stated:,} edges, but {edges:,} follow it"
        if self.counted:
            self.context.note(_AS_COUNTS)
        elif stated == edges - 1 > 1 and not (self.context.options.format or self.sides[0]):
            ends = [cell for row in self.shape.rows[1:] for cell in row[:2]]
            if are_numbers_up_to(vertices, ends):
                self.context.note(_MAY_BE_COUNTS)
        return None

    def feed(self, graph: Assembler) -> Iterator[Item]:
        choice = self.context.shared(attributes.Choice)
        labels, stream = choice.edges, self.stream
        column = attributes.lookup(self.others, labels.wanted or "label")
        has_dicts = any(without_dict(line)[1] for line in self.sample)
        unlabelled = not (self.others or labels.wanted or has_dicts)
        layout = None  # where a label is in doubt, `labels` must see every row
        if (isinstance(column, int) or unlabelled or labels.ignored) and not self.sides[0]:
            label = column if isinstance(column, int) and not labels.ignored else None
            layout = Layout(self.shape.delimiter, len(self.header.cells), *self.ends, label)
            labels.found += label is not None

        def take_row() -> None:
            for line, edge in islice(self.edges(stream, stream.line), 1):
                if isinstance(edge, str):
                    graph.fail(edge, line)
                else:
                    graph.add_edge(edge[0], edge[1], labels.of(edge[2]), line)
                    choice.check_early()

        return stream.feed(graph, layout, take_row, self.shape.first_line)


def add_edges(graph: Assembler, file: InputFile, context: ReadState) -> Iterator[Item]:
    return _EdgeList(file, context).feed(graph)


def add_vertices(graph: Assembler, file: InputFile, context: ReadState) -> Iterator[Item]:
    """The same syntax with an id and a label on each line."""
    stream = RowStream(file.line_blocks())
    sample, _ = take_sample(uncommented(stream.ahead(SAMPLE_CHARACTERS)))
    found = shape_of(sample, ReadOptions()) or Shape(SPACES, 0, ["", ""], [])
    width, options = len(found.headings), context.options
    label = 0 if options.labels_are_ids else 1
    if options.vertex_label and label:
        label = Header([""] * width, file.name).named(options.vertex_label, "--vertex-label")

    def take_row() -> None:
        rows = rows_of(uncommented(stream), found.delimiter, file.name, stream.line)
        for line, cells in islice(rows, 1):
            if len(cells) < width or any(cells[width:]) or not cells[0]:
                graph.fail(f"the line is not {width} cells like the first, with an id", line)
            else:
                graph.add_vertex(cells[0], cells[label] or MISSING_LABEL, line)

    return stream.feed(graph, Layout(found.delimiter, width, 0, None, label), take_row)


def _read(file: InputFile, context: ReadState, *, counted: bool = False) -> Iterator[Item]:
    if not (context.options.format or file.suffix in SUFFIXES) and matrices.could_be(file):
        context.doubt(_MAY_BE_MATRIX)
    draft, rows = attributes.Draft(context), _EdgeList(file, context, counted=counted)
    if rows.stream.has_more_than(_DRAFT_BYTES_A_ROW * assembly.LARGE_ROWS):
        yield from _read_large(rows, file.graph_name(0), context)
        return
    edges = 0
    for _, edge in rows.edges(rows.stream.rest(), rows.stream.line):
        edges += 1
        if isinstance(edge, str):
            draft.fail(edge)
        else:
            draft.add_ends(*edge[:2])
            draft.add_edge(*edge)
    if fault := rows.check_counts(edges):
        draft.fail(fault)
    if pair := near_duplicates(draft.ids()):
        note_spellings(context, "vertices", pair)
    yield from draft.finish(file.graph_name(0), {}, None)


def _read_large(rows: _EdgeList, name: str, context: ReadState) -> Iterator[Item]:
    choice = context.shared(attributes.Choice)
    labels, by_ids = choice.vertices, context.options.labels_are_ids
    if labels.wanted and not by_ids:
        labels.of({})
        if labels.is_lacking:
            choice.check()  # says that no vertex has that attribute
    graph = Assembler(context, VertexRule.IMPLIED, by_ids=by_ids, unlabelled=labels.lack())
    yield from rows.feed(graph)
    context.place = rows.name
    if fault := rows.check_counts(graph.fragments.edges):
        graph.fail(fault)
    yield from graph.finish(name, None, Traits())


@lru_cache(256)
def _parsed(text: str) -> dict[str, object] | None:
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    return value if isinstance(value, dict) else None


FORMAT: Format[InputFile] = Format(
    "edge lists",
    recognises,
    _read,
    ("vertex_label", "edge_label", "source_column", "target_column"),
    slowness=2,
    typed=True,
)
WITH_COUNTS = replace(
    FORMAT,
    title="edge lists with counts",
    recognises=starts_with_counts,
    read=partial(_read, counted=True),
)
