"""The rows of one sheet, as the texts that a person sees in it.

A whole number has no `.0`, and a formula is its saved result. Cells that are merged down a column
all have the value of the first.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

from oofsg.readers.core.limits import MAX_MERGES, MAX_ROW
from oofsg.readers.core.xlsx.parts import BadWorkbook, Handler, Workbook

_MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)["']""")
_MOST_COLUMNS = 18_278  # the last is ZZZ
_EXACT = 2**53  # a float of at least this size may not be the whole number that was typed


@lru_cache(1024)
def _column(letters: str) -> int:
    """Counted from 0."""
    number = 0
    for letter in letters[:4].upper().replace("$", ""):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def merges(book: Workbook, part: str) -> dict[int, list[int]]:
    """For each row in which merged cells start, the first column, width and last row of each.

    They are listed after all the rows, so this takes a pass of its own, which parses nothing.
    """
    found, count, rest = defaultdict[int, list[int]](list), 0, b""
    for block in book.blocks(part):
        text, end = rest + block, 0
        for match in _MERGE.finditer(text) if b"mergeCell" in text else ():
            first, last = _column(match[1].decode()), _column(match[3].decode())
            found[int(match[2])] += first, last - first + 1, int(match[4])
            end, count = match.end(), count + 1
        if count > MAX_MERGES:
            raise BadWorkbook(f"a sheet has more than the limit of {MAX_MERGES:,} merged ranges")
        rest = text[max(end, len(text) - 200) :]
    return found


class Sheet(Handler):
    def __init__(self, book: Workbook, part: str, doubt: Callable[[str, str], None]) -> None:
        """`doubt` hears of a cell, and of what may be wrong with it."""
        super().__init__()
        self._book, self._part, self._doubt = book, part, doubt
        # A shared text is looked up only as its row is taken, since many cells may repeat it.
        self._rows: list[tuple[int, dict[int, str | int]]] = []
        self._cells: dict[int, str | int] = {}
        self._cell: dict[str, str] = {}
        self._row = self._row_letters = 0
        self._column = -1
        self._has_formula = self._is_phonetic = False

    def rows(self, merged: dict[int, list[int]]) -> Iterator[list[str]]:
        """An empty row stands for each that the file leaves out, so that lines count as rows do."""
        above: dict[int, tuple[int, str]] = {}  # by column: the last row of a merge, and its value
        done = 0
        for _ in self.parse(self._book.blocks(self._part)):
            for number, values in self._rows:
                yield from ([] for _ in range(min(number - done - 1, 1 << 20)))
                done, cells = number, self._texts(values)
                for column, (last, text) in list(above.items()) if cells else ():
                    if number > last:
                        del above[column]
                    else:
                        cells += [""] * (column + 1 - len(cells))
                        cells[column] = cells[column] or text
                starts = iter(merged.get(number, ()))
                for column, width, last in zip(starts, starts, starts, strict=True):
                    if last > number and column < len(cells):
                        above[column] = last, cells[column]
                    if width > 1 and len(values) > 2:
                        self._doubt(f"row {number}", ACROSS)
                yield cells
            self._rows.clear()

    def _texts(self, values: dict[int, str | int]) -> list[str]:
        cells, letters = [""] * (max(values, default=-1) + 1), 0
        for column, value in values.items():
            cells[column] = value if isinstance(value, str) else self._book.text(value)
            letters += len(cells[column])
            _check_row(letters)
        return cells

    def start(self, tag: str, xml: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._has_formula = xml, False
            name = xml.get("r")
            self._column = _column(name.rstrip("0123456789")) if name else self._column + 1
        elif tag == "v":
            self.is_gathering = self._cell.get("t") != "inlineStr"
        elif tag == "t":
            self.is_gathering = self._cell.get("t") == "inlineStr" and not self._is_phonetic
        elif tag == "row":
            self._row = int(float(xml["r"])) if "r" in xml else self._row + 1
            self._column, self._row_letters = -1, 0
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._is_phonetic = True

    def end(self, tag: str) -> None:
        if tag == "c":
            text, kind = self.taken(), self._cell.get("t", "n")
            if self._has_formula:
                self._check_result(text, kind)
            if text:
                if not 0 <= self._column < _MOST_COLUMNS:
                    raise BadWorkbook("a cell is in no column")
                self._row_letters += len(text)
                _check_row(self._row_letters)
                self._cells[self._column] = int(text) if kind == "s" else self._shown(text, kind)
        elif tag == "row":
            self._rows.append((self._row, self._cells))
            self._cells = {}
        elif tag == "rPh":
            self._is_phonetic = False

    def _check_result(self, text: str, kind: str) -> None:
        """A program that cannot calculate saves no result, or 0 and a wish to be recalculated."""
        is_placeholder = text == "0" and self._book.is_to_be_calculated
        if is_placeholder or (not text and kind != "str"):
            self._doubt(self._cell.get("r", f"row {self._row}"), UNSAVED)

    def _shown(self, text: str, kind: str) -> str:
        if kind == "b":
            return str(text in ("1", "true"))
        if kind not in ("n", "d"):
            return text
        if kind == "d" or self._cell.get("s", "0") in self._book.dates:
            return self._date(text, kind)
        if text.isdecimal():
            return str(int(text))
        number = float(text)
        return str(int(number) if number.is_integer() and abs(number) < _EXACT else number)

    def _date(self, text: str, kind: str) -> str:
        from openpyxl.utils import datetime

        if kind == "d":
            return str(datetime.from_ISO8601(text))
        epoch = datetime.MAC_EPOCH if self._book.counts_from_1904 else datetime.WINDOWS_EPOCH
        try:
            is_duration = self._book.dates[self._cell.get("s", "0")]
            return str(datetime.from_excel(float(text), epoch, timedelta=is_duration))
        except (OverflowError, ValueError):
            return "#VALUE!"


def _check_row(letters: int) -> None:
    if letters > MAX_ROW:
        raise BadWorkbook(f"a row is longer than the limit of {MAX_ROW:,} characters")


UNSAVED = (
    "formulas such as this have no saved result, and were read as empty or as 0. "
    "Open the workbook in a spreadsheet program, and save it again."
)
ACROSS = "cells are merged across columns, and their value was read in the first column only."
