"""Inputs at which other miners stop or stall."""

import itertools
import random
from unittest import mock

import pytest

import brute_force
import oofsg
from cases import found, mine
from commands import write_graphs


def path(labels):
    return list(labels), [(at, at + 1, "x") for at in range(len(labels) - 1)]


def complete(size):
    return ["A"] * size, [(a, b, "x") for a, b in itertools.combinations(range(size), 2)]


def random_graph(seed, size, density):
    chance = random.Random(seed).random
    return ["A"] * size, [edge for edge in complete(size)[1] if chance() < density]


@pytest.mark.parametrize("size", [32, 33, 64, 65, 128, 129, 257])
def test_every_vertex_of_a_graph_takes_part(size):
    ring = [str(at) for at in range(size)], [(at, (at + 1) % size, "x") for at in range(size)]
    run = mine([ring, ring], 2, max_edges=3, tight=False)
    assert [level.patterns for level in run.levels] == [size] * 3


@pytest.mark.long
def test_a_graph_of_a_million_vertices(tmp_path):
    large = path(["A", "B"] * 500_000 + ["C"])
    run = oofsg.mine(write_graphs(tmp_path / "large", [large, path("ABABC")]), 2)
    assert len(run) == 8
    assert next(run[-1].embeddings())[1][0] == "1000000"


def test_a_hundred_thousand_labels(tmp_path):
    graph = path([f"L{at}" for at in range(100_000)])
    run = oofsg.mine(write_graphs(tmp_path / "labels", [graph, graph]), 2, max_edges=2)
    assert [level.patterns for level in run.levels] == [99_999, 99_998]


def test_labels_are_counted_in_parts_when_they_do_not_fit():
    graphs = [path([f"L{at + shift}" for at in range(4)]) for shift in range(40)]
    with mock.patch("oofsg.mining.census.MOST_BYTES", 1500):
        assert found(mine(graphs, 2)) == brute_force.mine(graphs, 2, "undirected")


def test_a_pattern_of_two_hundred_edges():
    graph = path(["S", *["A"] * 200])
    run = mine([graph, graph], 2, tight=False)
    assert len(run) == 399
    assert len(run[-1].edges) == 200


@pytest.mark.parametrize("canonical", ["dfs", "bfs"])
@pytest.mark.parametrize("hub", ["H", "L"])
@pytest.mark.long
def test_stars_of_ninety_leaves(hub, canonical):
    star = [hub, *["L"] * 90], [(0, leaf, "x") for leaf in range(1, 91)]
    run = mine([star] * 3, 3, canonical=canonical, tight=False)
    assert [(len(p.edges), p.support) for p in run] == [(edges, 3) for edges in range(1, 91)]


@pytest.mark.parametrize(
    "graph", [complete(40), random_graph(1, 60, 0.5), random_graph(2, 200, 0.4)]
)
def test_dense_graphs_hold_every_small_connected_graph(graph):
    run = mine([graph], 1, max_edges=7, tight=False)
    assert [level.patterns for level in run.levels] == [1, 1, 3, 5, 12, 30, 79]  # OEIS A002905


@pytest.mark.parametrize("canonical", ["dfs", "bfs"])
def test_large_cliques(canonical):
    run = mine([complete(16)], 1, shape="clique", canonical=canonical, tight=False)
    assert [len(pattern.vertex_labels) for pattern in run] == list(range(2, 17))


def test_graphs_with_nothing_in_them_still_count():
    run = mine([([], []), path("AB"), (["A"], []), path("AB")], "50%", min_edges=0)
    assert (run.graph_count, run.min_support) == (4, 2)
    assert {p.code: p.support for p in run} == {"(A)": 3, "(B)": 2, "(0,1,B,x,A)": 2}
