"""Each counting method, forced on the same random inputs, against the brute-force miner."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
from cases import collections, counting_by, examples, form_of, mine, records

inputs = collections() | collections(bushy=True)
connected = st.sampled_from(["undirected", "directed"])


@examples(6)
@given(inputs, inputs, connected, st.sampled_from([{}, {}, {"shape": "clique"}]))
@pytest.mark.long
def test_every_method_finds_the_same_graphs(graphs, others, mode, wanted):
    classes = ["ab"[at % 2] for at in range(len(graphs))]
    for method in "join", "mixed", "search", "solver":
        with counting_by(method):
            run = mine(graphs, 1, mode, classes=classes, tight=False, **wanted)
            features = run.features(records(others)).toarray()
            for pattern in run:
                form = form_of(pattern)
                counts = [brute_force.subgraphs(graph, mode)[form] for graph in graphs]
                expected = [(f"g{at}", count) for at, count in enumerate(counts) if count]
                assert list(pattern.occurrences()) == expected
                assert list(pattern.graph_ids()) == [name for name, _ in expected]
                assert pattern.class_supports["a"] == sum(map(bool, counts[::2]))
                held = [form in brute_force.subgraphs(graph, mode) for graph in others]
                assert features[:, pattern.id].tolist() == held
