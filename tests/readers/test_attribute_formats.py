"""GraphML, GML, node-link JSON and Python objects: graphs with attributes."""

import json

import networkx as nx
import pytest

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Graph
from reading_helpers import (
    SHAPES,
    as_gml,
    as_graphml,
    as_json,
    as_json_lines,
    batches,
    graphs,
    notes,
    saved,
    shapes,
    skipped,
)


def sample(kind=nx.DiGraph):
    graph = kind(name="water", activity="low")
    graph.add_node("o", element="O", charge=-2)
    graph.add_nodes_from(["h1", "h2"], element="H", charge=1)
    graph.add_edges_from([("o", "h1"), ("o", "h2")], bond="<single> & é")
    return graph


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


@pytest.fixture(params=[nx.write_graphml, nx.write_gml, write_json, None])
def source(request, tmp_path):
    """Turns a networkx graph into a source: a file as networkx writes it, or the graph itself."""

    def make(graph):
        if request.param is None:
            return graph
        request.param(graph, tmp_path / "input")
        return tmp_path / "input"

    return make


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_labels_classes_names_and_direction(source, kind):
    given = source(sample(kind))
    options = {"vertex_label": "Element", "edge_label": "bond", "class_column": "activity"}
    [graph] = graphs(given, **options)
    assert (graph.name, graph.graph_class, graph.vertex_labels) == ("water", "low", list("OHH"))
    assert graph.edges == [(0, 1, "<single> & é"), (0, 2, "<single> & é")]
    assert batches(given, **options)[0].traits.directed is kind().is_directed()
    assert not notes(given, **options)


def test_attributes_are_listed_when_the_label_is_not_evident(source):
    given = source(sample())
    with pytest.raises(InputError, match=r'"atom"; those that exist: "charge", "element"'):
        graphs(given, vertex_label="atom", edge_label="bond")
    with pytest.raises(InputError, match=r'those that exist: "bond".*--ignore-labels edge'):
        graphs(given, vertex_label="element")
    with pytest.raises(InputError, match=r'no attribute "class"; those that exist: "activity"'):
        graphs(given, ignore_labels="all", class_column="class")
    assert shapes(given, vertex_label="charge", ignore_labels="edge") == [
        (["-2", "1", "1"], [(0, 1, "0"), (0, 2, "0")])
    ]


BOTH_LACKING = (
    r'no vertex has .*"element".*\. No edge has .*"bond"\. '
    r"Name them with --vertex-label and --edge-label, .* or all\.$"
)


def test_one_error_names_what_vertices_and_edges_lack(source):
    with pytest.raises(InputError, match=BOTH_LACKING):
        graphs(source(sample()), vertex_label="atom")


@pytest.mark.parametrize("patience", [1, 100])
@pytest.mark.parametrize(
    "text",
    [
        '<graphml><graph><node id="a"><data key="element">C</data></node><node id="b"/>'
        '<edge source="a" target="b"><data key="bond">1</data></edge></graph></graphml>',
        '<gexf><graph><node id="a"><attvalue for="element" value="C"/></node><node id="b"/>'
        '<edge source="a" target="b"><attvalue for="bond" value="1"/></edge></graph></gexf>',
        "graph [ node [ id 1 element C ] node [ id 2 ] edge [ source 1 target 2 bond 1 ] ]",
        "nodedef>name,element\na,C\nb,O\nedgedef>node1,node2,bond\na,b,1\n",
        '{"nodes": [{"element": "C"}, {}], "links": [{"source": 0, "target": 1, "bond": 1}]}',
    ],
)
def test_a_file_with_only_other_attributes_fails_once(tmp_path, monkeypatch, text, patience):
    monkeypatch.setattr("oofsg.readers.graphs.attributes._PATIENCE", patience)
    path = saved(tmp_path, text)
    with pytest.raises(InputError, match=BOTH_LACKING):
        graphs(path)
    assert shapes(path, vertex_label="element", edge_label="bond")[0][1] == [(0, 1, "1")]


def test_missing_labels_are_counted(source):
    graph = sample()
    graph.add_edge("h1", "x")
    assert notes(source(graph), vertex_label="element", edge_label="bond").splitlines() == [
        '1 vertices have no attribute "element" and are labelled 0',
        '1 edges have no attribute "bond" and are labelled 0',
    ]


def test_labels_that_may_be_names_are_reported(tmp_path):
    nx.write_gml(sample(), tmp_path / "input")
    assert 'among "charge", "element", "label"' in notes(tmp_path / "input", edge_label="bond")
    nx.write_gml(nx.path_graph(3), tmp_path / "input")
    assert "may hold names" in notes(tmp_path / "input")


@pytest.mark.parametrize(
    "text",
    [
        'Creator "me"\nGraph [ # a "comment\nNode [ id 1 label 01 ] node [ id 2 label 1.50 ]\n'
        "edge [ source 2 target 1 label NA ] edge [ source 2 target 1 label NA ] ]",
        '{"Nodes": [{"id": 1, "label": "01"}, {"ID": "2", "Label": 1.50}], "links": ['
        '{"source": 2, "target": 1, "label": "NA"}, {"source": 2, "target": 1, "label": "NA"}]}',
    ],
)
def test_bare_values_and_repeated_edges_stay_as_typed(tmp_path, text):
    expected = Graph("0", ["1", "2"], ["01", "1.50"], [(1, 0, "NA")] * 2)
    assert graphs(saved(tmp_path, text)) == [expected]


@pytest.mark.parametrize(
    ("write", "line"), [(as_graphml, 15), (as_gml, 12), (as_json, 39), (as_json_lines, 2)]
)
def test_a_broken_graph_is_placed_and_can_be_skipped(tmp_path, write, line):
    path = saved(tmp_path, write([SHAPES[0], (["a"], [(0, 9, "x")]), SHAPES[1]]))
    with pytest.raises(InputError, match=f"input:{line}: .*9.*--skip-invalid"):
        graphs(path)
    assert shapes(path, skip_invalid=True) == SHAPES


@pytest.mark.parametrize("write", [as_graphml, as_gml, as_json, as_json_lines])
def test_a_file_that_is_cut_short(tmp_path, write):
    with pytest.raises(InputError, match=r"input:\d+: "):
        graphs(saved(tmp_path, write(SHAPES).rstrip()[:-1]))


def test_json_lines_go_on_after_a_line_that_is_not_json(tmp_path):
    first, second = as_json_lines(SHAPES).splitlines()
    path = saved(tmp_path, f"{first}\n{first[:11]}\n{second}\n{first[:30]}")
    assert shapes(path, skip_invalid=True) == SHAPES
    assert [fault.split(":")[1] for fault in skipped(path)] == ["2", "4"]


def test_a_gml_string_over_two_lines(tmp_path):
    path = saved(tmp_path, 'graph [ node [ id 1 label "a\nb" ] node [ id 2 label "]" ] ]')
    assert shapes(path) == [(["a\nb", "]"], [])]


def test_graphml_defaults_groups_and_yed_labels(tmp_path):
    text = """<graphml xmlns:y="y">
      <key id="shape" for="node" yfiles.type="nodegraphics"/>
      <key id="k" for="edge" attr.name="label"><default>plain</default></key>
      <graph id="drawn" edgedefault="directed">
        <edge source="a" target="b"/>
        <edge source="b" target="a"><data key="k">
          indented
        </data></edge>
        <node id="a">
          <data key="shape"><y:ShapeNode><y:NodeLabel>A<y:Model/></y:NodeLabel></y:ShapeNode></data>
          <graph><node id="b"><data key="label">B</data></node></graph>
        </node>
      </graph></graphml>"""
    assert graphs(saved(tmp_path, text)) == [
        Graph("drawn", ["b", "a"], ["B", "A"], [(1, 0, "plain"), (0, 1, "indented")])
    ]


@pytest.mark.parametrize(
    ("element", "cause"),
    [
        ("<hyperedge/>", "hyperedge"),
        ('<edge source="0" target="1" directed="true"/>', "directed and undirected"),
        ('<node id="0"/>', 'vertex "0" is defined twice'),
        ("<node/>", "has no id"),
    ],
)
def test_graphml_that_cannot_be_mined(tmp_path, element, cause):
    with pytest.raises(InputError, match=f"input:12: .*{cause}"):
        graphs(saved(tmp_path, as_graphml(SHAPES).replace("</graph>", element + "</graph>")))


def test_files_in_a_folder_name_their_graphs(tmp_path):
    saved(tmp_path, as_graphml(SHAPES), "a.graphml")
    saved(tmp_path, as_gml(SHAPES[:1]), "b.gml")
    assert [graph.name for graph in graphs(tmp_path)] == ["a", "a:1", "b"]


def test_program_dependence_graphs_equal_their_conversion(data):
    found = shapes(data / "pdg", vertex_label="node_type", edge_label="type")
    expected = shapes(data / "gspan/pdg_directed")
    assert [(v, sorted(e)) for v, e in found] == [(v, sorted(e)) for v, e in expected]


def test_any_iterable_of_graphs_and_records():
    record = Graph("", ["a"], ["x"], [(0, 0, "loop")], "class")
    found = graphs(iter([nx.path_graph([(0, 0), (0, 1)]), record]))
    assert found == [
        Graph("0", ["(0, 0)", "(0, 1)"], ["0", "0"], [(0, 1, "0")]),
        Graph("1", ["a"], ["x"], [(0, 0, "loop")], "class"),
    ]
    with pytest.raises(UsageError, match="item 1 of the input has the type float"):
        graphs([record, 1.5])


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (Graph("g", ["a"], ["x\0"], []), "holds a NUL"),
        (Graph("g", ["a"], ["\udc80"], []), "not valid Unicode"),
        (Graph("g", ["a"], ["x"], [(0, 1, "y")]), "a vertex that its graph does not have"),
        (nx.path_graph([1, "1"]), 'two vertices have the id "1"'),
        (None, "it is None"),
    ],
)
def test_objects_that_cannot_be_stored(graph, cause):
    good = Graph("good", ["a"], ["x"], [])
    with pytest.raises(InputError, match=f"item 1 of the input: .*{cause}"):
        graphs([good, graph])
    assert graphs([good, graph, good], skip_invalid=True) == [good, good]
