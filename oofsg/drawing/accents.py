"""What a drawing shows besides its graph."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from oofsg.base.graph import Edge


class Accents(NamedTuple):
    vertices: Collection[int] = ()  # These and the edges are highlighted.
    edges: Collection[Edge] = ()
    stubs: Sequence[int] = ()  # A vertex is named once for each edge that goes on from it.


PLAIN = Accents()
