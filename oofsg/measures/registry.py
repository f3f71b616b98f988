"""Lists the measures of support, and picks the one that a request or a run's settings name."""

from typing import Any

from oofsg.measures.disjoint.members import EdgeDisjoint, VertexDisjoint
from oofsg.measures.graphs import Graphs
from oofsg.measures.images import MinimumImage
from oofsg.measures.measure import Measure

_MEMBERS: list[type[Measure]] = [Graphs, MinimumImage, VertexDisjoint, EdgeDisjoint]
MEASURES = {member.name: member for member in _MEMBERS}
NAMES = (*MEASURES, "occurrences")  # The last is loaded only when it is asked for.


def measure_for(options: Any) -> Measure:
    """The measure that a `Request` or `Settings` asks for."""
    if options.measure in MEASURES:
        return MEASURES[options.measure].asked_for(options)
    from oofsg.measures.occurrences.members import Occurrences

    return Occurrences.asked_for(options)
