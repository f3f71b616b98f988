"""Sets of points: how shards keep them, and how tables and attribute graphs give them."""

import struct
from types import SimpleNamespace

import networkx
import pytest

import oofsg
from oofsg import _kernel
from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Graph, Place, pack, unpack
from oofsg.readers.core import assembly
from reading_helpers import batches, graphs, notes, saved, skipped
from saved_forms import FORMS

TABLE = "graph,label,x,y,z\nb,é,0,0.5,-1\na,N,1e1,2,3\nb,O,4,5,6\n"
SETS = [
    Graph("b", ["0", "1"], ["é", "O"], [], None, [Place(0, 0.5, -1), Place(4, 5, 6)]),
    Graph("a", ["0"], ["N"], [], None, [Place(10, 2, 3)]),
]
PAIR = [Place(0, 0.5, -1), Place(4, 5, 6)]


def points(*sources, **options):
    return graphs(*sources, points="features", **options)


def test_a_shard_of_points_only_adds_to_the_bytes_of_a_plain_one():
    plain = pack([Graph(each.name, each.vertex_ids, each.vertex_labels, []) for each in SETS])
    assert pack(SETS).startswith(plain)
    assert list(unpack(pack(SETS))) == SETS
    assert not _kernel.Shard(plain).has_points


def test_a_damaged_shard_of_points_is_refused():
    data = pack(SETS)
    for damaged in (
        data[:-1],
        data + b"\0",
        data.replace(struct.pack("<d", 0.5), struct.pack("<d", float("nan"))),
        data[:-3] + b"\1\0\0",  # The conformers of the first graph fall.
    ):
        with pytest.raises(_kernel.BadData):
            _kernel.Shard(damaged)


@pytest.mark.parametrize("form", FORMS)
def test_a_table_in_any_saved_form(tmp_path, form):
    path = saved(tmp_path, FORMS[form](TABLE))
    assert graphs(path) == points(path) == SETS


def test_a_table_with_its_own_columns(tmp_path):
    text = (
        "Site;ID;Kind;Conformer;E;N;Act\ns;p;A;late;0,5;1;yes\ns;p;B;early;2;3;\ns;q;C;late;4;5;\n"
    )
    options = {"id_column": "site", "vertex_label": "kind", "class_column": "act"}
    places = [Place(0.5, 1, 0), Place(4, 5, 0), Place(2, 3, 0, 1)]
    assert points(saved(tmp_path, text), coordinates="e,n", **options) == [
        Graph("s", ["late/p", "late/q", "early/p"], list("ACB"), [], "yes", places)
    ]


def test_a_table_for_each_graph(tmp_path):
    for name in "ab":
        path = saved(tmp_path, "id label x y z\np A 0 0.5 -1\nq B 4 5 6\n", f"{name}.txt")
    assert points(tmp_path) == [
        Graph(name, ["p", "q"], ["A", "B"], [], None, PAIR) for name in "ab"
    ]
    assert "all points form one" in notes(path, points="features")


def test_frames_and_parquet(tmp_path):
    pytest.importorskip("pyarrow")
    frame = pytest.importorskip("pandas").read_csv(saved(tmp_path, TABLE))
    frame.to_parquet(tmp_path / "points.parquet")
    assert graphs(frame) == points(tmp_path / "points.parquet") == SETS


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b,O,1,,3", "a coordinate is missing"),
        ("b,O,1,nan,3", 'the coordinate "nan" is not a number'),
        ("b,O,1,1e200,3", 'the coordinate "1e200" is not a number'),
        ('b,O,1,"1,5",3', "write it with a decimal point"),
        ("b,O,1,2", "the row has 4 of the table's 5 cells"),
        ("b,O,1,5,2,3", "the row has 6 cells"),
    ],
)
def test_a_broken_row_costs_its_whole_graph(tmp_path, row, cause):
    path = saved(tmp_path, f"{TABLE}{row}\n")
    with pytest.raises(InputError, match=f"input:5: .*{cause}"):
        graphs(path)
    assert graphs(path, skip_invalid=True) == SETS[1:]


def test_too_many_points_are_never_stored_without_their_places(tmp_path, monkeypatch):
    monkeypatch.setattr(assembly, "LARGE_ROWS", 1)
    for source in saved(tmp_path, TABLE), SETS:
        (fault,) = skipped(source)
        assert 'graph "b" has more than the limit of 1 points' in fault


def test_a_table_of_vertices_with_a_layout_is_still_one(tmp_path):
    saved(tmp_path, "graph,id,label,x,y\ng,1,A,0,0\ng,2,B,1,1\n", "vertices.csv")
    saved(tmp_path, "graph,source,target\ng,1,2\n", "edges.csv")
    assert graphs(tmp_path) == [Graph("g", ["1", "2"], ["A", "B"], [(0, 1, "0")])]
    assert points(tmp_path / "vertices.csv")[0].places == [Place(0, 0, 0), Place(1, 1, 0)]


def test_options_for_all_formats_keep_the_places(tmp_path):
    path = saved(tmp_path, TABLE, "active.csv")
    first = points(path, ignore_labels="all", class_from="file")[0]
    assert first == Graph("b", ["0", "1"], ["0", "0"], [], "active", PAIR)


@pytest.mark.parametrize(
    "text",
    [
        '{"nodes": [{"label": "A", "pos": [0, 0.5, -1]}, {"label": "B", "pos": [4, 5, 6]}], '
        '"links": [{"source": 0, "target": 1, "weight": 2}]}',
        'graph [ node [ id 0 label "A" x 0 y 0.5 z -1 ] node [ id 1 label "B" x 4 y 5 z 6 ] ]',
        '<gexf xmlns:viz="v"><graph><nodes><node id="0" label="A"><viz:position x="0" y="0.5" '
        'z="-1"/></node><node id="1" label="B"><viz:position x="4" y="5" z="6"/></node></nodes>'
        "</graph></gexf>",
    ],
)
def test_attribute_graphs(tmp_path, text):
    (found,) = points(saved(tmp_path, text))
    assert (found.vertex_labels, found.edges, found.places) == (["A", "B"], [], PAIR)


def test_graphs_in_python(tmp_path):
    graph = networkx.Graph([(0, 1, {"weight": 2})])
    for vertex, place in enumerate(PAIR):
        graph.add_node(vertex, label="A", a=place.x, b=place.y, c=place.z)
    networkx.write_graphml(graph, tmp_path / "g.graphml")
    for source in graph, tmp_path / "g.graphml":
        assert points(source, coordinates="a,b,c")[0].places == PAIR
    with pytest.raises(InputError, match='vertex "0": it has no coordinates; its attributes: "a"'):
        points(graph)
    cloud = SimpleNamespace(edge_index=None, z=[6, 8], pos=[place[:3] for place in PAIR])
    assert points(cloud) == [Graph("0", ["0", "1"], ["6", "8"], [], None, PAIR)]


def test_a_vertex_cannot_lack_only_its_z():
    graph = networkx.Graph()
    graph.add_nodes_from([(0, {"x": 0, "y": 0, "z": 1}), (1, {"x": 0, "y": 0})])
    with pytest.raises(InputError, match='vertex "1": it has 2 coordinates, and others 3'):
        points(graph)


def test_a_tudataset(tmp_path):
    parts = {"A": "1, 2\n", "graph_indicator": "1\n1\n2\n", "node_labels": "7\n8\n9\n"}
    parts["node_attributes"] = "9, 0, 0.5, -1\n9, 4, 5, 6\n9, 1, 1, 1\n"
    for name, text in parts.items():
        saved(tmp_path, text, f"D_{name}.txt")
    first, second = points(tmp_path, coordinates="2,3,4")
    assert first == Graph("1", ["1", "2"], ["7", "8"], [], None, PAIR)
    assert second.places == [Place(1, 1, 1)]
    with pytest.raises(UsageError, match=r"4 columns.*--coordinates 1,2,3"):
        points(tmp_path)


def test_formats_and_options_that_do_not_go_with_points(tmp_path):
    with pytest.raises(UsageError, match="need coordinates, and none are read from t/v/e"):
        points(saved(tmp_path, "t # 0\nv 0 A\n"))
    for options in {"cutoff": 8}, {"min_separation": 3}, {"contacts": "heavy"}:
        with pytest.raises(UsageError, match=f"--{next(iter(options))}".replace("_", "-")):
            points(SETS, **options)
    assert batches(SETS)[0].traits.points


def test_a_store_holds_points_or_graphs_and_gives_points_back(tmp_path):
    with oofsg.Store(tmp_path / "store") as store:
        store.add(saved(tmp_path, TABLE))
        with pytest.raises(InputError, match="both sets of points and graphs"):
            store.add(networkx.path_graph(2), ignore_labels="all")
        with pytest.raises(UsageError, match="Give --geometric STEP"):
            store.mine(1)
        with pytest.raises(UsageError, match="Give --to jsonl"):
            store.export_graphs(tmp_path / "out.txt")
        store.export_graphs(tmp_path / "out.jsonl")
    assert points(tmp_path / "out.jsonl") == SETS
    assert points(oofsg.read(tmp_path / "input")) == SETS
