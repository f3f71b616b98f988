"""Writes the counts of `oofsg match --orbits`: how often each vertex lies at each orbit.

The output is a table, or a sparse matrix of vertices by orbits. `matching/orbits.py` says what an
orbit is.
"""

from __future__ import annotations

import shutil
import zipfile
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from oofsg.base.machine import spool
from oofsg.writers.common import IDS_AT_A_TIME, chunks, to_json
from oofsg.writers.jsonl import encoded
from oofsg.writers.matrices import add_array, parts_of

if TYPE_CHECKING:
    from oofsg.matching.orbit_table import OrbitTable


def write_csv(table: OrbitTable, stream: BinaryIO, name_cell: Callable[[str], str]) -> None:
    quoted = lru_cache(4)(name_cell)
    stream.write(b"pattern,graph,orbit,vertex,occurrences\n")
    lines = (
        f"{number},{quoted(graph)},{orbit},{quoted(vertex)},{count}\n"
        for number, graph, (orbit, vertex, count) in table.rows()
    )
    stream.writelines("".join(some).encode() for some in chunks(lines, IDS_AT_A_TIME // 8))


def write_jsonl(table: OrbitTable, stream: BinaryIO) -> None:
    quoted = lru_cache(4)(to_json)
    lines = (
        f'{{"pattern":{number},"graph":{quoted(graph)},"orbit":{orbit},'
        f'"vertex":{quoted(vertex)},"occurrences":{count}}}\n'
        for number, graph, (orbit, vertex, count) in table.rows()
    )
    stream.writelines(encoded("".join(some)) for some in chunks(lines, IDS_AT_A_TIME // 8))


def write_mtx(table: OrbitTable, stream: BinaryIO) -> None:
    """Matrix Market. A comment names each column as a pattern's id and an orbit."""
    with spool() as body:
        cells = 0
        for rows, columns, values in table.cells():
            cells += len(rows)
            triples = zip((rows + 1).tolist(), (columns + 1).tolist(), values.tolist(), strict=True)
            body.writelines(b"%d %d %d\n" % each for each in triples)
        stream.write(b"%%MatrixMarket matrix coordinate integer general\n")
        stream.writelines(
            b"%% column %d: pattern %d, orbit %d\n" % (at, *column)
            for at, column in enumerate(table.columns, 1)
        )
        stream.write(b"%d %d %d\n" % (*table.shape, cells))
        body.seek(0)
        shutil.copyfileobj(body, stream)


def write_npz(table: OrbitTable, stream: BinaryIO) -> None:
    """What `scipy.sparse.save_npz` writes for CSR, with the names of the rows and columns added."""
    vertices, orbits = table.shape
    starts = np.zeros(vertices + 1, np.int64)
    with spool() as all_columns, spool() as all_values:
        for rows, columns, values in table.cells():
            np.add.at(starts, rows + 1, 1)
            all_columns.write(columns.astype("i").tobytes())
            all_values.write(values.tobytes())
        cells = int(starts.sum())
        start_type = "i" if cells < 2**31 else "q"
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            add = partial(add_array, archive)
            add("format", "S3", (), [b"csr"])
            add("_is_array", "?", (), [b"\1"])
            add("shape", "q", (2,), [np.array(table.shape, "q").tobytes()])
            add("indptr", start_type, starts.shape, [starts.cumsum().astype(start_type).tobytes()])
            add("indices", "i", (cells,), parts_of(all_columns))
            add("data", "q", (cells,), parts_of(all_values))
            for at, name in enumerate(("patterns", "orbits")):
                add(name, "q", (orbits,), [np.array([c[at] for c in table.columns], "q").tobytes()])
            _add_vertex_names(archive, table)


def _add_vertex_names(archive: zipfile.ZipFile, table: OrbitTable) -> None:
    for at, name in enumerate(("graphs", "vertices")):
        lengths = (len(pair[at]) for pairs in table.vertex_names() for pair in pairs)
        longest = max(1, max(lengths, default=1))
        padded = (
            np.array([pair[at] for pair in some], f"U{longest}").tobytes()
            for pairs in table.vertex_names()
            for some in chunks(pairs, 2**18 // longest + 1)
        )
        add_array(archive, name, f"U{longest}", table.shape[:1], padded)
