"""Random networks and their statistics, by their definitions."""

import itertools
import statistics
from collections import Counter, defaultdict

from brute_force.graphs import distinct_edges, form


def census(graph, mode, size):
    """The connected induced patterns of so many vertices, each with its occurrences."""
    labels, edges = graph[0], distinct_edges(graph, mode)
    near = defaultdict(set)
    for a, b, _ in edges:
        near[a].add(b)
        near[b].add(a)
    sets = {frozenset([vertex]) for vertex in near}
    for _ in range(size - 1):
        sets = {some | {other} for some in sets for own in some for other in near[own] - some}
    found = Counter()
    for some in map(sorted, sets):
        inside = [(some.index(a), some.index(b), x) for a, b, x in edges if a in some and b in some]
        found[form(([labels[vertex] for vertex in some], inside), mode)] += 1
    return found


def links_of(graph, mode):
    """For each vertex and each neighbour, the labels and directions of the edges between them."""
    links = defaultdict(frozenset)
    for a, b, label in distinct_edges(graph, mode):
        links[a, b] |= {(label, "out" if mode == "directed" else "")}
        links[b, a] |= {(label, "in" if mode == "directed" else "")}
    return links


def what_is_kept(graph, mode):
    """Each vertex's loops, and its numbers of neighbours of each label and kind of link."""
    links = links_of(graph, mode).items()
    return Counter((a, a == b, graph[0][b], kind) for (a, b), kind in links)


def equally_likely(graph, mode):
    """All the networks that keep it, as sorted edges. The graph must be tiny, with no loop."""
    wanted, links = what_is_kept(graph, mode), links_of(graph, mode)
    pairs = list(itertools.combinations(range(len(graph[0])), 2))
    for kinds in itertools.product({frozenset(), *links.values()}, repeat=len(pairs)):
        edges = [
            (b, a, label) if way == "in" else (a, b, label)
            for (a, b), kind in zip(pairs, kinds, strict=True)
            for label, way in kind
        ]
        if len(edges) == len(graph[1]) and what_is_kept((graph[0], edges), mode) == wanted:
            yield tuple(sorted(edges))


def against_chance(support, counts):
    """The mean, the standard deviation, the z-score and the p-value."""
    mean, sd = statistics.mean(counts), statistics.stdev(counts) if counts[1:] else None
    p_value = (1 + sum(count >= support for count in counts)) / (1 + len(counts))
    return mean, sd, (support - mean) / sd if sd else None, p_value
