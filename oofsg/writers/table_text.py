"""Writes the table as lines of text, a batch of rows at a time. JSON Lines and CSV share this."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO

from oofsg._kernel import Cells
from oofsg.base.code_text import Notation
from oofsg.results.batches import PatternBatch, Repeats
from oofsg.writers.common import to_json
from oofsg.writers.lines import Piece, joined, spelled, write_around
from oofsg.writers.table import GRAPHS, Column, Kind, around_graphs

if TYPE_CHECKING:
    from oofsg.writers.result import Result


@dataclass(frozen=True)
class Style:
    """How a format spells a row. Its escapes must be right when given one label at a time."""

    start: str  # of a line
    end: str
    key: Callable[[str], str]  # what comes before a cell of the column with this name
    missing: str
    cells: Callable[[Kind, Sequence[Any]], Sequence[str]]  # of plain values that are no integers
    escape_text: Callable[[str], str]  # between quotes
    escape_json: Callable[[str], str]
    list_quote: str  # around a list


def write_rows(run: Result, stream: BinaryIO, where: bool, style: Style) -> None:
    before, after = around_graphs(run, where)
    lists = run.graph_lists(partial(_names, style), b",") if where else None
    for batch in run.batches():
        start, rows = list(_pieces(before, batch, style)), len(batch.ids)
        start[0] = style.start + style.key(before[0].name)  # with no comma
        if lists is None:
            stream.write(joined([*start, style.end], rows).letters())
            continue
        start.append(f",{style.key(GRAPHS)}{style.list_quote}[")
        end = [f"]{style.list_quote}", *_pieces(after, batch, style), style.end]
        write_around(stream, joined(start, rows), lists(batch.ids), joined(end, rows))


def _pieces(columns: Sequence[Column], batch: PatternBatch, style: Style) -> Iterator[Piece]:
    for column in columns:
        yield f",{style.key(column.name)}"
        if not isinstance(column.source, Notation):
            found = column.source(batch)
            if isinstance(found, Repeats):
                yield _cells_of(column.kind, found.values, style).picked(found.indexes)
            else:
                yield _cells_of(column.kind, found, style)
        elif column.kind != "text":
            cells = column.source.cells(batch.shapes, style.escape_json)
            yield from (style.list_quote, cells, style.list_quote)
        elif not batch.shapes.edge_names():  # CSV looks at the whole text of a single vertex
            yield _cells_of("text", column.values(batch), style)
        else:
            yield from ('"', column.source.cells(batch.shapes, style.escape_text), '"')


def _cells_of(kind: Kind, values: Sequence[Any], style: Style) -> Cells:
    if kind == "integer":
        return Cells.of_numbers(values, style.missing)
    return Cells(style.cells(kind, values))


def _names(style: Style, names: list[str]) -> list[str]:
    quote = style.escape_json('"')
    return spelled(names, lambda name: style.escape_json(to_json(name)), (quote, quote))
