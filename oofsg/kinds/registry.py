"""Lists the kinds of pattern, and picks the one that a request or a run's settings ask for."""

from importlib import import_module
from typing import Any

from oofsg.kinds.bounds import Bounds
from oofsg.kinds.cliques import Cliques
from oofsg.kinds.induced import Induced, InducedCliques
from oofsg.kinds.kind import Kind
from oofsg.kinds.linear import Linear
from oofsg.kinds.trees import EmbeddedTrees, Trees, WholeSubtrees


class _OnDemand:
    """A kind whose module is loaded only once one of its options is given."""

    def __init__(self, module: str, name: str, *options: str) -> None:
        self._module, self._name, self._options = f"oofsg.kinds.{module}", name, options

    def asked_for(self, options: Any) -> Kind | None:
        given = (getattr(options, name) for name in self._options)
        if all(value is None or value is False for value in given):
            return None
        member: type[Kind] = getattr(import_module(self._module), self._name)
        return member.asked_for(options)


_GEOMETRIC = _OnDemand("geometric", "Geometric", "geometric")
_INEXACT = (
    _OnDemand("quasi_cliques", "QuasiCliques", "quasi_clique"),
    _OnDemand("missing_edges", "MissingEdges", "missing_edges", "edge_support"),
    _OnDemand("unconnected", "Unconnected", "unconnected"),
)

# The first that the options choose is taken, and it refuses the options of those after it.
KINDS = (
    _GEOMETRIC,
    *_INEXACT,
    WholeSubtrees,
    EmbeddedTrees,
    Trees,
    Linear,
    InducedCliques,
    Induced,
    Cliques,
    Kind,
)

# Any other kind refuses the options of `Bounds`, even if it derives from one of these.
_BOUNDED = {WholeSubtrees, EmbeddedTrees, Trees, InducedCliques, Induced, Cliques, Kind}

# An occurrence of one of these is a connected subgraph with exactly the pattern's labels. A kind
# that derives from one may mean something else by it, so this list is for `type(kind)`.
PLAIN_KINDS = Kind, Induced, Cliques, InducedCliques

CONNECTED, LINEAR = Kind(), Linear()


def kind_for(options: Any) -> Kind:
    """The kind that a `Request` or `Settings` asks for."""
    kind = next(kind for member in KINDS if (kind := member.asked_for(options)))
    if type(kind) in _BOUNDED:
        kind.bounds = Bounds.of(options)
    if options.taxonomy is None:
        return kind
    from oofsg.kinds.taxonomy import under_taxonomy

    return under_taxonomy(kind, options)
