"""RDKit's search with a pattern's SMARTS finds just the graphs that are reported for it."""

import csv
import json

import pytest

import oofsg
from oofsg.chemistry.fragment import Fragment

Chem = pytest.importorskip("rdkit.Chem")

MOLECULES = [
    "CC(=O)Oc1ccccc1C(=O)O",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
    "c1ccccc1-c1ccncc1",
    "C1=CC=CC=C1[N+](=O)[O-]",
    "C12C3C4C1C5C2C3C45",
    "N#CC=C=C.[Na+].[Cl-]",
    "[2H]OC([2H])Br",
    "*CS(=O)(=O)N",
    "N->[Pt](Cl)(Cl)<-N",
    "[Pt]1<-NCCN->1",
    "N[Pt]->N",
    "[Mo]$[Mo]",
]


def check(mols, tmp_path, min_support, **settings):
    for index, mol in enumerate(mols):
        mol.SetProp("_Name", str(index))
    oofsg.mine(mols, min_support, **settings).export(tmp_path / "a.smarts", where=True)
    lines = (tmp_path / "a.smarts").read_text().splitlines()
    assert len(lines) > 100
    for line in lines:
        smarts, _, support, graphs = line.split("\t")
        query = Chem.MolFromSmarts(smarts)
        found = [str(index) for index, mol in enumerate(mols) if mol.HasSubstructMatch(query)]
        assert (found, len(found)) == (json.loads(graphs), int(support)), smarts


@pytest.mark.parametrize(
    "labels",
    ["element", "element,charge", "aromatic,ring", "element,aromatic,charge,hydrogens,ring"],
)
def test_cages_charges_isotopes_and_metals(tmp_path, labels):
    mols = list(map(Chem.MolFromSmiles, MOLECULES))
    check(mols, tmp_path, 1, min_edges=0, max_edges=12, atom_labels=labels)


def test_ring_bonds_can_be_told_from_others():
    edges = [(0, 1, "single"), (1, 2, "single")]
    marked = Fragment("CCN", edges, chain_bonds={1})
    assert marked.smarts() == "[#6]-[#6]-!@[#7]"
    query = Chem.MolFromSmarts(marked.smarts())
    found = [Chem.MolFromSmiles(s).HasSubstructMatch(query) for s in ("NC1CC1", "N1CC1", "NCC")]
    assert found == [True, False, True]


@pytest.mark.long
def test_solubility_set(data, tmp_path):
    mols = list(Chem.SDMolSupplier(str(data / "molecules/solubility.test.sdf")))
    check(mols, tmp_path, 8)


def test_hiv_sample_with_metals(data, tmp_path):
    rows = (data / "molecules/HIV.csv").read_text().split()[1:301]
    mols = [Chem.MolFromSmiles(row.split(",")[0]) for row in rows]
    check([mol for mol in mols if mol], tmp_path, 2, max_edges=3)


def test_every_element_and_over_a_hundred_rings():
    symbols = [Chem.GetPeriodicTable().GetElementSymbol(number) for number in range(1, 119)]
    edges = {(at - step, at) for step in (1, 2) for at in range(step, len(symbols))}
    pattern = Fragment(symbols, [(*edge, "single") for edge in edges])
    query = Chem.MolFromSmarts(pattern.smarts())
    atoms = [(bond.GetBeginAtom(), bond.GetEndAtom()) for bond in query.GetBonds()]
    assert {tuple(sorted(atom.GetAtomicNum() - 1 for atom in pair)) for pair in atoms} == edges


@pytest.mark.parametrize("settings", [{"directed": True}, {"ignore_labels": "all"}])
def test_no_smarts_where_it_would_match_otherwise(settings, tmp_path):
    run = oofsg.mine([Chem.MolFromSmiles("CCO")], 1, **settings)
    with pytest.raises(oofsg.UsageError, match="SMARTS needs molecules"):
        run.export(tmp_path / "a.smarts")
    run.export(tmp_path / "a.csv")
    assert "smarts" not in (tmp_path / "a.csv").read_text()


def test_a_charge_survives_in_csv(tmp_path):
    mols = [Chem.MolFromSmiles("C[O-]")]
    oofsg.mine(mols, 1, atom_labels="element,charge").export(tmp_path / "patterns.csv")
    (found,) = csv.DictReader((tmp_path / "patterns.csv").read_text().splitlines())
    query = Chem.MolFromSmarts(found["smarts"])
    assert mols[0].HasSubstructMatch(query)
    assert not Chem.MolFromSmiles("CO").HasSubstructMatch(query)
