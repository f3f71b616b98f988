"""Reading a taxonomy from a table, from RDF and from Python."""

import pytest

import oofsg
from oofsg.readers.core.options import ReadLimits
from oofsg.readers.taxonomies import read_taxonomy

PARENTS = {"F": ["halogen"], "O": ["chalcogen", "N or O"]}
PREFIXES = """
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix : <http://x.org/> .
"""


@pytest.fixture
def read(tmp_path):
    def read(source, name="labels.csv", memory=10**7):
        if isinstance(source, str | bytes):
            (tmp_path / name).write_bytes(source if isinstance(source, bytes) else source.encode())
            source = tmp_path / name
        return read_taxonomy(source, None, ReadLimits(1, memory, str(tmp_path))).parents

    return read


@pytest.mark.parametrize(
    "source",
    [
        "label,parent\nF,halogen\nO,chalcogen\nO,N or O\n",
        "F,halogen\nhalogen,\nO,chalcogen\nO,N or O\nF,halogen",
        "My elements\n\nParent;Note;Child\r\nhalogen;a, b;F\r\nchalcogen;;O\r\nN or O;;O\r\n",
        "F\thalogen\nO\tchalcogen\nO\tN or O\n".encode("utf-16"),
        '# elements\nF halogen\nO  chalcogen\nO "N or O"\n',
        {"F": "halogen", "O": ("chalcogen", "N or O"), "halogen": None},
        [("F", "halogen"), ("O", "chalcogen"), ["O", "N or O"]],
    ],
)
def test_every_form_gives_the_same(read, source):
    assert read(source) == PARENTS


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("a,b\nx,a\nb,c\nc,a\n", 'labels.csv:4: "a" is its own ancestor: "a" < "b" < "c" < "a"'),
        ("a,a\n", 'labels.csv:1: "a" is its own ancestor'),
        ("a,b\nc,d,e\n", "labels.csv:2: .* Give each parent a row of its own"),
        ("a,b\nc,b\nd;b\n", 'labels.csv:3: "d;b" is one cell'),
        ("a,b\n,c\n", "labels.csv:2: .* has no label"),
        ("label,parent\n", "no label has a parent"),
        ("", "no label has a parent"),
        ('{"a": "b", "c": "d"}', "this format is not read"),
        (["ab", "cd"], "pairs of a label and its parent"),
        ({"a": "\ud800"}, "is no label"),
        (7, "taxonomy takes a path"),
    ],
)
def test_a_fault_is_named(read, source, message):
    with pytest.raises(oofsg.Error, match=message):
        read(source)


def test_a_long_chain_is_read_within_its_memory(read):
    chain = [(at, at + 1) for at in range(5000)]
    assert len(read(chain)) == 5000
    with pytest.raises(oofsg.InputError, match="Raise --memory"):
        read(chain, memory=10**5)


def test_a_mistyped_name_is_refused():
    with pytest.raises(oofsg.InputError, match=r"no such file. .* `elements`"):
        read_taxonomy("element", None, ReadLimits(1, 10**7, ""))


def test_rdf_gives_classes_and_properties(read):
    triples = """
        :Cat rdfs:subClassOf :Cat, :Pet, [ a :Restriction ] ; rdfs:label "cat" .
        :feeds rdfs:subPropertyOf :keeps .
    """
    assert read(PREFIXES + triples, "schema.ttl") == {
        "http://x.org/Cat": ["http://x.org/Pet"],
        "http://x.org/feeds": ["http://x.org/keeps"],
    }


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_a_knowledge_graph_is_its_own_taxonomy(tmp_path):
    """Rex has two types, which the reader joins into one label."""
    path = tmp_path / "pets.ttl"
    triples = """
        :Cat rdfs:subClassOf :Pet . :Dog rdfs:subClassOf :Pet .
        :feeds rdfs:subPropertyOf :keeps . :walks rdfs:subPropertyOf :keeps .
        :tom a :Cat . :rex a :Dog, :Guard . :kit a :Cat .
        :ann a :Person ; :feeds :tom . :bob a :Person ; :walks :rex . :eve a :Person ; :keeps :kit .
    """
    path.write_text(PREFIXES + triples)
    run = oofsg.mine(path, 3, measure="mni", taxonomy=path, directed=True, max_edges=1)
    (pattern,) = (each for each in run if "0" not in each.vertex_labels)
    (source, target, label), labels = pattern.edges[0], pattern.vertex_labels
    assert [labels[source], label, labels[target], pattern.support] == [
        *(f"http://x.org/{name}" for name in ("Person", "keeps", "Pet")),
        3,
    ]


def test_a_missing_parent_from_pandas_is_no_label(read):
    assert read({"F": "halogen", "halogen": float("nan")}) == {"F": ["halogen"]}
