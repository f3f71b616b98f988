"""Builds the Arrow arrays for Parquet output directly from buffers.

`pyarrow.array` is avoided because it would load pandas, which takes a quarter of a small memory
budget.
"""

from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as arrow

from oofsg._kernel import Cells, Shapes
from oofsg.base.code_text import Notation
from oofsg.matching.graph_lists import END_OF_NAME, Lists
from oofsg.results.batches import PatternBatch, Repeats
from oofsg.writers.table import Column

_EDGE = arrow.struct({"source": arrow.int32(), "target": arrow.int32(), "label": arrow.string()})
TYPES = {
    "integer": arrow.int64(),
    "huge": arrow.string(),
    "real": arrow.float64(),
    "flag": arrow.bool_(),
    "text": arrow.string(),
    "texts": arrow.list_(arrow.string()),
    "edges": arrow.list_(_EDGE),
    "reals": arrow.list_(arrow.float64()),
    "ranges": arrow.list_(arrow.list_(arrow.float64())),
}


def array_of(column: Column, batch: PatternBatch) -> Any:
    if column.kind in ("texts", "edges"):
        return (_vertex_labels if column.kind == "texts" else _edges)(batch.shapes)
    if isinstance(column.source, Notation):
        return _texts(column.source.cells(batch.shapes))
    if column.kind in ("reals", "ranges"):
        return _nested(TYPES[column.kind], column.values(batch))
    found = column.source(batch)
    values: Sequence[Any] = found.values if isinstance(found, Repeats) else found
    rows = found.indexes if isinstance(found, Repeats) else None
    if column.kind == "huge":
        return _texts(Cells(list(map(str, column.values(batch)))))
    present = None
    if None in values:
        present = _bits(_picked(np.array([each is not None for each in values]), rows))
    if column.kind == "text":
        cells = Cells([each or "" for each in values])
        return _texts(cells if rows is None else cells.picked(rows), present)
    if present is not None:
        values = [0 if each is None else each for each in values]
    numbers = _picked(np.fromiter(values, "f8" if column.kind == "real" else "i8"), rows)
    data = _bits(numbers) if column.kind == "flag" else numbers
    return _array(TYPES[column.kind], len(numbers), present, data)


def _nested(kind: Any, values: Sequence[Any]) -> Any:
    """Lists, or lists of lists, of real numbers."""
    if kind == TYPES["real"]:
        return _array(kind, len(values), None, np.array(values, "f8"))
    starts = np.cumsum([0, *map(len, values)], dtype=np.int32)
    inner = _nested(kind.value_type, [each for row in values for each in row])
    return _array(kind, len(values), None, starts, children=[inner])


def _picked(values: Any, rows: Sequence[int] | None) -> Any:
    return values if rows is None else values.take(rows)


def graph_lists(lists: Lists) -> Any:
    """Each name in them ends with `END_OF_NAME`."""
    if isinstance(lists, Cells):
        text = lists.letters()
        starts = _ends_of_names(text).searchsorted(np.frombuffer(lists.starts(), np.uint32))
        names = _names([text])
    else:
        names = _names(lists)
        starts = np.array([0, len(names)])
    return _array(TYPES["texts"], len(starts) - 1, None, starts.astype(np.int32), children=[names])


def _names(pieces: Iterable[bytes]) -> Any:
    starts, letters = array("i", [0]), bytearray()
    for piece in pieces:
        ends = _ends_of_names(piece)
        starts.frombytes((ends - np.arange(len(ends)) + len(letters)).astype(np.int32).tobytes())
        letters += piece.translate(None, END_OF_NAME)
    if len(letters) >= 2**31:
        raise OverflowError("a cell of Parquet holds less than 2 GB")
    return _array(arrow.string(), len(starts) - 1, None, starts, letters)


def _ends_of_names(text: bytes) -> Any:
    return np.flatnonzero(np.frombuffer(text, np.uint8) == END_OF_NAME[0])


def _vertex_labels(shapes: Shapes) -> Any:
    labels = _labels(shapes.vertex_names(), shapes.vertex_labels())
    return _array(TYPES["texts"], len(shapes), None, shapes.vertex_starts(), children=[labels])


def _edges(shapes: Shapes) -> Any:
    labels = _labels(shapes.edge_names(), shapes.edge_labels())
    ends = shapes.sources(), shapes.targets()
    fields = [*(_array(arrow.int32(), len(labels), None, each) for each in ends), labels]
    edges = _array(_EDGE, len(labels), None, children=fields)
    return _array(TYPES["edges"], len(shapes), None, shapes.edge_starts(), children=[edges])


def _labels(names: Sequence[str], numbers: bytes) -> Any:
    return _texts(Cells(names).picked(np.frombuffer(numbers, np.uint32)))


def _texts(cells: Cells, present: Any = None) -> Any:
    return _array(arrow.string(), len(cells), present, cells.starts(), cells.letters())


def _array(kind: Any, size: int, *buffers: Any, children: Any = None) -> Any:
    wrapped = [None if each is None else arrow.py_buffer(each) for each in buffers]
    return arrow.Array.from_buffers(kind, size, wrapped, children=children)


def _bits(flags: Any) -> Any:
    return np.packbits(flags, bitorder="little")
