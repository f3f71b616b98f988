"""Parquet, a row group at a time."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, BinaryIO

from oofsg.base.errors import need
from oofsg.writers.common import remarks
from oofsg.writers.table import GRAPHS, Column, around_graphs

if TYPE_CHECKING:
    from oofsg.writers.result import Result

LEAST_MEMORY = 256 * 10**6  # PyArrow takes 70 MB of it, and RDKit may be loaded too
GROUP_BYTES = 4 * 10**6  # of Arrow's arrays that are held before they are written

_WORKING_BYTES = 40 * 10**6  # for two such groups, and the levels and encoded pages of one
# Parquet cannot split a row. While one is encoded, each graph id in it has an offset, two levels
# and a pointer, and its text is there as Arrow's, in a growing page and compressed. The
# figures are fitted to peaks with 1.6 million ids of 5 letters and 800,000 of 28.
_BYTES_PER_ID, _COPIES_OF_AN_ID = 28, 3

if not find_spec("pyarrow"):  # loading it now would take its memory from the search
    need("pyarrow", "tables", "Writing Parquet")


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    import pyarrow as arrow
    from pyarrow import parquet

    from oofsg.writers import arrow_arrays

    ids, letters = run.longest_graph_list() if where else (0, 0)
    needed = max(_WORKING_BYTES, _BYTES_PER_ID * ids + _COPIES_OF_AN_ID * letters)
    run.set_aside(
        needed, "for Parquet with --where (JSON Lines needs less)" if where else "for Parquet"
    )
    before, after = around_graphs(run, where)
    fields = [(column.name, arrow_arrays.TYPES[column.kind]) for column in before + after]
    fields[len(before) : len(before)] = [(GRAPHS, arrow_arrays.TYPES["texts"])] * where
    said = "\n".join(remarks(run))
    schema = arrow.schema(fields, metadata={"oofsg": said} if said else None)
    numbers = [column.name for column in before + after if column.kind in ("integer", "real")]
    with parquet.ParquetWriter(
        stream,
        schema,
        compression="zstd",
        use_dictionary=False,  # it takes a third longer, and zstd finds the same repeats
        write_statistics=numbers,
        memory_pool=arrow.system_memory_pool(),  # Arrow's own allocator keeps what is freed
    ) as writer:
        _write_groups(writer, _batches(run, before, after, where), run.threads > 1)


def _write_groups(writer: Any, batches: Iterator[list[Any]], overlap: bool) -> None:
    """With `overlap`, a second thread encodes each row group while the next is gathered."""
    import pyarrow as arrow

    group: list[Any] = []
    size, encoding = 0, None

    def write(batches: list[Any]) -> None:
        writer.write_table(arrow.Table.from_batches(batches))

    with ThreadPoolExecutor(1, "oofsg") as encoder:
        for arrays in batches:
            group.append(arrow.RecordBatch.from_arrays(arrays, schema=writer.schema))
            del arrays
            size += group[-1].nbytes
            if size < GROUP_BYTES:
                continue
            if encoding:
                encoding.result()
            if overlap and size < 2 * GROUP_BYTES:  # there is room for only one long list of graphs
                encoding = encoder.submit(write, group)
            else:
                write(group)
            group, size = [], 0
        if encoding:
            encoding.result()
    if group:
        write(group)


def _batches(
    run: Result, before: list[Column], after: list[Column], where: bool
) -> Iterator[list[Any]]:
    """An array for each column."""
    from oofsg.matching.graph_lists import ended
    from oofsg.writers.arrow_arrays import array_of, graph_lists

    lists = run.graph_lists(ended, b"") if where else None
    for batch in run.batches():
        arrays = [array_of(column, batch) for column in before + after]
        if lists is None:
            yield arrays
            continue
        first = 0
        for graphs in map(graph_lists, lists(batch.ids)):
            some = [each.slice(first, len(graphs)) for each in arrays]
            first += len(graphs)
            yield [*some[: len(before)], graphs, *some[len(before) :]]
            del graphs
