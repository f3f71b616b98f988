"""A geometric pattern as its points, with the distance written on the line between each two.

Points in space do not lie flat, so the drawing is not to scale: a longer distance only tends to get
a longer line.
"""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from oofsg.base.graph import Edge
from oofsg.base.windows import window_ends
from oofsg.drawing.canvas import WIRE, Canvas, Tag, unit

_LINE_PER_POINT = 22  # The longest line grows by this, to make room for more labels.
_SHORTEST = 0.6  # The line for a distance of 0 has this share of the longest.
_BARE_LINE = 16  # So much of every line shows beside its label.
_ROUNDS = 40
_MOST_ORDERED = 7  # For up to so many points, every order around the circle is tried.
_SPOTS = 0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73  # along a line, where its label may stand


def draw(
    canvas: Canvas, labels: Sequence[str], edges: Sequence[Edge], distances: Sequence[float] | None
) -> None:
    """Without `distances`, the lines show their windows."""
    if distances is None:
        lengths = [sum(window_ends(label)) / 2 for _, _, label in edges]
    else:
        lengths = list(distances)
        edges = [(a, b, _shown(each)) for (a, b, _), each in zip(edges, lengths, strict=True)]
    tags, edge_tags = [Tag.of_vertex(label) for label in labels], Tag.of_edges(edges)
    spots = _laid_out(len(tags), edges, lengths)
    longest = 56.0 + _LINE_PER_POINT * len(tags) + max(tag.x for tag in edge_tags) * (len(tags) - 2)
    for (a, b, _), tag in zip(edges, edge_tags, strict=True):
        along = unit(apart := spots[b] - spots[a])
        needed = tags[a].reach(along) + tags[b].reach(along) + 2 * tag.reach(along) + _BARE_LINE
        longest = max(longest, needed / max(abs(apart), 0.1))
    points = [longest * spot for spot in spots]
    lines = []
    for a, b, _ in edges:
        along = unit(points[b] - points[a])
        lines.append(
            (points[a] + along * tags[a].reach(along), points[b] - along * tags[b].reach(along))
        )
        canvas.stroke(*lines[-1], colour=WIRE)
    taken = list(zip(points, tags, strict=True))
    for line, tag in zip(lines, edge_tags, strict=True):
        others = [other for other in lines if other is not line] * (len(tags) <= _MOST_ORDERED)
        taken.append((_free_spot(line, tag, taken, others), tag))
        canvas.edge_label(*taken[-1])
    for point, tag in zip(points, tags, strict=True):
        canvas.vertex(point, tag)


def _shown(distance: float) -> str:
    return f"{distance:.1f}" if 1 <= distance < 1e6 else f"{distance:#.2g}"


def _laid_out(count: int, edges: Sequence[Edge], lengths: Sequence[float]) -> list[complex]:
    """From a circle, the points move to where their lines fit best (stress majorisation)."""
    wanted, most = np.zeros((count, count)), max(lengths) or 1
    for (a, b, _), length in zip(edges, lengths, strict=True):
        wanted[a, b] = wanted[b, a] = _SHORTEST + (1 - _SHORTEST) * length / most
    circle = np.exp(2j * np.pi * (np.arange(count) + 0.5) / count - 0.5j * np.pi * (count % 2)) / 2
    orders = permutations(range(1, count)) if count <= _MOST_ORDERED else [range(1, count)]
    starts = (circle[[0, *order]] for order in orders)
    points = min(starts, key=lambda each: ((abs(each[:, None] - each) - wanted) ** 2).sum())
    for _ in range(_ROUNDS if count <= 4 else 0):  # With more, one would end up under the lines.
        apart = points[:, None] - points
        points = (wanted * apart / (abs(apart) + 1e-12)).sum(axis=1) / count
    turn = unit(points[1] - points[0]).conjugate() if count == 2 else 1
    return list((points * turn).tolist())


def _free_spot(
    line: tuple[complex, complex],
    tag: Tag,
    taken: Sequence[tuple[complex, Tag]],
    others: Sequence[tuple[complex, complex]],
) -> complex:
    """The first spot on the line that is clear of labels and of other lines, or else the best."""

    def room(spot: complex) -> float:
        gaps = [
            max(abs((spot - at).real) - tag.x - other.x, abs((spot - at).imag) - tag.y - other.y)
            for at, other in taken
        ]
        for start, end in others:
            across = 1j * unit(end - start)
            gaps.append(max(0, abs(((spot - start) / across).real) - tag.reach(across)))
        return min(*gaps, 2)

    return max((line[0] + share * (line[1] - line[0]) for share in _SPOTS), key=room)
