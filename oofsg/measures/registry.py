"""Lists the measures of support, and picks the one that a request or a run's settings name."""

from typing import Any

from oofsg.measures.graphs import Graphs
from oofsg.measures.measure import Measure

NAMES = "graphs", "mni", "vertex-disjoint", "edge-disjoint", "occurrences"


def measure_for(options: Any) -> Measure:
    """The measure that a `Request` or `Settings` asks for."""
    return _member(options.measure).asked_for(options)


def _member(name: str) -> type[Measure]:
    """Those that a plain run does without are imported only once they are named."""
    if name == "graphs":
        return Graphs
    if name == "mni":
        from oofsg.measures.images import MinimumImage

        return MinimumImage
    if name == "occurrences":
        from oofsg.measures.occurrences.members import Occurrences

        return Occurrences
    from oofsg.measures.disjoint.members import EdgeDisjoint, VertexDisjoint

    return {member.name: member for member in (VertexDisjoint, EdgeDisjoint)}[name]
