"""Finds the layout of a table of SMILES from its first lines: its delimiter, header and column.

The column is the one headed `smiles`, else one whose heading contains that word, else the one that
holds mostly SMILES. An InChI counts as a SMILES here, unless the table has both. Lines that start
with `#` are comments, unless the line of every molecule starts so.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from oofsg.base.errors import InputError
from oofsg.readers.chem.molecule import INCHI
from oofsg.readers.core.delimited import DELIMITERS, SPACES, Header, Row, heading_key, sample_rows
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.tables.table_columns import kind_of

# Only the alphabet of SMILES, so that a table can be recognised without RDKit.
_ATOM = r"\[\d*[A-Za-z*#][^\[\]\s,;]*\]|Cl|Br|[BCNOSPFIbcnosp*]"
_SMILES = re.compile(rf"(?:{_ATOM})(?:{_ATOM}|[-=#$:/\\().%~<>\d])*+(?: +\|.*\|)?|{INCHI}1\S+")
_USUAL_HEADING = re.compile(
    r"(canonical|can|iso|isomeric|cx|std|standardi[sz]ed|parent|rdkit|connectivity|absolute)?"
    r"smiles?(string)?|smi|mol|molecule|structure|pubchem[a-z]*smiles|(standard|std|pubchemiupac)?inchi"
)
# PubChem gives each molecule with and without stereochemistry, and the graph is the same.
_SAME_MOLECULE = re.compile(r"(pubchem(openeye)?)?(iso|isomeric|can|canonical|connectivity)smiles")
_MAIN_HEADINGS = {"smiles", "inchi"}
_SHORT = 3  # codes such as "CI", "N" or "C1" are SMILES by accident


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: Header  # of empty cells if the table has none
    first_line: int  # of the data
    column: int
    doubt: str | None = None  # a guess that the user should hear of
    hash_names: bool = False  # whether rows start with names such as #12


def looks_like_smiles(cell: str) -> bool:
    return _SMILES.fullmatch(cell) is not None


def is_hash_name(cell: str) -> bool:
    return cell.startswith("#") and bool(cell[1:2].strip("# \t"))


def holds_smiles(sample: Sequence[str], options: ReadOptions) -> bool:
    """Whether a text that declares no format is evidently a table of SMILES, and not of edges."""
    _, rows = _best_split(sample)
    for _, cells in rows:
        if any(len(cell) > _SHORT and looks_like_smiles(cell) for cell in cells):
            break  # the header is above, and words such as "from" and "to" are data
        if kind_of(cells, options) and "inchi" not in map(heading_key, cells):
            return False
    if any(heading_key(cell) == "smiles" for _, cells in rows[:1] for cell in cells):
        return True
    return any(
        _heading_row(rows, column, None) or _longest(rows, column) > _SHORT
        for column in _candidates(rows)
    )


def find_layout(sample: Sequence[str], name: str, wanted: str | None) -> Layout | None:
    """The layout of a table from its first lines; None if they are empty."""
    delimiter, rows = _best_split(sample)
    if not rows:
        return None
    width = _usual_width(rows)
    column, heading = _by_heading(rows, name, wanted)
    if column is None:
        column = _by_content(rows, Header([""] * width, f"{name}:{rows[0][0]}"), wanted)
    first = next((i for i, (_, cells) in enumerate(rows) if _has_smiles(cells, column)), 0)
    above = [row for row in rows[:first] if not _is_comment(row[1], column)]
    doubt, hash_names = None, _has_hash_names(rows)
    if heading is None and above and len(above[-1][1]) > column:
        heading = above[-1]
    if heading is None:
        if above:
            doubt = f"{name}:{above[-1][0]}: no SMILES up to this line, so it is taken for a title"
        return Layout(
            delimiter, Header([""] * width, name), rows[first][0], column, doubt, hash_names
        )
    line, cells = heading
    if not _USUAL_HEADING.fullmatch(heading_key(cells[column])) and not _is(cells[column], wanted):
        doubt = f'{name}:{line}: "{cells[column][:40]}" is taken for a heading, not a molecule'
    return Layout(delimiter, Header(cells, f"{name}:{line}"), line + 1, column, doubt, hash_names)


def _is_comment(cells: list[str], column: int) -> bool:
    return cells[0].startswith("#") and not _has_smiles(cells, column)


def _has_hash_names(rows: list[Row]) -> bool:
    """Names start with # if no molecule's row does without. Otherwise that marks a comment."""
    firsts = [cells[0] for _, cells in rows if any(map(looks_like_smiles, cells))]
    return all(cell.startswith("#") for cell in firsts)


def _rows_in_use(sample: Sequence[str], delimiter: str) -> list[Row]:
    """Without the molecules that are commented out. Another comment may be the header."""
    rows = sample_rows(sample, delimiter)
    names = _has_hash_names(rows)
    rows = [
        (line, cells)
        for line, cells in rows
        if not (cells[0].startswith("#") and any(map(looks_like_smiles, cells)))
        or (names and is_hash_name(cells[0]))
        or not _MAIN_HEADINGS.isdisjoint(map(heading_key, cells))
    ]
    if delimiter == SPACES:  # in "# smiles name", the mark heads no column
        width = max((len(cells) for _, cells in rows if cells[0] != "#"), default=0)
        for _, cells in rows:
            if cells[0] == "#" and len(cells) > 1 and len(cells) != width:
                cells[:2] = ["#" + cells[1]]
    return rows


def _best_split(sample: Sequence[str]) -> tuple[str, list[Row]]:
    """The delimiter that puts most SMILES into one column."""
    filled = [line for line in sample if line.strip()]
    splits = [
        (delimiter, _rows_in_use(sample, delimiter))
        for delimiter in DELIMITERS
        if delimiter == SPACES or 2 * sum(delimiter in line for line in filled) >= len(filled)
    ]
    for delimiter, rows in splits[:-1]:  # a header settles it, however broken the rows are
        if any(
            len(cells) > 1 and _MAIN_HEADINGS & set(map(heading_key, cells)) for _, cells in rows
        ):
            return delimiter, rows
    delimiter, rows = max(splits, key=lambda split: _merit(split[1]))
    spaced = [cells for _, cells in rows if len(cells) > 1 and not cells[0].startswith("#")]
    if (
        delimiter == SPACES
        and len(rows) > 1
        and spaced == [rows[0][1]]
        and "smiles" in map(heading_key, spaced[0][1:])
    ):
        return "\t", sample_rows(sample, "\t")  # one column, headed "Canonical SMILES"
    return delimiter, rows


def _merit(rows: list[Row]) -> tuple[int, int]:
    """An InChI holds commas and semicolons, and still looks like one when it is cut at them."""
    inchis = (cell for _, cells in rows for cell in cells if cell.startswith(INCHI))
    return max(_counts(rows).values(), default=0), sum(map(len, inchis))


def _by_heading(rows: list[Row], name: str, wanted: str | None) -> tuple[int | None, Row | None]:
    columns = range(max(len(cells) for _, cells in rows))
    found = {column: row for column in columns if (row := _heading_row(rows, column, wanted))}
    if not found:
        return None, None
    row = min(found.values(), key=lambda row: _unlikeness(rows, row))
    header = Header(row[1], f"{name}:{row[0]}")
    if wanted is not None:
        return header.named(wanted, "--smiles-column"), row
    column = header.evident({"smiles"}, "--smiles-column")
    if column is None:
        names = {heading_key(row[1][column]) for column in found if found[column] is row}
        if all(map(_SAME_MOLECULE.fullmatch, names)):
            names = {min(names)}
        column = header.evident(names, "--smiles-column")
    return column, row


def _heading_row(rows: list[Row], column: int, wanted: str | None) -> Row | None:
    """The row that names this column as the one of SMILES. A title may mention SMILES as well."""
    first = next((i for i, (_, cells) in enumerate(rows) if _has_smiles(cells, column)), None)
    named = []
    for row in rows if first is None else rows[: first + 1]:
        cell = row[1][column] if column < len(row[1]) else ""
        if wanted is not None:
            if _is(cell, wanted) and not wanted.isdecimal():
                named.append(row)
        elif heading_key(cell) == "smiles" or (first is not None and "smiles" in heading_key(cell)):
            named.append(row)
    return min(named, key=lambda row: _unlikeness(rows, row), default=None)


def _by_content(rows: list[Row], numbers: Header, wanted: str | None) -> int:
    if wanted is not None:
        if wanted.isdecimal():
            return numbers.named(wanted, "--smiles-column")
        line, cells = min(rows, key=lambda row: _unlikeness(rows, row))
        raise InputError(
            f'{numbers.place}: there is no column "{wanted}" for --smiles-column. '
            f"Line {line} has {Header(cells, '').listed(range(len(cells)))}"
        )
    columns = _candidates(rows)
    columns = [column for column in columns if _longest(rows, column) > _SHORT] or columns
    columns = [column for column in columns if not _holds_inchi(rows, column)] or columns
    if len(columns) > 1:
        raise InputError(
            f"{numbers.place}: columns {', '.join(str(column + 1) for column in columns)} "
            "all look like SMILES. Choose one with --smiles-column"
        )
    if not columns:
        raise InputError(
            f"{numbers.place}: no column is headed SMILES or holds mostly SMILES. "
            "Give its heading or number with --smiles-column"
        )
    return columns[0]


def _candidates(rows: list[Row]) -> list[int]:
    """The columns that are mostly SMILES from their first one on."""
    counts, found = _counts(rows), []
    for column, count in sorted(counts.items()):
        first = next(i for i, (_, cells) in enumerate(rows) if _has_smiles(cells, column))
        below = sum(not _is_comment(cells, column) for _, cells in rows[first:])
        if 2 * count >= below and 2 * count > max(counts.values()) and first <= 10 + count:
            found.append(column)
    return found


def _counts(rows: list[Row]) -> Counter[int]:
    return Counter(
        i for _, cells in rows for i, cell in enumerate(cells) if looks_like_smiles(cell)
    )


def _longest(rows: list[Row], column: int) -> int:
    """The most letters in a SMILES of this column. Ids such as C00031 have few."""
    cells = [cells[column] for _, cells in rows if _has_smiles(cells, column)]
    return max(sum(not character.isdigit() for character in cell) for cell in cells)


def _holds_inchi(rows: list[Row], column: int) -> bool:
    return any(cells[column].startswith(INCHI) for _, cells in rows if column < len(cells))


def _has_smiles(cells: list[str], column: int) -> bool:
    return column < len(cells) and looks_like_smiles(cells[column])


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(cells) for _, cells in reversed(rows)).most_common(1)[0][0]


def _unlikeness(rows: list[Row], row: Row) -> int:
    """How far a row is from having one heading for each column."""
    return abs(sum(map(bool, row[1])) - _usual_width(rows))


def _is(cell: str, wanted: str | None) -> bool:
    return wanted is not None and (cell == wanted or heading_key(cell) == heading_key(wanted) != "")
