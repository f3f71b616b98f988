"""--min-vertices and --max-support, alone and with the other ways to choose patterns."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
from cases import MODES, collections, examples, form_of, found, mine, records
from commands import oofsg_command, write_graphs
from runs import molecules


@examples(10)
@given(collections(), st.randoms(use_true_random=True))
def test_bounds_follow_their_definitions(graphs, chance):
    mode, support = chance.choice(list(MODES)), chance.randint(1, min(2, len(graphs)))
    wanted = {
        "min_vertices": chance.choice([None, 2, 3, 4]),
        "max_support": chance.choice([None, support, support + 1, support + 2]),
        "delta": chance.choice([None, "0", "0", "0.4", "1"]),
        "min_edges": chance.choice([1, 2] if mode == "linear" else [0, 1, 2]),
        "max_edges": chance.choice([3] if mode == "linear" else [None, 3]),
    }
    run = mine(graphs, support, mode, **wanted)
    assert found(run) == brute_force.mine(graphs, support, mode, **wanted)
    patterns = list(run)
    for pattern in patterns[:40]:
        prefixes = [
            other.id
            for other in patterns[: pattern.id]
            if other.edges == pattern.edges[: len(other.edges)]
            and other.vertex_labels == pattern.vertex_labels[: len(other.vertex_labels)]
        ]
        if mode != "linear" and wanted["min_edges"]:
            assert pattern.parent_id == max(prefixes, default=None)
    best = sorted(sorted(patterns, key=lambda each: -each.support)[:3], key=lambda each: each.id)
    top = mine(graphs, support, mode, top=3, **wanted)
    assert sorted(each.support for each in top) == sorted(each.support for each in best)
    assert set(map(form_of, top)) <= set(map(form_of, run))


def test_with_a_focus_the_most_is_of_that_class():
    graphs = records(molecules(40), ["a", "b", "b", "b"] * 10)
    every = oofsg.mine(graphs, 3, focus="a", max_edges=3)
    run = oofsg.mine(graphs, 3, focus="a", max_edges=3, max_support="59%")
    assert run.settings["max_support"] == 5
    assert [p.code for p in run] == [p.code for p in every if p.class_supports["a"] <= 5] != []


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"min_vertices": 4, "max_vertices": 3}, "--min-vertices 4 is above"),
        ({"min_vertices": 0}, "whole number from 1"),
        ({"max_support": "20%"}, "2 graphs, which is below"),
        ({"max_support": "many"}, "not a support"),
    ],
)
def test_bounds_that_leave_nothing_are_refused(keywords, message):
    with pytest.raises(oofsg.UsageError, match=message):
        oofsg.mine(records(molecules(10)), 5, **keywords)


def test_an_empty_result_names_the_bound(tmp_path):
    path = write_graphs(tmp_path / "graphs", molecules(10))
    log = oofsg_command("mine", path, "-s", 8, "--min-vertices", 12).stderr
    assert "none passes --min-vertices" in log
