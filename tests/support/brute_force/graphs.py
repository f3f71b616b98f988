"""Isomorphism, embeddings, rings, cuts and shapes, by their definitions."""

import functools
import itertools
from collections import Counter


def distinct_edges(graph, mode):
    if mode == "directed":
        return sorted(set(graph[1]))
    return sorted({(min(a, b), max(a, b), label) for a, b, label in graph[1]})


def renumbered(labels, edges, order, mode):
    place = {vertex: at for at, vertex in enumerate(order)}
    moved = [(place[a], place[b], label) for a, b, label in edges]
    return tuple(labels[vertex] for vertex in order), tuple(distinct_edges((None, moved), mode))


def form(graph, mode):
    """The same value for isomorphic graphs: the least over all numberings of the vertices."""
    return form_and_orders(tuple(graph[0]), tuple(distinct_edges(graph, mode)), mode)[0]


@functools.lru_cache(maxsize=100_000)
def form_and_orders(labels, edges, mode):
    """The form, and each order of the vertices that gives it."""
    if mode == "linear":
        return (labels, edges), [range(len(labels))]

    # Only vertices that look alike change places, or there would be too many numberings.
    around = [[] for _ in labels]
    for a, b, label in edges:
        around[a].append((b, label, False))
        around[b].append((a, label, mode == "directed"))
    looks = labels
    for _ in range(2):
        looks = [
            (own, sorted((looks[other], label, inward) for other, label, inward in near))
            for own, near in zip(looks, around, strict=True)
        ]
    ranked = sorted(range(len(labels)), key=looks.__getitem__)
    alike = [list(group) for _, group in itertools.groupby(ranked, looks.__getitem__)]
    orders = [sum(each, ()) for each in itertools.product(*map(itertools.permutations, alike))]
    forms = [renumbered(labels, edges, order, mode) for order in orders]
    least = min(forms)
    return least, [order for order, own in zip(orders, forms, strict=True) if own == least]


def embeddings(pattern, graph, mode, induced=False):
    """Each as the graph's vertex at each of the pattern's positions."""
    held, found, near = set(distinct_edges(graph, mode)), [()], [set() for _ in graph[0]]
    for a, b, _ in held:
        near[a].add(b)
        near[b].add(a)
    for position, label in enumerate(pattern[0]):
        due = [edge for edge in pattern[1] if max(edge[:2]) == position]
        linked = [min(a, b) for a, b, _ in due if a != b]
        grown = (
            (*some, vertex)
            for some in found
            for vertex in (sorted(near[some[linked[0]]]) if linked else range(len(graph[0])))
            if graph[0][vertex] == label and vertex not in some and (near[vertex] or not pattern[1])
        )
        found = [
            some
            for some in grown
            if held.issuperset(
                distinct_edges((None, [(some[a], some[b], x) for a, b, x in due]), mode)
            )
        ]
    if induced:
        size = len(pattern[1])
        return [some for some in found if sum(set(e[:2]) <= set(some) for e in held) == size]
    return found


def images(pattern, graphs, mode, induced=False):
    """For each position, the pairs of a graph's index and a vertex that it maps to."""
    found = [set() for _ in pattern[0]]
    for at, graph in enumerate(graphs):
        for embedding in embeddings(pattern, graph, mode, induced):
            for own, vertex in zip(found, embedding, strict=True):
                own.add((at, vertex))
    return found


def ring_pairs(graph, sizes):
    """The pairs of vertices that follow each other on a simple cycle of one of these sizes."""
    sizes = (3, len(graph[0])) if sizes == "all" else sizes
    pairs = {frozenset(edge[:2]) for edge in graph[1] if edge[0] != edge[1]}
    paths, found = [(vertex,) for vertex in set().union(*pairs)], set()
    for size in range(2, sizes[1] + 1):
        paths = [
            (*path, other)
            for path in paths
            for pair in pairs
            for other in pair - set(path)
            if path[-1] in pair
        ]
        if size >= sizes[0]:
            found |= pairs & {frozenset((path[0], path[-1])) for path in paths}
    return found


def with_ring_marks(graph, sizes):
    on_rings = ring_pairs(graph, sizes)
    return graph[0], [(a, b, x + "@" * (frozenset((a, b)) in on_rings)) for a, b, x in graph[1]]


def holds_together(pattern, connectivity):
    """Whether every way to part its vertices in two cuts so many edges."""
    labels, edges = pattern
    return all(
        sum((a in side) != (b in side) for a, b, _ in edges) >= connectivity
        for size in range(1, len(labels))
        for side in itertools.combinations(range(len(labels)), size)
    )


def has_shape(pattern, shape):
    labels, edges = pattern
    if shape == "clique":
        pairs = sorted(tuple(sorted(edge[:2])) for edge in edges)
        return pairs == list(itertools.combinations(range(len(labels)), 2))
    if (
        shape == "path"
        and max(Counter(end for e in edges for end in e[:2]).values(), default=0) > 2
    ):
        return False
    return shape == "any" or len(edges) == len(labels) - 1
