"""Collects the lines, labels and highlights of a drawing, and writes them as SVG.

A point is a complex number, with y pointing down. The SVG has no ids, classes or style sheets, so
any number of drawings can share any page.
"""

import unicodedata
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape

from oofsg.base.graph import MISSING_LABEL, Edge

INK = "#27303f"
WIRE = "#687385"
FONT = 13
EDGE_FONT = 11

_MAX_CHARACTERS = 24
_MARGIN = 6
_STUB, _FAINT = 14, "#97a1b2"
_HALO = 6
_MARKERS = 'fill="none" stroke="#ffb000" opacity=".42" stroke-linecap="round"'
_FILLS = [  # pale, so that dark text reads on each
    *("#bfdbfe", "#fde68a", "#bbf7d0", "#fecaca", "#ddd6fe", "#a5f3fc"),
    *("#fed7aa", "#fbcfe8", "#d9f99d", "#e2e8f0", "#99f6e4", "#e7d8c0"),
]
_BASE_FILLS = dict(zip("GCAUT", (*_FILLS[:4], _FILLS[3]), strict=True))


@dataclass(frozen=True)
class Tag:
    """A label as it is drawn: shortened if long, with the half width and half height it takes."""

    label: str
    text: str
    x: float
    y: float

    @classmethod
    def of_vertex(cls, label: str) -> "Tag":
        text = _shortened(label)
        return cls(label, text, max(13, _width(text, FONT) / 2 + 5), 13)

    @classmethod
    def of_edges(cls, edges: Sequence[Edge]) -> list["Tag"]:
        """Empty tags if no edge has a label."""
        if all(label == MISSING_LABEL for _, _, label in edges):
            return [cls("", "", 0, 0)] * len(edges)
        texts = [(label, _shortened(label)) for _, _, label in edges]
        return [cls(label, text, _width(text, EDGE_FONT) / 2 + 2, 7) for label, text in texts]

    def reach(self, direction: complex) -> float:
        """How far the rounded outline is from the centre, along a unit vector."""
        straight, across, along = self.x - self.y, abs(direction.imag), abs(direction.real)
        if self.y * along <= straight * across:
            return self.y / across if across else 0
        return float(straight * along + max(0, self.y**2 - (straight * across) ** 2) ** 0.5)


class Canvas:
    """Collects shapes, and the box around them."""

    def __init__(self) -> None:
        self._markers: list[str] = []  # drawn under the strokes
        self._strokes: list[str] = []
        self._marks: list[str] = []  # drawn over the strokes
        self._corners: list[complex] = []

    def cover(self, centre: complex, x: float = 0, y: float = 0) -> None:
        self._corners += [centre - complex(x, y), centre + complex(x, y)]

    def stroke(self, *points: complex, colour: str = INK, dashed: bool = False) -> None:
        """A line through two points, or a Bézier curve with one or two control points."""
        style = f' stroke="{colour}"' * (colour != INK) + ' stroke-dasharray="2.5 3.5"' * dashed
        self._strokes.append(f'<path d="{_path(points)}"{style}/>')
        self._corners += [points[0], middle(points), points[-1]]

    def stub(self, start: complex, direction: complex) -> None:
        """A short line that ends in a wave, as a chemist shows where a fragment is attached."""
        end = start + _STUB * direction
        self.stroke(start, end, colour=_FAINT)
        for side in -1j, 1j:
            self.stroke(
                end, end + direction * side * (3 + 4j), end + direction * side * 6, colour=_FAINT
            )

    def mark_link(self, *points: complex) -> None:
        """As with a highlighter, under all else. The points are those of a stroke."""
        self._markers.append(f'<path d="{_path(points)}" stroke-width="13"/>')

    def mark_vertex(self, centre: complex, tag: Tag) -> None:
        left, right = (centre + side * (tag.x - tag.y) for side in (-1, 1))
        width = 2 * (tag.y + _HALO)
        self._markers.append(f'<path d="{_path((left, right))}" stroke-width="{width:.0f}"/>')
        self.cover(centre, tag.x + _HALO, tag.y + _HALO)

    def circle(self, centre: complex, radius: float) -> None:
        self._strokes.append(f'<circle {_at(centre, "c")} r="{radius:.1f}"/>')

    def arrowhead(self, tip: complex, direction: complex) -> None:
        wings = (tip - direction * complex(8.5, side) for side in (-3.6, 3.6))
        points = " ".join(map(_pair, (tip, *wings)))
        self._marks.append(f'<polygon points="{points}" fill="{WIRE}"/>')

    def text(self, centre: complex, text: str, size: int, colour: str, full: str = "") -> None:
        title = f"<title>{_escaped(full)}</title>" if full and full != text else ""
        self._marks.append(
            f'<text {_at(centre + 0.35j * size)} font-size="{size}" fill="{colour}">'
            f"{_escaped(text)}{title}</text>"
        )
        self.cover(centre, _width(text, size) / 2, size / 2)

    def vertex(self, centre: complex, tag: Tag) -> None:
        self._pill(centre, tag, f'fill="{_fill(tag.label)}" stroke="{INK}" stroke-opacity=".3"')
        self.text(centre, tag.text, FONT, INK, tag.label)

    def edge_label(self, centre: complex, tag: Tag) -> None:
        if tag.text:
            self._pill(centre, tag, 'fill="#fff"')
            self.text(centre, tag.text, EDGE_FONT, "#556072", tag.label)

    def size(self) -> complex:
        low, high = self.box()
        return high - low

    def include(self, other: "Canvas", centre: complex) -> None:
        """Take in another canvas's shapes, moved so that their middle is at `centre`."""
        low, high = other.box()
        move = centre - (low + high) / 2
        for own, shapes in zip(self.layers(), other.layers(), strict=True):
            if shapes:
                own.append(f'<g transform="translate({_pair(move)})">{"".join(shapes)}</g>')
        self._corners += [low + move, high + move]

    def svg(self) -> str:
        low, high = self.box()
        left, top = low.real - _MARGIN, low.imag - _MARGIN
        width, height = high.real + _MARGIN - left, high.imag + _MARGIN - top
        markers = f"<g {_MARKERS}>{''.join(self._markers)}</g>" if self._markers else ""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
            f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" style="background:#fff">'
            f"{markers}"
            f'<g fill="none" stroke="{INK}" stroke-width="1.6" stroke-linecap="round">'
            f"{''.join(self._strokes)}</g>"
            '<g font-family="Helvetica,Arial,sans-serif" text-anchor="middle">'
            f"{''.join(self._marks)}</g></svg>"
        )

    def layers(self) -> tuple[list[str], ...]:
        return self._markers, self._strokes, self._marks

    def box(self) -> tuple[complex, complex]:
        xs, ys = [p.real for p in self._corners], [p.imag for p in self._corners]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    def _pill(self, centre: complex, tag: Tag, paint: str) -> None:
        self._marks.append(
            f'<rect {_at(centre - complex(tag.x, tag.y))} width="{2 * tag.x:.0f}" '
            f'height="{2 * tag.y:.0f}" rx="{tag.y:.0f}" {paint}/>'
        )
        self.cover(centre, tag.x, tag.y)


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def middle(points: Sequence[complex]) -> complex:
    """The point halfway along a stroke."""
    if len(points) == 2:
        return (points[0] + points[1]) / 2
    if len(points) == 3:
        return (points[0] + 2 * points[1] + points[2]) / 4
    return (points[0] + 3 * points[1] + 3 * points[2] + points[3]) / 8


def _fill(label: str) -> str:
    """The same colour for a label in every drawing; small numbers and bases never share one."""
    if len(label) <= 2 and label.isdecimal():
        return _FILLS[int(label) % len(_FILLS)]
    return _BASE_FILLS.get(label) or _FILLS[zlib.crc32(label.encode()) % len(_FILLS)]


def _shortened(label: str) -> str:
    # Both ends stay, as URIs and qualified names differ at the end.
    return label if len(label) <= _MAX_CHARACTERS else f"{label[:8]}…{label[-15:]}"


@lru_cache(maxsize=1024)
def _width(text: str, size: int) -> float:
    return size * sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in "MWmw@%…" or unicodedata.east_asian_width(character) in "WF":
        return 0.95
    return 0.32 if character in "fijlrtI.,:;'|/ " else 0.7 if character.isupper() else 0.57


@lru_cache(maxsize=1024)
def _escaped(text: str) -> str:
    """XML forbids most control characters, so all that cannot be seen are spelled out."""
    return escape("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text))


def _path(points: Sequence[complex]) -> str:
    start, *rest = points
    return f"M{_pair(start)}{'LQC'[len(rest) - 1]}{' '.join(map(_pair, rest))}"


def _pair(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _at(point: complex, prefix: str = "") -> str:
    return f'{prefix}x="{point.real:.1f}" {prefix}y="{point.imag:.1f}"'
