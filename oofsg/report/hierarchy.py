"""The HTML page for the result of `oofsg compress`.

It draws the patterns of each iteration, and a diagram of which patterns are made of which.
"""

from collections import Counter
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from itertools import groupby, islice
from typing import BinaryIO

from oofsg.base.units import plural
from oofsg.compression.hierarchy import CompressingPattern, Hierarchy
from oofsg.drawing import picture

_PLACES = 3  # that a card lists
_MOST_DRAWN = 300  # vertices; a larger drawing is slow to lay out and shows nothing
_BOX, _TALL, _GAP, _RISE = 190, 170, 16, 56  # a pattern in the diagram, and the space around it

_STYLE = """
main h2 { margin: 18px 0 8px; }
#hierarchy { overflow-x: auto; }
#hierarchy > svg { display: block; margin: auto; max-width: none; max-height: none; }
#hierarchy .box { fill: #fff; stroke: #ccd3de; }
#hierarchy .part { fill: none; stroke: var(--accent); stroke-width: 1.5; }
#hierarchy .name { fill: var(--ink); font-size: 12px; text-anchor: middle; }
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(270px, 1fr)); gap: 12px; }
.best { border-color: var(--accent); }
"""


def write_hierarchy(hierarchy: Hierarchy, stream: BinaryIO) -> None:
    """The page needs no other file, no network and no script."""
    stream.writelines(part.encode(errors="replace") for part in _page(hierarchy))


def _page(hierarchy: Hierarchy) -> Iterator[str]:
    style = files("oofsg.report").joinpath("page.css").read_text(encoding="utf-8") + _STYLE
    graphs = plural(hierarchy.input.graphs, "molecule" if hierarchy.input.molecules else "graph")
    title = f"{graphs} compressed from {hierarchy.size:,} to {hierarchy.compressed_size:,}"
    drawings = {each.id: _drawing(each, hierarchy) for each in hierarchy.patterns}
    yield f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · oofsg</title><style>{style}</style></head>
<body><header><div><h1>{title}</h1><p>Size is vertices plus edges. The search is a heuristic, so
better patterns may exist.</p></div><b>oofsg</b></header><main class="roomy">"""
    if not hierarchy.finished:
        yield '<p class="notice" id="partial"><b>Partial results.</b> The time limit struck.</p>'
    if not hierarchy.patterns:
        yield '<p class="notice">No pattern makes these graphs smaller.</p>'
    elif len(hierarchy.contracted) > 1:
        yield "<h2>Hierarchy: each pattern stands above those that it is made of</h2>"
        yield f'<section id="hierarchy">{_diagram(hierarchy.contracted, drawings)}</section>'
    for iteration, patterns in groupby(hierarchy.patterns, lambda pattern: pattern.iteration):
        cards = "".join(_card(pattern, drawings[pattern.id]) for pattern in patterns)
        yield f'<h2>Iteration {iteration}</h2><div class="cards">{cards}</div>'
    rows = "".join(
        f"<tr><td>{each.label}<td>{each.occurrences:,}<td>{each.value:.3f}<td>{each.size_after:,}"
        for each in hierarchy.contracted
    )
    yield f"""</main><aside><section><h2>Contractions</h2><table>
<tr><th>Pattern<th>Copies<th>Value<th>Left{rows}</table></section></aside></body></html>
"""


def _drawing(pattern: CompressingPattern, hierarchy: Hierarchy) -> str:
    if len(pattern.vertex_labels) > _MOST_DRAWN:
        return ""
    is_plain = not {each.label for each in hierarchy.contracted} & set(pattern.vertex_labels)
    return picture.svg(pattern, "links", molecule=hierarchy.input.molecules and is_plain)


def _card(pattern: CompressingPattern, drawing: str) -> str:
    places = "".join(
        f"<li>{escape(graph)}: {escape(', '.join(vertices))}"
        for graph, vertices in islice(pattern.embeddings(), _PLACES)
    )
    size = f"{plural(len(pattern.vertex_labels), 'vertex')}, {plural(len(pattern.edges), 'edge')}"
    return f"""<article class="{"best" if pattern.label else ""}">
<p class="about"><span class="p">{pattern.label or f"#{pattern.id}"}</span><span>{size}</span></p>
<figure>{drawing or "Too large to draw"}</figure>
<p class="support"><span><b>{pattern.occurrences:,}</b> occurrences</span>
<span>value <b>{pattern.value:.3f}</b></span></p><ul class="places">{places}</ul></article>"""


def _diagram(patterns: list[CompressingPattern], drawings: dict[int, str]) -> str:
    """A row for each depth, with the patterns that have no contracted vertex at the bottom."""
    depths: dict[str | None, int] = {}
    for pattern in patterns:
        depths[pattern.label] = 1 + max(depths.get(label, -1) for label in pattern.vertex_labels)
    in_row, top = Counter(depths.values()), max(depths.values())
    widest, placed = max(in_row.values()), Counter[int]()
    corners: dict[str | None, tuple[float, float]] = {}
    lines, boxes = [], []
    for pattern in patterns:
        depth = depths[pattern.label]
        x = 1 + (placed[depth] + (widest - in_row[depth]) / 2) * (_BOX + _GAP)
        y = 1 + (top - depth) * (_TALL + _RISE)
        placed[depth] += 1
        for label in sorted(set(pattern.vertex_labels) & corners.keys(), key=str):
            (end, below), start = corners[label], x + _BOX / 2
            lines.append(f'<path class="part" d="M{start} {y + _TALL}L{end + _BOX / 2} {below}"/>')
        corners[pattern.label] = x, y
        boxes.append(
            f'<rect class="box" x="{x}" y="{y}" width="{_BOX}" height="{_TALL}" rx="10"/>'
            f'<text class="name" x="{x + _BOX / 2}" y="{y + 18}">{pattern.label} × '
            f"{pattern.occurrences:,}</text>"
            f'<foreignObject x="{x + 6}" y="{y + 22}" width="{_BOX - 12}" height="{_TALL - 24}">'
            f'<figure style="height: {_TALL - 34}px">{drawings[pattern.id]}</figure>'
            "</foreignObject>"
        )
    width, height = widest * (_BOX + _GAP) - _GAP + 2, (top + 1) * (_TALL + _RISE) - _RISE + 2
    return f'<svg width="{width}" height="{height}">{"".join(lines + boxes)}</svg>'
