"""Patterns as Cypher queries. The long tests run them on a real Neo4j server."""

import random
from itertools import product

import pytest

import oofsg
from oofsg.base.graph import Graph
from oofsg.spec.settings import Settings
from oofsg.writers.neo4j.conditions import node_labels
from oofsg.writers.targets import check_run

pytestmark = pytest.mark.filterwarnings("ignore::oofsg.InputWarning")

PAIR = Graph("one\n;\\u000A", ["a", "b"], ["Person", "Person"], [(0, 1, "KNOWS")])
ODD = ["a`b", "it's", '"q"', "x:y", "a\nb", "\\u0060", "\\\\u0060", "\\", "a;b", "é 😀", "$p"]
ODD += ["a`}) DETACH DELETE v0 //", "\\u0027", "\r\t\x01\u2028", ":", "MATCH", "null", "1"]


def queries(run, tmp_path, **options):
    run.export(tmp_path / "out.cypher", **options)
    *found, rest = (tmp_path / "out.cypher").read_text().split(";\n\n")
    assert (len(found), rest) == (len(run), "")
    return found


def create(cypher, nodes, edges):
    """Nodes are (labels, properties), and edges (source, target, type, properties)."""
    make = "CREATE (n) SET n:$($labels), n = $values RETURN elementId(n)"
    ids = [cypher(make, labels=labels, values=values)[0][0] for labels, values in nodes]
    join = """MATCH (a), (b) WHERE elementId(a) = $a AND elementId(b) = $b
              CREATE (a)-[r:$($type)]->(b) SET r = $values"""
    for a, b, kind, values in edges:
        cypher(join, a=ids[a], b=ids[b], type=kind, values=values)


def rows(cypher, query):
    return sorted(tuple(node.element_id for node in row) for row in cypher(query))


def assert_exact(cypher, tmp_path, run):
    assert len(run) > 0
    for pattern, query in zip(run, queries(run, tmp_path), strict=True):
        found = rows(cypher, query)
        assert found == sorted(vertices for _, vertices in pattern.embeddings()), query
        images = {image for row in found for image in enumerate(row)}
        assert images == {(position, vertex) for position, _, vertex in pattern.images()}


@pytest.fixture
def tangle(cypher, tmp_path):
    """Loops, repeats, and parallel and opposite edges, beside the export of a run."""
    chance = random.Random(1)
    labels = [["A"], ["A"], ["A", "B"], []]
    nodes = [(labels[n % 4], {"kind": "xxy"[n % 3], "case": [1, "1", 2, None][n // 3]})
             for n in range(12)]  # fmt: skip
    ends = [(chance.randrange(12), chance.randrange(12)) for _ in range(16)]
    ends += [(0, 0), (4, 4), (0, 1), (0, 1), (0, 1), (1, 0), (4, 5), (5, 4), (4, 5), (1, 2)]
    edges = [(*pair, chance.choice("RRS"), {"how": chance.choice([1, 1, None])}) for pair in ends]
    create(cypher, nodes, edges)
    oofsg.mine(cypher.uri, 2, measure="mni", max_edges=2).export(cypher.uri, where=True)
    return cypher


@pytest.mark.parametrize("name", ["out.cypher", "out.cql"])
def test_a_query_reads_as_one_would_write_it(tmp_path, name):
    oofsg.mine([PAIR], 1, directed=True).export(tmp_path / name, where=True)
    assert (tmp_path / name).read_text() == (
        "// Pattern 0, support 1\n"
        "// Graphs: 'one\\n\\u003B\\\\u000A'\n"
        "MATCH (v0:Person)-[e0:KNOWS]->(v1:Person)\n"
        "WHERE size(labels(v0)) = 1\n"
        "  AND size(labels(v1)) = 1\n"
        "  AND v0 <> v1\n"
        "RETURN DISTINCT v0, v1;\n\n"
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"linear": True},
        {"rings": (5, 6)},
        {"trees": "ordered"},
        {"trees": "unordered", "embedded": True},
    ],
)
def test_what_cypher_cannot_say_is_refused(settings):
    with pytest.raises(oofsg.UsageError, match="Cypher output cannot say"):
        check_run(Settings(1, **settings), "-", "cypher", False)


def test_imports_that_were_labelled_differently_are_refused(tmp_path):
    with oofsg.Store(tmp_path / "store") as store:
        store.add([PAIR])
        store.add([PAIR], ignore_labels="edge")
        with pytest.raises(oofsg.UsageError, match="no one query fits"):
            store.mine(1).export(tmp_path / "out.cypher")
    assert not (tmp_path / "out.cypher").exists()


@pytest.mark.long
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"measure": "mni"},
        {"measure": "mni", "ignore_labels": "all"},
        {"measure": "mni", "vertex_label": "kind", "edge_label": "how"},
        {"graph_property": "case", "ignore_labels": "vertex"},
        {"components": True, "ignore_labels": "edge"},
    ],
)
def test_queries_return_the_embeddings(tangle, tmp_path, options, directed):
    support = 2 if "measure" in options else 1
    limits = {"min_edges": 0, "max_edges": 2 if "components" in options else 3}
    run = oofsg.mine(tangle.uri, support, directed=directed, **limits, **options)
    assert_exact(tangle, tmp_path, run)


@pytest.mark.long
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("options", [{}, {"edge_label": "how"}, {"ignore_labels": "edge"}])
def test_induced_queries_allow_no_further_edge(tangle, tmp_path, options, directed):
    (graph,) = oofsg.read(tangle.uri, directed=True, **options)
    run = oofsg.mine(
        tangle.uri, 1, induced=True, directed=directed, min_edges=0, max_vertices=2, **options
    )

    def plain(edges):
        return {(*(edge[:2] if directed else sorted(edge[:2])), edge[2]) for edge in edges}

    total = 0
    for pattern, query in zip(run, queries(run, tmp_path), strict=True):
        expected = [
            ids
            for ids in product(sorted(graph), repeat=len(pattern.vertex_labels))
            if len(set(ids)) == len(ids)
            and tuple(graph.nodes[each]["label"] for each in ids) == pattern.vertex_labels
            and plain(graph.subgraph(ids).edges(data="label"))
            == plain((ids[a], ids[b], label) for a, b, label in pattern.edges)
        ]
        assert rows(tangle, query) == expected, query
        total += len(expected)
    assert total > 10


@pytest.mark.long
@pytest.mark.parametrize("options", [{}, {"vertex_label": "kind", "edge_label": "how"}], ids=str)
def test_queries_under_a_taxonomy_return_the_embeddings(tangle, tmp_path, options):
    taxonomy = {"A:B": "A", "S": "R", "x": "any", "y": "any", "0": "1"}
    run = oofsg.mine(tangle.uri, 5, measure="mni", max_edges=2, taxonomy=taxonomy, **options)
    assert_exact(tangle, tmp_path, run)


@pytest.mark.long
def test_odd_labels_and_types_stay_text(cypher, tmp_path):
    name = "".join(ODD)
    nodes = [(labels, {name: text}) for text in ODD for labels in ([text], [text, "Z"])]
    create(cypher, nodes, [(2 * n, 2 * n + 1, text, {name: text}) for n, text in enumerate(ODD)])
    before = cypher.contents()
    for options in {}, {"vertex_label": name, "edge_label": name}, {"graph_property": name}:
        run = oofsg.mine(cypher.uri, 1, **options)
        assert len(run) == len(ODD)
        assert_exact(cypher, tmp_path, run)
    for query in queries(run, tmp_path, where=True):  # the graphs' names are in a comment
        assert len(rows(cypher, query)) == 1
    assert cypher.contents() == before


@pytest.mark.long
def test_sets_of_labels_that_read_alike_are_all_found(cypher, tmp_path):
    sets = [[], ["0"], ["A"], ["B", "A"], ["A:B"], ["B:A"], ["A:B", "C"], ["A", "B:C"], [*"CBA"]]
    sets += [[*"DCBA"], ["C:D", "A:B"], [*"ABCDE"], ["😀", "\uffee", "é", "z"], ["A:", "B"]]
    create(cypher, [(labels, {}) for labels in sets], [])
    run = oofsg.mine(cypher.uri, 1, measure="mni", min_edges=0)
    assert {p.vertex_labels[0]: p.support for p in run if p.support > 1} == {
        "0": 2,
        "A:B": 2,
        "A:B:C": 3,
        "A:B:C:D": 2,
    }
    assert_exact(cypher, tmp_path, run)


@pytest.mark.long
def test_values_of_any_type_are_found_by_their_text(cypher, tmp_path):
    values = [None, "", 0, "0", 1, "1", "01", 1.0, "1.0", -2, 0.0, -0.0, 1e22, 1e-7, "1.0E22"]
    values += [True, "True", "true", False, float("nan"), "NaN", float("-inf"), str(10**30)]
    values += [[], [1], [1.0], "[1]", ["1"], ["a", "it's\\"], [True], "[x", "[[1]]", "1,2", "PD"]
    create(cypher, [(["N"], {"p": value}) for value in values], [])
    cypher("UNWIND [date('2020-01-31'), '2020-01-31', duration('P1Y2DT3.5S')] AS p CREATE ({p: p})")
    run = oofsg.mine(cypher.uri, 1, measure="mni", min_edges=0, vertex_label="p")
    assert_exact(cypher, tmp_path, run)


@pytest.mark.long
@pytest.mark.parametrize(
    "value",
    ["datetime()", "time('10:00Z')", "point({x: 1, y: -2})", "[date()]", "[0.0/0]", "$raw"],
)
def test_a_value_with_no_exact_test_is_refused(cypher, tmp_path, value):
    cypher(f"CREATE ({{p: {value}}})", raw=b"\x00a")
    run = oofsg.mine(cypher.uri, 1, min_edges=0, vertex_label="p")
    with pytest.raises(oofsg.UsageError, match="cannot test for the value"):
        run.export(tmp_path / "out.cypher")


@pytest.mark.long
def test_patterns_of_a_query_come_with_a_warning(tangle, tmp_path):
    query = "MATCH (a)-[r]->(b) RETURN 1 AS graph, a AS source, b AS target, r AS label"
    run = oofsg.mine(tangle.uri, 3, query=query, measure="mni", max_edges=2)
    with pytest.warns(oofsg.InputWarning, match="searches the whole database"):
        assert_exact(tangle, tmp_path, run)


def test_the_colons_of_a_label_do_not_multiply_without_bound():
    assert node_labels("v", "a:" * 50 + "😀").condition.startswith("reduce(")
    with pytest.raises(oofsg.UsageError, match="too many colons"):
        node_labels("v", "a:" * 50 + "😀\uffee")
