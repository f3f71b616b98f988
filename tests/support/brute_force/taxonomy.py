"""Patterns under a taxonomy, which is a tuple of pairs of a label and its parent."""

import functools
import itertools
import statistics
from collections import defaultdict

from brute_force.graphs import distinct_edges, form_and_orders

_MOST_RELABELLINGS = 50  # The oracle takes about the square of this for each subgraph.


@functools.cache
def matching(label, taxonomy):
    """The label and its ancestors. A ring bond's keep its mark."""
    if label.endswith("@"):
        return frozenset(each + "@" for each in matching(label[:-1], taxonomy))
    parents = (parent for child, parent in taxonomy if child == label)
    return frozenset({label}.union(*(matching(parent, taxonomy) for parent in parents)))


def may_share_an_edge(one, other, taxonomy):
    wanted = {one.rstrip("@"), other.rstrip("@")}
    labels = wanted.union(*taxonomy)
    return any(wanted <= matching(label, taxonomy) for label in labels)


@functools.lru_cache(maxsize=20_000)
def relabellings(pattern, kind):
    """Each way to give it the same or more general labels: the form, and its orders of vertices."""
    labels, edges = pattern
    found = []
    for links in itertools.product(*(matching(edge[2], kind.taxonomy) for edge in edges)):
        general = [(a, b, link) for (a, b, _), link in zip(edges, links, strict=True)]
        parallel = (
            pair for pair in itertools.combinations(general, 2) if pair[0][:2] == pair[1][:2]
        )
        if any(may_share_an_edge(one[2], other[2], kind.taxonomy) for one, other in parallel):
            continue
        for own in itertools.product(*(matching(label, kind.taxonomy) for label in labels)):
            if kind.trees:
                found.append((kind.form((own, general)), ()))
            else:
                distinct = tuple(distinct_edges((None, general), kind.mode))
                found.append(form_and_orders(own, distinct, kind.mode))
    return found


def generalised(exact, kind):
    """The occurrences by pattern, from those of the patterns with a graph's own labels."""
    found = defaultdict(list)
    for pattern, own in exact.items():
        for general, orders in relabellings(pattern, kind) if len(pattern[1]) <= kind.depth else ():
            found[general] += [
                each._replace(embeddings=[[each.embeddings[0][at] for at in o] for o in orders])
                for each in own
            ]
    return dict(found)


def count_of_occurrences(own, kind):
    """Of parallel edges that both match an edge of the pattern, either gives the same one."""
    if not kind.taxonomy or kind.trees:
        return len(own)
    return len({frozenset(map(tuple, each.embeddings)) for each in own})


def more_general(pattern, kind):
    """The other patterns of its shape that match wherever it does."""
    if not kind.taxonomy:
        return set()
    return {general for general, _ in relabellings(pattern, kind)} - {pattern}


def too_general(patterns, supports, kind):
    return {
        general
        for pattern in patterns
        for general in more_general(pattern, kind)
        if supports.get(general) == supports[pattern]
    }


def draw_taxonomy(random, graphs):
    """Over a few labels of the graphs. Some have two parents, and some are parents themselves."""
    rows = []
    vertex_labels = {label for labels, _ in graphs for label in labels}
    edge_labels = {edge[2] for _, edges in graphs for edge in edges}
    for own, new, share in (vertex_labels, "PQR", 0.8), (edge_labels, "uv", 0.45):
        order = random.sample(sorted(own), len(own)) + list(new[: random.randint(1, len(new))])
        for at, label in enumerate(order[:-1]):
            later = order[at + 1 :] if random.random() < 0.3 else order[max(at + 1, len(own)) :]
            parents = random.choices(later, k=random.choice([1, 1, 2]) * (random.random() < share))
            rows += [(label, parent) for parent in parents]
    rows = list(dict.fromkeys(rows))
    while _relabellings_in(graphs, tuple(rows)) > _MOST_RELABELLINGS:
        rows.pop(random.randrange(len(rows)))
    return tuple(rows) or (("A", "P"),)


def _relabellings_in(graphs, taxonomy):
    """About how many a pattern of four vertices and three edges has."""

    def usual(labels):
        return statistics.fmean([len(matching(label, taxonomy)) for label in labels] or [1])

    ends = (labels[end] for labels, edges in graphs for edge in edges for end in edge[:2])
    return usual(ends) ** 4 * usual(edge[2] for _, edges in graphs for edge in edges) ** 3
