"""Rows of cells from delimited text, as people and spreadsheets save it.

Cells are parted by tabs, commas, semicolons, bars or spaces, and may be quoted. Title rows above
the header, empty rows, a repeated header and spaces around cells are passed over.
"""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import HEAD, InputFile
from oofsg.readers.core.limits import MAX_ROW
from oofsg.readers.core.plugin import quoted

SPACES = " "
"""As a delimiter, this stands for any run of white space."""

DELIMITERS = ("\t", ",", ";", "|", SPACES)
SAMPLE_LINES = 200
SAMPLE_CHARACTERS = 1 << 20
_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|(\S+)')

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells without the spaces around them."""


def rows_of(lines: Iterable[str], delimiter: str, name: str, first: int = 1) -> Iterator[Row]:
    """Yield the rows that are not empty. `first` is the number of the first line."""
    if delimiter == SPACES:
        for number, line in enumerate(lines, first):
            cells = [a or b for a, b in _SPACED_CELL.findall(line)] if '"' in line else line.split()
            if any(cells):
                yield number, cells
        return

    # The strict reader refuses the spaces that people leave after a closing quote.
    padded = re.compile(rf'(?<=[^" {delimiter}])" +(?=[{delimiter}\r\n]|$)')

    start, size = first, 0

    def bounded() -> Iterator[str]:
        nonlocal size
        for line in lines:
            size += len(line)
            if size > MAX_ROW:
                raise csv.Error(f"the row is longer than {MAX_ROW:,} characters")
            yield padded.sub('"', line) if '" ' in line else line

    reader = csv.reader(bounded(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                yield start, cells
            start, size = reader.line_num + first, 0
    except csv.Error as error:
        raise InputError(
            f"{name}:{start}: cannot split this row into cells ({error}). "
            "Check that each opening quote is closed at the end of its cell"
        ) from None


def take_sample(lines: Iterable[str]) -> tuple[list[str], Iterator[str]]:
    """The first lines, and all the lines again."""
    rest, sample, size = iter(lines), [], 0
    for line in islice(rest, SAMPLE_LINES):
        sample.append(line)
        if (size := size + len(line)) > SAMPLE_CHARACTERS:
            break
    return sample, chain(sample, rest)


def head_lines(file: InputFile) -> list[str]:
    """The first whole lines of a file that is yet to be read."""
    lines = file.head.split("\n", SAMPLE_LINES)
    if len(lines) > SAMPLE_LINES or (len(lines) > 1 and len(file.magic) == HEAD):
        lines.pop()
    return [line + "\n" for line in lines]


def sample_rows(sample: Sequence[str], delimiter: str) -> list[Row]:
    """The rows of a sample, as far as this delimiter makes sense of it."""
    rows: list[Row] = []
    with suppress(InputError):
        for row in rows_of(sample, delimiter, ""):
            rows.append(row)
    return rows


def heading_key(heading: str) -> str:
    """A heading without case, spaces and punctuation: `Graph ID` and `graph_id` are the same."""
    return re.sub(r"[\W_]+", "", heading.casefold())


@dataclass(frozen=True)
class Header:
    """The headings of a table, and the place to name in a message about them."""

    cells: Sequence[str]
    place: str

    def named(self, name: str, flag: str) -> int:
        """The column that the user named with `flag`."""
        if (column := self.find(name)) is None:
            raise InputError(
                f"{self.place}: there is no column {quoted(name)} for {flag}. {self.choices()}."
            )
        return column

    def find(self, name: str) -> int | None:
        """The column with this heading, or else with this number, counted from 1."""
        found = [i for i, cell in enumerate(self.cells) if cell == name]
        if heading_key(name):
            found = found or [
                i for i, cell in enumerate(self.cells) if heading_key(cell) == heading_key(name)
            ]
        if found:
            return self._only(found, "Rename all but one, or give its number")
        if name.isdecimal() and 1 <= int(name) <= len(self.cells):
            return int(name) - 1
        return None

    def evident(self, names: Collection[str], flag: str) -> int | None:
        """The one column whose heading is among `names`, if there is any."""
        found = [i for i, cell in enumerate(self.cells) if heading_key(cell) in names]
        way_out = f"Choose one with {flag}" if flag else "Rename all but one"
        return self._only(found, way_out) if found else None

    def choices(self) -> str:
        if any(self.cells):
            return f"The columns are {self.listed(range(len(self.cells)))}"
        return f"The table has no header, so give a column's number, 1 to {len(self.cells)}"

    def listed(self, columns: Iterable[int]) -> str:
        names = [quoted(self.cells[i]) if self.cells[i] else str(i + 1) for i in columns]
        return ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")

    def _only(self, found: list[int], way_out: str) -> int:
        if len(found) > 1:
            raise InputError(
                f"{self.place}: columns {self.listed(found)} could each be meant. {way_out}."
            )
        return found[0]


def find_header(
    sample: Sequence[str], is_header: Callable[[list[str]], bool]
) -> tuple[str, Row] | None:
    """The delimiter and the header row. Rows above that are a title."""
    for delimiter in DELIMITERS:
        rows = sample_rows(sample, delimiter)
        if row := next((row for row in rows if is_header(row[1])), None):
            return delimiter, row
    return None


def misfit(cells: list[str], width: int, needed: int) -> str | None:
    """Why a row's cells cannot be trusted to lie under their headings, if so."""
    if len(cells) < needed:
        return f"the row has {len(cells)} of the table's {width} cells"
    if len(cells) > width and any(cells[width:]):
        return (
            f"the row has {len(cells)} cells and the table {width}; "
            "a cell that holds the delimiter needs quotes"
        )
    return None
