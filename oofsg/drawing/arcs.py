"""Linear patterns as arc diagrams: the vertices in their order, and the edges above them."""

from collections import Counter
from collections.abc import Sequence

from oofsg.base.graph import Edge
from oofsg.drawing.accents import PLAIN, Accents
from oofsg.drawing.canvas import WIRE, Canvas, Tag, middle, unit

_GAP = 7
_BACKBONE = "#aab3c2"


def draw(
    canvas: Canvas,
    labels: Sequence[str],
    edges: Sequence[Edge],
    directed: bool,
    accents: Accents = PLAIN,
) -> None:
    tags = [Tag.of_vertex(label) for label in labels]
    xs, right = [], 0.0
    for tag in tags:
        xs.append(right + _GAP + tag.x)
        right = xs[-1] + tag.x
    # Dashed, as other vertices of the graph may lie between those of the pattern.
    canvas.stroke(0, right + _GAP, colour=_BACKBONE, dashed=True)
    repeats: Counter[frozenset[int]] = Counter()
    for (source, target, label), tag in zip(edges, Tag.of_edges(edges), strict=True):
        pair = frozenset((source, target))
        start, end = (complex(xs[vertex], -tags[vertex].y) for vertex in (source, target))
        rise = 6 + 0.58 * abs(end - start) + 22 * repeats[pair]
        repeats[pair] += 1
        if source == target:
            curve = [start - 4, start + complex(-18, -22 - rise), end + complex(18, -22 - rise)]
            curve.append(end + 4)
        else:
            curve = [start, start - 1j * rise, end - 1j * rise, end]
        canvas.stroke(*curve, colour=WIRE)
        if (source, target, label) in accents.edges:
            canvas.mark_link(*curve)
        if directed:
            canvas.arrowhead(curve[-1], unit(curve[-1] - curve[-2]))
        canvas.edge_label(middle(curve), tag)
    for vertex, (x, tag) in enumerate(zip(xs, tags, strict=True)):
        canvas.vertex(x, tag)
        if vertex in accents.vertices:
            canvas.mark_vertex(x, tag)
