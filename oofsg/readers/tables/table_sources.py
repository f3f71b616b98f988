"""Presents CSV files, Parquet files and pandas frames alike, as a header and rows of text.

Values are read as Python prints them, and a null is an empty cell. In a column of ids, 1.0 is read
as 1, because one missing value turns a column of integers into floats. A frame's named index counts
as a column. Reading Parquet takes about 110 MiB, mostly for pyarrow.
"""

import re
import struct
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from oofsg.base.errors import InputError
from oofsg.readers.core.delimited import (
    DELIMITERS,
    SAMPLE_CHARACTERS,
    SPACES,
    Header,
    Row,
    find_header,
    head_lines,
    heading_key,
    rows_of,
    sample_rows,
    take_sample,
)
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import ReadState
from oofsg.readers.core.row_stream import RowStream
from oofsg.readers.tables.table_columns import DIRECTIONS, kind_of

_CHUNK_ROWS = 2048
_NARROW_FLOATS = {"float32": "<f", "float16": "<e", "halffloat": "<e", "float": "<f"}
_OF_SEQUENCES = re.compile(r"seq$|sequence|fasta|helm")

SEQUENCES = (
    "Sequences are not graphs, and oofsg does not read them. Turn peptides into SMILES, as "
    "RDKit's MolFromSequence does, or give the structures of proteins or of RNA"
)


@dataclass(frozen=True)
class Table:
    prefix: str  # of a row's number in a message: "edges.csv:"
    header: Header
    # Given the columns that are used and those of them that hold ids, yields whole rows.
    rows: Callable[[set[int], set[int]], Iterator[Row]]
    text: tuple[RowStream, str, int] | None = None  # its lines, delimiter and line of the header
    numbers: range = range(0)  # of all the rows of a frame or of Parquet, the empty ones too
    first_row: Sequence[str] = ()  # of text

    @property
    def delimiter(self) -> str:
        return self.text[1] if self.text else ""

    def direction_column(self) -> int | None:
        """Gephi's column `Type`, which says Directed or Undirected on each row."""
        keys = list(map(heading_key, self.header.cells))
        if keys.count("type") != 1:
            return None
        at = keys.index("type")
        cells = self.first_row if self.text else next(self.rows({at}, set()), (0, []))[1]
        return at if "".join(cells[at : at + 1]).lower() in DIRECTIONS else None


def is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever holds a frame has imported it
    return pandas is not None and isinstance(source, pandas.DataFrame)


def is_parquet(file: InputFile) -> bool:
    return file.magic.startswith(b"PAR1")


def kind_of_text(file: InputFile) -> str | None:
    found = header_of_text(file)
    return found and kind_of(found[1][1], file.options)


def header_of_text(file: InputFile) -> tuple[str, Row] | None:
    """The delimiter and the header, if the file is evidently a table of edges or vertices."""
    lines = head_lines(file)
    found = find_header(lines, lambda cells: bool(kind_of(cells, file.options)))
    if not found or found[0] != SPACES:
        return found
    # Any sentence may have the words "from" and "to". A header has rows as wide under it.
    line, cells = found[1]
    below = [row for number, row in sample_rows(lines, SPACES) if number > line][:20]
    return found if 2 * sum(len(row) == len(cells) for row in below) > len(below) else None


@contextmanager
def open_table(
    source: Any, context: ReadState, is_header: Callable[..., object] = kind_of
) -> Iterator[Table]:
    """`source` is an `InputFile` or a frame. `is_header` takes a row's cells and the options."""
    if not isinstance(source, InputFile):
        yield _frame_table(source)
    elif is_parquet(source):
        with _parquet_table(source) as table:
            yield table
    else:
        yield _text_table(source, context, is_header)


def _text_table(file: InputFile, context: ReadState, is_header: Callable[..., object]) -> Table:
    stream = RowStream(file.line_blocks())
    sample, _ = take_sample(stream.ahead(SAMPLE_CHARACTERS))
    found = find_header(sample, lambda cells: bool(is_header(cells, context.options)))
    if not found:
        rows = [row for delimiter in DELIMITERS[:-1] for row in sample_rows(sample, delimiter)[:5]]
        line, cells = max(rows, key=lambda row: sum(map(bool, row[1])), default=(1, []))
        raise no_table(Header(cells, f"{file.name}:{line}"))
    delimiter, (line, cells) = found

    def read(used: set[int], ids: set[int]) -> Iterator[Row]:
        rows = rows_of(stream.rest(), delimiter, file.name)
        # Files that were joined repeat their header.
        return (row for row in rows if row[0] > line and row[1] != cells)

    header = Header(cells, f"{file.name}:{line}")
    first = next((row for number, row in sample_rows(sample, delimiter) if number > line), [])
    return Table(f"{file.name}:", header, read, (stream, delimiter, line), first_row=first)


def no_table(header: Header) -> InputError:
    if found := [at for at, cell in enumerate(header.cells) if _OF_SEQUENCES.search(cell.lower())]:
        return InputError(
            f"{header.place}: the column {header.listed(found[:1])} seems to hold sequences. "
            f"{SEQUENCES}. If this is a table of edges, give --source-column and --target-column."
        )
    return InputError(
        f"{header.place}: no header names the source and target of edges; the cells are "
        f"{header.listed(range(len(header.cells)))}. Name the columns with --source-column and "
        "--target-column, or a column of molecules with --smiles-column."
        + " For head, relation and tail, give --format triples." * (len(header.cells) == 3)
        + " An adjacency matrix must be square, with the same names for rows and columns."
        * (2 * sum(cell.replace(".", "").isdecimal() for cell in header.cells) > len(header.cells))
    )


def _frame_table(frame: Any) -> Table:
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    names = [*frame.columns, *levels]

    def read(used: set[int], ids: set[int]) -> Iterator[Row]:
        for start in range(0, len(frame), _CHUNK_ROWS):
            chunk = frame.iloc[start : start + _CHUNK_ROWS]
            columns = {}
            for index in used:
                if index < frame.shape[1]:
                    column = chunk.iloc[:, index]
                else:
                    column = chunk.index.get_level_values(names[index])
                values = zip(column.tolist(), column.isna().tolist(), strict=True)
                columns[index] = [None if missing else value for value, missing in values]
                if code := _NARROW_FLOATS.get(str(column.dtype).lower().removesuffix("[pyarrow]")):
                    columns[index] = [_as_typed(value, code) for value in columns[index]]
            yield from _as_rows(columns, len(names), ids, start)

    place = "the data frame"
    return Table(
        f"{place}, row ",
        Header([str(name) for name in names], place),
        read,
        numbers=range(len(frame)),
    )


@contextmanager
def _parquet_table(source: InputFile) -> Iterator[Table]:
    from oofsg.readers.tables.parquet_files import ParquetFile

    def read(used: set[int], ids: set[int]) -> Iterator[Row]:
        start = 1
        for count, stored in file.chunks([at for at in sorted(used) if at < len(file.names)]):
            columns = {at: stored.get(at) or [source.partition[names[at]]] * count for at in used}
            for at in stored:
                if code := _NARROW_FLOATS.get(file.types[at]):
                    columns[at] = [_as_typed(value, code) for value in columns[at]]
            yield from _as_rows(columns, len(names), ids, start)
            start += count

    with closing(ParquetFile(source)) as file:
        names = file.names + [name for name in source.partition if name not in file.names]
        yield Table(f"{source.name}, row ", Header(names, source.name), read, numbers=file.numbers)


def parquet_headings(file: InputFile) -> Header:
    with _parquet_table(file) as table:
        return table.header


def _as_typed(value: float | None, code: str) -> float | None:
    """The shortest number that a narrow float stands for: 0.1, and not 0.10000000149011612."""
    for digits in range(1, 10) if value is not None else ():
        with suppress(OverflowError):
            if (
                struct.unpack(code, struct.pack(code, short := float(f"{value:.{digits}g}")))[0]
                == value
            ):
                return short
    return value


def _as_rows(columns: dict[int, list[Any]], width: int, ids: set[int], start: int) -> Iterator[Row]:
    texts = {index: [_text(v, index in ids) for v in values] for index, values in columns.items()}
    unused = [""] * len(next(iter(texts.values())))
    rows = zip(*(texts.get(index, unused) for index in range(width)), strict=True)
    return ((number, list(cells)) for number, cells in enumerate(rows, start) if any(cells))


def _text(value: object, is_id: bool) -> str:
    if isinstance(value, float):
        if value != value:
            return ""
        # One gap turns a column of whole numbers into floats, and 1.0 must still meet 1.
        return str(int(value) if is_id and value.is_integer() else value)
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    return "" if value is None else str(value)
