"""Finds the pairs of residues in a chain that are in contact, which become the graph's edges.

Two residues must lie within --cutoff in space, and at least --min-separation apart along the chain,
where residues that the file lacks count too. The residue numbers tell how many are missing. If the
atoms that would join the backbone are present, they decide instead: within 2 Å the residues are
neighbours, and otherwise at least one is missing.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

Point = tuple[float, float, float]

# In Å. The bond is 1.33 long, or 1.6 in RNA, and atoms that are not bonded keep at least 2.7 apart.
_LONGEST_PEPTIDE_BOND = 2.0


class Residue(NamedTuple):
    number: int  # the author's
    name: str  # that number with its insertion code
    letter: str
    points: list[Point]  # of the atoms that contacts are measured between
    amine: Point | None  # of the backbone's N, or a nucleotide's P
    carbonyl: Point | None  # and its C, or O3'
    compound: str = ""  # the file's name for what it is: HIS
    is_near: bool = True  # to a ligand of --near-ligand, if that is given


def contacts(
    residues: Sequence[Residue], cutoff: float, separation: int
) -> Iterator[tuple[int, int]]:
    """The pairs with two points within `cutoff`, each with the earlier residue first."""
    places = list(accumulate((_step(*pair) for pair in pairwise(residues)), initial=0))
    centres = [residue.points[0] for residue in residues]
    # A little is added, so that rounding cannot rule out a pair at just the cutoff.
    radii = [max(math.dist(r.points[0], point) for point in r.points) + 1e-6 for r in residues]
    reach = cutoff + 2 * max(radii)
    by_x = sorted(range(len(residues)), key=centres.__getitem__)
    for rank, a in enumerate(by_x):
        for b in map(by_x.__getitem__, range(rank + 1, len(by_x))):
            if centres[b][0] - centres[a][0] > reach:
                break
            if (
                math.dist(centres[a], centres[b]) <= cutoff + radii[a] + radii[b]
                and abs(places[a] - places[b]) >= separation
                and _touch(residues[a], residues[b], cutoff)
            ):
                yield min(a, b), max(a, b)


def _touch(one: Residue, other: Residue, cutoff: float) -> bool:
    return any(math.dist(p, q) <= cutoff for p in one.points for q in other.points)


def _step(before: Residue, after: Residue) -> int:
    """One more than the residues that are missing between two that follow each other in the file.

    Numbers may jump where nothing is missing, as in antibodies, so the backbone has the last word.
    """
    jump = after.number - before.number
    if before.carbonyl is None or after.amine is None:
        return max(jump, 1)
    return 1 if math.dist(before.carbonyl, after.amine) <= _LONGEST_PEPTIDE_BOND else max(jump, 2)
