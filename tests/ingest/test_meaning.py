"""A store keeps what each import means, and whatever is added or compared later goes by that."""

import os
import shutil
import warnings
from unittest import mock

import networkx
import pytest

import oofsg
from commands import oofsg_command, write_graphs
from recorded import FIXTURES, INPUTS
from runs import stopping_at

pytestmark = pytest.mark.filterwarnings("error::oofsg.InputWarning")

CARBONYL = ["C", "O"], [(0, 1, "double")]
MIXED = "t # 0\nv 0 C\nv 1 O\nv 2 N\nd 0 1 s\nu 2 1 s\n"


@pytest.fixture
def store(tmp_path):
    with oofsg.Store(tmp_path / "store") as opened:
        yield opened


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def molecules(file):
    pytest.importorskip("rdkit")
    return file("neutral.csv", "smiles,name,pki\nCCO,a,4\nCCN,b,8\n")


def paths(*sizes):
    graphs = [networkx.path_graph(size) for size in sizes]
    for graph in graphs:
        networkx.set_node_attributes(graph, "C", "label")
    return graphs


def names(store):
    return [graph.name for graph in store._store.collection()]


def test_ids_go_on_after_a_drop(store):
    store.add(paths(2, 3))
    store.add(paths(4, 5))
    store.drop_import(1)
    store.add(paths(6, 7))
    assert names(store) == ["2", "3", "4", "5"]


def test_ids_go_on_after_a_skipped_graph(store):
    with pytest.warns(oofsg.InputWarning, match="skipped"):
        store.add([None, *paths(2, 3)], skip_invalid=True)
    store.add(paths(4))
    assert names(store) == ["1", "2", "3"]


def test_an_unfinished_import_keeps_its_ids_through_a_drop(store, file):
    lines = (
        '{"nodes":[{"id":0,"label":"C"},{"id":1,"label":"O"}],"edges":[{"source":0,"target":1}]}\n'
    )
    store.add(paths(2, 3))
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 4):
        with stopping_at(2), pytest.raises(oofsg.Stopped):
            store.add(file("unnamed.jsonl", lines * 4))
        store.drop_import(1)
        store.resume()
    assert names(store) == ["2", "3", "4", "5"]


def test_graphs_are_recognised_after_a_drop(store):
    store.add(paths(2, 3))
    store.add(paths(4, 5, 6))
    store.drop_import(1)
    store.close()
    assert oofsg.mine(paths(4, 5, 6), 1, store=store.path)[0].support == 3
    with pytest.raises(oofsg.StoreError, match="other graphs"):
        oofsg.mine(paths(4, 5, 7), 1, store=store.path)
    with oofsg.Store(store.path) as again, pytest.warns(oofsg.InputWarning, match="already"):
        assert again.add(paths(4, 5, 6)) == 0


def test_a_store_of_format_2_that_dropped_an_import_tells_its_ids(tmp_path):
    path = shutil.copytree(FIXTURES / "release-1.1.0" / "dropped.oofsg", tmp_path / "store")
    with oofsg.Store(path) as store:
        with pytest.warns(oofsg.InputWarning, match="already"):
            assert store.add(paths(4, 5, 6), ignore_labels="edge") == 0
        with pytest.warns(oofsg.InputWarning, match="import 1 was read with --ignore-labels edge"):
            store.add(paths(7, 8))
        assert names(store) == ["2", "3", "4", "5", "6"]


def test_other_atom_labels_are_refused_though_no_atom_differs(molecules, tmp_path):
    path = tmp_path / "store"
    first = oofsg.mine(molecules, 1, store=path, atom_labels="element,charge")
    for _ in range(2):
        with pytest.raises(oofsg.StoreError, match="read with --atom-labels element,charge"):
            oofsg.mine(molecules, 1, store=path)
    assert oofsg.mine(molecules, 1, store=path, atom_labels="charge,element").id == first.id


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({}, {"largest_fragment": True}, "without --largest-fragment and this input with --larg"),
        (
            {"value_column": "pki", "threshold": 5},
            {"value_column": "pki", "threshold": 7.5},
            "with --threshold 5 and this input with --threshold 7.5",
        ),
    ],
)
def test_other_options_that_give_the_same_graphs_are_told_of(
    molecules, tmp_path, first, second, words
):
    run = oofsg.mine(molecules, 1, store=tmp_path / "store", **first)
    for _ in range(2):
        with pytest.warns(oofsg.InputWarning, match=words):
            assert oofsg.mine(molecules, 1, store=tmp_path / "store", **second).id == run.id


@pytest.mark.parametrize(
    ("source", "first", "second"),
    [
        ("molecules", {"value_column": "pki", "threshold": 5}, {"threshold": 7}),
        ("molecules", {}, {"largest_fragment": True}),
        ("query.txt", {"ignore_labels": "edge"}, {"ignore_labels": "vertex"}),
        ("query.txt", {}, {"vertex_label": "id"}),
        ("helices.pdb", {}, {"cutoff": 6}),
        ("helices.pdb", {}, {"residue_labels": "amino-acids"}),
    ],
)
def test_a_mixture_of_meanings_is_added_with_a_warning(
    store, tmp_path, request, source, first, second
):
    if source.endswith(".pdb"):
        pytest.importorskip("gemmi")
    path = request.getfixturevalue(source) if source == "molecules" else INPUTS / source
    copies = [shutil.copy(path, tmp_path / f"{number}{path.suffix}") for number in range(3)]
    graphs = store.add(copies[0], **first)
    assert store.add(copies[1], **first) == graphs
    flag = "--" + next(iter(second)).replace("_", "-")
    with pytest.warns(oofsg.InputWarning, match=f"import 1 was read .*{flag}.*drop --import 3"):
        assert store.add(copies[2], **first | second) == graphs


def test_options_that_do_not_apply_to_an_input_are_not_asked_of_it(store, molecules, file):
    store.add(file("ions.smi", "CC[O-] ion\n"), atom_labels="element,charge")
    store.add(write_graphs(file("text.txt", ""), [CARBONYL]))
    with pytest.raises(oofsg.StoreError, match="read with --atom-labels element,charge"):
        store.add(molecules)
    status = store.status()
    assert (status["graphs"], status["unfinished_import"]) == (2, None)

    # The last import says nothing of atoms, so the one before it decides.
    for query in "C[O-]", file("query.smi", "C[O-]\n"):
        run = store.mine(1, containing=query, max_edges=1)
        assert [sorted(each.vertex_labels) for each in run] == [["C", "O-"]]
    assert [name for _, name, _ in run.matches(file("new.smi", "CO a\nC[O-] b\n"))] == ["b"]


@pytest.mark.parametrize("direction", [{"directed": True}, {"directed": False}, {"linear": True}])
def test_whatever_reads_for_a_run_takes_mixed_directions(file, direction):
    mixed = file("mixed.txt", MIXED)
    run = oofsg.mine(mixed, 1, **direction)
    assert len(run) == 3
    assert list(run.matches(mixed)) == list(run.matches()) != []
    assert oofsg.preview(mixed, **direction)["rows"][0]["patterns"] == 3
    assert list(oofsg.mine(mixed, 1, containing=mixed, **direction)) == [run[2]]


def test_sql_takes_mixed_directions(file):
    result = oofsg.compare(file("mixed.txt", MIXED), 1, directed=True, engines=["sqlite"])
    assert result["engines"][0]["status"] == "finished"


def test_sql_takes_measured_values(molecules):
    result = oofsg.compare(molecules, 1, value_column="pki", engines=["oofsg", "sqlite"])
    assert result["agree"]


def test_the_direction_of_an_import_serves_to_compare_its_input(store, file):
    mixed = file("mixed.txt", MIXED)
    store.add(mixed, directed=True)
    store.close()
    os.utime(mixed, (1, 1))
    assert oofsg.mine(mixed, 1, store=store.path).directed


@pytest.mark.parametrize(
    "options",
    [
        {"measure": "mni"},
        {"measure": "vertex-disjoint"},
        {"measure": "edge-disjoint", "approximate": True},
        {"induced": True},
        {"shape": "tree"},
        {"min_edges": 0},
    ],
    ids=str,
)
def test_a_format_that_makes_a_run_linear_is_refused_like_the_flag(options):
    rna = INPUTS / "hairpins.dbn"
    with pytest.raises(oofsg.UsageError) as by_flag:
        oofsg.mine(rna, 2, linear=True, **options)
    with pytest.raises(oofsg.UsageError, match="--undirected overrides") as by_format:
        oofsg.mine(rna, 2, **options)
    assert str(by_format.value).startswith(str(by_flag.value))
    with warnings.catch_warnings(action="ignore"):
        assert len(oofsg.mine(rna, 2, directed=False, max_edges=1, **options)) > 0


def test_that_refusal_is_no_traceback():
    result = oofsg_command("mine", INPUTS / "hairpins.dbn", "-s", 2, "--measure", "mni", status=2)
    assert "The input makes this run linear" in result.stderr
