"""Decides from a file's first lines whether it is an edge list, and finds its columns.

An edge list is recognised by its extension, or by an id that is both a source and a target in its
first 200 lines. A file that is the only input also counts if it has two numeric columns separated
by blanks.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from oofsg.readers.core.delimited import (
    DELIMITERS,
    SPACES,
    head_lines,
    heading_key,
    sample_rows,
)
from oofsg.readers.core.inputs import HEAD, InputFile
from oofsg.readers.core.limits import MAX_LABEL
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.spelling import SPREADSHEET_ERRORS
from oofsg.readers.tables.table_columns import kind_of, names_graphs
from oofsg.readers.tables.table_sources import header_of_text

SUFFIXES = (".edgelist", ".edges", ".edge", ".el", ".ncol")
_DATA = re.compile(r"[ \t,;](\{.*\})\s*$")  # networkx writes an edge's attributes as a dict
_OTHER_HEADINGS = {"id", "name", "label", "class", "graph", "graphid", "nodeid", "smiles"}
MOST_COLUMNS = 6  # of a list with no header; a wider one is more likely a matrix
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?|")
_PAIRED_HEADINGS = re.compile(r"(\D{3,})[1aA] \1[2bB]")  # such as protein1 and protein2
_STARTS_WITH_ERROR = re.compile(rf"(?:{'|'.join(map(re.escape, SPREADSHEET_ERRORS))})[\s,;|]")
_TWO_SIDES = re.compile(r"\s*%[ \t]*bip\b")  # as KONECT marks a bipartite network
_COUNTS = re.compile(r"(\d{1,18})[\s,;]+(\d{1,18})\s*")
_FEWEST_TO_PROVE = 10  # edges; with fewer, a first edge may equal the counts by chance


class Shape(NamedTuple):
    delimiter: str
    first_line: int  # of the edges
    headings: list[str]  # of a list with no header, "label" for a third column, or numbers
    rows: list[list[str]]  # a sample


def uncommented(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        if line.lstrip()[:1] in ("#", "%") and not _STARTS_WITH_ERROR.match(line):
            yield "\n"
        elif "#" in line and not without_dict(line)[1]:
            yield re.sub(r"\s#\s.*", "", line)
        else:
            yield line


def without_dict(line: str) -> tuple[str, str]:
    found = _DATA.search(line) if line.rstrip()[-1:] == "}" and len(line) < MAX_LABEL else None
    return (line[: found.start()] + "\n", found[1]) if found else (line, "")


def shape_of(sample: list[str], options: ReadOptions) -> Shape | None:
    sample = [without_dict(line)[0] for line in sample]
    for delimiter in DELIMITERS:
        if delimiter != SPACES and delimiter not in "".join(sample):
            continue
        numbered = sample_rows(sample, delimiter)
        if not numbered or any(len(cells) < 2 for _, cells in numbered[:-1] or numbered):
            continue
        line, first = numbered[0]
        rows = [cells for _, cells in numbered]
        # Headings such as u and v are vertices if they come again.
        if kind_of(first, options) == "edge" and not any(
            set(first[:2]) & set(row) for row in rows[1:]
        ):
            return Shape(delimiter, line + 1, first, rows[1:])
        width = max(index + 1 for index, cell in enumerate(first) if cell or index < 2)
        others = ["label"] if width == 3 else [str(number + 1) for number in range(2, width)]
        return Shape(delimiter, 0, ["", "", *others], rows)
    return None


def _shape_of_head(file: InputFile) -> Shape | None:
    return shape_of(list(uncommented(head_lines(file))), file.options)


def could_be(file: InputFile) -> bool:
    """Whether the file has the shape of an edge list, and is no table of several graphs."""
    if "\0" in file.head or (
        (found := header_of_text(file)) and names_graphs(found[1][1], file.options)
    ):
        return False
    layout = _shape_of_head(file)
    if not layout or layout.first_line:
        return layout is not None
    if _OTHER_HEADINGS.issuperset(map(heading_key, layout.rows[0][:2])):
        return False
    widths = set(map(len, layout.rows[:-1] or layout.rows))
    return len(widths) == 1 and widths.pop() <= MOST_COLUMNS


def is_evident(file: InputFile) -> bool:
    """Whether a header names the ends, or a target is also a source."""
    layout = _shape_of_head(file)
    if not layout or layout.first_line:
        return layout is not None
    pairs = [row[:2] for row in layout.rows if len(row) > 1]
    return not {source for source, _ in pairs}.isdisjoint(target for _, target in pairs)


def has_two_sides(file: InputFile) -> bool:
    return _TWO_SIDES.match(file.head) is not None


def counts_in(lines: Iterable[str]) -> tuple[int, int] | None:
    """The two whole numbers that the first line with any text is, if it is that."""
    found = _COUNTS.fullmatch(next(filter(str.strip, uncommented(lines)), "").lstrip())
    return (int(found[1]), int(found[2])) if found else None


def are_numbers_up_to(most: int, ids: Iterable[str]) -> bool:
    return all(each.isdecimal() and len(each) < 19 and int(each) <= most for each in ids)


def starts_with_counts(file: InputFile) -> bool:
    """Whether the first line evidently gives the numbers of vertices and edges, and is no edge."""
    if (
        file.suffix in SUFFIXES
        or has_two_sides(file)
        or not (counts := counts_in(head_lines(file)))
    ):
        return False
    lines = file.head.split("\n")[: -1 if len(file.magic) == HEAD else None]
    rows = [re.split(r"[\s,;]+", line.strip()) for line in uncommented(lines) if line.strip()][1:]
    ends = {cell for cells in rows for cell in cells[:2]}
    vertices, edges = counts
    if not rows or not are_numbers_up_to(vertices, ends):
        return False
    if len(file.magic) < HEAD and len(rows) != edges:
        return False
    if all(len(cells) > 2 for cells in rows):
        return len(rows) <= edges
    is_no_vertex = "0" in ends and str(vertices) not in ends and len(ends) == vertices > 2
    is_plain = edges >= _FEWEST_TO_PROVE or (is_no_vertex and not file.one_of_many)
    return len(file.magic) < HEAD and is_plain and all(len(cells) == 2 for cells in rows)


def recognises(file: InputFile) -> bool:
    if has_two_sides(file):
        return True
    if file.suffix in SUFFIXES:
        return could_be(file) or not header_of_text(file)
    return could_be(file) and (is_evident(file) if file.one_of_many else _is_evident_alone(file))


def has_header(file: InputFile) -> bool:
    """Whether a header names the ends. SNAP's comment that does so is none."""
    found = header_of_text(file)
    return found is not None and not found[1][1][0].startswith(("#", "%"))


def _is_evident_alone(file: InputFile) -> bool:
    """Whether a single file is plainly an edge list. One with a header is left to the tables."""
    layout = _shape_of_head(file)
    if not layout or layout.first_line or has_header(file):
        return False
    first, rows = layout.rows[0], layout.rows[1:]
    numeric = [
        bool(rows) and all(_NUMBER.fullmatch(row[at]) for row in rows if at < len(row))
        for at in range(len(first))
    ]
    if any(
        numbers and not _NUMBER.fullmatch(cell)
        for numbers, cell in zip(numeric, first, strict=True)
    ):
        return False
    recurs = any(set(first[:2]) & set(row[:2]) for row in rows)
    if not recurs and _PAIRED_HEADINGS.fullmatch(f"{first[0]} {first[1]}"):
        return False
    return is_evident(file) or (len(first) == 2 and all(numeric) and layout.delimiter in " \t")
