"""Adjacency matrices as delimited text, with or without the names of their rows and columns.

A cell that is neither 0 nor empty is an edge from its row to its column, and a symmetric matrix is
undirected. Three to six columns of bare numbers could be an edge list too, so those are a matrix
only if they are square and also symmetric, all 0 and 1, or unfit to be ids.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from oofsg.base.graph import Graph, Traits
from oofsg.readers.core.delimited import DELIMITERS, Row, rows_of, sample_rows
from oofsg.readers.core.inputs import HEAD, InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted
from oofsg.readers.core.spelling import folded
from oofsg.readers.graphs import attributes, edge_list_shapes
from oofsg.readers.graphs.weights import Weights
from oofsg.readers.tables.table_columns import kind_of

_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|\.\d+)(?:[eE][-+]?\d+)?")
_TRUTH = {"": 0.0, "0": 0.0, "1": 1.0, "false": 0.0, "true": 1.0}
_TITLE_ROWS = 3  # that may stand above a matrix with names
_CELL_BYTES = 250  # of a cell that is an edge, until the symmetry is known


class _Layout(NamedTuple):
    delimiter: str
    first_line: int  # of the numbers
    size: int
    names: list[str] | None  # of the columns
    names_rows: bool  # whether each row starts with its name
    has_corner: bool = True  # whether there is text above the names of the rows
    has_trailing: bool = False  # whether each line ends in a delimiter


def _value(cell: str) -> float | None:
    if (known := _TRUTH.get(cell.lower())) is not None:
        return known
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def _uncommented(line: str) -> str:
    return "\n" if line.startswith(("#", "%")) else line


def _layouts(file: InputFile) -> Iterator[tuple[_Layout, list[list[str]]]]:
    """Each way to take the file's head for a matrix, with its rows less their names."""
    lines = file.head.splitlines(keepends=True)
    lines = list(map(_uncommented, lines[:-1] if len(file.magic) == HEAD else lines))
    top = list(islice(filter(str.strip, lines), _TITLE_ROWS + 2))
    height = sum(map(bool, map(str.strip, lines))) if file.options.format != "matrix" else 0
    for delimiter in DELIMITERS:
        # Most files are much longer than they are wide, and need no closer look.
        marks = max((len(line.split(delimiter.strip(" ") or None)) for line in top), default=0)
        if marks < 2 or height > 2 * marks + _TITLE_ROWS + 1:
            continue
        width = max((len(cells) for _, cells in sample_rows(top, delimiter)), default=0)
        rows = sample_rows(lines[: 4 * width + 20], delimiter)
        if has_trailing := not any(cells[-1] for _, cells in rows):
            rows = [(line, cells[:-1]) for line, cells in rows]
        for layout in _shapes(rows, delimiter) if width > 1 else ():
            body = [cells[layout.names_rows :] for line, cells in rows if line >= layout.first_line]
            yield layout._replace(has_trailing=has_trailing), body


def _shapes(rows: list[Row], delimiter: str) -> Iterator[_Layout]:
    for at, (line, cells) in enumerate(rows[: _TITLE_ROWS + 1]):
        below = [row for _, row in rows[at + 1 :]]
        names = cells[-(len(below[0]) - 1) :] if below and len(below[0]) > 2 else []
        if names and len(cells) - len(names) in (0, 1) and len(set(names)) == len(names):
            own = [row[0] for row in below[: len(names)]]
            # R rewrites the names of columns, as X1 or a.b, and leaves the corner empty.
            alike = (_bare(row) == _bare(name) for row, name in zip(own, names, strict=False))
            if set(own) <= set(names) or all(alike):
                has_corner = len(cells) > len(names) and bool(cells[0])
                yield _Layout(delimiter, line + 1, len(names), names, True, has_corner)
    (line, cells), size = rows[0], len(rows[0][1])
    counts = cells in ([str(n) for n in range(size)], [str(n + 1) for n in range(size)])
    if len(set(cells)) == size and (counts or None in map(_value, cells)):
        yield _Layout(delimiter, line + 1, size, cells, False)
    yield _Layout(delimiter, line, size, None, False)


def _bare(name: str) -> str:
    return re.sub(r"^x(?=\d)|[\W_]", "", folded(name))


def _is_square(layout: _Layout, rows: list[list[str]], file: InputFile) -> bool:
    goes_on = len(file.magic) == HEAD and layout.size > edge_list_shapes.MOST_COLUMNS
    if layout.names_rows and layout.size > 2 and None in map(_value, layout.names or ()):
        # Such names prove a matrix, and reading it then points to a stray cell or row.
        numbers = sum(_value(cell) is not None for row in rows for cell in row)
        if abs(len(rows) - layout.size) <= 1 and 2 * numbers > layout.size**2:
            return True
    if not (len(rows) == layout.size or (goes_on and 0 < len(rows) < layout.size)):
        return False
    return all(len(row) == layout.size and None not in map(_value, row) for row in rows)


def _is_evident(layout: _Layout, rows: list[list[str]], file: InputFile) -> bool:
    size, names = layout.size, layout.names
    if names and kind_of(names, file.options) and not layout.names_rows:
        return False
    if layout.names_rows and (None in map(_value, names or ()) or not layout.has_corner):
        return True
    if size > edge_list_shapes.MOST_COLUMNS:
        return True
    values = [[_value(cell) for cell in row] for row in rows]
    if size < 3:
        return False
    is_symmetric = values == list(map(list, zip(*values, strict=True)))
    return (
        all(value in (0, 1) for row in values for value in row)
        or (is_symmetric and len({row[at] for at, row in enumerate(values)}) == 1)
        or (size > 3 and not any(row[at] for at, row in enumerate(values)))
        or any(re.search(r"\d[.,]\d", cell) for row in rows for cell in row[:2])
    )


def _find(file: InputFile) -> _Layout | None:
    square = (each for each in _layouts(file) if _is_square(*each, file))
    stated = file.options.format == "matrix"
    return next((each[0] for each in square if stated or _is_evident(*each, file)), None)


def could_be(file: InputFile) -> bool:
    """Whether an edge list is also a square of numbers with the look of a matrix."""
    return any(
        _is_square(layout, rows, file)
        and not layout.names
        and (layout.size > 3 or not any(_value(row[at]) for at, row in enumerate(rows)))
        and layout.size > 2
        for layout, rows in _layouts(file)
    )


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    # A file that is not square after all is read up to its first fault, for the message.
    layout = _find(file) or next((each for each, _ in _layouts(file)), None)
    if layout is None:
        yield Invalid(file.name, "the first rows are not those of an adjacency matrix")
        return
    draft, weights, size = attributes.Draft(context), Weights(context), layout.size
    ids = list(layout.names or map(str, range(size)))
    columns = {name: column for column, name in enumerate(ids)}
    entries: dict[tuple[int, int], str] = {}
    seen: set[int] = set()
    for line, cells in rows_of(map(_uncommented, file.lines()), layout.delimiter, file.name):
        if line < layout.first_line:
            continue
        context.place, row = f"{file.name}:{line}", len(seen)
        if layout.has_trailing and not cells[-1]:
            cells.pop()
        if layout.names_rows:
            name = cells.pop(0)
            if name not in columns and row < size and _bare(name) == _bare(ids[row]):
                ids[row], columns[name] = name, row
            row = columns.get(name, size)
        if row >= size or row in seen or len(cells) != size:
            draft.fail(f"the row does not fit an adjacency matrix of {size:,} by {size:,}")
            break
        seen.add(row)
        for column, cell in enumerate(cells):
            if cell != "0" and (value := _value(cell)) != 0:
                if value is None:
                    draft.fail(f"{quoted(cell)} in the adjacency matrix is no number")
                entries[row, column] = cell
                draft.use(_CELL_BYTES + len(cell))
    if len(seen) < size:
        draft.fail(f"the adjacency matrix has {len(seen):,} rows and {size:,} columns")
    is_symmetric = all(
        (other := entries.get((b, a), "0")) == cell or _value(other) == _value(cell)
        for (a, b), cell in entries.items()
    )
    # Under --directed, a symmetric matrix must still give both directions of each edge.
    is_mirrored = is_symmetric and context.direction_chosen
    draft.add_ends(*ids)
    for (row, column), cell in entries.items():
        if row <= column or is_mirrored or not is_symmetric:
            draft.add_edge(ids[row], ids[column], weights.attributes(cell, _value(cell)))
    for item in draft.finish(file.graph_name(0), {}, None):
        if isinstance(item, Graph):
            yield Traits(directed=not is_symmetric, mirrored=is_mirrored)
        yield item


FORMAT: Format[InputFile] = Format(
    "adjacency matrices",
    lambda file: file.suffix not in edge_list_shapes.SUFFIXES and _find(file) is not None,
    _read,
    ("vertex_label", "edge_label"),
    slowness=4,
)
