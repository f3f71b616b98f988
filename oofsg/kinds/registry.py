"""Lists the kinds of pattern, and picks the one that a request or a run's settings ask for."""

from collections.abc import Iterator
from typing import Any

from oofsg.kinds.bounds import Bounds
from oofsg.kinds.cliques import Cliques
from oofsg.kinds.induced import Induced, InducedCliques
from oofsg.kinds.kind import Kind
from oofsg.kinds.linear import Linear
from oofsg.kinds.trees import EmbeddedTrees, Trees, WholeSubtrees

KINDS = WholeSubtrees, EmbeddedTrees, Trees, Linear, InducedCliques, Induced, Cliques, Kind

# Any other kind refuses the options of `Bounds`, even if it derives from one of these.
_BOUNDED = {WholeSubtrees, EmbeddedTrees, Trees, InducedCliques, Induced, Cliques, Kind}

# An occurrence of one of these is a connected subgraph with exactly the pattern's labels. A kind
# that derives from one may mean something else by it, so this list is for `type(kind)`.
PLAIN_KINDS = Kind, Induced, Cliques, InducedCliques

CONNECTED, LINEAR = Kind(), Linear()


def kind_for(options: Any) -> Kind:
    """The kind that a `Request` or `Settings` asks for."""
    kind = next(kind for member in _members(options) if (kind := member.asked_for(options)))
    if type(kind) in _BOUNDED:
        kind.bounds = Bounds.of(options)
    if options.taxonomy is None:
        return kind
    from oofsg.kinds.taxonomy import under_taxonomy

    return under_taxonomy(kind, options)


def _members(options: Any) -> Iterator[type[Kind]]:
    """The first that the options choose is taken, and it refuses the options of those after it.

    Those that a plain run does without are imported only once their options are given.
    """
    if options.geometric is not None:
        from oofsg.kinds.geometric import Geometric

        yield Geometric
    if options.quasi_clique is not None:
        from oofsg.kinds.quasi_cliques import QuasiCliques

        yield QuasiCliques
    if options.missing_edges is not None or options.edge_support is not None:
        from oofsg.kinds.missing_edges import MissingEdges

        yield MissingEdges
    if options.unconnected:
        from oofsg.kinds.unconnected import Unconnected

        yield Unconnected
    yield from KINDS
