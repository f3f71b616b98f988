"""Every occurrence of every pattern of a kind in one graph, and each measure of those."""

import functools
from collections import Counter, defaultdict
from typing import NamedTuple

from brute_force.graphs import (
    distinct_edges,
    form,
    form_and_orders,
    renumbered,
    ring_pairs,
    with_ring_marks,
)
from brute_force.inexact import Inexact, level
from brute_force.taxonomy import generalised
from brute_force.trees import Forest, graph_of


class Kind(NamedTuple):
    mode: str
    induced: bool = False
    rings: tuple[int, int] | str | None = None
    trees: str | None = None
    embedded: bool = False
    inexact: Inexact | None = None
    taxonomy: tuple = ()
    depth: int = 4  # Under a taxonomy, patterns with more edges than this are not listed.

    def plain(self):
        return self._replace(induced=False, rings=None, inexact=None)

    @property
    def has_pieces(self):
        return bool(self.inexact and self.inexact.missing_edges is None)

    def level(self, pattern):
        """What patterns are ordered by."""
        return level(pattern) if self.has_pieces else len(pattern[1])

    def form(self, graph):
        if self.inexact and self.inexact.quasi_clique:
            return tuple(sorted(graph[0])), ()
        if not self.trees:
            return form(graph, self.mode)
        forest = Forest(graph, self.trees, False)
        return frozen(graph_of(forest.pattern_on(forest.vertices)))


class Occurrence(NamedTuple):
    """Its sets are bits, by the numbers of the graph's vertices and distinct edges."""

    vertices: int
    edges: int
    embeddings: tuple = ()


def frozen(graph):
    return tuple(graph[0]), tuple(graph[1])


@functools.lru_cache(maxsize=300)
def occurrences(graph, kind):
    """By pattern. The graph is `frozen`. Under `rings`, a ring bond's label ends in `@`."""
    if kind.taxonomy:
        return generalised(occurrences(graph, kind._replace(taxonomy=())), kind)
    if kind.trees:
        return {
            frozen(graph_of(tree)): [Occurrence(sum(1 << v for v in each), 0) for each in sets]
            for tree, sets in Forest(graph, kind.trees, kind.embedded).occurrences().items()
        }
    graph = graph[0], distinct_edges(graph, kind.mode)
    labels, edges = with_ring_marks(graph, kind.rings) if kind.rings else graph
    ends, found = [1 << a | 1 << b for a, b, _ in edges], defaultdict(list)
    for vertex, label in enumerate(labels if kind.mode != "linear" else ()):
        if not (kind.induced and 1 << vertex in ends):
            found[(label,), ()].append(Occurrence(1 << vertex, 0, [(vertex,)]))
    for chosen, reached in _edge_sets(ends, connected=kind.mode != "linear").items():
        own = [edge for at, edge in enumerate(edges) if chosen >> at & 1]
        if kind.induced and len(own) < sum(not both & ~reached for both in ends):
            continue
        vertices = sorted({end for edge in own for end in edge[:2]})
        pattern, orders = form_and_orders(*renumbered(labels, own, vertices, kind.mode), kind.mode)
        embeddings = [[vertices[at] for at in order] for order in orders]
        found[pattern].append(Occurrence(reached, chosen, embeddings))
    return dict(found)


def _edge_sets(ends, connected):
    """Each with its vertices. A connected set is a smaller one and an edge that touches it."""
    found = {1 << at: both for at, both in enumerate(ends)}
    for chosen in range(1, 1 << len(ends)):
        for at, both in enumerate(ends if chosen in found else ()):
            if both & found[chosen] or not connected:
                found[chosen | 1 << at] = found[chosen] | both
    return found


def subgraphs(graph, mode):
    """How often each pattern occurs in the graph."""
    return _counts(frozen(graph), Kind(mode))


def induced_subgraphs(graph, mode):
    return _counts(frozen(graph), Kind(mode, induced=True))


@functools.lru_cache(maxsize=300)
def _counts(graph, kind):
    return Counter({pattern: len(own) for pattern, own in occurrences(graph, kind).items()})


@functools.lru_cache(maxsize=20_000)
def as_reported(pattern, kind):
    """Without its ring marks. None if they are not those of its own rings."""
    if not kind.rings:
        return pattern
    on_rings = ring_pairs(pattern, kind.rings)
    if any(x.endswith("@") != (frozenset((a, b)) in on_rings) for a, b, x in pattern[1]):
        return None
    return form((pattern[0], [(a, b, x.rstrip("@")) for a, b, x in pattern[1]]), kind.mode)


def largest_packing(sets):
    """The most of them that share nothing. They are all bits, or all frozensets."""

    @functools.cache
    def best(left):
        if not left:
            return 0
        first, *rest = left
        return max(best(tuple(rest)), 1 + best(tuple(each for each in rest if not each & first)))

    return best(tuple(sorted(set(sets))))


def support(measure, by_graph):
    """Of a pattern, given its occurrences in each graph that has any."""
    if measure == "graphs":
        return len(by_graph)
    if measure == "occurrences":
        return sum(map(len, by_graph))
    if measure == "mni":
        images = {
            (position, graph, vertex)
            for graph, own in enumerate(by_graph)
            for occurrence in own
            for embedding in occurrence.embeddings
            for position, vertex in enumerate(embedding)
        }
        return min(Counter(position for position, _, _ in images).values())
    if not by_graph[0][0].edges:  # lone vertices never overlap
        return sum(map(len, by_graph))
    by_edges = measure == "edge-disjoint"
    return sum(
        largest_packing(each.edges if by_edges else each.vertices for each in own)
        for own in by_graph
    )
