"""Files that lie beside the known formats, and that a catch-all reader could take for its own."""

from pathlib import Path

import pytest

import oofsg
from commands import oofsg_command
from oofsg.base.errors import InputError
from oofsg.readers.reading import ReadLimits, ReadOptions, read
from reading_helpers import batches, graphs, notes, saved, shapes, skipped

FILES = Path(__file__).parent / "files" / "misread"
LIBRARIES = {".amr": "penman", ".owl": "pyoxigraph", ".xlsx": "openpyxl", ".cif": "gemmi"}


def case(name):
    if library := LIBRARIES.get(Path(name).suffix):
        pytest.importorskip(library)
    return FILES / name


def spelled(graph):
    labels = graph.vertex_labels
    return [f"{labels[a]} {label} {labels[b]}" for a, b, label in graph.edges]


@pytest.mark.parametrize(
    ("name", "vertices", "edges", "directed", "title"),
    [
        ("tree.nwk", 5, 4, True, "Newick"),
        ("tree_on_lines.nwk", 5, 4, True, "Newick"),
        ("sentence.amr", 3, 3, True, "PENMAN"),
        ("out.bip", 5, 4, None, "edge lists"),
        ("matrix.csv", 3, 3, False, "adjacency matrices"),
        ("matrix.txt", 4, 4, False, "adjacency matrices"),
        ("path.mtx", 4, 3, False, "Matrix Market"),
        ("counts_first.txt", 5, 4, None, "edge lists with counts"),
        ("three.tgf", 3, 2, None, "TGF"),
        ("three.gdf", 3, 2, None, "GDF"),
        ("metis.graph", 5, 5, False, "METIS"),
        ("gephi.csv", 3, 3, True, "edge tables"),
        ("rdf.owl", 2, 2, True, "RDF/XML"),
        ("log.xes", 2, 1, True, "XES"),
        ("graphology.json", 2, 1, None, "node-link JSON"),
        ("partition_first.paj", 3, 2, True, "Pajek"),
        ("relations.net", 3, 2, True, "Pajek"),
        ("times.net", 3, 2, True, "Pajek"),
        ("club.zip", 2, 1, False, "GML"),
        ("noalt.cif", 2, 1, None, "mmCIF"),
        ("spaces.sif", 4, 4, None, "SIF"),
    ],
)
def test_a_file_is_known_by_its_content(tmp_path, name, vertices, edges, directed, title):
    for path in case(name), saved(tmp_path, case(name).read_bytes()):
        [graph] = graphs(path)
        assert (len(graph.vertex_labels), len(graph.edges)) == (vertices, edges)
        assert batches(path)[0].traits.directed is directed
    titles = {}
    list(read([case(name)], ReadOptions(), ReadLimits(1, 48 << 20, str(tmp_path)), titles=titles))
    assert list(titles) == [title]


def test_the_summary_names_every_format():
    messages = oofsg_command("mine", case("three.tgf"), case("three.gdf"), "-s", 2).stderr
    assert "imported 2 graphs, read as TGF and GDF" in messages


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        (
            "sentence.amr",
            {},
            [["read-01 ARG0 child", "read-01 purpose learn-01", "learn-01 ARG0 child"]],
        ),
        ("log.xes", {"chosen": True}, [["A 0 B"]]),
        ("merged_label.xlsx", {}, [["A binds B", "B binds C"], ["A binds B"]]),
        ("cover_sheet.xlsx", {}, [["A binds B", "B binds C"], ["A binds B"]]),
        ("graphology_keys.json", {}, [["B 0 C"]]),
        ("graphology_keys.json", {"vertex_label": "key"}, [["0 0 2"]]),
        ("relations.net", {}, [["a bus b", "b rail c"]]),
        ("times.net", {}, [["a x b", "b y c"]]),
        ("path.mtx", {"edge_label": "weight", "vertex_label": "id"}, [["2 1 1", "3 1 2", "4 2 3"]]),
    ],
)
def test_labels(name, options, expected):
    assert list(map(spelled, graphs(case(name), **options))) == expected


def test_parquet():
    pytest.importorskip("pyarrow")
    assert list(map(spelled, graphs(case("partitioned")))) == [
        ["A binds B", "B cuts C"],
        ["A cuts B"],
    ]
    assert notes(case("partitioned")) == ""
    pytest.importorskip("rdkit")
    assert [labels for labels, _ in shapes(case("smiles.parquet"))] == [list("CCO"), list("CCN")]


def test_classes_are_not_names_as_well():
    pytest.importorskip("rdkit")
    found = graphs(case("headerless_classes.csv"), class_column="2")
    assert [(each.name, each.graph_class) for each in found] == list(
        zip("0123", "1010", strict=True)
    )


def test_messages_name_the_cause():
    assert "D2: formulas such as this have no saved result" in notes(case("formula.xlsx"))
    assert "club.txt reads like a note" in notes(case("club.zip"))
    with pytest.raises(InputError, match="Sequences are not graphs"):
        graphs(case("peptide_sequences.csv"))


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ('<b:definitions xmlns:b="http://www.omg.org/spec/BPMN/20100524/MODEL"/>', "BPMN"),
        ("<!-- a <net> -->\n<pnml><net/></pnml>", "PNML"),
        (
            '<!DOCTYPE o [<!ENTITY a "b">]><Ontology xmlns="http://www.w3.org/2002/07/owl#"/>',
            "OWL/XML",
        ),
    ],
)
def test_xml_of_a_graph_is_not_mined_as_its_tags(tmp_path, text, title):
    with pytest.raises(InputError, match=f"{title}.*--format xml"):
        graphs(saved(tmp_path, f'<?xml version="1.0"?>\n{text}'), chosen=True)


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("4 3\n1 2\n2 3\n1 4\n", "--format counted-edgelist"),
        ("0 1 5\n1 0 7\n2 1 0\n", "--format matrix"),
        ("(a (b c))\n(w / want :ARG0 (b / boy))\n", "--format penman"),
        ("(x (y z))\n(a:1,b:2);\n", "--format newick"),
        ('<?xml version="1.0"?><a><b/></a>', "--format xml"),
        ("t 4000000000 4000000000\nv 0 a\nv 1 a\ne 0 1 x\n", "cut short"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"chosen": True, "ignore_labels": "all"}])
def test_a_doubtful_guess_is_warned_of_whatever_the_flags(tmp_path, text, flag, options):
    assert flag in notes(saved(tmp_path, text), **options)


@pytest.mark.parametrize(
    "text", ["0 1 1\n1 2 1\n2 0 1\n", "0 1\n1 0\n", "2 1\n0 1\n", "1 2\n2 3\n3 1\n"]
)
def test_small_edge_lists_stay_edge_lists(tmp_path, text):
    [graph] = graphs(saved(tmp_path, text))
    ends = [f"{graph.vertex_ids[a]} {graph.vertex_ids[b]}" for a, b, _ in graph.edges]
    assert ends == [line[:3] for line in text.splitlines()]
    assert "--format" not in notes(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "options", "fault"),
    [
        ("t 4000000000 4000000000\nv 0 0 1\nv 1 0 1\ne 0 1\n", {}, "counts"),
        ("5 5\n0 1\n1 2\n", {"format": "counted-edgelist"}, "gives 5 edges, but 2 follow"),
        ("3 2\n2\n1 3\n", {"format": "metis"}, "cut short"),
        ("3 2\n2\n3\n1 2\n", {"format": "metis"}, "both of its ends"),
        ("1 A\n2 B\n", {"format": "tgf"}, "cut short"),
        ("a pp\n", {"format": "sif"}, "a source, an interaction and its targets"),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", {}, ":3: directed and undirected"),
    ],
)
def test_a_file_is_held_to_what_it_states(tmp_path, text, options, fault):
    with pytest.raises(InputError, match=fault):
        graphs(saved(tmp_path, text), **options)


def test_gephi_with_its_vertices(tmp_path):
    saved(tmp_path, "Id,Label\na,A\nb,B\n", "nodes.csv")
    saved(tmp_path, "Source,Target,Type\nb,a,Directed\n", "edges.csv")
    assert shapes(tmp_path) == [(["A", "B"], [(1, 0, "0")])]
    assert batches(tmp_path)[0].traits.directed is True


def test_only_prose_is_passed_over(tmp_path):
    saved(tmp_path, case("three.gdf").read_bytes(), "a.gdf")
    saved(tmp_path, "a 1 ? 2 3\n4 ]\n", "b.txt")
    [fault] = skipped(tmp_path)
    assert "b.txt: its format is not recognised" in fault


def test_sif_with_several_targets_and_lone_vertices(tmp_path):
    path = saved(tmp_path, "a b\tbinds\tc\td\ne\n", "a.sif")
    assert shapes(path, vertex_label="id") == [
        (["a b", "c", "d", "e"], [(0, 1, "binds"), (0, 2, "binds")])
    ]


def test_an_event_log(tmp_path):
    def event(name):
        return (
            f'<event><string key="concept:name" value="{name}"/><int key="by" value="7"/></event>'
        )

    trace = '<trace><string key="concept:name" value="one"/><string key="end" value="ok"/>'
    start = '<log xes.version="1.0"><global><string key="concept:name" value="?"/></global>'
    path = saved(tmp_path, f"{start}{trace}{event('a')}{event('b')}{event('a')}</trace></log>")
    [graph] = graphs(path, class_column="end")
    assert (graph.name, graph.graph_class, spelled(graph)) == ("one", "ok", ["a 0 b", "b 0 a"])
    assert shapes(path, vertex_label="by")[0][0] == ["7"] * 3


@pytest.mark.parametrize(
    "cut",
    ["<urn:a> <urn:p> <urn:b\n", "<urn:a> <urn:p> <urn:b", '<urn:a> <urn:p> "b\n', "<urn:a\n"],
)
@pytest.mark.parametrize("name", ["a.nt", "a.ttl"])
def test_a_cut_line_of_rdf_is_not_joined_to_the_next(tmp_path, cut, name):
    pytest.importorskip("pyoxigraph")
    whole = "<urn:c> <urn:p> <urn:d> .\n"
    with pytest.raises(InputError, match=r":2: .*is not closed on its line"):
        graphs(saved(tmp_path, whole + cut + whole, name))


def test_turtle_keeps_its_strings_and_comments(tmp_path):
    pytest.importorskip("pyoxigraph")
    long = '"""' + 'a < "b" [\n' * 40_000 + '"""'
    text = f"@prefix : <urn:x#> . # it's <\n:a :p {long}, 'x\"<', \"\" ; :q :b\\'c .\n"
    assert shapes(saved(tmp_path, text), vertex_label="id") == [
        (["urn:x#a", "urn:x#b'c"], [(0, 1, "urn:x#q")])
    ]


def test_rdf_xml_may_have_only_plain_entities(tmp_path):
    pytest.importorskip("pyoxigraph")
    text = case("rdf.owl").read_text().replace('"urn:example:b"', '"&e;b"')

    def with_entities(declared):
        return saved(tmp_path, text.replace("<rdf:RDF", f"<!DOCTYPE rdf:RDF [{declared}]><rdf:RDF"))

    assert graphs(with_entities('<!ENTITY e "urn:example:">')) == graphs(case("rdf.owl"))
    with pytest.raises(InputError, match="XML entities"):
        graphs(with_entities('<!ENTITY d "urn:"><!ENTITY e "&d;&d;">'))
    with pytest.raises(InputError, match="cut short"):
        graphs(saved(tmp_path, case("rdf.owl").read_text().replace("</rdf:RDF>", "")))


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_a_focus_meets_classes_that_are_floats():
    two = [case("three.tgf"), case("three.gdf")]
    assert len(oofsg.mine(two, 1, classes=[1.0, 0.0], focus=1)) == 3


def test_a_table_of_citations_is_no_document(tmp_path):
    for name in "citation.csv", "friend.csv":
        saved(tmp_path, "source,target\na,b\n", name)
    for name in "CITATION.cff", "LICENSE-2.0.txt":
        saved(tmp_path, "About these", name)
    assert [graph.name for graph in graphs(tmp_path)] == ["citation", "friend"]


def test_a_frame_of_edges_still_allows_an_option_for_molecules():
    """A file of edges refuses it, but released programs may give it with a frame."""
    frame = pytest.importorskip("pandas").DataFrame({"source": [1], "target": [2]})
    assert len(graphs(frame, atom_labels="charge")) == 1


def test_two_spellings_of_a_value_are_not_in_doubt(tmp_path):
    source = saved(tmp_path, "t # a\nv 0 A\nt # b\nv 0 A\n")
    options, limits = ReadOptions(classes=["7", "7.0"]), ReadLimits(1, 1 << 26, str(tmp_path))
    assert [batch.notes for batch in read([source], options, limits, measured=True)] == [()]
