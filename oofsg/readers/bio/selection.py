"""Which residues --residues and --near-ligand keep. A residue must satisfy both."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from oofsg.base.errors import UsageError
from oofsg.readers.bio import residues
from oofsg.readers.bio.contacts import Point, Residue
from oofsg.readers.core.plugin import quoted

ANY_LIGAND = "ANY"

_RANGE = re.compile(r"(-?\d{1,9})(?: *[-–] *(-?\d{1,9}))?")
_WITH_INSERTION_CODE = re.compile(r"-?\d+[A-Z]")
_LISTED = 20


def _items(text: str) -> list[str]:
    return [item.strip().upper() for item in text.split(",")]


class ResidueList:
    """The value of --residues: names, letters, classes, numbers and ranges. Any of them may fit."""

    def __init__(self, text: str) -> None:
        self._ranges: list[range] = []
        self._numbers: set[str] = set()  # with insertion codes
        self._letters: set[str] = set()
        self._names: set[str] = set()  # of modified residues, which stand only for themselves
        for item in _items(text):
            if not self._add(item):
                raise UsageError(
                    f"--residues does not know {quoted(item)}. It takes names, letters, classes, "
                    "numbers and rising ranges, joined by commas: CYS,H,aromatic,57,190-200."
                )

    def _add(self, item: str) -> bool:
        import gemmi

        if found := _RANGE.fullmatch(item):
            self._ranges.append(range(int(found[1]), int(found[2] or found[1]) + 1))
            return bool(self._ranges[-1])
        nucleotide = f"r{item.removeprefix('R')}"
        letters = {*residues.CLASSES.get(item.lower(), "")}
        letters |= {item, nucleotide} & {*residues.CLASS_OF, *residues.NUCLEOTIDES}
        known = gemmi.find_tabulated_residue(item) if item.isascii() else None
        if letters:
            self._letters |= letters
        elif _WITH_INSERTION_CODE.fullmatch(item):
            self._numbers.add(item)
        elif known and known.is_amino_acid() and known.one_letter_code in residues.CLASS_OF:
            self._letters.add(known.one_letter_code)
        elif item in residues.PARENTS or (
            known and (known.is_amino_acid() or known.is_nucleic_acid())
        ):
            self._names.add(item)
        else:
            return False
        return True

    def __contains__(self, residue: Residue) -> bool:
        return (
            residue.letter in self._letters
            or residue.compound in self._names
            or residue.name.upper() in self._numbers
            or any(residue.number in each for each in self._ranges)
        )


class Ligands:
    """The heavy atoms of the ligands that --near-ligand names, in a grid of cubes."""

    def __init__(self, model: Any, names: str, distance: float) -> None:
        import gemmi

        self._distance = distance
        self._cubes: dict[tuple[int, ...], list[Point]] = defaultdict(list)
        self._present: set[str] = set()
        wanted = set(_items(names))
        for residue in (residue for chain in model for residue in chain):
            is_ligand = residue.entity_type != gemmi.EntityType.Polymer and not residue.is_water()
            if is_ligand:
                self._present.add(residue.name)
            if residue.name.upper() in wanted or (is_ligand and ANY_LIGAND in wanted):
                for point in _heavy_atoms(residue):
                    self._cubes[self._cube_of(point)].append(point)

    def lack(self, names: str) -> str | None:
        """Why no residue can be near, if so."""
        if self._cubes:
            return None
        others = ", ".join(sorted(self._present)[:_LISTED]) or "none"
        return f"the structure has no ligand for --near-ligand {names}; it has {others}"

    def are_near(self, residue: Any) -> bool:
        return any(
            math.dist(point, other) <= self._distance
            for point in _heavy_atoms(residue)
            for cube in product(*((at - 1, at, at + 1) for at in self._cube_of(point)))
            for other in self._cubes.get(cube, ())
        )

    def _cube_of(self, point: Point) -> tuple[int, ...]:
        return tuple(math.floor(value / max(self._distance, 1)) for value in point)


def _heavy_atoms(residue: Any) -> Iterator[Point]:
    """The atom of a lone ion counts even if it is called HG or HO."""
    heavy = (atom for atom in residue if len(residue) == 1 or residues.is_heavy(atom))
    return (point for point in map(residues.position_of, heavy) if all(map(math.isfinite, point)))
