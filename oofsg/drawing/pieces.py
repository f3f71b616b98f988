"""Draws a pattern that is not connected, with its connected components side by side.

A pattern that is only a set of labels, whose edges differ from graph to graph, is drawn as those
labels within a dashed outline.
"""

import math
from collections.abc import Callable, Sequence

from oofsg.base.graph import Edge
from oofsg.base.pieces import pieces_of
from oofsg.drawing.canvas import WIRE, Canvas, Tag

_GAP = 22
_ASPECT = 1.6  # Rows are filled until the whole is about this much wider than it is high.
_RIM = 11

DrawPiece = Callable[[Canvas, Sequence[str], Sequence[Edge], Sequence[int]], object]
"""It takes a piece's labels, edges and stubs."""


def draw(
    canvas: Canvas,
    labels: Sequence[str],
    edges: Sequence[Edge],
    stubs: Sequence[int],
    draw_piece: DrawPiece,
) -> None:
    pieces = pieces_of(len(labels), edges)
    if len(pieces) == 1:
        draw_piece(canvas, labels, edges, stubs)
        return
    drawn = [Canvas() for _ in pieces]
    for own, (vertices, own_edges) in zip(drawn, pieces, strict=True):
        own_stubs = [vertices.index(at) for at in stubs if at in vertices]
        draw_piece(own, [labels[at] for at in vertices], own_edges, own_stubs)
    for own, centre in zip(drawn, _in_rows([each.size() for each in drawn], _GAP), strict=True):
        canvas.include(own, centre)


def draw_group(canvas: Canvas, labels: Sequence[str]) -> None:
    """A dashed outline stands for the edges, which differ from graph to graph."""
    tags = [Tag.of_vertex(label) for label in labels]
    centres = _in_rows([2 * complex(tag.x, tag.y) for tag in tags], _RIM / 2)
    for centre, tag in zip(centres, tags, strict=True):
        canvas.vertex(centre, tag)
    right = max(abs(centre.real) + tag.x for centre, tag in zip(centres, tags, strict=True)) + _RIM
    top, bottom = -_RIM, centres[-1].imag + tags[-1].y + _RIM
    corners = [-right + 1j * top, right + 1j * top, right + 1j * bottom, -right + 1j * bottom]
    for turn, (corner, after) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        along = 1.6 * _RIM * 1j**turn
        canvas.stroke(corner + along, after - along, colour=WIRE, dashed=True)
        canvas.stroke(after - along, after, after + 1j * along, colour=WIRE, dashed=True)


def _in_rows(sizes: Sequence[complex], gap: float) -> list[complex]:
    """The centres of boxes in rows, which are centred on x = 0 and go down from y = 0."""
    area = sum((size.real + gap) * (size.imag + gap) for size in sizes)
    rows: list[list[complex]] = []
    for size in sizes:
        if not rows or sum(each.real + gap for each in rows[-1]) >= math.sqrt(_ASPECT * area):
            rows.append([])
        rows[-1].append(size)
    centres, top = [], 0.0
    for row in rows:
        left, height = -sum(size.real + gap for size in row) / 2, max(size.imag for size in row)
        for size in row:
            centres.append(complex(left + (size.real + gap) / 2, top + height / 2))
            left += size.real + gap
        top += height + gap
    return centres
