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


EPOXIDES = ["CC1CO1", "c1ccccc1C1CO1", "C1CCC2OC2C1", "C1CC2OC2C1", "CCOCC", f"OC1{'C' * 68}C1"]


@pytest.mark.filterwarnings("error::oofsg.InputWarning")
def test_all_rings_agree_exactly_and_without_a_warning(tmp_path):
    mols = list(map(Chem.MolFromSmiles, MOLECULES[:5] + EPOXIDES + ["N->[Pt](Cl)(Cl)<-N"]))
    check(mols, tmp_path, 1, rings="all")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rings": "5-6"}, "--rings all"),
        ({"rings": "3-63"}, "--rings all"),
        ({"rings": "all", "induced": True}, "--induced"),
        ({"largest_fragment": True}, "--largest-fragment"),
        ({"rings": "all"}, "a dative bond"),
    ],
)
def test_smarts_miss_nothing_and_say_when_they_match_more(tmp_path, settings, cause):
    more = ["C1CCCC1", "CCCC.CO", "[Pt]1<-NCCN->1", "NCC"]
    mols = list(map(Chem.MolFromSmiles, EPOXIDES + more))
    for index, mol in enumerate(mols):
        mol.SetProp("_Name", str(index))
    run = oofsg.mine(mols, 1, max_edges=8, **settings)
    with pytest.warns(oofsg.InputWarning, match=f"can match more.*{cause}") as caught:
        run.export(tmp_path / "a.csv")
    assert len(caught) == 1
    others = 0
    rows = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    for pattern, row in zip(run, rows, strict=True):
        query = Chem.MolFromSmarts(row["smarts"])
        found = {str(index) for index, mol in enumerate(mols) if mol.HasSubstructMatch(query)}
        assert found >= set(pattern.graph_ids())
        others += len(found) - pattern.support
    assert others


def test_a_pattern_and_a_frame_warn_too():
    pytest.importorskip("pandas")
    run = oofsg.mine([Chem.MolFromSmiles("CC1CO1")], 1, rings="5-6")
    with pytest.warns(oofsg.InputWarning, match="--rings all"):
        assert "@" not in run[0].smarts
    with pytest.warns(oofsg.InputWarning, match="--rings all"):
        run.to_pandas()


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
