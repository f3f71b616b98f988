"""Matrix Market files, streamed: each entry other than 0 is an edge from its row to its column.

A `general` matrix is directed, and any other undirected. Vertices count from 1. The rows and the
columns of a matrix that is not square are different vertices, called `r1` and `c1`.
"""

import re
from collections.abc import Iterator
from itertools import chain

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Traits
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_LONE_VERTICES
from oofsg.readers.core.plugin import Format, Item, ReadState, quoted
from oofsg.readers.graphs.attributes import UNLABELLED
from oofsg.readers.graphs.weights import Weights

_BANNER = re.compile(r"\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)
_HALVES = {"symmetric", "skew-symmetric", "hermitian"}  # these list one triangle only
_ZEROS = "entries of the matrix are 0, and are no edges"


def _positions(rows: int, columns: int, kind: set[str]) -> Iterator[tuple[int, int]]:
    """Where the values of an `array` belong. It goes down each column in turn."""
    for column in range(1, columns + 1):
        first = column + ("skew-symmetric" in kind) if kind & _HALVES else 1
        yield from ((row, column) for row in range(first, rows + 1))


def _size(cells: list[str], kind: set[str], place: str) -> tuple[int, int, int]:
    """The numbers of rows, of columns and of entries."""
    is_dense = "array" in kind
    if len(cells) != 3 - is_dense or not all(c.isdecimal() and len(c) < 19 for c in cells):
        what = "rows and columns" if is_dense else "rows, columns and entries"
        raise InputError(f"{place}: Matrix Market needs the numbers of {what} on this line.")
    rows, columns = int(cells[0]), int(cells[1])
    if kind & _HALVES and rows != columns:
        raise InputError(f"{place}: a symmetric matrix must have as many rows as columns.")
    if not is_dense:
        return rows, columns, int(cells[2])
    half = rows * (rows + (-1 if "skew-symmetric" in kind else 1)) // 2
    return rows, columns, half if kind & _HALVES else rows * columns


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    banner = _BANNER.match(file.head)
    kind = set(banner[1].lower().split()) if banner else set()
    numbered = enumerate(map(str.split, file.lines()), 1)
    lines = ((line, cells) for line, cells in numbered if cells and cells[0][0] != "%")
    size_line, cells = next(lines, (1, []))
    rows, columns, stated = _size(cells, kind, f"{file.name}:{size_line}")
    of_row, of_column = ("", "") if rows == columns else ("r", "c")
    # Under --directed, a symmetric matrix must still give both directions of each edge.
    is_mirrored = bool(kind & _HALVES) and context.direction_chosen
    graph = Assembler(context, VertexRule.DECLARED, unlabelled=UNLABELLED)
    weights, positions, entries = Weights(context), _positions(rows, columns, kind), 0
    for line, cells in lines:
        entries += 1
        if entries > stated:
            break
        try:
            row, column = next(positions, (0, 0)) if "array" in kind else map(int, cells[:2])
            parts = cells if "array" in kind else cells[2:]
            values = list(map(float, parts)) or [1]
        except ValueError:
            row = column = 0
        if not (0 < row <= rows and 0 < column <= columns):
            text = quoted(" ".join(cells))
            graph.fail(f"{text} is no entry of a matrix of {rows:,} by {columns:,}", line)
            break
        if any(values):
            label = weights.label(" ".join(parts) or "1", values[0])
            graph.add_edge(f"{of_row}{row}", f"{of_column}{column}", label, line)
            if is_mirrored and row != column:
                graph.add_edge(str(column), str(row), label, line)
            yield from graph.pauses()
        elif "array" not in kind:
            context.note(_ZEROS, 1)
    if entries != stated:
        found = "more" if entries > stated else f"{entries:,}, so it may be cut short"
        graph.fail(f"the matrix is to have {stated:,} entries, but the file has {found}", size_line)
    if max(rows, columns) > 2 * entries + MAX_LONE_VERTICES:
        graph.fail(f"more than the limit of {MAX_LONE_VERTICES:,} vertices have no edge", size_line)
    vertices = chain(
        (f"{of_row}{row + 1}" for row in range(rows)),
        (f"c{column + 1}" for column in range(columns if of_column else 0)),
    )
    for vertex in () if graph.broken else vertices:
        graph.add_vertex(vertex, MISSING_LABEL, size_line)
        yield from graph.pauses()
    if of_row:
        context.note(
            "The matrix is not square, so its rows and its columns are different vertices."
        )
    directed = None if of_row or not kind else not kind & _HALVES
    yield from graph.finish(file.graph_name(0), None, Traits(directed, mirrored=is_mirrored))


FORMAT: Format[InputFile] = Format(
    "Matrix Market",
    lambda file: _BANNER.match(file.head) is not None or file.suffix == ".mtx",
    _read,
    ("edge_label",),
    slowness=2,
)
