"""--measure mni against brute force, in memory and from disk, whole and in ranges."""

import csv
import dataclasses
import io
import random
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
from cases import collections, counting_by, examples, found, laid_out, layouts, mine, records
from commands import oofsg_command, write_graphs
from runs import molecules, stopping_at, text

inputs = collections() | collections(bushy=True)
modes = st.sampled_from(["undirected", "directed"])
PAIRS = [(["A"] * 12, [(2 * at, 2 * at + 1, "x") for at in range(6)])]


@examples(8)
@given(inputs, modes, layouts, st.sampled_from(["mni", "graphs"]))
def test_images_and_embeddings_are_all_there(graphs, mode, layout, measure):
    with layout, mock.patch("oofsg.matching.images._AT_ONCE", 5):
        for pattern in mine(graphs, 2, mode, measure=measure, min_edges=0, max_edges=4):
            shape = pattern.vertex_labels, pattern.edges
            assert list(pattern.images()) == [
                (position, f"g{graph}", f"v{vertex}")
                for position, own in enumerate(brute_force.images(shape, graphs, mode))
                for graph, vertex in sorted(own)
            ]
            listed = list(pattern.embeddings())
            assert sorted(listed) == sorted(
                (f"g{at}", tuple(f"v{vertex}" for vertex in embedding))
                for at, graph in enumerate(graphs)
                for embedding in brute_force.embeddings(shape, graph, mode)
            )
            assert list(pattern.embeddings(limit=3)) == listed[:3]


@pytest.mark.parametrize("mode", ["undirected", "directed"])
def test_a_loop_is_checked_at_a_vertex_of_another_range(mode):
    """No edge has a loop at both ends."""
    graph = ["A"] * 4, [(0, 0, "x"), (0, 1, "x"), (2, 3, "x"), (3, 3, "x")]
    with laid_out(1, None):
        run = mine([graph], 1, mode, measure="mni")
        assert max(len(pattern.edges) for pattern in run) == 2
        assert found(run) == brute_force.mine([graph], 1, mode, measure="mni")


def test_both_ends_of_a_symmetric_edge_are_images():
    assert [pattern.support for pattern in mine(PAIRS, 1, measure="mni")] == [12]
    assert [pattern.support for pattern in mine(PAIRS, 1, "directed", measure="mni")] == [6]
    assert mine(PAIRS, "50%", measure="mni").min_support == 6


@pytest.mark.parametrize("vertices", [20, 2**24])
def test_a_run_that_is_stopped_again_and_again(tmp_path, vertices):
    graphs, chance, stops = records(molecules(6, size=8)), random.Random(1), 0
    expected = text(oofsg.mine(graphs, 3, measure="mni"))
    while True:
        budgets = {"threads": chance.randint(1, 3), "disk": chance.choice([0, 500, None])}
        with laid_out(vertices, chance.choice([None, 2, 300])), counting_by("slices"):
            try:
                with stopping_at(chance.randint(2, 120)):
                    run = oofsg.mine(graphs, 3, measure="mni", store=tmp_path, **budgets)
                break
            except oofsg.Stopped:
                stops += 1
    assert stops >= 3
    assert text(run) == expected != b""


@pytest.mark.parametrize(
    "option", [{"linear": True}, {"focus": "a"}, {"max_p": 0.1}, {"cover": 2}], ids=str
)
def test_options_without_a_meaning(option):
    with pytest.raises(oofsg.UsageError, match="With --measure mni"):
        oofsg.mine(records(PAIRS, "a"), 1, measure="mni", **option)


def test_graphs_are_neither_listed_nor_tested():
    (pattern,) = mine(PAIRS * 2, 1, measure="mni", classes="ab")
    assert (pattern.support, pattern.class_supports, pattern.p_value) == (24, {}, None)
    with pytest.raises(oofsg.UsageError, match="images"):
        pattern.graph_ids()


@pytest.mark.long
def test_the_commands(tmp_path):
    path, store = write_graphs(tmp_path / "pairs.txt", PAIRS), ("--store", tmp_path / "store")
    assert "--measure mni" in oofsg_command("mine", path, "-s", 100).stderr
    said = oofsg_command("mine", path, "-s", 12, "--measure", "mni", *store).stderr
    assert "in 1 graph of 12 vertices" in said

    rows = list(csv.DictReader(io.StringIO(oofsg_command("match", *store).stdout)))
    assert [(row["position"], row["vertex"]) for row in rows] == [
        (position, str(vertex)) for position in "01" for vertex in range(12)
    ]
    limited = oofsg_command("match", *store, "--limit", 2, "--to", "jsonl").stdout
    assert limited.splitlines() == [
        '{"pattern":0,"graph":"0","vertices":["0","1"]}',
        '{"pattern":0,"graph":"0","vertices":["1","0"]}',
    ]
    oofsg_command("match", *store, "--limit", 0, status=2)
    oofsg_command("export", *store, "--where", "-o", tmp_path / "out.csv", status=2)


def test_the_report_names_occurrences(tmp_path):
    (graph,) = records(PAIRS)
    ids = [f"<b>{at}" for at in range(12)]
    run = oofsg.mine([dataclasses.replace(graph, vertex_ids=ids)], 2, measure="mni")
    run.report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert page.count("<li title=") == 3
    assert "&lt;b&gt;1, &lt;b&gt;0</li>" in page or "&lt;b&gt;0, &lt;b&gt;1</li>" in page
    assert "<b>0" not in page
