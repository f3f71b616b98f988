"""CSV files, Parquet files and pandas frames, each as a header and rows of text.

Values are read as Python prints them, and a null is an empty cell. Among ids a whole float is an
integer, as one gap turns a column of integers into floats. A frame's named index is a column.
Reading Parquet takes about 110 MiB, mostly for pyarrow.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from oofsg.base.errors import InputError, need
from oofsg.readers.core.delimited import (
    DELIMITERS,
    SAMPLE_CHARACTERS,
    SPACES,
    Header,
    Row,
    find_header,
    head_lines,
    rows_of,
    sample_rows,
    take_sample,
)
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import ReadState
from oofsg.readers.core.row_stream import RowStream
from oofsg.readers.tables.table_columns import kind_of, lists_vertices

_CHUNK_ROWS = 2048
_ARROW_MEMORY = 110 << 20  # the library alone takes most of this


@dataclass(frozen=True)
class Table:
    prefix: str  # of a row's number in a message: "edges.csv:"
    header: Header
    # Given the columns that are used and those of them that hold ids, yields whole rows.
    rows: Callable[[set[int], set[int]], Iterator[Row]]
    text: tuple[RowStream, str, int] | None = None  # its lines, delimiter and line of the header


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
def open_table(source: Any, context: ReadState, *, of_vertices: bool = False) -> Iterator[Table]:
    """`source` is an `InputFile` or a frame. `of_vertices`: it lists those of one graph."""
    if not isinstance(source, InputFile):
        yield _frame_table(source)
    elif is_parquet(source):
        with source.on_disk() as path, _parquet_table(path, source.name, context) as table:
            yield table
    else:
        yield _text_table(source, context, lists_vertices if of_vertices else kind_of)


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
    return Table(f"{file.name}:", header, read, (stream, delimiter, line))


def no_table(header: Header) -> InputError:
    return InputError(
        f"{header.place}: no header names the source and target of edges; the cells are "
        f"{header.listed(range(len(header.cells)))}. Name the columns with --source-column and "
        "--target-column, or a column of molecules with --smiles-column."
        + " For head, relation and tail, give --format triples."
        * (len(header.cells) == 3)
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
            yield from _as_rows(columns, len(names), ids, start)

    place = "the data frame"
    return Table(f"{place}, row ", Header([str(name) for name in names], place), read)


@contextmanager
def _parquet_table(path: str, name: str, context: ReadState) -> Iterator[Table]:
    if context.limits.memory < _ARROW_MEMORY and "pyarrow" not in sys.modules:
        raise too_large(name, "the library that reads Parquet")
    parquet = need("pyarrow.parquet", "tables", "Reading Parquet")

    def read(used: set[int], ids: set[int]) -> Iterator[Row]:
        start, wanted = 1, [names[index] for index in sorted(used)]
        with _arrow_errors(name):
            for chunk in file.iter_batches(_CHUNK_ROWS, columns=wanted, use_threads=False):
                columns = {index: chunk.column(names[index]).to_pylist() for index in used}
                yield from _as_rows(columns, len(names), ids, start)
                start += len(chunk)

    with _arrow_errors(name):
        file = parquet.ParquetFile(path, buffer_size=1 << 18, pre_buffer=False)
        names = file.schema_arrow.names
    with file:
        yield Table(f"{name}, row ", Header(names, name), read)


@contextmanager
def _arrow_errors(name: str) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except (pyarrow.ArrowException, OSError, ValueError, KeyError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"{name}: the Parquet file cannot be read: {cause}") from None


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
