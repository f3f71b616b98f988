"""Reads tables with a row for each edge, alone or together with a table of vertices.

If a column names each row's graph, table_graphs.py groups the rows into graphs. Otherwise
one_graph.py reads all rows as one graph.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from oofsg.base.errors import InputError
from oofsg.readers.core import workbooks
from oofsg.readers.core.folders import Folder
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.tables import one_graph
from oofsg.readers.tables.table_columns import columns_of, kind_of, names_graphs
from oofsg.readers.tables.table_graphs import SCHEMA, Rows
from oofsg.readers.tables.table_sources import (
    Table,
    is_frame,
    is_parquet,
    kind_of_text,
    no_table,
    open_table,
)

_OPTIONS = (
    *("vertex_label", "edge_label", "class_column"),
    *("id_column", "source_column", "target_column"),
)


def _read(
    openers: Sequence[Callable[[], Any]], context: ReadState, *, partitioned: bool = False
) -> Iterator[Item]:
    """Read tables as one database. Each opener gives an `InputFile` or a frame."""
    options = context.options
    # A single table may be a pipe, which can be opened only once.
    has_vertices = len(openers) > 1 and any(_kind(each(), context) == "vertex" for each in openers)
    kinds, lacking_class = set(), []
    with scratch_database(context.limits.scratch, SCHEMA, context.place) as database:
        rows = Rows(database, context)
        for opener in sorted(
            openers, key=lambda each: has_vertices and _kind(each(), context) == "edge"
        ):
            with open_table(opener(), context) as table:
                if not (kind := kind_of(table.header.cells, options)):
                    raise no_table(table.header)
                kinds.add(kind)
                if kind == "vertex" and len(openers) == 1:
                    break
                if len(openers) == 1 and _is_one_graph(table, options):
                    yield from one_graph.read([table], context)
                    return
                direction = table.direction_column() if kind == "edge" else None
                if direction is not None:
                    context.doubt_direction('The column "Type" was left out, and the edges were')
                columns = columns_of(
                    table.header, kind, options, has_vertices=has_vertices, direction=direction
                )
                if columns.graph_class is None:
                    lacking_class.append(table.header)
                if options.class_column is not None and len(lacking_class) == len(openers):
                    table.header.named(options.class_column, "--class-column")  # says what exists
                yield from rows.load(table, columns)
        if "edge" not in kinds:
            raise InputError(
                f"{context.place}: this is a table of vertices, or of edges whose ends need "
                "--source-column and --target-column. Give a vertex table and its edge table as "
                "the only two inputs, or put them in a folder of their own."
            )
        yield from rows.graphs(has_vertices=has_vertices, partitioned=partitioned)


def _is_one_graph(table: Table, options: ReadOptions) -> bool:
    """With --class-column the user has several graphs in mind, and is asked for their column."""
    return options.class_column is None and not names_graphs(table.header.cells, options)


def _kind(source: Any, context: ReadState) -> str | None:
    if isinstance(source, InputFile) and not is_parquet(source):
        return kind_of_text(source)
    with open_table(source, context) as table:
        return kind_of(table.header.cells, context.options)


def _is_table(file: InputFile) -> bool:
    return is_parquet(file) or kind_of_text(file) is not None


def _read_one(source: Any, context: ReadState) -> Iterator[Item]:
    return _read([lambda: source], context)


def _tables_in(folder: Folder) -> list[str]:
    """Spark and its like leave markers such as _SUCCESS beside the parts of a table."""
    return [name for name in folder.files if not name.startswith("_")]


def _is_folder_of_tables(folder: Folder) -> bool:
    names = _tables_in(folder)
    return bool(names) and all(_is_table(folder.open(name)) for name in names)


def _read_folder(folder: Folder, context: ReadState) -> Iterator[Item]:
    names = _tables_in(folder)
    if partitioned := bool(folder.open(names[0]).partition):
        with open_table(folder.open(names[0]), context) as first:
            is_one = _is_one_graph(first, context.options)
        if is_one and kind_of(first.header.cells, context.options) == "edge":
            return one_graph.read(_each_table(map(folder.open, names), context), context)
    return _read([partial(folder.open, name) for name in names], context, partitioned=partitioned)


def _each_table(files: Iterable[InputFile], context: ReadState) -> Iterator[Table]:
    for file in files:
        with open_table(file, context) as table:
            yield table


def is_pair(sources: Sequence[object], context: ReadState) -> bool:
    """Whether two sources are a vertex table and an edge table."""
    if context.options.format not in (None, "table") or not all(map(can_reopen, sources)):
        return False
    return {_kind(opened(source, context), context) for source in sources} == {"vertex", "edge"}


def can_reopen(source: object) -> bool:
    return os.path.isfile(source) if isinstance(source, str | os.PathLike) else is_frame(source)


def opened(source: Any, context: ReadState) -> Any:
    return source if is_frame(source) else InputFile.at(source, context)


def _read_pair(sources: Sequence[object], context: ReadState) -> Iterator[Item]:
    return _read([partial(opened, source, context) for source in sources], context)


def _recognises(file: InputFile) -> bool:
    # This format is tried last, so any other CSV file gets a message about the columns it lacks.
    return _is_table(file) or file.suffix in (".csv", ".tsv", *workbooks.SUFFIXES)


FORMAT = Format("edge tables", _recognises, _read_one, _OPTIONS, typed=True)
FOLDER = Format("edge tables", _is_folder_of_tables, _read_folder, _OPTIONS, typed=True)
PAIR: Format[Any] = Format("edge tables", lambda _: False, _read_pair, _OPTIONS, typed=True)
