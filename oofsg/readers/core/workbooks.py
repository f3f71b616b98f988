"""Excel workbooks. A sheet is turned into CSV text, so that whatever reads a table reads it.

A formula is read as its saved result. If every sheet is a vertex or edge table, they are one
database. Otherwise the first that is not empty is read, with a warning if there are more.
"""

import csv
import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from oofsg.base.errors import Error, InputError, need
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import ReadState, printable, quoted
from oofsg.readers.core.streams import BLOCK, Blocks

SUFFIXES = (".xlsx", ".xlsm")
_PARTS = (b"xl/workbook.xml", b"xl/worksheets/", b"xl/theme/", b"xl/_rels/")
_EXPANSION = 5  # bytes of memory for a byte of the parts that openpyxl holds whole


def is_workbook(head: bytes, suffix: str) -> bool:
    if not head.startswith(b"PK\x03\x04"):
        return False
    # A zip file of workbooks shows the names of their parts too, but starts with another.
    first = head[30:49].startswith((b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/"))
    return suffix in SUFFIXES or (first and any(part in head for part in _PARTS))


def has_several_sheets(path: str) -> bool:
    import zipfile

    try:
        with zipfile.ZipFile(path) as book:
            return sum(name.startswith("xl/worksheets/sheet") for name in book.namelist()) > 1
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False  # reading it will say what is wrong


def sheet_names(raw: Blocks, name: str, context: ReadState) -> list[str]:
    """Those of the sheets that are not empty."""
    with _opened(raw, name, context) as sheets:
        return list(sheets)


def as_csv(raw: Blocks, name: str, context: ReadState, wanted: str | None = None) -> Blocks:
    """The sheet called `wanted`, or else the first that is not empty."""
    with _opened(raw, name, context) as sheets:
        if not sheets:
            return
        if wanted is None and len(sheets) > 1:
            context.note(f"Of the sheets of {name}, only {quoted(next(iter(sheets)))} was read.")
        text, width = io.StringIO(), 0
        text.write("\ufeff")  # so that --encoding does not apply
        writer = csv.writer(text)
        for row in sheets[wanted or next(iter(sheets))].values:
            cells = ["" if value is None else str(value) for value in row]
            width = max(width, len(cells))
            writer.writerow(cells + [""] * (width - len(cells)))
            if text.tell() > BLOCK:
                yield text.getvalue().encode(errors="replace")
                text.seek(0)
                text.truncate()
        yield text.getvalue().encode(errors="replace")


@contextmanager
def _opened(raw: Blocks, name: str, context: ReadState) -> Iterator[dict[str, Any]]:
    import zipfile

    openpyxl = need("openpyxl", "tables", "Reading an Excel workbook")
    try:
        with tempfile.TemporaryFile(dir=context.limits.scratch) as copy:
            copy.writelines(raw)
            parts = zipfile.ZipFile(copy).infolist()
            held = sum(
                part.file_size
                for part in parts
                if part.filename.endswith(".xml") and "/worksheets/" not in part.filename
            )
            if held * _EXPANSION > context.limits.memory:
                raise too_large(name, "the text of this workbook")
            with warnings.catch_warnings(action="ignore"):  # they are about styles
                book = openpyxl.load_workbook(copy, read_only=True, data_only=True)
            with closing(book):
                for sheet in book.worksheets:
                    sheet.reset_dimensions()  # some programs state too few rows
                yield {sheet.title: sheet for sheet in book.worksheets if _has_cells(sheet)}
    except Error:
        raise
    except Exception as error:  # openpyxl has no base class for the faults of a file
        cause = printable(str(error)[:200])
        raise InputError(
            f"{name}: the workbook cannot be read ({cause}). Save it as CSV."
        ) from None


def _has_cells(sheet: Any) -> bool:
    return any(value is not None for row in sheet.values for value in row)
