"""Small answers whose embeddings or sub-patterns multiply. None of these ends by joins alone."""

import itertools
import math
import random

import networkx
import pytest

import oofsg
from cases import METHODS, counting_by, mine, records
from random_graphs import shuffled
from runs import stopping_at, text

FORMS = ["dfs", "bfs"]


def hub(branches, labels, edges):
    """In a branch's edges, "hub" and "sink" are the two vertices that all branches share."""
    all_labels, all_edges = ["hub", "sink"], []
    for _ in range(branches):
        place = {"hub": 0, "sink": 1} | {at: len(all_labels) + at for at in range(len(labels))}
        all_labels += labels
        all_edges += [(place[a], place[b], "x") for a, b in edges]
    return shuffled(random.Random(branches), (all_labels, all_edges))


def legs(count, length):
    return hub(count, "abcd"[:length], list(itertools.pairwise(["hub", *range(length)])))


def unique(vertices, edges, repeated=0):
    chance = random.Random(vertices)
    pairs = {(chance.randrange(at), at) for at in range(1, vertices)}
    while len(pairs) < edges:
        pairs.add(tuple(sorted(chance.sample(range(vertices), 2))))
    labels = [f"gene{at}" for at in range(vertices)]
    for at in chance.sample(range(vertices), repeated):
        labels[at] = "unknown"
    return labels, [(a, b, "x") for a, b in sorted(pairs)]


@pytest.mark.parametrize("canonical", FORMS)
@pytest.mark.parametrize(("count", "length"), [(19, 2), (14, 3), (11, 4)])
def test_spiders(count, length, canonical):
    run = mine([legs(count, length), legs(count + 1, length)], 2, canonical=canonical, tight=False)
    with_the_hub = math.comb(count + length, length) - 1  # each leg is cut to some length
    assert len(run) == with_the_hub + math.comb(length, 2)


@pytest.mark.parametrize("canonical", FORMS)
def test_triangles_that_share_a_vertex(canonical):
    def windmill(blades):
        return hub(blades, "aa", [("hub", 0), (0, 1), (1, "hub")])

    run = mine([windmill(10), windmill(11)], 2, canonical=canonical, tight=False)
    # Triangles and paths of two edges take a blade each; the other blades take two spokes.
    whole = [
        (3 * closed + 2 * bent, closed + bent)
        for closed in range(11)
        for bent in range(11 - closed)
    ]
    sizes = [edges + spokes for edges, used in whole for spokes in range(2 * (10 - used) + 1)]
    assert sorted(len(pattern.edges) for pattern in run) == sorted([1, *filter(None, sizes)])


@pytest.mark.parametrize("canonical", FORMS)
def test_a_workflow_that_forks_and_joins(canonical):
    def workflow(tasks):
        return hub(tasks, "a", [("hub", 0), (0, "sink")])

    run = mine([workflow(18), workflow(19)], 2, "directed", canonical=canonical, tight=False)
    assert len(run) == 2 * 18 + math.comb(20, 3)  # stars, and those with a task between both ends


def test_occurrences_in_a_forest_are_counted_without_being_listed():
    run = mine([legs(70, 2)], 1, "directed", closed=False, min_edges=60, max_edges=60, tight=False)
    for pattern in run:
        whole, short = pattern.vertex_labels.count("b"), 60 - 2 * pattern.vertex_labels.count("b")
        expected = math.comb(70, whole) * math.comb(70 - whole, short)
        assert list(pattern.occurrences()) == [("g0", expected)]
    assert len(run) == 31


def test_a_bushy_pattern_is_found_in_other_graphs_and_has_a_key():
    (pattern,) = run = mine([legs(18, 2)] * 2, 2, closed=True, tight=False)
    others = records([legs(17, 2), legs(18, 3), legs(30, 1)])
    assert run.features(others).toarray().tolist() == [[0], [1], [0]]
    again = oofsg.mine(others[1:2], 1, containing=pattern, max_edges=36)
    assert [each.key for each in again] == [pattern.key]


@pytest.mark.parametrize("canonical", FORMS)
@pytest.mark.parametrize("repeated", [0, 6])
def test_a_closure_is_reached_without_its_sub_patterns(repeated, canonical):
    graph = unique(60, 120, repeated)
    run = mine(
        [graph, shuffled(random.Random(1), graph)], 2, closed=True, canonical=canonical, tight=False
    )
    assert [(len(pattern.edges), pattern.support) for pattern in run] == [(120, 2)]
    assert sum(level.frequent for level in run.levels) < 3000


def test_closed_patterns_are_the_components_of_intersections():
    labels, edges = unique(30, 60)
    chance = random.Random(2)
    graphs = [(labels, chance.sample(edges, 52)) for _ in range(5)]
    expected = {}
    for size in range(2, 6):
        for some in itertools.combinations(graphs, size):
            shared = networkx.Graph(
                edge[:2] for edge in set.intersection(*(set(e) for _, e in some))
            )
            for part in networkx.connected_components(shared):
                pairs = shared.subgraph(part).edges
                expected[frozenset(frozenset((labels[a], labels[b])) for a, b in pairs)] = size
    found = {
        frozenset(
            frozenset((p.vertex_labels[a], p.vertex_labels[b])) for a, b, _ in p.edges
        ): p.support
        for p in mine(graphs, 2, closed=True, tight=False)
    }
    assert found == expected


@pytest.mark.parametrize("canonical", FORMS)
@pytest.mark.parametrize(("size", "edge_labels"), [(40, "x"), (18, "xxxxxxy")])
def test_the_cliques_of_dense_graphs(canonical, size, edge_labels):
    graphs = [networkx.gnp_random_graph(size, 0.7, seed) for seed in range(4)]
    choice = random.Random(1).choice
    inputs = [
        (["A"] * size, [(a, b, choice(edge_labels)) for a, b in each.edges]) for each in graphs
    ]
    run = mine(
        inputs, 1 if edge_labels == "x" else 4, shape="clique", canonical=canonical, tight=False
    )
    plain = [networkx.Graph(edge[:2] for edge in edges if edge[2] == "x") for _, edges in inputs]
    largest = [max(map(len, networkx.find_cliques(graph))) for graph in plain]
    supports = {size: sum(most >= size for most in largest) for size in range(2, 40)}
    found = {len(p.vertex_labels): p.support for p in run if all(e[2] == "x" for e in p.edges)}
    assert found == {size: count for size, count in supports.items() if count >= run.min_support}


@pytest.mark.parametrize("seed", range(6))
def test_the_methods_agree_beyond_the_reach_of_brute_force(seed):
    chance = random.Random(seed)
    size, extra = 12 + seed, [0, 1, 4][seed % 3]
    pairs = [(chance.randrange(at // 2 + 1), at) for at in range(1, size)]
    pairs += [(chance.randrange(size), chance.randrange(size)) for _ in range(extra)]
    labels = chance.choices("AAB", k=size)
    graphs = [
        shuffled(chance, (labels, [(a, b, "x") for a, b in chance.sample(pairs, len(pairs) - 2)]))
        for _ in range(3)
    ]
    wanted = {"canonical": FORMS[seed % 2], "closed": seed > 3, "tight": False}
    outputs = set()
    for method in METHODS.keys() - {"slices"}:
        with counting_by(method):
            outputs.add(text(mine(graphs, 2, **wanted)))
    assert len(outputs) == 1
    assert outputs.pop().count(b"t #") > 1


@pytest.mark.parametrize("wanted", [{"max_edges": 5}, {"shape": "clique"}])
def test_a_search_in_one_graph_is_saved_halfway(tmp_path, wanted):
    graph = networkx.gnp_random_graph(14, 0.35, 1)
    graphs = records([(["A"] * 14, [(a, b, "x") for a, b in graph.edges])])
    expected, halfway = text(oofsg.mine(graphs, 1, **wanted)), set()
    with counting_by("slices"), oofsg.Store(tmp_path) as store:
        store.add(graphs)
        while True:
            try:
                with stopping_at(3):
                    run = store.mine(1, **wanted)
                break
            except oofsg.Stopped:
                for level in store._store.reader().catalog.runs[1].levels.values():
                    for block in level.candidates.values():
                        halfway.update(saved.read() for _, saved in block.remainders)
    assert text(run) == expected
    assert len(halfway) > 1
