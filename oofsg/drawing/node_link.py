"""Any pattern as labelled nodes and links, with arrows, loops and parallel edges."""

import cmath
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from oofsg.base.graph import Edge
from oofsg.drawing.accents import PLAIN, Accents
from oofsg.drawing.canvas import WIRE, Canvas, Tag, middle, unit
from oofsg.drawing.layout import links_of, neighbours_of, positions

_MIN_EDGE = 46
_MAX_EDGE = 340
_GALLERY_WIDTH = 200
_ASPECT = 1.35  # of the space for a drawing in the gallery
_MAX_BOXES_TO_TURN = 80


def draw(
    canvas: Canvas,
    labels: Sequence[str],
    edges: Sequence[Edge],
    directed: bool,
    accents: Accents = PLAIN,
) -> None:
    tags = [Tag.of_vertex(label) for label in labels]
    edge_tags = Tag.of_edges(edges)
    points = _fitted(tags, edges, edge_tags, directed)
    neighbours = neighbours_of(len(labels), links_of(edges))
    bundles = defaultdict(list)
    for (source, target, label), tag in zip(edges, edge_tags, strict=True):
        bundles[min(source, target), max(source, target)].append((source, target, label, tag))
    for (low, high), bundle in bundles.items():
        widest = max((tag for *_, tag in bundle), key=lambda tag: tag.x)
        for index, (source, target, label, tag) in enumerate(bundle):
            if low == high:
                away = _free_direction([points[other] - points[low] for other in neighbours[low]])
                curve = _loop(points[low], tags[low], away, index, widest)
            else:
                across = 1j * unit(points[high] - points[low])
                spacing = max(16, 2 * widest.reach(across) + 5)
                bend = across * spacing * (index - (len(bundle) - 1) / 2)
                curve = _link(points[source], tags[source], points[target], tags[target], bend)
            canvas.stroke(*curve, colour=WIRE)
            if (source, target, label) in accents.edges:
                canvas.mark_link(*curve)
            if directed:
                canvas.arrowhead(curve[-1], unit(curve[-1] - curve[-2]))
            canvas.edge_label(middle(curve), tag)
    for vertex, (point, tag) in enumerate(zip(points, tags, strict=True)):
        canvas.vertex(point, tag)
        if vertex in accents.vertices:
            canvas.mark_vertex(point, tag)
        if vertex in accents.stubs:
            away = _free_direction([points[other] - point for other in neighbours[vertex]])
            canvas.stub(point + away * tag.reach(away), away)


def _link(start: complex, first: Tag, end: complex, last: Tag, bend: complex) -> list[complex]:
    control = (start + end) / 2 + 2 * bend
    out, back = unit(control - start), unit(control - end)
    start, end = start + out * first.reach(out), end + back * (last.reach(back) + 1)
    if not bend:
        return [start, end]
    return [start, 2 * (control - bend) - (start + end) / 2, end]


def _loop(centre: complex, tag: Tag, away: complex, index: int, label: Tag) -> list[complex]:
    """Several loops at one vertex nest, far enough apart for their labels."""
    size = 20 + label.reach(away) + index * max(12, 2 * label.reach(away) + 4)
    rim = centre + away * tag.reach(away)
    feet = [unit(rim - centre + away * side) for side in (-8j, 8j)]
    start, end = (centre + foot * tag.reach(foot) for foot in feet)
    spread = complex(4 / 3 * size, 20 + 14 * index)
    return [start, start + away * spread.conjugate(), end + away * spread, end]


def _free_direction(taken: Sequence[complex]) -> complex:
    """The middle of the widest gap between a vertex's edges."""
    if not taken:
        return -1j
    angles = sorted(map(cmath.phase, taken))
    following = [*angles[1:], angles[0] + cmath.tau]
    gap, start = max((after - angle, angle) for angle, after in zip(angles, following, strict=True))
    return cmath.rect(1, start + gap / 2)


def _fitted(
    tags: Sequence[Tag], edges: Sequence[Edge], edge_tags: Sequence[Tag], directed: bool
) -> list[complex]:
    """Turn, stretch and scale the layout to be as compact as it can with no labels touching."""
    spots = list(positions(len(tags), links_of(edges)))
    labelled = {
        (min(a, b), max(a, b)): tag
        for (a, b, _), tag in sorted(zip(edges, edge_tags, strict=True), key=lambda e: e[1].x)
        if a != b and tag.text
    }
    boxes = [*tags, *labelled.values()]
    centres = np.array(spots + [(spots[a] + spots[b]) / 2 for a, b in labelled])
    turns = np.exp(1j * np.pi / 12 * np.arange(12 if len(boxes) <= _MAX_BOXES_TO_TURN else 1))
    turned = np.outer(turns, centres)
    options = np.concatenate([turned.real * wide + 1j * turned.imag for wide in (1, 1.5, 2.2)])

    x, y = np.array([(box.x, box.y) for box in boxes]).T
    room = 17 if directed else 5
    across, down = x[:, None] + x + room, y[:, None] + y + room
    may_touch = np.abs(centres[:, None] - centres) * _MIN_EDGE < np.hypot(across, down)
    first, second = np.triu(may_touch, 1).nonzero()
    apart = options[:, first] - options[:, second]
    needed = np.minimum(
        across[first, second] / (np.abs(apart.real) + 1e-9),
        down[first, second] / (np.abs(apart.imag) + 1e-9),
    )
    # Where two edges cross, their labels meet at any scale.
    needed[(needed > _MAX_EDGE) & (second >= len(tags))] = 0
    scales = np.minimum(needed.max(axis=1, initial=_MIN_EDGE), _MAX_EDGE)
    options *= scales[:, None]
    widths = (options.real + x).max(axis=1) - (options.real - x).min(axis=1)
    heights = (options.imag + y).max(axis=1) - (options.imag - y).min(axis=1)
    # Any size that fits the gallery is as good as another, and then the least change is best.
    sizes = np.maximum(np.maximum(widths, heights * _ASPECT), _GALLERY_WIDTH)
    best = np.argmin(sizes * (1 + 0.002 * np.arange(len(options))))
    return list(options[best, : len(tags)].tolist())
