"""Small graphs as `(labels, edges)`, each family drawn from a `random.Random`."""

import itertools

import brute_force


def _motif(random, vertex_labels, edge_labels):
    """Rings, stars, cliques and trees: symmetry is where miners lose patterns."""
    size = random.randint(1, 6)
    pairs = random.choice(
        [
            [(at, (at + 1) % size) for at in range(size)],
            [(0, at) for at in range(1, size)],
            [(a, b) for b in range(min(size, 4)) for a in range(b)],
            [(random.randrange(at), at) for at in range(1, size)],
            [(random.randrange(size), random.randrange(size)) for _ in range(size + 1)],
        ]
    )
    labels = [random.choice(vertex_labels) for _ in range(size)]
    return labels, [(a, b, random.choice(edge_labels)) for a, b in pairs]


def _variant(random, graph, vertex_labels, edge_labels, changes):
    labels, edges = list(graph[0]), list(graph[1])
    for _ in range(random.randint(0, changes)):
        change = random.choice(["leaf", "leaf", "edge", "edge", "twin edge", "loop", "cut"])
        a, b = random.randrange(len(labels)), random.randrange(len(labels))
        if change == "cut" and edges:
            edges.pop(random.randrange(len(edges)))
        elif len(edges) < 8:
            if change == "leaf" and len(labels) < 7:
                b = len(labels)
                labels.append(random.choice(vertex_labels))
            elif change == "twin edge" and edges:
                b, a, _ = random.choice(edges)
            edges.append((a, a if change == "loop" else b, random.choice(edge_labels)))
    return labels, edges


def _bush(random, vertex_labels, edge_labels):
    """A hub with copies of one branch, which may hold a cycle or end in a shared vertex."""
    branch = random.choice(
        [[(0, 1), (1, 2)], [(0, 1), (1, 2), (1, 3)], [(0, 1), (1, 2), (2, 0)], [(0, 1), (1, -1)]]
    )
    branch = [(a, b, random.choice(edge_labels)) for a, b in branch]
    own = [random.choice(vertex_labels) for _ in range(max(max(edge[:2]) for edge in branch))]
    labels, edges = [random.choice(vertex_labels), random.choice(vertex_labels)], []
    while len(edges) + len(branch) <= 9 and len(labels) + len(own) <= 8:
        place = {0: 0, -1: 1} | {at + 1: len(labels) + at for at in range(len(own))}
        labels += own
        edges += [(place[a], place[b], label) for a, b, label in branch]
    return labels, edges


def shuffled(random, graph):
    order = random.sample(range(len(graph[0])), len(graph[0]))
    labels, edges = brute_force.renumbered(*graph, order, "directed")
    return list(labels), random.sample(edges, len(edges))


def variants(random, bushy=False):
    """Variants of one graph, so that large patterns are frequent."""
    alphabet = (
        random.choice(["A", "A", "AB", "AAB", "ABC", "ABCDEFGH"]),
        random.choice(["x", "x", "xy"]),
    )
    base = _variant(random, (_bush if bushy else _motif)(random, *alphabet), *alphabet, changes=3)
    graphs = []
    for _ in range(random.randint(1, 6)):
        graph = _variant(
            random, _motif(random, *alphabet) if random.random() < 0.2 else base, *alphabet, 3
        )
        graphs.append(shuffled(random, graph) if random.random() < 0.5 else graph)
    if random.random() < 0.1:
        graphs.append(([], []))
    # Lone vertices move a graph to wider bit sets, or beyond them.
    padding = [random.choice([0, 0, 0, 0, 30, 60, 130]) for _ in graphs]
    return [
        (["A"] * count + labels, [(a + count, b + count, label) for a, b, label in edges])
        for count, (labels, edges) in zip(padding, graphs, strict=True)
    ]


def tangles(random):
    """Subgraphs of one small dense graph, whose labels are alike or all differ."""
    size = random.randint(4, 7)
    labels = random.choice([["A"] * size, random.choices("AB", k=size), list("ABCDEFG")[:size]])
    pairs = list(itertools.permutations(range(size), 2))
    edges = [(*pair, random.choice("xxxy")) for pair in random.sample(pairs, 9)]
    return [
        shuffled(random, (labels, random.sample(edges, random.randint(7, 9))))
        for _ in range(random.randint(1, 4))
    ]


def named(random):
    """No label is in a graph twice. They have loops and parallel edges."""
    labels = list("ABCDEF")[: random.randint(3, 6)]
    ends = range(len(labels))
    edges = [(random.choice(ends), random.choice(ends), random.choice("xxy")) for _ in range(9)]
    return [
        shuffled(random, (labels, random.sample(edges, random.randint(4, 9))))
        for _ in range(random.randint(2, 7))
    ]


def random_forest(random, size, labels="ab", edge_labels="x"):
    """Its vertices are not in pre-order, and its edges are in no order."""
    order, reach = random.sample(range(size), size), random.choice([2, 3, size])
    edges = [
        (order[random.randrange(max(0, at - reach), at) // random.choice([1, 1, 3])], order[at])
        for at in range(1, size)
        if random.random() < 0.93
    ]
    random.shuffle(edges)
    return random.choices(labels, k=size), [(a, b, random.choice(edge_labels)) for a, b in edges]


def multigraphs(random):
    """With loops, parallel edges and hubs."""
    graphs, labels, links = [], random.choice(["A", "A", "AB", "AAB"]), random.choice(["x", "xxy"])
    for _ in range(random.randint(1, 3)):
        size = random.randint(1, 9)
        sources = [0] * random.choice([0, 0, 9]) + list(range(size))
        edges = [
            (random.choice(sources), random.randrange(size), random.choice(links))
            for _ in range(random.randint(0, 11))
        ]
        graphs.append((random.choices(labels, k=size), edges))
    return graphs


def ring_systems(random):
    """Variants of two rings that share an edge, a vertex or nothing."""
    first, second, shared = random.randint(3, 5), random.randint(3, 4), random.randint(0, 2)
    rings = range(first), range(first - shared, first - shared + second)
    pairs = {(ring[at - 1], ring[at]) for ring in rings for at in range(len(ring))}
    pairs |= set() if shared else {(0, first)}
    alphabet = random.choice(["A", "AAB", "ABCDEFGH"]), random.choice(["x", "x", "xxy"])
    labels = random.choices(alphabet[0], k=first + second - shared)
    base = labels, [(a, b, random.choice(alphabet[1])) for a, b in sorted(pairs)]
    return [
        shuffled(random, _variant(random, base, *alphabet, 3)) for _ in range(random.randint(2, 4))
    ]


def forests(random):
    """Some of them differ from the first in a few labels only."""
    alphabet = random.choice([("a", "x"), ("aab", "x"), ("ab", "xy"), ("aaabbcdefg", "xxy")])
    labels, edges = random_forest(random, random.randint(3, 8), *alphabet)
    return [
        random_forest(random, random.randint(1, 8), *alphabet)
        if random.random() < 0.5
        else ([random.choice([own] * 5 + [alphabet[0][-1]]) for own in labels], edges)
        for _ in range(random.randint(2, 6))
    ]


def stars(random):
    """So many types of edge meet at their hubs that a wildcard stands for them."""
    return [
        (
            ["hub", *random.choices("ABCDEFGHIJKL", k=4)],
            [(*random.sample([0, at], 2), random.choice("xxy")) for at in range(1, 5)]
            + [(random.randint(1, 4), 1, "x")] * random.randint(0, 1),
        )
        for _ in range(random.randint(5, 8))
    ]


def near_copies(random, size=14):
    """Copies of a chain with branches, rings, loops and parallel edges, each with a few changes."""
    alphabet = random.choice(["A", "AAB", "AAABC", "ABCDEFG"]), random.choice(["x", "xxxy"])
    edges = [(random.randrange(max(0, at - 3), at), at) for at in range(1, size)]
    edges += [(at, max(0, at - random.randrange(5))) for at in random.sample(range(size), 3)]
    del edges[size - 1 + random.randint(0, 3) :]
    labels = random.choices(alphabet[0], k=size)
    edges = [(*random.sample(pair, 2), random.choice(alphabet[1])) for pair in edges]
    graphs = []
    for _ in range(random.randint(2, 7)):
        own, links = list(labels), list(edges)
        for change in random.choices(["label", "leaf", "edge", "cut"], k=random.randint(1, 3)):
            a, b = random.randrange(size), random.randrange(size)
            if change == "label":
                own[a] = random.choice(alphabet[0] + "Z")
            elif change == "cut":
                links.pop(random.randrange(len(links)))
            else:
                links.append((a, b if change == "edge" else len(own), random.choice(alphabet[1])))
                own += random.choices(alphabet[0], k=change == "leaf")
        graphs.append(shuffled(random, (own, links)))
    return graphs
