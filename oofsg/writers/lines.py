"""Joins columns of text into lines in the kernel, so that no Python code runs for each pattern.

JSON Lines, CSV and t/v/e text with --where are written in this way.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, BinaryIO

from oofsg._kernel import Cells

if TYPE_CHECKING:
    from oofsg.matching.graph_lists import Lists

Piece = Cells | str
"""A part of each line. A string is the same in all."""


def joined(pieces: Iterable[Piece], rows: int) -> Cells:
    columns = [Cells([piece]) if isinstance(piece, str) else piece for piece in pieces]
    return Cells.joined(columns, rows, b"")


def write_around(stream: BinaryIO, before: Cells, lists: Iterable[Lists], after: Cells) -> None:
    """Each line has a cell of `before`, a pattern's list of graphs, and a cell of `after`."""
    first = 0
    for some in lists:
        rows = len(some) if isinstance(some, Cells) else 1
        among = array("I", range(first, first + rows))
        start, end = (each.picked(among) for each in (before, after))
        if isinstance(some, Cells):
            stream.write(joined([start, some, end], rows).letters())
        else:
            stream.write(start.letters())
            stream.writelines(some)
            stream.write(end.letters())
        first += rows
        del some  # it may hold on to a file of lists, which the next is to replace


def spelled(names: list[str], spell: Callable[[str], str], around: tuple[str, str]) -> list[str]:
    """Apply `spell` to each name. Most need only the texts `around` them, which one test shows."""
    start, end = around
    together = "".join(names)
    if all(names) and spell(together) == start + together + end:
        return [f"{start}{name}{end}" for name in names]
    return list(map(spell, names))
