"""Patterns with missing edges, quasi-cliques and unconnected patterns, by their definitions.

Each function on a graph gives its occurrences by pattern. An occurrence is its vertices and the
edges that the pattern has there, whether or not the graph has them.
"""

import functools
import itertools
import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from brute_force.graphs import distinct_edges, form_and_orders, renumbered


class Inexact(NamedTuple):
    """At most one of the first three is set. The limits only keep the enumeration small."""

    missing_edges: int | None = None
    quasi_clique: str | None = None
    unconnected: bool = False
    most_edges: int = 3  # under `missing_edges`
    most_vertices: int = 5  # under `unconnected`


class Match(NamedTuple):
    embeddings: list
    present: frozenset = frozenset()  # the pattern's edges that one of those embeddings has


def where(graphs, inexact, mode):
    """By pattern, and then by the number of each graph that has any: its occurrences."""
    edges = [(labels, edge) for labels, own in graphs for edge in own]
    types = frozenset((labels[a], x, labels[b]) for labels, (a, b, x) in edges if a != b)
    found = defaultdict(dict)
    for at, graph in enumerate(graphs):
        for pattern, own in _occurrences(graph, inexact, mode, types).items():
            found[pattern][at] = own
    return found


def parts(pattern, inexact, mode):
    """The patterns of the kind within one. With `inexact` None, its connected subgraphs."""
    if inexact and inexact.quasi_clique:
        sizes = range(2, len(pattern[0]) + 1)
        return {(some, ()) for size in sizes for some in itertools.combinations(pattern[0], size)}
    if not inexact or not inexact.unconnected:
        inexact = Inexact(missing_edges=0, most_edges=len(pattern[1]))
    return set(_occurrences(pattern, inexact, mode, None))


def least_edge_support(pattern, by_graph):
    """In how many graphs the rarest edge is present in some match."""
    return min(
        (sum(any(edge in each.present for each in own) for own in by_graph) for edge in pattern[1]),
        default=math.inf,
    )


def level(pattern):
    """Its edges and connected pieces, by which unconnected patterns and groups are ordered."""
    pieces = {vertex: {vertex} for vertex in range(len(pattern[0]))}
    for a, b, _ in pattern[1]:
        pieces |= dict.fromkeys(both := pieces[a] | pieces[b], both)
    return len(pattern[1]) + len(set(map(min, pieces.values())))


@functools.lru_cache(maxsize=2000)
def _occurrences(graph, inexact, mode, types):
    labels, edges = graph[0], distinct_edges(graph, mode)
    found = defaultdict(list)
    if inexact.quasi_clique:
        for vertices in _quasi_cliques(len(labels), edges, Fraction(inexact.quasi_clique)):
            own = tuple(sorted(labels[vertex] for vertex in vertices))
            found[own, ()].append(Match([vertices]))
        return found
    if inexact.unconnected:
        sizes = range(1, inexact.most_vertices + 1)
        sets = (some for size in sizes for some in itertools.combinations(range(len(labels)), size))
        chosen = [(some, [e for e in edges if set(e[:2]) <= set(some)]) for some in sets]
    else:
        chosen = [((vertex,), []) for vertex in range(len(labels))]
        for own in _connected_sets(labels, edges, inexact, mode, types):
            chosen.append((sorted({end for edge in own for end in edge[:2]}), own))
    for vertices, own in chosen:
        pattern, orders = form_and_orders(*renumbered(labels, own, vertices, mode), mode)
        embeddings = [[vertices[at] for at in order] for order in orders]
        held = [edge for edge in own if edge in edges] if inexact.missing_edges is not None else []
        present = {edge for each in embeddings for edge in renumbered(labels, held, each, mode)[1]}
        found[pattern].append(Match(embeddings, frozenset(present)))
    return found


def _quasi_cliques(count, edges, share):
    near = [{end for a, b, _ in edges if v in (a, b) for end in (a, b)} - {v} for v in range(count)]
    touching = [vertex for vertex in range(count) if near[vertex]]
    for size in range(2, len(touching) + 1):
        for some in itertools.combinations(touching, size):
            if all(len(near[v].intersection(some)) >= math.ceil(share * (size - 1)) for v in some):
                yield some


def _connected_sets(labels, edges, inexact, mode, types):
    """Of the graph's edges and a few absent ones. An absent edge has a type that some graph has, as
    it could otherwise be present in none. If `types` is None, loops and parallel edges are allowed.
    """
    pairs, is_any = itertools.permutations(range(len(labels)), 2), types is None
    possible = [
        (a, b, x) for a, b in pairs for s, x, t in types or () if (s, t) == (labels[a], labels[b])
    ]
    possible = edges if is_any else distinct_edges((None, possible), mode)
    layer, held = {frozenset([edge]) for edge in possible}, set(edges)
    for size in range(1, inexact.most_edges + 1):
        layer = {some for some in layer if len(some - held) <= inexact.missing_edges}
        yield from layer
        larger = set()
        for some in layer if size < inexact.most_edges else ():
            ends = {end for edge in some for end in edge[:2]}
            taken = {frozenset(edge[:2]) for edge in some}
            for edge in possible if len(some - held) < inexact.missing_edges else held:
                is_simple = is_any or (edge[0] != edge[1] and frozenset(edge[:2]) not in taken)
                if is_simple and edge not in some and ends.intersection(edge[:2]):
                    larger.add(some | {edge})
        layer = larger
