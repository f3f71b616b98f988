"""--induced against brute force over sets of vertices."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
from cases import (
    collections,
    counting_by,
    examples,
    form_of,
    found,
    layouts,
    mine,
    records,
    tangles,
)

inputs = collections() | collections(bushy=True) | tangles()
modes = st.sampled_from(["undirected", "directed"])


@examples(10)
@given(inputs, st.integers(1, 4), modes, layouts)
def test_minimum_image_supports_and_images(graphs, support, mode, layout):
    wanted, graphs = {"induced": True, "measure": "mni", "min_edges": 0}, graphs[:3]
    with layout:
        run = mine(graphs, support, mode, tight=False, **wanted)
        assert found(run) == brute_force.mine(graphs, support, mode, **wanted)
        for pattern in run:
            images = brute_force.images((pattern.vertex_labels, pattern.edges), graphs, mode, True)
            assert len(list(pattern.images())) == sum(map(len, images))


@pytest.mark.long
@examples(10)
@given(inputs, inputs, modes, st.sampled_from(["join", "search"]))
def test_occurrences_in_any_graphs(graphs, others, mode, method):
    with counting_by(method):
        run = mine(graphs, 1, mode, induced=True, min_edges=0, tight=False)
        features = run.features(records(others), counts=True).toarray()
        held = [brute_force.induced_subgraphs(graph, mode) for graph in others]
        for pattern in run:
            assert features[:, pattern.id].tolist() == [own[form_of(pattern)] for own in held]
            assert len(list(pattern.graph_ids())) == pattern.support
            shape = pattern.vertex_labels, pattern.edges
            embeddings = (brute_force.embeddings(shape, graph, mode, True) for graph in graphs)
            assert len(list(pattern.embeddings())) == sum(map(len, embeddings))


def test_a_rare_edge_spoils_an_occurrence():
    path = (list("ABC"), [(0, 1, "x"), (1, 2, "x")])
    spoilt = (path[0], [*path[1], (0, 2, "rare")])
    assert [len(pattern.edges) for pattern in mine([path, spoilt], 2, induced=True)] == [1, 1]


@pytest.mark.long
def test_a_clique_has_only_cliques():
    clique = (["A"] * 20, [(a, b, "x") for a, b in itertools.combinations(range(20), 2)])
    run = mine([clique], 1, induced=True, tight=False, time_limit=100)
    assert [len(pattern.vertex_labels) for pattern in run] == list(range(2, 21))


@pytest.mark.parametrize("option", [{"linear": True}, {"canonical": "bfs"}], ids=str)
def test_options_without_a_meaning(option):
    with pytest.raises(oofsg.UsageError, match="induced"):
        oofsg.mine(records([(["A"], [])]), 1, induced=True, **option)
