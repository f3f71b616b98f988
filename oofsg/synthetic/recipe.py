"""The parameters of `oofsg generate`, such as sizes, labels and the seed, and their validation."""

import re
from dataclasses import dataclass

from oofsg.base.errors import UsageError
from oofsg.base.units import plain_whole

MAX_SIZE = 1_000_000  # vertices or edges in a graph, labels, and edges in all planted patterns
DEFAULT_PATTERN_EDGES = 8
DEFAULT_BOUNDS = (30, 50), "30-50"
MOST_IN_ONE_GRAPH = 2 * 10**9  # vertices; the product of two such numbers fits in 63 bits

Bounds = int | str | tuple[int, int]
"""One number, or the least and the most: `40`, `"30-50"` or `(30, 50)`."""


@dataclass(frozen=True)
class Recipe:
    vertices: tuple[int, int]
    edges: tuple[int, int]
    vertex_labels: int
    edge_labels: int
    patterns: int
    pattern_edges: int
    linear: bool
    seed: int

    def __post_init__(self) -> None:
        check_number("the number of vertex labels", self.vertex_labels, 1, MAX_SIZE)
        check_number("the number of edge labels", self.edge_labels, 1, MAX_SIZE)
        check_number("the seed", self.seed, 0, 2**64 - 1)
        vertices, edges = self.vertices[0], self.edges[0]
        if edges > pair_count(vertices):
            raise UsageError(
                f"{vertices} vertices have room for {pair_count(vertices)} edges, not {edges}. "
                "Ask for more vertices or fewer edges."
            )
        room = largest_pattern(self.vertices, self.edges)
        check_number("the edges of a pattern that fits every graph", self.pattern_edges, 0, room)
        most = MAX_SIZE // max(self.pattern_edges, 1)
        check_number("the number of planted patterns", self.patterns, 0, most)


def pair_count(vertices: int) -> int:
    return vertices * (vertices - 1) // 2


def largest_pattern(vertices: tuple[int, int], edges: tuple[int, int]) -> int:
    return min(vertices[0] - 1, edges[0])


def check_number(what: str, value: object, least: int, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        raise UsageError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")


def sizes_of_one_graph(vertices: Bounds, edges: Bounds) -> tuple[int, int]:
    """A size that is left out follows from the other: five edges a vertex, or a million edges."""
    counts: list[int | None] = []
    for what, value in ("vertices", vertices), ("edges", edges):
        count = int(value) if isinstance(value, str) and re.fullmatch(r"\d{1,12}", value) else value
        if value not in DEFAULT_BOUNDS:
            most = MOST_IN_ONE_GRAPH * (1 if what == "vertices" else 100)
            check_number(f"the number of {what} of one graph", count, 2, most)
        counts.append(count if isinstance(count, int) else None)
    edge_count = counts[1] or 5 * (counts[0] or 200_000)
    return counts[0] or min(max(edge_count // 5, 2), MOST_IN_ONE_GRAPH), edge_count


def parse_bounds(what: str, value: Bounds, least: int) -> tuple[int, int]:
    if isinstance(value, str) and (match := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", value)):
        low, high = int(match[1]), int(match[2] or match[1])
    elif isinstance(value, int):
        low = high = value
    elif isinstance(value, tuple | list) and len(value) == 2:
        low, high = map(plain_whole, value)
    else:
        raise UsageError(f"{what} must be a number or a range such as 30-50, not {value!r}")
    check_number(f"the least number of {what}", low, least, MAX_SIZE)
    check_number(f"the greatest number of {what}", high, low, MAX_SIZE)
    return low, high
