"""Where patterns occur, against networkx's matcher, and the forms in which that is given."""

import csv
import io
import itertools
import json
import math
import random
import tempfile
from collections import defaultdict
from unittest import mock

import networkx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from networkx.algorithms.isomorphism import DiGraphMatcher

import oofsg
from cases import MODES, collections, cramped, examples, mine, records
from oofsg.base.graph import Graph
from oofsg.cli import cli

pytestmark = pytest.mark.filterwarnings("ignore:.*repeat")


def arcs(ids, labels, edges, directed):
    """One arc for each ordered pair, with the set of its labels."""
    graph = networkx.DiGraph()
    for place, (vertex, label) in enumerate(zip(ids, labels, strict=True)):
        graph.add_node(vertex, label=label, place=place)
    for a, b, label in edges:
        for source, target in [(a, b)] if directed else [(a, b), (b, a)]:
            graph.add_edge(ids[source], ids[target])
            graph.edges[ids[source], ids[target]].setdefault("labels", set()).add(label)
    return graph


def expected(patterns, graphs, directed):
    """The rows of embeddings, in no order within a graph, and the rows of occurrences."""
    hosts = [arcs(g.vertex_ids, g.vertex_labels, g.edges, directed) for g in graphs]
    # Lone vertices slow the matcher down, and are in no pattern that has an edge.
    joined = {host: host.edge_subgraph(host.edges).copy() for host in hosts}
    embeddings, occurrences = [], []
    for pattern, (graph, host) in itertools.product(patterns, zip(graphs, hosts, strict=True)):
        places = range(len(pattern.vertex_labels))
        matcher = DiGraphMatcher(
            joined[host] if pattern.edges else host,
            arcs(places, pattern.vertex_labels, pattern.edges, directed),
            lambda a, b: a["label"] == b["label"],
            lambda a, b: a["labels"] >= b["labels"],
        )
        found = {tuple(sorted(m, key=m.get)) for m in matcher.subgraph_monomorphisms_iter()}
        if pattern.linear:
            found = {m for m in found if list(m) == sorted(m, key=graph.vertex_ids.index)}
        ends = tuple if directed else frozenset
        subgraphs = {
            (frozenset(m), frozenset((ends((m[a], m[b])), label) for a, b, label in pattern.edges))
            for m in found
        }
        if found:
            embeddings.append((pattern.id, graph.name, sorted(found)))
            occurrences.append((pattern.id, graph.name, len(subgraphs)))
    return embeddings, occurrences


def grouped(rows):
    groups = itertools.groupby(rows, lambda row: row[:2])
    return [(*key, sorted(row[2] for row in group)) for key, group in groups]


def dense(occurrences, graphs, run):
    cells = defaultdict(int, {row[:2]: row[2] for row in occurrences})
    return [[cells[number, graph.name] for number in range(len(run))] for graph in graphs]


def tight():
    """Ranges, parts and pages of a few rows."""
    return mock.patch.multiple("oofsg.matching.matcher", MOST_HITS=60, MOST_SPOOLED=200)


def renamed(graph):
    """With ids whose order is not that of the vertices."""
    ids = [f"é {7 * at % 1009}" for at in range(len(graph.vertex_labels), 0, -1)]
    return Graph(f"new {graph.name}", ids, graph.vertex_labels, graph.edges)


@examples(45)
@given(collections(), collections(), st.sampled_from(list(MODES)), st.booleans(), st.booleans())
@pytest.mark.long
def test_random_graphs_seen_and_unseen(mined, others, mode, closed, small):
    sizes = {"max_edges": 2} if mode == "linear" else {"max_edges": 4, "min_edges": 0}
    run = mine(mined, min(2, len(mined)), mode, closed=closed, **sizes)
    unseen = [renamed(graph) for graph in records(others[:2] + mined[:2])]
    with (
        cramped(),
        tight(),
        mock.patch("oofsg.matching.embeddings.PAGE_BYTES", 50 if small else 2**21),
    ):
        for source, graphs in (unseen, unseen), (None, records(mined)):
            embeddings, occurrences = expected(run, graphs, mode == "directed")
            assert list(run.matches(source)) == occurrences
            assert grouped(run.matches(source, embeddings=True)) == embeddings
            counts = dense(occurrences, graphs, run)
            assert run.features(source, counts=True).toarray().tolist() == counts
            assert run.features(source).toarray().tolist() == np.sign(counts).tolist()
        assert grouped((p.id, *row) for p in run for row in p.embeddings()) == embeddings
        backwards = [(p.id, *row) for p in run[::-1] for row in list(p.occurrences())[::-1]]
        assert backwards == occurrences[::-1]


@pytest.mark.parametrize(
    ("name", "directed"),
    [("gspan/Chemical_340", False), ("dialects/spmf.txt", False), ("gspan/pdg_directed", True)],
)
def test_real_graphs(data, name, directed):
    run = oofsg.mine(data / name, "30%", directed=directed, max_edges=4)
    graphs = [graph for graph in run._view.graphs() if len(graph.vertex_ids) < 40][:25]
    patterns = run[:: len(run) // 8 + 1]
    embeddings, occurrences = expected(patterns, graphs, directed)
    assert occurrences
    assert list(run.matches(graphs, patterns=patterns)) == occurrences
    assert grouped(run.matches(graphs, patterns=patterns, embeddings=True)) == embeddings
    assert run.features().sum(axis=0).tolist() == [pattern.support for pattern in run]


def test_more_hits_and_embeddings_than_there_is_room_for():
    graphs = [networkx.complete_graph(size) for size in (40, 5, 34, 3, 70) + (6,) * 40]
    run = oofsg.mine(graphs, 2, max_edges=3)
    triangle = next(p for p in run if len(p.vertex_labels) == len(p.edges))
    with mock.patch("oofsg.matching.matcher.MOST_HITS", 60):
        small = [graph for graph in graphs if len(graph) < 9]
        assert run.features(small, counts=True)[:, [triangle.id]].sum() == 10 + 1 + 40 * 20
    with mock.patch("oofsg.matching.embeddings.PAGE_BYTES", 1000):
        found = grouped(run.matches(graphs[:4], patterns=triangle, embeddings=True))
    assert found == [
        (triangle.id, str(at), sorted(itertools.permutations(map(str, graph), 3)))
        for at, graph in enumerate(graphs[:4])
    ]


def test_counts_beyond_64_bits():
    run = oofsg.mine([networkx.star_graph(90)] * 3, 3)
    assert list(run.matches()) == [
        (leaves - 1, name, math.comb(90, leaves)) for leaves in range(1, 91) for name in "012"
    ]
    assert list(run[44].occurrences()) == [(name, math.comb(90, 45)) for name in "012"]
    assert run.features().sum() == 3 * 90
    with pytest.raises(oofsg.Error, match="64-bit"):
        run.features(counts=True)
    # There are 90! of them, so they must come before all are found.
    assert len(set(itertools.islice(run[89].embeddings(), 10_000))) == 10_000


def test_unseen_graphs_are_labelled_as_the_mined_ones(tmp_path):
    graph = networkx.path_graph(2)
    networkx.set_node_attributes(graph, "C", "element")
    networkx.set_node_attributes(graph, "other", "label")
    (tmp_path / "new.txt").write_text("t # 0\nv 0 C\nv 1 C\ne 0 1 double\n")
    run = oofsg.mine([graph], 1, vertex_label="element", ignore_labels="edge")
    assert run.features([graph, tmp_path / "new.txt"]).toarray().tolist() == [[1], [1]]
    assert run.features([graph], vertex_label="label").toarray().tolist() == [[0]]


def test_undirected_graphs_for_a_directed_run_get_a_warning():
    run = oofsg.mine([networkx.DiGraph([(0, 1)])], 1)
    with pytest.warns(oofsg.InputWarning, match="the run is directed"):
        run.features([networkx.path_graph(2)])


NAMES = ["=1+1", 'a "b", c', "007", "line\u2028break"]


@pytest.fixture
def store(tmp_path):
    chance = random.Random(1)
    chain = [(at, at + 1, "-") for at in range(5)]
    graphs = [Graph(name, list("=bcdef"), chance.choices("CN", k=6), chain) for name in NAMES]
    graphs.insert(2, Graph("bare", ["a"], ["Xe"], []))
    with cramped():
        oofsg.mine(graphs, 2, store=tmp_path / "store", closed=True)
    return tmp_path / "store"


def match(store, *words, status=0):
    result = CliRunner().invoke(cli, ["match", "--store", *map(str, (store, *words))])
    assert result.exit_code == status, result.output
    assert status == 0 or isinstance(result.exception, SystemExit)
    return result


@pytest.mark.parametrize("embeddings", [False, True])
def test_tables(store, embeddings):
    rows = list(oofsg.Store(store, read_only=True).run().matches(embeddings=embeddings))
    rows = json.loads(json.dumps(rows))
    assert {row[1] for row in rows} == set(NAMES)
    flags, last = (["--embeddings"], "vertices") if embeddings else ([], "occurrences")
    lines = match(store, "--to", "jsonl", *flags).stdout.splitlines()
    assert list(map(json.loads, lines)) == [
        {"pattern": number, "graph": name, last: value} for number, name, value in rows
    ]
    header, *table = csv.reader(io.StringIO(match(store, *flags).stdout))
    assert header == ["pattern", "graph", last]
    assert [[int(number), name, json.loads(value)] for number, name, value in table] == [
        [number, name.replace("=", "'="), value] for number, name, value in rows
    ]


@pytest.mark.parametrize("counts", [False, True])
def test_matrix_files(store, tmp_path, counts):
    run = oofsg.Store(store, read_only=True).run()
    whole = run.features(counts=counts)
    assert whole.indices.dtype == whole.indptr.dtype == np.int32
    for name, load in ("x.mtx.gz", scipy.io.mmread), ("x.npz", scipy.sparse.load_npz):
        match(store, "-o", tmp_path / name, "--patterns", "3,0-1", *["--counts"] * counts)
        assert load(tmp_path / name).toarray().tolist() == whole.toarray()[:, [0, 1, 3]].tolist()
    with np.load(tmp_path / "x.npz") as saved:
        assert saved["graphs"].tolist() == [*NAMES[:2], "bare", *NAMES[2:]]
        assert saved["patterns"].tolist() == [0, 1, 3]


def test_an_input_with_empty_rows_and_columns(store, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    new, output = tmp_path / "new.txt", tmp_path / "x.npz"
    amine = "t # a\nv 5 C\nv 9 N\nv 2 C\ne 5 9 -\ne 2 5 -\n"
    new.write_text(amine + "t # broken\ne 1 2 -\nt # b\nv 0 Zr\n")
    assert "--skip-invalid" in match(store, new, "-o", output, status=1).stderr
    assert not output.exists()
    told = match(store, new, "-o", output, "--skip-invalid").stderr
    assert "skipped" in told
    assert "found 1 of" in told
    run = oofsg.Store(store, read_only=True).run()
    wanted = [int(sorted(pattern.vertex_labels) == ["C", "C", "N"]) for pattern in run]
    assert scipy.sparse.load_npz(output).toarray().tolist() == [wanted, [0] * len(run)]
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--patterns", "0-99999999999"], "No pattern has the id"),
        (["--patterns", "5-2"], "not an id or a range"),
        (["-o", "x.parquet"], "--to takes csv, jsonl, npz, mtx"),
        (["--to", "mtx", "--embeddings"], "no room for --embeddings"),
        (["--format", "sdf"], "none is given"),
    ],
)
def test_bad_usage(store, words, message):
    assert message in match(store, *words, status=2).stderr


def test_a_matrix_file_of_graphs_whose_ids_are_all_empty(tmp_path):
    oofsg.mine([Graph("", [*"ab"], [*"CO"], [(0, 1, "-")])] * 2, 2, store=tmp_path / "store")
    # An import numbers the graphs that have no name, so the ids are emptied after it.
    with mock.patch("oofsg.matching.matches.Matches.graph_ids", lambda _: iter([["", ""]])):
        match(tmp_path / "store", "-o", tmp_path / "x.npz")
    assert scipy.sparse.load_npz(tmp_path / "x.npz").toarray().tolist() == [[1], [1]]
    with np.load(tmp_path / "x.npz") as saved:
        assert saved["graphs"].tolist() == ["", ""]


@pytest.mark.parametrize(
    ("method", "rows"),
    [("embeddings", [("g", ("a", "b"))]), ("images", [(0, "g", "a"), (1, "g", "b")])],
)
def test_rows_outlast_their_pattern_and_run(method, rows):
    graph = Graph("g", [*"ab"], [*"CO"], [(0, 1, "-")])
    found = getattr(oofsg.mine([graph], 1)[0], method)()
    assert list(found) == rows
