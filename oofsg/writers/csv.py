"""Writes patterns as CSV that a spreadsheet cannot misread.

Labels and graph ids appear only inside brackets, so none turns into a formula, a number or a date.
Where a cell could still be misread, an apostrophe is inserted. That happens before a class in
`odds_class` that looks like a formula, and before the code of a single vertex such as `(01)`, which
would be read as -1. It also happens before `=`, `+`, `-` or `@` where a spreadsheet that is set to
another separator would start a new cell.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, BinaryIO

from oofsg.writers.common import to_json
from oofsg.writers.table import GRAPHS, Kind, around_graphs
from oofsg.writers.table_text import Style, write_rows

if TYPE_CHECKING:
    from oofsg.writers.result import Result

# A spreadsheet set to another separator starts a new cell after it, in spite of the quotes.
_FORMULA_START = re.compile(r"(?<=[;\t\r\n])(?=[ \"]*[=+\-@])")
# The code of a single vertex, such as (01), is how accountants write a negative number.
_NEGATIVE = re.compile(r"\([^(),]*\d[^(),]*\)")
_FORMULA = re.compile(r"(?![+-]\d+\Z)\s*[=+\-@]")  # a class such as -1 is harmless


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    columns, later = around_graphs(run, where)
    names = [column.name for column in columns] + [GRAPHS] * where
    names += [column.name for column in later]
    header = (name if name.isidentifier() else cell("text", name) for name in names)
    stream.write(f"{','.join(header)}\n".encode())
    style = Style(
        start="",
        end="\n",
        key=lambda name: "",
        missing="",
        cells=lambda kind, values: [cell(kind, value) for value in values],
        escape_text=_escaped_text,
        escape_json=_escaped_json,
        list_quote='"',
    )
    write_rows(run, stream, where, style)


def cell(kind: Kind, value: Any) -> str:
    if value is None:
        return ""
    if kind == "text":
        misread = _NEGATIVE.fullmatch(value) or _FORMULA.match(value)
        return '"' + "'" * bool(misread) + _escaped_text(value) + '"'
    if kind in ("texts", "reals", "ranges"):
        return f'"{_escaped_json(to_json(value))}"'
    return str(value).lower()


def _escaped_text(text: str) -> str:
    return _FORMULA_START.sub("'", text).replace('"', '""')


def _escaped_json(text: str) -> str:
    return text.replace(";", "\\u003b").replace('"', '""')
