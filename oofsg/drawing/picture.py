"""A pattern as a picture, for the report and for notebooks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from oofsg.base.graph import Edge
from oofsg.drawing import arcs, chemistry, node_link, rooted
from oofsg.drawing.canvas import Canvas


class Drawable(Protocol):
    @property
    def vertex_labels(self) -> Sequence[str]: ...
    @property
    def edges(self) -> Sequence[Edge]: ...
    @property
    def directed(self) -> bool: ...


def svg(pattern: Drawable, style: str, *, molecule: bool) -> str:
    """An SVG element that stands on its own, in a file or inside HTML.

    `style` is the `drawing` of the pattern's kind.
    """
    canvas = Canvas()
    _STYLES[style](canvas, pattern, molecule)
    return canvas.svg()


def _links(canvas: Canvas, pattern: Drawable, molecule: bool) -> None:
    if molecule and not pattern.directed:
        chemistry.draw(canvas, pattern.vertex_labels, pattern.edges)
    else:
        node_link.draw(canvas, pattern.vertex_labels, pattern.edges, pattern.directed)


def _arcs(canvas: Canvas, pattern: Drawable, molecule: bool) -> None:
    arcs.draw(canvas, pattern.vertex_labels, pattern.edges, pattern.directed)


def _tree(canvas: Canvas, pattern: Drawable, molecule: bool, *, dashed: bool = False) -> None:
    rooted.draw(canvas, pattern.vertex_labels, pattern.edges, dashed)


_STYLES: dict[str, Callable[[Canvas, Drawable, bool], None]] = {
    "links": _links,
    "arcs": _arcs,
    "tree": _tree,
    "tree of paths": partial(_tree, dashed=True),
}
