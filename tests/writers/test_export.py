import bz2
import csv
import gzip
import json
import lzma
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import networkx
import pytest
from click.testing import CliRunner

import awkward
import oofsg
from oofsg.base.graph import Graph
from oofsg.cli import cli
from oofsg.writers.targets import check_target

LISTS = ("vertex_labels", "edges", "graphs")


@pytest.fixture(scope="module")
def run():
    return awkward.mine(directed=True)


@pytest.fixture(scope="module")
def rows(run):
    return [
        {
            "id": pattern.id,
            "parent": pattern.parent_id,
            "support": pattern.support,
            "vertex_count": len(pattern.vertex_labels),
            "edge_count": len(pattern.edges),
            "code": pattern.code,
            "vertex_labels": list(pattern.vertex_labels),
            "edges": [list(edge) for edge in pattern.edges],
            **{f"support_{name}": count for name, count in pattern.class_supports.items()},
            "p_value": pattern.p_value,
            "p_adjusted": pattern.p_adjusted,
            "graphs": list(pattern.graph_ids()),
            "odds_ratio": pattern.odds_ratio,
            "odds_low": pattern.odds_interval and pattern.odds_interval[0],
            "odds_high": pattern.odds_interval and pattern.odds_interval[1],
            "odds_class": pattern.odds_class,
        }
        for pattern in run
    ]


@pytest.fixture
def export(run, tmp_path):
    def write(name, where=True):
        run.export(tmp_path / name, where=where)
        return tmp_path / name

    return write


def test_json_lines(export, rows):
    assert {label for row in rows for label in row["vertex_labels"]} == set(awkward.LABELS)
    assert [json.loads(line) for line in export("a.jsonl").read_text().splitlines()] == rows


def test_csv(export, rows):
    with open(export("a.csv"), newline="", encoding="utf-8") as file:
        header, *lines = csv.reader(file)
    assert [name.replace("'", "") for name in header] == list(rows[0])
    for line, row in zip(lines, rows, strict=True):
        for cell, (name, value) in zip(line, row.items(), strict=True):
            if name in ("code", "odds_class"):
                assert cell.replace("'", "") == (value or "")
            else:
                assert json.loads(cell or "null") == value


@pytest.mark.parametrize("separator", ",;\t")
def test_no_csv_cell_looks_like_a_formula_or_a_negative_number(export, separator):
    with open(export("a.csv"), newline="", encoding="utf-8") as file:
        cells = [cell for line in csv.reader(file, delimiter=separator) for cell in line]
    assert any("=1+1" in cell for cell in cells)
    assert [cell for cell in cells if re.match(r" *[=+\-@]|\([\d.e-]+\)$", cell)] == []


def test_parquet(export, rows, monkeypatch):
    parquet = pytest.importorskip("pyarrow.parquet")
    monkeypatch.setattr("oofsg.writers.parquet.GROUP_BYTES", 5000)
    file = parquet.ParquetFile(export("a.parquet"))
    assert file.num_row_groups > 1
    found = file.read().to_pylist()
    assert [{**row, "edges": [list(e.values()) for e in row["edges"]]} for row in found] == rows


def test_pandas(run, rows):
    pytest.importorskip("pandas")
    table = run.to_pandas(where=True)
    found = table.astype(object).where(table.notna(), None).to_dict("records")
    assert [{**row, "edges": [list(edge) for edge in row["edges"]]} for row in found] == rows


def test_graphml(export, rows):
    root = ElementTree.parse(export("a.graphml")).getroot()
    graphs = list(networkx.readwrite.graphml.GraphMLReader()(string=ElementTree.tostring(root)))
    for graph, row in zip(graphs, rows, strict=True):
        position = {vertex: at for at, vertex in enumerate(graph)}
        edges = [[position[a], position[b], label] for a, b, label in graph.edges(data="label")]
        assert graph.is_directed()
        assert [label for _, label in graph.nodes(data="label")] == row["vertex_labels"]
        assert sorted(edges) == sorted(row["edges"])
        assert json.loads(graph.graph["graphs"]) == row["graphs"]
        assert all(graph.graph.get(name) == row[name] for name in row.keys() - LISTS)


def test_graphml_refuses_what_xml_forbids(tmp_path):
    run = oofsg.mine([Graph("g", ["0"], ["bell\a"], [])], 1, min_edges=0)
    with pytest.raises(oofsg.Error, match=r"U\+0007"):
        run.export(tmp_path / "a.graphml")
    assert list(tmp_path.iterdir()) == []


def test_dot(export, rows):
    text = export("a.dot").read_text()
    assert len(re.findall(r"^digraph p\d+ \{$", text, re.MULTILINE)) == len(rows)
    for line in (
        r'0 [label="say \"hi\""];',
        r'0 [label="back\\slash"];',
        '0 [label="&amp;amp;"];',
        '0 -> 0 [label="loop"];',
    ):
        assert f"\n  {line}\n" in text


def test_x_lines_keep_ids_apart(export, rows):
    lines = export("a.txt").read_bytes().decode().split("\n")
    words = [re.findall(r'"(?:\\.|[^"])*"|\S+', line[1:]) for line in lines if line[:1] == "x"]
    found = [[json.loads(word) if word[0] == '"' else word for word in line] for line in words]
    assert found == [row["graphs"] for row in rows]
    others = "\n".join(line for line in lines if line[:1] != "x")
    assert others.encode() == export("b.txt", where=False).read_bytes()


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compression(export, suffix, module):
    assert module.decompress(export(f"a.CSV.{suffix}").read_bytes()) == export("a.csv").read_bytes()


@pytest.mark.parametrize("name", ["tve", "jsonl", "csv", "parquet", "graphml", "dot"])
def test_only_a_partial_run_is_marked(run, export, monkeypatch, name):
    if name == "parquet":
        pytest.importorskip("pyarrow")
    assert b"partial" not in export(f"a.{name}").read_bytes()
    monkeypatch.setattr(run._stored, "finished", False)
    assert b"partial" in export(f"a.{name}").read_bytes()


def test_a_run_without_patterns_keeps_its_columns(rows, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    empty = awkward.mine(min_edges=30, max_edges=30)
    empty.export(tmp_path / "a.parquet", where=True)
    table = parquet.read_table(tmp_path / "a.parquet")
    assert (len(table), table.column_names) == (0, list(rows[0]))
    assert list(empty.to_pandas(where=True)) == list(rows[0])


def test_a_target_is_checked_before_mining(tmp_path, monkeypatch):
    with pytest.raises(oofsg.UsageError, match="Choose from tve, jsonl"):
        check_target("-", "xlsx")
    with pytest.raises(oofsg.UsageError, match="SMARTS needs molecules"):
        check_target("-", "smarts", molecules=False)
    with pytest.raises(oofsg.Error, match="folder does not exist"):
        check_target(tmp_path / "no" / "a.txt", None)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    monkeypatch.delitem(sys.modules, "oofsg.writers.parquet", raising=False)
    with pytest.raises(oofsg.Error, match=r"\[tables\]"):
        check_target(tmp_path / "a.parquet", None)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_shows_labels_as_they_are(export):
    done = subprocess.run(["dot", "-Tsvg", export("a.dot")], capture_output=True, check=True)
    pages = done.stdout.decode().split("<?xml")[1:]
    roots = [ElementTree.fromstring(page[page.index("<svg") :]) for page in pages]
    texts = {text.text for root in roots for text in root.findall(".//{*}text")}
    assert {'say "hi"', "back\\slash", "&amp;", "</script><b>bold</b>", "01"} <= texts


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with oofsg.Store(tmp_path_factory.mktemp("export") / "store") as opened:
        opened.add(awkward.graphs(), directed=True)
        opened.mine(1, max_edges=1)
        opened.mine(8, max_edges=1)
    return opened


def command(store, *words):
    return CliRunner().invoke(cli, ["export", "--store", store.path, *map(str, words)])


def test_the_command_writes_the_latest_run_or_the_one_named(store):
    latest = store.run()
    earlier = store.run(latest.id - 1)
    assert command(store).stdout_bytes == b"".join(latest._view.text())
    lines = command(store, "--run", earlier.id, "--to", "jsonl").stdout.splitlines()
    assert len(lines) == len(earlier) > len(latest)


@pytest.mark.parametrize(
    "words", [["--to", "smarts"], ["--graphs", "--to", "dot"], ["--graphs", "--where"]]
)
def test_the_command_refuses_what_it_cannot_write(store, words):
    result = command(store, *words)
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.parametrize("name", ["a.txt", "a.jsonl.gz", "a.graphml"])
def test_exported_graphs_read_back(store, tmp_path, name):
    result = command(store, "--graphs", "-o", tmp_path / name)
    keeps_classes = name != "a.txt"
    assert ("cannot hold classes" in result.stderr) != keeps_classes
    expected = list(store._store.collection())
    for graph in expected:
        graph.graph_class = graph.graph_class if keeps_classes else None
    with oofsg.Store(tmp_path / "again") as again:
        again.add(tmp_path / name, **({"class_column": "class"} if keeps_classes else {}))
        assert list(again._store.collection()) == expected
        assert again._store.collection().common_traits().directed


def test_tve_renumbers_vertex_ids_that_it_cannot_hold(tmp_path):
    with oofsg.Store(tmp_path / "store") as store:
        store.add([Graph("g", ["a b", "c"], ["x", "y"], [(1, 0, "z")])])
        with pytest.warns(oofsg.InputWarning, match="vertex ids"):
            store.export_graphs(tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_text() == "t # g\nv 0 x\nv 1 y\ne 1 0 z\n"
