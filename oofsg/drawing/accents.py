"""The highlights and stubs that a drawing can show besides its graph.

A stub is a short line at a vertex, which shows where a pattern is attached to the rest of a graph.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from oofsg.base.graph import Edge


class Accents(NamedTuple):
    vertices: Collection[int] = ()  # These and the edges are highlighted.
    edges: Collection[Edge] = ()
    stubs: Sequence[int] = ()  # A vertex is named once for each edge that goes on from it.


PLAIN = Accents()
