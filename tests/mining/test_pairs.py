"""Induced patterns and cliques on hubs, twins and dense graphs, by each way of counting them."""

import itertools
import random
from unittest import mock

import networkx
import pytest

import brute_force
from cases import counting_by, form_of, found, laid_out, mine, records
from random_graphs import shuffled
from runs import text

WAYS = ["join", "mixed", "search", "solver"]
KINDS = [{"induced": True}, {"shape": "clique"}, {"induced": True, "shape": "clique"}]


def kind_id(kind):
    return "+".join(kind)


def blown_up(chance, size, labels, links):
    """Vertices that are copies of a few, joined to each other or not, and then a few changes."""
    originals = chance.randint(2, size)
    of = [chance.randrange(originals) for _ in range(size)]
    density, names = chance.choice([0.3, 0.6, 0.9]), chance.choices(labels, k=originals)
    between = {
        pair: (chance.choice(links), chance.random() < 0.5)
        for pair in itertools.combinations_with_replacement(range(originals), 2)
        if chance.random() < density or pair[0] == 0 != pair[1]
    }
    edges = []
    for a, b in itertools.combinations(sorted(range(size), key=of.__getitem__), 2):
        if link := between.get((of[a], of[b])):
            edges.append((a, b, link[0]) if link[1] else (b, a, link[0]))
    for _ in range(chance.choice([0, 1, 3])):  # These may be loops, parallel or rare.
        edges.append((*chance.choices(range(size), k=2), chance.choice(links + "z")))
    return shuffled(chance, ([names[each] for each in of], edges))


def drawn(seed, count, sizes):
    chance = random.Random(seed)
    labels, links = chance.choice(["A", "A", "AAB"]), chance.choice(["x", "x", "xxy"])
    graphs = [blown_up(chance, chance.randint(*sizes), labels, links) for _ in range(count)]
    return graphs, chance.choice(["undirected", "undirected", "directed"])


def padded(graph, count):
    """Lone vertices between the others spread a graph over many words of bits."""
    labels = [each for label in graph[0] for each in (label, *"A" * count)]
    return labels, [(a * (count + 1), b * (count + 1), label) for a, b, label in graph[1]]


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.long
def test_each_way_gives_the_definition(seed, kind):
    graphs, mode = drawn(seed, 2, (4, 5))
    # Pausing after every step takes a task for each, so that way gets only the small patterns.
    for measure, ways, most in (
        ("graphs", WAYS, 6),
        ("mni", ["search", "solver"], 6),
        ("graphs", ["slices"], 4),
        ("mni", ["slices"], 3),
    ):
        wanted = {"measure": measure, "max_vertices": most, **kind}
        expected = brute_force.mine(graphs, 2, mode, **wanted)
        for way in ways:
            with counting_by(way):
                assert found(mine(graphs, 2, mode, tight=False, **wanted)) == expected


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.long
def test_the_ways_agree_on_larger_graphs(seed, kind):
    graphs, mode = drawn(seed, 4, (8, 14))
    graphs = [padded(graph, count) for graph, count in zip(graphs, [0, 0, 5, 200], strict=True)]
    results = set()
    for way in WAYS:
        with counting_by(way):
            run = mine(graphs, 2, mode, max_vertices=5, tight=False, **kind)
            held = run.features(records(graphs)).toarray()
            assert held.sum(axis=0).tolist() == [pattern.support for pattern in run]
            results.add((text(run), held.tobytes()))
    assert len(results) == 1


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.long
def test_images_in_a_larger_network(seed, kind):
    graphs, mode = drawn(seed, 2, (7, 10))
    spread = [padded(graphs[0], 0), padded(graphs[1], 300)]
    results = set()
    for way, vertices, cache in (
        ("search", 2**24, None),
        ("solver", 2**24, 150),
        ("solver", 900, None),
    ):
        with counting_by(way), laid_out(vertices, cache):
            run = mine(spread, 3, mode, measure="mni", max_vertices=4, tight=False, **kind)
            results.add(text(run))
    assert len(results) == 1
    for pattern in run:
        shape = pattern.vertex_labels, pattern.edges
        images = brute_force.images(shape, graphs, mode, "induced" in kind)
        assert pattern.support == min(map(len, images))


@pytest.mark.parametrize("measure", ["mni", "vertex-disjoint", "edge-disjoint"])
@pytest.mark.parametrize("seed", range(4))
def test_cliques_are_those_among_all_patterns(seed, measure):
    graphs, mode = drawn(seed, 3, (4, 6))
    wanted = {"measure": measure, "max_vertices": 4, "max_edges": 6, "tight": False}
    expected = {}
    for pattern in mine(graphs, 2, mode, **wanted):
        pairs = sorted(tuple(sorted(edge[:2])) for edge in pattern.edges)
        if pairs == list(itertools.combinations(range(len(pattern.vertex_labels)), 2)):
            expected[form_of(pattern)] = pattern.support
    assert found(mine(graphs, 2, mode, shape="clique", **wanted)) == expected


def unlabelled(graph):
    numbered = networkx.convert_node_labels_to_integers(graph)
    return ["A"] * len(numbered), [(a, b, "x") for a, b in numbered.edges]


def test_the_neighbours_of_a_hub_are_not_listed():
    """A wheel has no twins, and 300 spokes give it billions of induced stars."""
    run = mine(
        [unlabelled(networkx.wheel_graph(301))], 1, induced=True, max_vertices=5, tight=False
    )
    # With the hub, up to four rim vertices form any set of paths: 1 + 2 + 3 + 5 patterns. Without
    # it they form a path, which is new if it has four or five vertices.
    assert len(run) == 11 + 2
    assert sum(level.instances for level in run.levels) < 1000


def test_images_of_cliques_that_overlap():
    graph = networkx.gnp_random_graph(60, 0.15, 1)
    for first, size in (0, 14), (8, 12), (30, 9):
        graph.add_edges_from(itertools.combinations(range(first, first + size), 2))
    largest = networkx.node_clique_number(graph).values()
    run = mine([unlabelled(graph)], 1, measure="mni", shape="clique", tight=False, time_limit=100)
    assert {len(pattern.vertex_labels): pattern.support for pattern in run} == {
        size: sum(own >= size for own in largest) for size in range(2, max(largest) + 1)
    }


def test_a_bipartite_graph_is_not_searched_for_odd_cycles():
    """Pausing after each failure makes the number of pauses a count of the work."""
    graph, pauses = networkx.bipartite.random_graph(20, 20, 0.5, 1), []
    with (
        counting_by("slices"),
        mock.patch("oofsg.progress.events.Progress.searched", lambda *_: pauses.append(1)),
    ):
        run = mine([unlabelled(graph)], 1, induced=True, max_vertices=5, tight=False)
    assert len(run) == 1 + 1 + 3 + 5  # These are all the connected bipartite graphs.
    assert 0 < len(pauses) < 200
