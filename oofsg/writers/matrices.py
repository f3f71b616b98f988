"""A sparse matrix of graphs by patterns, written a column at a time."""

from __future__ import annotations

import shutil
import zipfile
from array import array
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO, TYPE_CHECKING, BinaryIO

import numpy as np

from oofsg.base.machine import spool
from oofsg.writers.common import IDS_AT_A_TIME, chunks

if TYPE_CHECKING:
    from oofsg.matching.matches import Matches


def write_mtx(matches: Matches, stream: BinaryIO, counts: bool) -> None:
    """Matrix Market. Its header holds the number of cells, so they wait in a temporary file."""
    with spool() as body:
        cells = 0
        for column, rows, values in matches.cells(counts):
            cells += len(rows)
            middle = f" {column + 1} "
            pairs = zip(rows, values or [1] * len(rows), strict=True)
            body.write("".join([f"{row + 1}{middle}{value}\n" for row, value in pairs]).encode())
        stream.write(b"%%MatrixMarket matrix coordinate integer general\n")
        stream.write(b"%d %d %d\n" % (*matches.shape, cells))
        body.seek(0)
        shutil.copyfileobj(body, stream)


def write_npz(matches: Matches, stream: BinaryIO, counts: bool) -> None:
    """What `scipy.sparse.save_npz` writes for CSC, with the ids of the rows and columns added."""
    graphs, patterns = matches.shape
    row_type, value_type = "i" if graphs < 2**31 else "q", "q" if counts else "i"
    with spool() as rows, spool() as values, spool() as starts:
        cells = columns = 0
        for column, some_rows, some_values in matches.cells(counts):
            starts.write(array("q", [cells]) * (column + 1 - columns))
            cells, columns = cells + len(some_rows), column + 1
            rows.write(array(row_type, some_rows))
            values.write(array("q", some_values) if counts else array("i", [1]) * len(some_rows))
        starts.write(array("q", [cells]) * (patterns + 1 - columns))
        # scipy takes the wider of the two index types, and many estimators refuse 64 bits.
        start_type = "i" if cells < 2**31 else "q"
        narrowed = (np.frombuffer(part, "q").astype(start_type) for part in parts_of(starts))
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            add = partial(add_array, archive)
            add("format", "S3", (), [b"csc"])
            add("_is_array", "?", (), [b"\1"])
            add("shape", "q", (2,), [array("q", matches.shape).tobytes()])
            add("indptr", start_type, (patterns + 1,), (part.tobytes() for part in narrowed))
            add("indices", row_type, (cells,), parts_of(rows))
            add("data", value_type, (cells,), parts_of(values))
            _add_ids(archive, matches)


def _add_ids(archive: zipfile.ZipFile, matches: Matches) -> None:
    graphs, patterns = matches.shape
    ids = (array("q", some).tobytes() for some in chunks(matches.pattern_ids(), IDS_AT_A_TIME))
    add_array(archive, "patterns", "q", (patterns,), ids)
    lengths = (len(name) for names in matches.graph_ids() for name in names)
    longest = max(1, max(lengths, default=1))
    padded = (
        np.array(some, f"U{longest}").tobytes()
        for names in matches.graph_ids()
        for some in chunks(names, 2**18 // longest + 1)
    )
    add_array(archive, "graphs", f"U{longest}", (graphs,), padded)


def add_array(
    archive: zipfile.ZipFile, name: str, dtype: str, shape: tuple[int, ...], parts: Iterable[bytes]
) -> None:
    header = {"descr": np.dtype(dtype).str, "fortran_order": False, "shape": shape}
    with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
        np.lib.format.write_array_header_1_0(file, header)
        file.writelines(parts)


def parts_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, 2**20), b"")
