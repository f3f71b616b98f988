"""--taxonomy: patterns whose labels match themselves and their descendants.

Codes stay as they are. A vertex of a graph gets every label that matches it, and an edge an arc of
every type that does. `mining/selection/too_general.py` drops the patterns that are too general.

Parallel edges of a pattern never have labels that could both match one edge, such as `double` and
its parent. A subgraph counts as several occurrences if the labels fit it in several ways. A general
label contains a SMARTS list only if every label that it matches is in the list.
"""

import copy
import json
import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import StoreError, UsageError
from oofsg.base.graph import Graph, unpack
from oofsg.base.taxonomy import RdfClasses, Taxonomy
from oofsg.chemistry.elements import Elements
from oofsg.kinds.kind import Graphs, Kind, Load
from oofsg.kinds.pinned_types import without_pinned_types
from oofsg.kinds.trees import Trees

_MEASURES = "graphs", "mni"  # Under these, a more specific pattern never has more support.
_RULES = {each.rule: each for each in (Taxonomy, Elements, RdfClasses)}


@lru_cache(2)
def unpacked(data: bytes) -> Taxonomy:
    """The opposite of `Taxonomy.packed`."""
    try:
        rule, name, parents = json.loads(zlib.decompress(data))
        return _RULES[rule]({label: list(map(str, own)) for label, own in parents.items()}, name)
    except (ValueError, KeyError, TypeError, AttributeError, zlib.error) as error:
        raise StoreError(f"The taxonomy of a run is damaged: {error}") from error


class _General(Kind):
    """What a taxonomy changes of a kind."""

    has_general_labels = True
    has_forced_steps = has_blanket = keeps_counts = grows_anywhere = False

    packed: bytes
    counts_edges = True  # The census counts the edges of each type, and not their ends.
    is_of_queries = False

    @cached_property
    def taxonomy(self) -> Taxonomy:  # type: ignore[override]
        return unpacked(self.packed)

    def refusals(self, request: Any) -> Iterator[str]:
        yield from super().refusals(request)
        if request.measure not in _MEASURES:
            yield f"--taxonomy goes only with --measure {' or '.join(_MEASURES)}"

    def description(self, directed: bool) -> str:
        return f"{super().description(directed)}, with labels that match their descendants"

    def matched(self, graphs: Graphs) -> Graphs:
        return _kernel.with_ancestry(graphs, self.taxonomy.ancestors)

    def alphabet(self, census: bytes, direction: _kernel.Direction) -> _kernel.Alphabet:
        taxonomy = self.taxonomy
        if not self.is_of_queries:
            directed = direction != _kernel.Direction.ignored
            census = without_pinned_types(census, taxonomy, directed, self.counts_edges)
        alphabet = super().alphabet(census, direction)
        _kernel.generalise(alphabet, taxonomy.ancestors, taxonomy.vertex_leaves, taxonomy.leaves)
        return alphabet

    def for_queries(self, queries: Sequence[bytes], directed: bool) -> Kind:
        for query in queries:
            _check_parallel_edges(next(unpack(query)), self.taxonomy, directed)
        kind = copy.copy(self)
        kind.is_of_queries = True
        return kind

    def lone_vertices(self, block: _kernel.VertexBlock, label: str) -> list[int]:
        own = {each for each in _kernel.labels_in(block) if label in self.taxonomy.ancestors(each)}
        exactly = super().lone_vertices
        return sorted(vertex for each in {label, *own} for vertex in exactly(block, each))


class _GeneralConnected(_General):
    def spread(self, alphabet: _kernel.Alphabet, load: Load) -> float:
        block = self.vertex_block(load(), _kernel.StopFlag())
        arcs = _kernel.matching_arcs(alphabet, block)
        return max(1, (2 * len(block) + arcs) / max(1, 2 * len(block) + block.arcs))


class _GeneralTrees(_General, Trees):
    """Their tiles have no arcs, so a taxonomy hardly makes those larger."""


# The joins and searches of any other kind take a vertex to have one label, and an edge one type.
_GENERAL: dict[type[Kind], type[_General]] = {Kind: _GeneralConnected, Trees: _GeneralTrees}


def under_taxonomy(kind: Kind, options: Any) -> Kind:
    """`options` are a `Request`, whose taxonomy may be still unread, or `Settings`."""
    general = _generalised(kind, "--taxonomy")
    general.packed, general.counts_edges = options.taxonomy, options.measure == "graphs"
    return general


def under_conditions(kind: Kind, conditions: Taxonomy) -> Kind:
    """For matching queries whose labels are conditions that other labels meet."""
    general = copy.copy(kind) if isinstance(kind, _General) else _generalised(kind, "A SMARTS")
    general.taxonomy, general.is_of_queries = conditions, True
    return general


def _generalised(kind: Kind, what: str) -> _General:
    if type(kind) not in _GENERAL:
        raise UsageError(
            f"{what} goes only with connected subgraphs and --trees, in which an edge stands for "
            "one edge. So it cannot go with --induced, --linear, --embedded, --shape clique or "
            "another kind of pattern."
        )
    general = object.__new__(_GENERAL[type(kind)])
    vars(general).update(vars(kind))
    return general


def _check_parallel_edges(query: Graph, taxonomy: Taxonomy, directed: bool) -> None:
    between: dict[tuple[int, ...], set[str]] = {}
    for *ends, label in query.edges:
        between.setdefault(tuple(ends if directed else sorted(ends)), set()).add(label)
    for labels in between.values():
        for one, other in combinations(sorted(labels), 2):
            if taxonomy.overlap(one, other):
                raise UsageError(
                    f"The query has parallel edges labelled {one!r} and {other!r}, and under "
                    "--taxonomy both can match one edge. Leave one of them out."
                )
