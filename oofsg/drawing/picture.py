"""Draws a pattern as SVG for the report and for notebooks, in the style that suits its kind.

`svg` is the entry point, and the modules beside this one draw the styles.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from oofsg.base.graph import Edge
from oofsg.drawing import arcs, chemistry, distances, node_link, pieces, rooted
from oofsg.drawing.accents import Accents
from oofsg.drawing.canvas import Canvas


class Drawable(Protocol):
    @property
    def vertex_labels(self) -> Sequence[str]: ...
    @property
    def edges(self) -> Sequence[Edge]: ...
    @property
    def directed(self) -> bool: ...


def svg(pattern: Drawable, style: str, *, molecule: bool, stubs: Sequence[int] = ()) -> str:
    """An SVG element that stands on its own, in a file or inside HTML.

    `style` is the `drawing` of the pattern's kind. `stubs` names a vertex for each edge by which
    the pattern is attached to the rest of a graph; arcs and trees show none.
    """
    canvas = Canvas()
    _STYLES[style](canvas, pattern, molecule, stubs)
    return canvas.svg()


def _links(canvas: Canvas, pattern: Drawable, molecule: bool, stubs: Sequence[int]) -> None:
    def plain(own: Canvas, labels: Sequence[str], edges: Sequence[Edge], at: Sequence[int]) -> None:
        node_link.draw(own, labels, edges, pattern.directed, Accents(stubs=at))

    draw: pieces.DrawPiece = chemistry.draw if molecule and not pattern.directed else plain
    pieces.draw(canvas, pattern.vertex_labels, pattern.edges, stubs, draw)


def _group(canvas: Canvas, pattern: Drawable, molecule: bool, stubs: Sequence[int]) -> None:
    pieces.draw_group(canvas, pattern.vertex_labels)


def _arcs(canvas: Canvas, pattern: Drawable, molecule: bool, stubs: Sequence[int]) -> None:
    arcs.draw(canvas, pattern.vertex_labels, pattern.edges, pattern.directed)


def _tree(
    canvas: Canvas, pattern: Drawable, molecule: bool, stubs: Sequence[int], *, dashed: bool = False
) -> None:
    rooted.draw(canvas, pattern.vertex_labels, pattern.edges, dashed)


def _points(canvas: Canvas, pattern: Drawable, molecule: bool, stubs: Sequence[int]) -> None:
    """A pattern that does not know its mean distances shows its windows."""
    means = getattr(pattern, "mean_distances", None)
    distances.draw(canvas, pattern.vertex_labels, pattern.edges, means)


_STYLES: dict[str, Callable[[Canvas, Drawable, bool, Sequence[int]], None]] = {
    "links": _links,
    "group": _group,
    "arcs": _arcs,
    "points": _points,
    "tree": _tree,
    "tree of paths": partial(_tree, dashed=True),
}
