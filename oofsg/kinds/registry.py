"""The list of the kinds of pattern."""

from typing import Any

from oofsg.kinds.cliques import Cliques
from oofsg.kinds.induced import Induced, InducedCliques
from oofsg.kinds.kind import Kind
from oofsg.kinds.linear import Linear
from oofsg.kinds.trees import EmbeddedTrees, Trees

# The first that the options choose is taken, and it refuses the options of those after it.
KINDS = EmbeddedTrees, Trees, Linear, InducedCliques, Induced, Cliques, Kind

CONNECTED, LINEAR = Kind(), Linear()


def kind_for(options: Any) -> Kind:
    """The kind that a `Request` or `Settings` asks for."""
    kind = next(kind for member in KINDS if (kind := member.asked_for(options)))
    if options.taxonomy is None:
        return kind
    from oofsg.kinds.taxonomy import under_taxonomy

    return under_taxonomy(kind, options)
