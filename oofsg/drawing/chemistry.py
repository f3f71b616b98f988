"""Molecular fragments as skeletal formulas. RDKit places the atoms, if it is installed."""

import cmath
from collections.abc import Sequence
from functools import cache
from types import ModuleType

from oofsg.base.errors import Error, need
from oofsg.base.graph import Edge
from oofsg.chemistry.atoms import Atom, atom_of
from oofsg.chemistry.fragment import RARE_BONDS, USUAL_BONDS
from oofsg.drawing.canvas import INK, Canvas, unit
from oofsg.drawing.layout import links_of, neighbours_of, positions, small_rings

_BOND = 30  # with room for two-letter elements; longer labels stretch it
_GAP = 5  # between the lines of one bond
_FONT, _BOND_FONT = 15, 8
_WIDEST_ATOM = 14  # by `_further_width`, with hydrogens and a charge
_MOST_RINGS_WITH_CARE = 16  # A cage of more cannot be untangled, however long that is tried.
_COLOURS = {
    "C": INK,
    "N": "#2456d6",
    "O": "#dc2626",
    "S": "#b58900",
    "P": "#e06c00",
    "F": "#0d9488",
    "Cl": "#15913b",
    "Br": "#9a3412",
    "I": "#86198f",
}
_OTHER_COLOUR = "#7c5aa6"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_IN_A_RING = "ᴿ"
# Each line of a bond: its offset in gaps, how much each end is shortened, and whether it is dashed.
_LINES: dict[str, list[tuple[float, float, bool]]] = {
    "single": [(0, 0, False)],
    "double": [(0, 0, False), (1, 4, False)],
    "centred double": [(-0.5, 0, False), (0.5, 0, False)],
    "aromatic": [(0, 0, False), (1, 4, True)],
    "triple": [(gaps, 0, False) for gaps in (-0.85, 0, 0.85)],
    "quadruple": [(gaps, 0, False) for gaps in (-1.05, -0.35, 0.35, 1.05)],
    "dative": [(0, 0, True)],  # also for RDKit's rarer types
}


def laid_out(count: int, edges: Sequence[Edge], *, with_care: bool = False) -> list[complex]:
    """A place for each atom, with bonds of about length 1.

    `with_care` takes a few times as long, and keeps a large molecule from crossing itself.
    """
    spots = _rdkit_positions(count, edges, with_care and len(edges) - count < _MOST_RINGS_WITH_CARE)
    return _levelled(spots or positions(count, links_of(edges)), edges)


def draw(
    canvas: Canvas,
    labels: Sequence[str],
    edges: Sequence[Edge],
    stubs: Sequence[int] = (),
    *,
    spots: Sequence[complex] = (),
) -> list[complex]:
    """Returns where each atom is. `stubs` names an atom for each bond that goes on from it.

    `spots` replace the places that `laid_out` would give.
    """
    links, count = links_of(edges), len(labels) + len(stubs)
    skeleton = [*edges, *((atom, end, "single") for end, atom in enumerate(stubs, len(labels)))]
    neighbours = neighbours_of(len(labels), links)
    # A carbon is a bare corner, unless there is no corner to see.
    straight = _straight_atoms(len(labels), edges)
    atoms = list(map(atom_of, labels))
    aromatic = {atom for a, b, bond in edges if bond == "aromatic" for atom in (a, b)}
    in_rings = {atom for ring in small_rings(len(labels), links) for atom in ring}
    symbols = [_symbol(atom, at in aromatic, at in in_rings) for at, atom in enumerate(atoms)]
    if len(labels) > 2:
        symbols = ["" if s == "C" and at not in straight else s for at, s in enumerate(symbols)]
    length = _BOND + 2 * max(0, max(map(_further_width, symbols)) - _further_width("Cl"))
    points = [length * place for place in spots or laid_out(count, skeleton)]
    points, ends = points[: len(labels)], points[len(labels) :]
    for at, end in zip(stubs, ends, strict=True):
        along = unit(end - points[at])
        canvas.stub(points[at] + along * _clearance(symbols[at], along), along)
    insides, circled = _draw_rings(canvas, points, edges)
    for a, b, bond in edges:
        pair = frozenset((a, b))
        around = [points[other] for other in neighbours[a] + neighbours[b] if other not in pair]
        ends_here = min(len(neighbours[a]), len(neighbours[b])) == 1
        if pair in insides:
            around = [insides[pair]]
        elif bond == "double" and (symbols[a] or symbols[b]) and ends_here:
            around = []  # centred, as in a carbonyl group
        kind = "single" if pair in circled else bond
        _draw_bond(canvas, (points[a], points[b]), (symbols[a], symbols[b]), kind, around)
        if bond not in (*USUAL_BONDS, *RARE_BONDS):  # It is a label of a taxonomy.
            _name_bond(canvas, points[a], points[b], bond)
    for point, symbol, atom in zip(points, symbols, atoms, strict=True):
        if symbol:
            canvas.text(point, symbol, _FONT, _COLOURS.get(atom.element, _OTHER_COLOUR))
    return points


def _symbol(atom: Atom, shown_aromatic: bool, shown_in_ring: bool) -> str:
    """As a chemist writes it, without what the drawn bonds tell already."""
    text = atom.element.lower() if atom.aromatic and not shown_aromatic else atom.element
    if atom.hydrogens:
        text += "H" + str(atom.hydrogens).translate(_SUBSCRIPTS) * (atom.hydrogens > 1)
    if atom.charge:
        text += str(abs(atom.charge)).translate(_SUPERSCRIPTS) * (abs(atom.charge) > 1)
        text += "⁺" if atom.charge > 0 else "⁻"
    return text + _IN_A_RING * (
        atom.ring and not (shown_in_ring or shown_aromatic or atom.aromatic)
    )


def _draw_rings(
    canvas: Canvas, points: Sequence[complex], edges: Sequence[Edge]
) -> tuple[dict[frozenset[int], complex], set[frozenset[int]]]:
    """Circle the aromatic rings. Give each ring bond's ring centre, and the circled bonds."""
    aromatic = {frozenset((a, b)) for a, b, bond in edges if bond == "aromatic"}
    insides: dict[frozenset[int], complex] = {}
    circled: set[frozenset[int]] = set()
    for ring in reversed(small_rings(len(points), links_of(edges))):
        centre = sum(points[atom] for atom in ring) / len(ring)
        bonds = {frozenset((atom, ring[index - 1])) for index, atom in enumerate(ring)}
        insides |= dict.fromkeys(bonds, centre)
        if bonds <= aromatic:
            circled |= bonds
            inner = min(abs((points[a] + points[b]) / 2 - centre) for a, b in bonds)
            canvas.circle(centre, 0.64 * inner)
    return insides, circled


def _draw_bond(
    canvas: Canvas,
    ends: tuple[complex, complex],
    symbols: tuple[str, str],
    kind: str,
    around: Sequence[complex],
) -> None:
    """A second line goes on the side where most of `around` lies."""
    along = unit(ends[1] - ends[0])
    side = sum(((point - ends[0]) / along).imag for point in around)
    inward = 1 if side > -1 else -1
    if kind == "double" and not around:
        kind = "centred double"
    clear = [_clearance(symbol, along) for symbol in symbols]
    for gaps, inset, dashed in _LINES.get(kind, _LINES["dative"]):
        offset = gaps * inward * _GAP
        start = ends[0] + along * complex(max(clear[0], inset), offset)
        end = ends[1] + along * complex(-max(clear[1], inset), offset)
        canvas.stroke(start, end, dashed=dashed)


def _name_bond(canvas: Canvas, start: complex, end: complex, name: str) -> None:
    """The name stands beside the bond, on its upper side."""
    across = unit(end - start) * (1j if (end - start).real < 0 else -1j)
    distance = _BOND_FONT + abs(across.real) * _further_width(name) * _BOND_FONT / _FONT
    canvas.text((start + end) / 2 + across * distance, name, _BOND_FONT, _OTHER_COLOUR)


def _clearance(symbol: str, along: complex) -> float:
    """How far from an atom's centre a line in this direction starts."""
    width = _further_width(symbol)
    if width > _WIDEST_ATOM:  # A line leaves a word, such as `halogen`, at the edge of its box.
        return 1 / max(abs(along.real) / (12 + width), abs(along.imag) / 10, 0.5 / (12 + width))
    return 8.5 + abs(along.real) * width if symbol else 0


def _further_width(symbol: str) -> float:
    """Half the width of all but its first letter. Capitals are the widest."""
    return sum(5 if letter.isupper() else 3 for letter in symbol[1:])


def _levelled(points: Sequence[complex], edges: Sequence[Edge]) -> list[complex]:
    """Lay the long axis flat, then turn a little so that bonds lie at multiples of 30°."""
    centre = sum(points) / len(points)
    turn = cmath.rect(1, -cmath.phase(sum((point - centre) ** 2 for point in points)) / 2)
    tilt = sum(unit((points[a] - points[b]) * turn) ** 12 for a, b, _ in edges)
    turn *= cmath.rect(1, -cmath.phase(tilt) / 12)
    return [(point - centre) * turn for point in points]


def _straight_atoms(count: int, edges: Sequence[Edge]) -> set[int]:
    """Atoms between two double bonds."""
    bonds: list[list[str]] = [[] for _ in range(count)]
    for a, b, bond in edges:
        bonds[a].append(bond)
        bonds[b].append(bond)
    return {atom for atom in range(count) if bonds[atom] == ["double", "double"]}


@cache
def _rdkit() -> tuple[ModuleType, ModuleType] | None:
    try:
        return need("rdkit.Chem", "chem", ""), need("rdkit.Chem.rdDepictor", "chem", "")
    except Error:
        return None


def _rdkit_positions(
    count: int, edges: Sequence[Edge], with_care: bool = False
) -> list[complex] | None:
    if not (rdkit := _rdkit()):
        return None
    chem, depictor = rdkit
    # Only the skeleton matters, and one of dummy atoms and single bonds breaks no valence rule.
    mol, dummy = chem.RWMol(), chem.Atom(0)
    for _ in range(count):
        mol.AddAtom(dummy)
    for a, b in links_of(edges):
        mol.AddBond(a, b, chem.BondType.SINGLE)
    triple = {atom for a, b, bond in edges if bond == "triple" for atom in (a, b)}
    for atom in triple | _straight_atoms(count, edges):
        mol.GetAtomWithIdx(atom).SetHybridization(chem.HybridizationType.SP)
    try:
        mol.UpdatePropertyCache(strict=False)
        if with_care:
            coordgen = need("rdkit.Chem.rdCoordGen", "chem", "")
            settings = coordgen.CoordGenParams()
            settings.minimizerPrecision = settings.sketcherCoarsePrecision
            settings.coordgenScaling /= 1.5  # Its bonds are then as long as the depictor's.
            coordgen.AddCoords(mol, settings)
        else:
            depictor.Compute2DCoords(mol)
    except (ValueError, RuntimeError):
        return None
    points = [complex(x, y) / 1.5 for x, y, _ in mol.GetConformer().GetPositions().tolist()]
    return points if all(map(cmath.isfinite, points)) else None
