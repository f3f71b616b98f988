"""A pattern as a picture, for the report and for notebooks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from oofsg.report import arcs, chemistry, node_link
from oofsg.report.canvas import Canvas

if TYPE_CHECKING:
    from oofsg._pattern import Pattern


def svg(pattern: Pattern) -> str:
    """An SVG element that stands on its own, in a file or inside HTML."""
    canvas = Canvas()
    if pattern.linear:
        arcs.draw(canvas, pattern.vertex_labels, pattern.edges, pattern.directed)
    elif pattern.molecule and not pattern.directed:
        chemistry.draw(canvas, pattern.vertex_labels, pattern.edges)
    else:
        node_link.draw(canvas, pattern.vertex_labels, pattern.edges, pattern.directed)
    return canvas.svg()
