"""Triples as knowledge graphs are published: head, relation and tail on each line.

Cells are parted by tabs, or else by commas or blanks. Between tabs a quote is part of the name,
unless the first line has all three cells in quotes. With no header, a file is recognised if it has
tabs and its middle column holds words that are no entities.
"""

import re
from collections.abc import Iterator

from oofsg.base.graph import Traits
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.delimited import SPACES, head_lines, heading_key, rows_of, sample_rows
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.core.row_stream import Layout, RowStream
from oofsg.readers.core.spelling import error_among
from oofsg.readers.tables.table_sources import header_of_text

TRAITS = Traits(directed=True)

_HEADS = {"head", "subject", "h", "s", "headid", "headentity"}
_TAILS = {"tail", "object", "t", "o", "tailid", "tailentity"}
_RELATIONS = {"relation", "predicate", "r", "p", "rel", "relationid", "property"}
_ENDS = {"source", "target", "from", "to"}  # headings of an edge table, under --format triples
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_ROWS_FOR_A_RELATION = 4  # in a sample with no entity in both places, relations must repeat so


def _is_comment(line: str) -> bool:
    return (
        line.startswith(("#", "%"))
        and line.count("\t") != 2
        and not error_among(line.partition(",")[0])
    )


def _sample(file: InputFile) -> tuple[str, list[tuple[int, list[str]]]]:
    """The delimiter and the first rows."""
    lines = ["\n" if _is_comment(line) else line for line in head_lines(file)]
    first = next(filter(str.strip, lines), "")
    if _is_all_quoted(file):
        return "\t", sample_rows(lines, "\t")
    if "\t" in first:
        rows = enumerate(map(_tabbed_cells, lines), 1)
        return "\t", [row for row in rows if any(row[1])]
    delimiter = SPACES if len(first.split()) == 3 and first.count(",") != 2 else ","
    return delimiter, sample_rows(lines, delimiter)


def _is_all_quoted(file: InputFile) -> bool:
    """As a spreadsheet or R saves TSV. Otherwise a quote is part of a name."""
    return re.match(r'"[^\t\n]*"\t"[^\t\n]*"\t"', file.head) is not None


def _tabbed_cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.rstrip().split("\t")]


def _columns_in(cells: list[str]) -> tuple[int, int, int] | None:
    """The columns of the head, the tail and the relation, if this row is a header."""
    headings = [heading_key(cell) for cell in cells]
    found = [
        next((at for at, heading in enumerate(headings) if heading in usual), None)
        for usual in (_HEADS, _TAILS, _RELATIONS)
    ]
    head, tail, relation = found
    if len(cells) == 3 and head is not None and tail is not None and relation is not None:
        return head, tail, relation
    return (0, 2, 1) if len(cells) == 3 and _ENDS.issuperset(headings[::2]) else None


def recognises(file: InputFile) -> bool:
    """By a header, or by a middle column of words that are no entities."""
    delimiter, numbered = _sample(file)
    rows = [cells for _, cells in numbered]
    if not rows or any(len(cells) != 3 for cells in rows) or header_of_text(file):
        return False
    if _columns_in(rows[0]):
        return True
    heads, relations, tails = map(set, zip(*rows, strict=True))
    if delimiter != "\t" or "\0" in file.head or relations & (heads | tails):
        return False
    repeat = _ROWS_FOR_A_RELATION * len(relations) <= min(len(heads), len(tails))
    return not any(map(_NUMBER.fullmatch, relations)) and (repeat or bool(heads & tails))


def add_edges(graph: Assembler, file: InputFile) -> Iterator[Item]:
    delimiter, rows = _sample(file)
    first_line, cells = rows[0] if rows else (1, [])
    header = _columns_in(cells)
    head, tail, relation = header or (0, 2, 1)
    verbatim = delimiter == "\t" and not _is_all_quoted(file)
    stream = RowStream(file.line_blocks())

    def take_row() -> None:
        line, text = stream.line, next(stream)
        if _is_comment(text) or not text.strip():
            return
        if verbatim:
            cells = _tabbed_cells(text)
        else:
            _, cells = next(rows_of([text], delimiter, file.name, line), (line, []))
        if len(cells) < 3 or not all(cells[:3]) or any(cells[3:]):
            graph.fail("the line is not three cells: a head, a relation and a tail", line)
        elif fault := error_among(cells[head], cells[tail]):
            graph.fail(fault, line)
        else:
            graph.add_edge(cells[head], cells[tail], cells[relation], line)

    layout = Layout(delimiter, 3, head, tail, relation, verbatim=verbatim)
    yield from stream.feed(graph, layout, take_row, first_line + bool(header))


def note_if_one_of_many(file: InputFile, context: ReadState) -> None:
    if file.one_of_many:
        context.note(
            "Each file of triples was read as a graph of its own. "
            "To mine them as one, join them first: cat FILES | oofsg mine - ..."
        )


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    note_if_one_of_many(file, context)
    graph = Assembler(context, VertexRule.IMPLIED)
    yield from add_edges(graph, file)
    if graph.fragments.edges or graph.broken:
        yield from graph.finish(file.graph_name(0), None, TRAITS)


FORMAT: Format[InputFile] = Format("triples", recognises, _read)
