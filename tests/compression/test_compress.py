"""oofsg compress."""

import csv
import inspect
import json
from collections import Counter

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
import random_graphs
from benchmark_compress import recovered
from cases import cramped, examples, records
from commands import oofsg_command, totals, write_graphs
from oofsg.base.options import declared
from oofsg.compression.options import CompressOptions
from oofsg.readers.core.options import ReadOptions
from runs import molecules, stopping_at

pytestmark = pytest.mark.filterwarnings("ignore:.*(repeated edge|no attribute)")

RING = [(at, (at + 1) % 3, "x") for at in range(3)]
# Two triangles with a bridge.
DUMBBELL = list("ABCABC"), [*RING, *((a + 3, b + 3, x) for a, b, x in RING), (0, 4, "y")]


def size_of(graphs):
    return sum(len(graph.vertex_labels) + len(graph.edges) for graph in graphs)


@examples(60)
@given(st.randoms(use_true_random=True))
def test_a_wide_beam_finds_the_best_value_and_real_occurrences(random):
    graphs, mode = random_graphs.multigraphs(random), random.choice(["directed", "undirected"])
    with cramped():
        result = oofsg.compress(records(graphs), directed=mode == "directed", max_edges=3, beam=200)
    edges = [brute_force.distinct_edges(graph, mode) for graph in graphs]
    size = sum(len(graph[0]) for graph in graphs) + sum(map(len, edges))
    supports = brute_force.mine(graphs, 1, mode, measure="vertex-disjoint", max_edges=3)
    sizes = {form: len(form[0]) + len(form[1]) for form in supports}
    values = [size / (sizes[p] + size - n * (sizes[p] - 1)) for p, n in supports.items()]
    assert result.size == size
    assert [each.value for each in result] == sorted((v for v in values if v > 1), reverse=True)[:3]
    for pattern in result:
        places = list(pattern.embeddings())
        used = [(name, vertex) for name, vertices in places for vertex in vertices]
        assert len(set(used)) == len(used) == pattern.occurrences * len(pattern.vertex_labels)
        for name, vertices in places:
            number, at = int(name[1:]), [int(vertex[1:]) for vertex in vertices]
            mapped = None, [(at[a], at[b], label) for a, b, label in pattern.edges]
            assert tuple(graphs[number][0][vertex] for vertex in at) == pattern.vertex_labels
            assert set(brute_force.distinct_edges(mapped, mode)) <= set(edges[number])


@examples(40)
@given(st.randoms(use_true_random=True))
def test_a_hierarchy_loses_no_vertex_or_edge(random):
    graphs, directed = random_graphs.multigraphs(random) * 2, random.random() < 0.5
    with cramped():
        result = oofsg.compress(records(graphs), directed=directed, iterations=4, top=1)
    left = list(result._hierarchy.graphs())
    assert size_of(left) + sum(each.size for each in result) == result.compressed_size
    held = Counter(label for graph in left for label in graph.vertex_labels)
    held.update(edge[2] for graph in left for edge in graph.edges)
    for pattern in reversed(result):
        assert held.pop(pattern.label) == pattern.occurrences
        parts = [*pattern.vertex_labels, *(edge[2] for edge in pattern.edges)]
        held.update(parts * pattern.occurrences)
    mode = "directed" if directed else "undirected"
    links = [edge[2] for graph in graphs for edge in brute_force.distinct_edges(graph, mode)]
    assert held == Counter(links + [label for graph in graphs for label in graph[0]])


def test_the_second_iteration_builds_on_the_first():
    first, second = oofsg.compress(
        records([DUMBBELL] * 4 + [(list("ABC"), RING)] * 9), iterations=5, top=1
    )
    assert (sorted(first.vertex_labels), len(first.edges), first.occurrences) == (
        list("ABC"),
        3,
        17,
    )
    assert (second.vertex_labels, second.edges) == (("SUB_1", "SUB_1"), ((0, 1, "y"),))
    assert (first.value, second.value) == (106 / 27, 21 / 16)


def test_new_labels_and_ids_differ_from_the_inputs():
    graph = networkx.Graph([("a", "b"), ("c", "d")])
    graph.add_node("a+b")
    networkx.set_node_attributes(graph, dict.fromkeys(graph, "A") | {"a+b": "SUB_1"}, "label")
    (left,) = oofsg.compress([graph]).graphs()
    assert dict(left.nodes(data="label")) == {"a+b+": "SUB_1_", "c+d": "SUB_1_", "a+b": "SUB_1"}


def test_a_hub_and_a_clique_end_quickly():
    stars = oofsg.compress([networkx.star_graph(40) for _ in range(3)], beam=2)
    assert (len(stars[0].edges), stars[0].occurrences) == (40, 3)
    cliques = oofsg.compress([networkx.complete_graph(6) for _ in range(3)], beam=4)
    assert (len(cliques[0].edges), cliques[0].occurrences) == (15, 3)


def test_an_editor_shows_every_keyword():
    keywords = inspect.signature(oofsg.compress).parameters
    for name, option in (declared(ReadOptions) | declared(CompressOptions)).items():
        assert keywords[name].default == option.default
        assert name in oofsg.compress.__doc__


def test_threads_change_nothing():
    graphs = records(molecules(60))
    first, second = (list(oofsg.compress(graphs, iterations=2, threads=n)) for n in (1, 3))
    assert first == second != []


def test_it_recovers_what_generate_planted(tmp_path):
    oofsg.generate(tmp_path / "in.txt", 300, patterns=5, seed=2)
    assert recovered(oofsg.compress(tmp_path / "in.txt", top=1), 5, 2) == 1
    large = oofsg.compress(tmp_path / "in.txt", iterations=5, top=1, min_edges=8)
    assert recovered(large, 5, 2) == 5


def test_at_the_time_limit_it_has_the_best_so_far(tmp_path):
    with stopping_at(1), pytest.warns(oofsg.InputWarning, match="partial"):
        result = oofsg.compress(records([DUMBBELL] * 4), iterations=3)
    assert not result.finished
    assert [len(each.edges) for each in result] == [1, 1, 1]
    for name in "out.txt", "out.csv":
        result.export(tmp_path / name)
        assert "partial" in (tmp_path / name).read_text()


@pytest.mark.parametrize("to", ["txt", "csv", "jsonl", "graphml", "dot", "parquet"])
def test_every_format_has_the_value(to, tmp_path):
    result, path = oofsg.compress(records([DUMBBELL] * 4)), tmp_path / f"out.{to}"
    result.export(path, where=True)
    assert result[0].value == 52 / 17
    assert b"3.0588" in path.read_bytes()
    assert to == "parquet" or "g3" in path.read_text()


def test_the_command_writes_patterns_graphs_and_a_report(tmp_path):
    hostile = ["<script>", "B", "C"], RING
    path = write_graphs(
        tmp_path / "in.txt", [DUMBBELL] * 4 + [(list("ABC"), RING)] * 9 + [hostile] * 2
    )
    out, left, page = (tmp_path / name for name in ("out.csv", "left.jsonl", "page.html"))
    words = "--iterations", 3, "--top", 1, "-o", out, "--contracted", left, "--report", page
    assert "17 occurrences" in oofsg_command("compress", path, *words).stderr
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert [(row["label"], row["occurrences"]) for row in rows] == [
        ("SUB_1", "17"),
        ("SUB_2", "4"),
        ("SUB_3", "2"),
    ]
    assert [len(json.loads(line)["nodes"]) for line in left.read_text().splitlines()] == [1] * 15
    assert page.read_text().count('class="part"') == 1
    assert "<script>" not in page.read_text()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--beam", "0"], "--beam"),
        (["--memory", "20MB"], "--memory"),
        (["--contracted", "left.csv"], "Graphs cannot be written"),
        (["--report", "in.txt"], "also an input"),
        (["-o", "a.txt", "--contracted", "a.txt"], "different files"),
    ],
)
@pytest.mark.long
def test_bad_usage_writes_nothing(words, said, tmp_path):
    path = write_graphs(tmp_path / "in.txt", [DUMBBELL])
    refused = oofsg_command("compress", "in.txt", *words, status=2, cwd=tmp_path)
    assert said in refused.stderr
    assert (refused.stdout, list(tmp_path.iterdir())) == ("", [path])


def test_graphs_with_nothing_in_common_give_no_pattern():
    result = oofsg.compress(records([(list("AB"), [(0, 1, "x")]), (["A"], [])]), iterations=2)
    assert (list(result), result.size, result.compressed_size) == ([], 4, 4)


def test_the_triangle_on_a_square(data):
    best = oofsg.compress(data / "single/sample.g", directed=True)[0]
    assert sorted(best.vertex_labels) == ["object", "object", "square", "triangle"]
    assert (best.occurrences, best.value) == (4, 39 / 22)
    assert totals(oofsg_command("compress", data / "single/sample.g", "--top", 1).stdout) == (1, 4)
