"""Tables are written by columns, and lists of graphs by sweeps. No cut may show."""

import csv
import json
import tracemalloc
from unittest import mock

import pytest

import awkward
import oofsg
from oofsg import _kernel
from oofsg.base.graph import Graph
from oofsg.writers.common import IDS_AT_A_TIME

FORMATS = ["tve", "jsonl", "csv", "parquet"]


def written(run, path, to):
    if to == "parquet":
        parquet = pytest.importorskip("pyarrow.parquet")
    run.export(path, to=to, where=True)
    return parquet.read_table(path).to_pylist() if to == "parquet" else path.read_bytes()


def in_small_shards(graphs, rows, *arguments, **options):
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", rows):
        run = oofsg.mine(graphs, *arguments, **options)
    assert len(run._stored.collection.shards) > 3
    return run


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize("options", [{"min_edges": 0}, {"closed": True, "threads": 1}])
def test_output_does_not_depend_on_where_it_is_cut(tmp_path, monkeypatch, to, options):
    options = {"max_edges": 3, **options}
    whole = written(oofsg.mine(awkward.graphs(), 1, **options), tmp_path / "a", to)
    run = in_small_shards(awkward.graphs(), 60, 1, **options)
    for name, value in {
        "results.batches.LETTERS_AT_ONCE": 900,
        "matching.graph_lists.BYTES_AT_ONCE": 40,
        "matching.matcher.MOST_HITS": 300,
        "matching.matcher.MOST_SPOOLED": 50,
        "matching.matcher.MOST_PAIRS": 9,
    }.items():
        monkeypatch.setattr(f"oofsg.{name}", value)
    if to == "parquet":
        monkeypatch.setattr("oofsg.writers.parquet.GROUP_BYTES", 3000)
    assert written(run, tmp_path / "b", to) == whole


def assert_streamed(run, path, to):
    run.export(path, to=to, where=True)  # loads the modules
    tracemalloc.start()
    try:
        run.export(path, to=to, where=True)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < path.stat().st_size / 2


@pytest.mark.parametrize("to", ["graphml", "dot"])
@pytest.mark.long
def test_the_writers_of_single_patterns_stream_their_graphs(tmp_path, monkeypatch, to):
    run = oofsg.mine([Graph("g", ["0", "1"], ["a", "b"], [(0, 1, "c")])], 1)
    ids = range(30 * IDS_AT_A_TIME)
    monkeypatch.setattr(
        "oofsg.results.view.PatternView.graph_ids", lambda _: map("{:040}".format, ids)
    )
    assert_streamed(run, tmp_path / "out", to)


@pytest.mark.parametrize("to", FORMATS[:3])
@pytest.mark.long
def test_a_long_list_of_graphs_is_streamed(tmp_path, to):
    names = [f"{number:08000}" for number in range(3000)]
    graphs = (Graph(name, ["0", "1"], ["a", "b"], [(0, 1, "c")]) for name in names)
    run = in_small_shards(graphs, 30_000, 1, threads=1)
    assert_streamed(run, tmp_path / "out", to)
    if to == "jsonl":
        assert json.loads((tmp_path / "out").read_text())["graphs"] == names


def test_long_labels_make_short_batches():
    labels = [f"{number:020000}" for number in range(40)]
    star = Graph("g", list(map(str, range(40))), labels, [(0, at, "e") for at in range(1, 40)])
    run = oofsg.mine([star], 1, max_edges=2)
    sizes = [len(batch.ids) for batch in run._view.batches()]
    assert (sum(sizes), max(sizes) < 10) == (len(run), True)


@pytest.mark.parametrize(
    "options", [{"rings": "all"}, {"rings": "5-6"}, {"atom_labels": "element,charge,ring"}]
)
def test_the_smarts_of_a_table_are_those_of_its_patterns(tmp_path, options):
    pytest.importorskip("rdkit")
    (tmp_path / "in.smi").write_text(
        "[O-]C(=O)c1ccc2ccccc2c1C1CC1\nC1CCC(CC1)c1ccccc1[N+](=O)[O-]\n"
    )
    run = oofsg.mine(tmp_path / "in.smi", 1, max_edges=12, **options)
    run.export(tmp_path / "a.jsonl")
    found = [json.loads(line)["smarts"] for line in (tmp_path / "a.jsonl").read_text().splitlines()]
    assert found == [pattern.smarts for pattern in run]
    assert any("!@" in text for text in found) == (options.get("rings") == "all")


def test_csv_guards_a_tree_of_one_vertex(tmp_path):
    tree = Graph("g", ["0", "1"], ["01", "a;=b"], [(0, 1, "0")])
    oofsg.mine([tree], 1, trees="ordered", min_edges=0).export(tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="") as file:
        found = [row["brackets"] for row in csv.DictReader(file)]
    assert found == ["'(01)", "(a;'=b)", "(01 (a;'=b))"]


def test_a_failure_while_a_row_group_is_encoded_leaves_no_file(tmp_path, monkeypatch):
    pytest.importorskip("pyarrow")
    monkeypatch.setattr("oofsg.writers.parquet.GROUP_BYTES", 20_000)
    monkeypatch.setattr("oofsg.results.batches.LETTERS_AT_ONCE", 900)
    outcomes = [OSError("no room"), *[None] * 100]
    with (
        mock.patch("pyarrow.parquet.ParquetWriter.write_table", side_effect=outcomes),
        pytest.raises(oofsg.Error, match="no room"),
    ):
        awkward.mine(threads=2).export(tmp_path / "a.parquet")
    assert list(tmp_path.iterdir()) == []


def numbers(*values):
    return memoryview(b"".join(value.to_bytes(4, "little") for value in values)).cast("I")


@pytest.mark.parametrize(
    "misuse",
    [
        lambda two: two.picked(numbers(2)),
        lambda two: two.listed(numbers(0), numbers(0, 2), b"", 9),
        lambda two: two.listed(numbers(0, 1), numbers(2, 1), b"", 9),
        lambda two: _kernel.Cells.joined([two], 3, b""),
        lambda two: _kernel.Cells.of_letters(b"ab", numbers(0, 3)),
        lambda two: _kernel.Shapes(["a"], [(0, 1, "x")]),
        lambda two: _kernel.Shapes(["a"], []).write(_kernel.Syntax.code, two, two),
        lambda two: _kernel.HitTable(0, 1, 5).part(1, 9),
    ],
)
def test_the_kernel_checks_its_arguments(misuse):
    with pytest.raises(_kernel.BadData):
        misuse(_kernel.Cells(["a", "b"]))
