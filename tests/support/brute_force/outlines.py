"""Which patterns are the outlines of fused rings, by the definition."""

from brute_force.graphs import ring_pairs


def shortest_rings(graph):
    """The sizes at which some edge first lies on a cycle."""
    on_any, seen, sizes = ring_pairs(graph, "all"), set(), set()
    for size in range(3, len(graph[0]) + 1):
        if seen != on_any and (new := ring_pairs(graph, (size, size)) - seen):
            seen |= new
            sizes.add(size)
    return sizes


def is_outline(pattern, holders):
    own = shortest_rings(pattern)
    return 2 * sum(not own <= shortest_rings(graph) for graph in holders) > len(holders)
