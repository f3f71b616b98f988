"""Excel workbooks. A sheet is turned into CSV text, so that whatever reads a table reads it."""

import csv
import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, TYPE_CHECKING

from oofsg.base.errors import InputError, need
from oofsg.readers.core.plugin import ReadState, printable, quoted
from oofsg.readers.core.streams import BLOCK, Blocks

if TYPE_CHECKING:
    from oofsg.readers.core.xlsx.parts import Workbook

SUFFIXES = (".xlsx", ".xlsm")
_PARTS = (b"xl/workbook.xml", b"xl/worksheets/", b"xl/theme/", b"xl/_rels/")


def is_workbook(head: bytes, suffix: str) -> bool:
    if not head.startswith(b"PK\x03\x04"):
        return False
    # A zip file of workbooks shows the names of their parts too, but starts with another.
    first = head[30:49].startswith((b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/"))
    return suffix in SUFFIXES or (first and any(part in head for part in _PARTS))


def has_several_sheets(path: str) -> bool:
    from oofsg.readers.core import zip_files

    if not os.path.isfile(path):  # A pipe can be read only once.
        return False
    try:
        with open(path, "rb") as file:
            return sum("xl/worksheets/sheet" in name for name, _ in zip_files.members(file)) > 1
    except (zip_files.BadZip, OSError):
        return False  # reading it will say what is wrong


def sheet_names(raw: Blocks, name: str, context: ReadState) -> list[str]:
    """The names of the sheets that are not empty."""
    with _opened(raw, name, context) as book:
        return _filled(book)


def as_csv(raw: Blocks, name: str, context: ReadState, wanted: str | None = None) -> Blocks:
    """The sheet called `wanted`, or else the first that is not empty."""
    from oofsg.readers.core.xlsx import sheets

    doubts: set[str] = set()

    def doubt(cell: str, text: str) -> None:
        if text not in doubts:
            doubts.add(text)
            context.doubt(f"{name}, sheet {quoted(titles[0])}, {printable(cell[:20])}: {text}")

    with _opened(raw, name, context) as book:
        titles = list(book.sheets) if wanted is None else [wanted]
        if len(titles) > 1 and len(titles := _filled(book)) > 1:
            context.doubt(f"Of the sheets of {name}, only {quoted(titles[0])} was read.")
        if not titles:
            return
        text, width, part = io.StringIO(), 0, book.sheets[titles[0]]
        text.write("\ufeff")  # so that --encoding does not apply
        writer = csv.writer(text)
        for cells in sheets.Sheet(book, part, doubt).rows(sheets.merges(book, part)):
            width = max(width, len(cells))
            writer.writerow(cells and cells + [""] * (width - len(cells)))
            if text.tell() > BLOCK:
                yield text.getvalue().encode(errors="replace")
                text.seek(0)
                text.truncate()
        yield text.getvalue().encode(errors="replace")


def _filled(book: "Workbook") -> list[str]:
    from oofsg.readers.core.xlsx.sheets import Sheet

    def has_cells(part: str) -> bool:
        return any(Sheet(book, part, lambda cell, text: None).rows({}))

    return [title for title, part in book.sheets.items() if has_cells(part)]


@contextmanager
def _opened(raw: Blocks, name: str, context: ReadState) -> Iterator["Workbook"]:
    import struct
    from xml.parsers.expat import ExpatError

    from oofsg.readers.core.xlsx.parts import BadWorkbook, Workbook
    from oofsg.readers.core.zip_files import BadZip

    def new_file() -> IO[bytes]:
        return files.enter_context(tempfile.TemporaryFile(dir=context.limits.scratch))

    need("openpyxl", "tables", "Reading an Excel workbook")
    broken = ExpatError, struct.error, OSError, ValueError, LookupError, OverflowError
    try:
        with ExitStack() as files:
            copy = new_file()
            copy.writelines(raw)
            copy.flush()
            yield Workbook(copy, new_file)
    except (BadWorkbook, BadZip, *broken) as error:
        cause = printable(str(error)[:200])
        raise InputError(
            f"{name}: the workbook cannot be read ({cause}). Save it as CSV."
        ) from None
