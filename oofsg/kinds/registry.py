"""The list of the kinds of pattern."""

from typing import Any

from oofsg.kinds.cliques import Cliques
from oofsg.kinds.induced import Induced, InducedCliques
from oofsg.kinds.kind import Kind
from oofsg.kinds.linear import Linear
from oofsg.kinds.trees import EmbeddedTrees, Trees

# The first that the options choose is taken, and it refuses the options of those after it.
KINDS = EmbeddedTrees, Trees, Linear, InducedCliques, Induced, Cliques, Kind

# An occurrence of one of these is a connected subgraph with exactly the pattern's labels. A kind
# that derives from one may mean something else by it, so this list is for `type(kind)`.
PLAIN_KINDS = Kind, Induced, Cliques, InducedCliques

CONNECTED, LINEAR = Kind(), Linear()


def kind_for(options: Any) -> Kind:
    """The kind that a `Request` or `Settings` asks for."""
    return next(kind for member in KINDS if (kind := member.asked_for(options)))
