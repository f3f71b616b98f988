"""Under a taxonomy, SMARTS and Cypher list what a label matches. Queries may hold such lists."""

import csv
from pathlib import Path

import pytest
from rdkit import Chem

import oofsg
from cases import records

pytestmark = pytest.mark.filterwarnings("ignore::oofsg.InputWarning")

HALIDES = Path(__file__).parents[2] / "examples" / "halides.csv"
SMILES = ["Clc1ccncc1", "Fc1ccoc1", "C[N+](C)(C)CCBr", "[O-]C(=O)CC#N", "NC=CS", "OC1=CCCC1"]
OWN = {"N": "X", "n": "X", "O-": "X", "O": "X", "Cl": "X", "X": "Q", "S": "Q"}
OWN |= dict.fromkeys(["double", "triple", "aromatic"], "unsaturated")


def holders(smarts):
    query = Chem.MolFromSmarts(smarts)
    molecules = enumerate(map(Chem.MolFromSmiles, SMILES))
    return [str(at) for at, each in molecules if each.HasSubstructMatch(query)]


def found_by(smarts, **options):
    return [
        name for _, name, _ in oofsg.find(smarts, list(map(Chem.MolFromSmiles, SMILES)), **options)
    ]


@pytest.mark.parametrize("taxonomy", ["elements", OWN], ids=["shipped", "own"])
@pytest.mark.parametrize(
    "options", [{"rings": "all"}, {"atom_labels": "element,aromatic,charge"}], ids=str
)
def test_a_smarts_matches_the_molecules_that_hold_its_pattern(taxonomy, options, tmp_path):
    molecules = list(map(Chem.MolFromSmiles, SMILES))
    run = oofsg.mine(molecules, 2, taxonomy=taxonomy, max_edges=2, **options)
    run.export(tmp_path / "out.csv")
    with open(tmp_path / "out.csv") as file:
        assert [row["smarts"] for row in csv.DictReader(file)] == [each.smarts for each in run]
    for pattern in run:
        assert holders(pattern.smarts) == list(pattern.graph_ids()), pattern.smarts
    lists = [each for each in run if "," in each.smarts]
    assert len(lists) >= 2
    for pattern in lists[-3:]:
        assert found_by(pattern.smarts, **options) == list(pattern.graph_ids()), pattern.smarts
    run.export(tmp_path / "out.sdf")
    assert (tmp_path / "out.sdf").read_text().count("$$$$") == len(run)


@pytest.mark.parametrize(
    "smarts", ["[F,Cl,Br,I]c", "[N,O;+0]C", "[!C;!c]~[#6]=,#*", "[n,o]1cccc1", "[O&-,N&+]C"]
)
def test_find_agrees_with_rdkit(smarts):
    assert holders(smarts)
    assert found_by(smarts, atom_labels="element,aromatic,charge") == holders(smarts)


def test_a_query_says_what_it_cannot_match():
    with pytest.raises(oofsg.InputError, match=r'"X3" in .* cannot be matched'):
        found_by("[N,O;X3]C")
    with pytest.warns(oofsg.InputWarning, match="--atom-labels element,charge"):
        assert found_by("[O,S;-]C") == holders("[#8,#16]-[#6]")
    with pytest.raises(oofsg.UsageError, match="A SMARTS goes only with"):
        found_by("[N,O]C", induced=True)


def test_containing_takes_a_list_with_or_without_a_taxonomy():
    def ends(**options):
        run = oofsg.mine(HALIDES, 1, max_edges=1, **options)
        return {max(each.vertex_labels, key=lambda label: label != "C") for each in run}

    assert ends(containing="[F,Cl]c") == {"F", "Cl"}
    assert ends(containing="[F,Cl]c", taxonomy="elements") == {"F", "Cl"}
    assert ends(containing="[F,Cl,Br,I]c", taxonomy="elements") == {"F", "Cl", "Br", "I", "halogen"}


def test_the_report_names_general_atoms_and_bonds(tmp_path):
    run = oofsg.mine(list(map(Chem.MolFromSmiles, SMILES)), 3, taxonomy=OWN, max_edges=1)
    run.export(tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    assert ">unsaturated</text>" in page
    assert ">X</text>" in page


def test_cypher_lists_the_members_and_keeps_nodes_apart(tmp_path):
    graphs = records([(["Cat", "Cat"], [(0, 1, "SEES")]), (["Cat", "Dog"], [(0, 1, "HEARS")])])
    taxonomy = {"Cat": "Pet", "Dog": "Pet", "HEARS": "SEES"}
    oofsg.mine(graphs, 2, directed=True, taxonomy=taxonomy).export(tmp_path / "out.cypher")
    pets = " OR ".join(f"v1:{name} AND size(labels(v1)) = 1" for name in ("Cat", "Dog", "Pet"))
    assert (tmp_path / "out.cypher").read_text() == (
        "// Pattern 0, support 2\n"
        "MATCH (v0:Cat)-[e0]->(v1)\n"
        "WHERE size(labels(v0)) = 1\n"
        f"  AND ({pets})\n"
        "  AND (e0:HEARS OR e0:SEES)\n"
        "  AND v0 <> v1\n"
        "RETURN DISTINCT v0, v1;\n\n"
    )
