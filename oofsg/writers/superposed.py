"""Writes the occurrences of geometric patterns as a PDB file, laid over each other.

Each occurrence is a model, which a viewer shows as a state, and has a remark that names its graph.
A point is a pseudo-atom that is named for its position in the pattern: P0, P1 and so on. Its
B-factor is its distance from the same point of the pattern's first occurrence. A point that is a
residue keeps its name and number.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.errors import UsageError

if TYPE_CHECKING:
    from oofsg.matching.matches import Matches
    from oofsg.matching.superposing import Occurrence

NOT_POINTS = "A PDB file holds the occurrences of --geometric patterns. Write csv or jsonl."

_RESIDUE = re.compile(r"([A-Z]{1,3}|[A-Z\d]{1,3}(?=_)|\d[A-Z\d]?[A-Z])_?(-\d{1,3}|\d{1,4})([A-Z]?)")
_REMARK = "REMARK 999 "
_COLUMNS = 80
_FARTHEST = 999.999  # A coordinate has eight columns.


def write(matches: Matches, stream: BinaryIO, limit: int | None) -> None:
    if not matches.are_of_points:
        raise UsageError(NOT_POINTS)
    for model, (pattern, occurrence) in enumerate(matches.superposed(limit), 1):
        lines = [f"MODEL {model:8d}", *_remarks(pattern, occurrence), *_atoms(occurrence), "ENDMDL"]
        stream.write("".join(f"{line:{_COLUMNS}}\n" for line in lines).encode())
    stream.write(f"{'END':{_COLUMNS}}\n".encode())


def _remarks(pattern: int, occurrence: Occurrence) -> list[str]:
    text = f"pattern {pattern} in {occurrence.graph}: {' '.join(occurrence.ids)}"
    text += f", rmsd {occurrence.rmsd:.2f}{', mirror image' * occurrence.is_mirrored}"
    in_ascii = text.encode("unicode_escape").decode()  # which also keeps a name on its line
    return [_REMARK + line for line in textwrap.wrap(in_ascii, _COLUMNS - len(_REMARK))]


def _atoms(occurrence: Occurrence) -> Iterator[str]:
    names = _residues(occurrence)
    for position, (point, name) in enumerate(zip(occurrence.points, names, strict=True)):
        if max(map(abs, point)) > _FARTHEST:
            raise UsageError(
                "These points lie more than 1,000 from their centre, which a PDB file cannot hold. "
                "Give their coordinates in a larger unit, or write csv with --embeddings."
            )
        place = "".join(f"{round(value, 3) + 0:8.3f}" for value in point)
        deviation = min(occurrence.deviations[position], 999)
        yield (
            f"HETATM{position + 1:5d}  P{position:<2} {name}   {place}  1.00{deviation:6.2f}"
            f"{'C':>12}"
        )


def _residues(occurrence: Occurrence) -> list[str]:
    """Columns 18 to 27 of each atom. Other points than residues are named for their labels."""
    found = [match.groups() for match in map(_RESIDUE.fullmatch, occurrence.ids) if match]
    if len({(int(number), code) for _, number, code in found}) < len(occurrence.ids):
        short = (re.sub(r"[^A-Z0-9]", "", label.upper())[:3] for label in occurrence.labels)
        found = [(name or "UNK", str(at), "") for at, name in enumerate(short, 1)]
    return [f"{name:>3} A{number:>4}{code:1}" for name, number, code in found]
