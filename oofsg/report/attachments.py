"""Finds where a pattern is most often attached to the rest of the example graphs that hold it.

The drawings show each such edge as a stub, which is a short grey line.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from oofsg.base.graph import Edge

if TYPE_CHECKING:
    from oofsg.results.examples import Example

_MOST_STUBS = 3  # at one vertex


def usual_stubs(edges: Sequence[Edge], examples: Sequence[Example]) -> tuple[int, ...]:
    """A position for each further edge, in the commonest way that the examples have them."""
    ways = Counter(_stubs(edges, example) for example in examples)
    return ways.most_common(1)[0][0] if ways else ()


def _stubs(edges: Sequence[Edge], example: Example) -> tuple[int, ...]:
    images = example.vertices
    positions = {vertex: position for position, vertex in enumerate(images)}
    own = {frozenset((images[a], images[b])) for a, b, _ in edges}
    links = {frozenset((a, b)) for a, b, _ in example.graph.edges if a != b} - own
    further = Counter(positions[end] for link in links for end in link if end in positions)
    return tuple(at for at in sorted(further) for _ in range(min(further[at], _MOST_STUBS)))
