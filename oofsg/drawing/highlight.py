"""Shows one molecule many times on a page, each time with another part highlighted.

The molecule is drawn once as an SVG definition, to which each copy refers. That keeps a report with
a thousand patterns small.
"""

import re
from collections.abc import Sequence

from oofsg.base.graph import Edge
from oofsg.drawing import chemistry
from oofsg.drawing.canvas import Canvas

_MARKER = 'stroke="#ffb000" stroke-opacity=".42" stroke-width="17" stroke-linecap="round"'
_MARKER_RADIUS = 9


class SharedMolecule:
    """`definition` must be somewhere in the page, under a `name` that is unique there."""

    def __init__(
        self, name: str, labels: Sequence[str], edges: Sequence[Edge], spots: Sequence[complex] = ()
    ) -> None:
        canvas = Canvas()
        self._name = name
        self._points = chemistry.draw(canvas, labels, edges, spots=spots)
        for point in self._points:
            canvas.cover(point, _MARKER_RADIUS, _MARKER_RADIUS)
        parts = re.fullmatch(r'<svg [^>]*(viewBox="[^"]*")[^>]*>(.*)</svg>', canvas.svg(), re.S)
        assert parts
        self._box = parts[1]
        self.definition = f'<g id="{name}">{parts[2]}</g>'

    def marked(self, atoms: Sequence[int], bonds: Sequence[tuple[int, int]]) -> str:
        """An SVG element. A lone atom is marked as a bond to itself, which is a dot."""
        spots = {
            atom: f"{self._points[atom].real:.0f},{self._points[atom].imag:.0f}" for atom in atoms
        }
        bonded = {atom for bond in bonds for atom in bond}
        dots = [(atom, atom) for atom in atoms if atom not in bonded]
        path = "".join(f"M{spots[a]}L{spots[b]}" for a, b in (*bonds, *dots))
        return f'<svg {self._box}><path d="{path}" {_MARKER}/><use href="#{self._name}"/></svg>'
