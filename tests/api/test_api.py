"""The Python interface."""

import gc
import gzip
import io
import os
import pickle
import shutil
import subprocess
import sys

import networkx
import numpy
import pytest

import awkward
import oofsg
from commands import write_graphs


def labelled(graph, label="C"):
    networkx.set_node_attributes(graph, label, "label")
    return graph


RINGS = [labelled(networkx.cycle_graph(size)) for size in (3, 3, 4)]


def test_a_run_is_a_lazy_sequence():
    run = oofsg.mine(RINGS, min_support=numpy.int64(2))
    assert [(len(p.edges), p.support) for p in run] == [(1, 3), (2, 3), (3, 2)]
    assert [pattern.id for pattern in run[1:]] == [1, 2]
    assert networkx.is_isomorphic(run[-1].to_networkx(), RINGS[0])
    assert run[2].parent.code == run[1].code
    assert (len(run[2].graph_ids()), list(run[2].graph_ids())) == (2, ["0", "1"])
    with pytest.raises(IndexError):
        run[3]


def test_a_temporary_store_lasts_as_long_as_its_run():
    run = oofsg.mine(RINGS, 2)
    path, pattern = run._stored.store_path, run[0]
    del run
    gc.collect()
    assert list(pattern.graph_ids()) == ["0", "1", "2"]
    del pattern
    gc.collect()
    assert not os.path.exists(path)


def test_direction_follows_the_graphs_unless_it_is_given():
    arrows = [labelled(networkx.DiGraph([(0, 1), (1, 0)]))]
    assert [len(p.edges) for p in oofsg.mine(arrows, 1)] == [1, 2]
    with pytest.warns(oofsg.InputWarning, match="1 repeated edge"):
        assert [len(p.edges) for p in oofsg.mine(arrows, 1, directed=False)] == [1]
    with pytest.raises(oofsg.InputError, match="--directed, --undirected"):
        oofsg.mine(arrows + RINGS, 1)


def test_a_key_does_not_depend_on_the_other_graphs():
    def bond(*others):
        graph = networkx.Graph([(0, 1)])
        graph.add_nodes_from(enumerate({"label": label} for label in ("C", "O", *others)))
        return oofsg.mine([graph], 1)[0]

    assert bond("C").code != bond("O").code
    assert bond("C").key == bond("O").key


def test_a_script_that_is_run_again_adds_nothing(tmp_path):
    def script():
        with oofsg.Store(tmp_path / "store") as store:
            added = [store.add(graph) for graph in RINGS]
            return added, store.mine(min_support=0.5)

    added, first = script()
    with pytest.warns(oofsg.InputWarning, match="already"):
        added_again, second = script()
    assert (added, added_again) == ([1, 1, 1], [0, 0, 0])
    assert (first.id, first.graph_count) == (second.id, second.graph_count) == (1, 3)
    assert len(list(first)) == 3


def test_a_pattern_can_be_what_others_must_contain():
    triangle = oofsg.mine(RINGS, 2)[-1]
    kite = labelled(networkx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)]))
    run = oofsg.mine([*RINGS, kite], 1, containing=triangle)
    assert [(len(p.edges), p.support) for p in run] == [(3, 3), (4, 1)]


@pytest.mark.parametrize(
    "options",
    [
        {"min_support": True},
        {"min_support": float("nan")},
        {"min_support": 1, "max_edge": 3},
        {"min_support": 1, "max_edges": 2.5},
        {"min_support": 1, "closed": "no"},
        {"min_support": 1, "vertex_label": ["a"]},
        {"min_support": 1, "containing": b"CC"},
        {"min_support": 1, "store": 5},
        {"min_support": 1, "shape": "ring"},
        {"min_support": 1, "containing": labelled(networkx.empty_graph(2))},
    ],
)
def test_bad_options_are_usage_errors(options):
    with pytest.raises(oofsg.UsageError):
        oofsg.mine(RINGS, **options)


def test_a_closed_or_read_only_store_refuses_changes(tmp_path):
    with oofsg.Store(tmp_path / "store") as store:
        store.add(RINGS)
    for unwritable in store, oofsg.Store(tmp_path / "store", read_only=True):
        with pytest.raises(oofsg.Error, match="closed or read-only"):
            unwritable.mine(2)


def test_patterns_are_equal_by_code_and_support():
    run, other = oofsg.mine(RINGS, 2), oofsg.mine(RINGS[1:], 1)
    assert run[0] in run
    assert len({run[0], run[0], run[1], other[0]}) == 3
    with pytest.raises(oofsg.UsageError, match="another run"):
        next(run.matches(patterns=other[0]))


def test_numpy_values_can_be_stored(tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(RINGS, directed=numpy.False_, vertex_label=numpy.str_("label"))
        assert len(store.mine(2, canonical=numpy.str_("bfs"), closed=numpy.True_)) == 2


def test_values_of_the_wrong_type_are_usage_errors(tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(RINGS)
        run = store.mine(2)
        for call in oofsg.Store, oofsg.generate, store.drop, store.run, run.export, run.report:
            with pytest.raises(oofsg.UsageError):
                call(io.StringIO())


def test_the_graph_to_contain_loses_its_labels_with_the_input():
    pytest.importorskip("rdkit")
    assert len(oofsg.mine(RINGS, 2, ignore_labels="all", containing="C1OC1")) == 1


def test_a_label_of_nan_is_missing():
    graph = networkx.Graph([(0, 1)])
    networkx.set_node_attributes(graph, {0: "C", 1: float("nan")}, "label")
    with pytest.warns(oofsg.InputWarning, match="labelled 0"):
        assert sorted(oofsg.mine([graph], 1)[0].vertex_labels) == ["0", "C"]


def test_a_series_that_could_be_by_name_or_by_order_is_refused():
    pandas = pytest.importorskip("pandas")
    with pytest.raises(oofsg.InputError, match="to_dict"):
        oofsg.mine(RINGS, 2, classes=pandas.Series({2: "square", 0: "triangle", 1: "triangle"}))


def test_a_name_that_says_gz_is_compressed(tmp_path):
    oofsg.generate(tmp_path / "graphs.gz", 3)
    oofsg.mine(RINGS, 2).report(tmp_path / "report.html.gz")
    assert gzip.decompress((tmp_path / "graphs.gz").read_bytes()).startswith(b"t #")
    assert b"<svg" in gzip.decompress((tmp_path / "report.html.gz").read_bytes())


def test_a_pickled_pattern_keeps_its_facts_and_finds_its_store(tmp_path):
    pattern = oofsg.mine(RINGS, 2, classes=["a", "a", "b"], store=tmp_path / "store")[-1]
    data = pickle.dumps(pattern)
    again = pickle.loads(data)
    assert (list(again.graph_ids()), again.parent) == (["0", "1"], pattern.parent)

    shutil.rmtree(tmp_path / "store")
    again = pickle.loads(pickle.dumps(pickle.loads(data)))
    assert again == pattern
    for name in "id", "code", "key", "parent_id", "class_supports", "p_value", "p_adjusted":
        assert getattr(again, name) == getattr(pattern, name)
    assert networkx.is_isomorphic(again.to_networkx(), RINGS[0])
    with pytest.raises(oofsg.StoreError, match="is gone"):
        again.graph_ids()
    oofsg.mine(RINGS, 2, store=tmp_path / "store")
    with pytest.raises(oofsg.StoreError, match="no longer holds"):
        again.graph_ids()


@pytest.mark.parametrize("directed", [False, True])
def test_exported_patterns_read_back_as_graphs(tmp_path, directed):
    run = awkward.mine(directed=directed)
    run.export(tmp_path / "patterns.jsonl", where=True)
    graphs = list(oofsg.read(tmp_path / "patterns.jsonl", directed=directed))
    assert [graph.name for graph in graphs] == [str(pattern.id) for pattern in run]
    for graph, pattern in zip(graphs, run, strict=True):
        graph = networkx.relabel_nodes(graph, int)
        graph.graph = {"support": pattern.support}
        assert networkx.utils.graphs_equal(graph, pattern.to_networkx())


CARELESS = """
import gc, sys, oofsg
path, store = sys.argv[1:]
for pattern in oofsg.mine(path, 2):
    list(pattern.graph_ids()), list(pattern.occurrences()), next(pattern.embeddings())
with oofsg.Store(store) as opened:
    opened.add(path)
    run = opened.mine(2)
run.features(path), list(run)
del opened, run, pattern
gc.collect()
oofsg.Store(store).status()
run = oofsg.mine(path, 2)
graphs, matches = oofsg.read(path), run.matches(path)
next(graphs), next(matches)
"""


def test_nothing_is_left_open(tmp_path):
    pytest.importorskip("scipy")
    path = write_graphs(tmp_path / "graphs", [(["A", "B"], [(0, 1, "x")])] * 3)
    (scratch := tmp_path / "scratch").mkdir()
    command = [sys.executable, "-W", "error", "-c", CARELESS, path, tmp_path / "store"]
    environment = {**os.environ, "TMPDIR": str(scratch)}
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (result.returncode, result.stderr, os.listdir(scratch)) == (0, "", [])


_SAVES_AT_EXIT = """
import atexit, networkx, oofsg
graphs = [networkx.path_graph(3)]
run = oofsg.mine(graphs, 1, store="mined.oofsg")
run.export("early.txt")

@atexit.register
def save():
    run.export("late.txt")
    with oofsg.Store("added.oofsg") as store:
        print(store.add(graphs))
"""


def test_a_program_may_export_and_add_as_it_exits(tmp_path):
    """Python's pools of threads take no work by then."""
    command = [sys.executable, "-W", "ignore", "-c", _SAVES_AT_EXIT]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("1\n", "")
    assert (tmp_path / "late.txt").read_text() == (tmp_path / "early.txt").read_text()
