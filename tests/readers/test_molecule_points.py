"""Molecules as sets of points, with their conformers."""

import pytest

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Place
from reading_helpers import graphs, notes, saved

Chem = pytest.importorskip("rdkit.Chem")


def placed(smiles, name="", height=1.0):
    """Atom i lies at (i, i², i × height), so a feature's place tells its atoms."""
    parameters = Chem.SmilesParserParams()
    parameters.removeHs = False
    mol = Chem.MolFromSmiles(smiles, parameters)
    conformer = Chem.Conformer(mol.GetNumAtoms())
    for at in range(mol.GetNumAtoms()):
        conformer.SetAtomPosition(at, (at, at * at, at * height))
    conformer.Set3D(bool(height))
    mol.AddConformer(conformer)
    mol.SetProp("_Name", name)
    return mol


def sdf(folder, *mols):
    return saved(folder, "".join(f"{Chem.MolToMolBlock(mol)}$$$$\n" for mol in mols), "m.sdf")


def test_features_lie_at_the_mean_of_their_atoms(tmp_path):
    phenol = placed("[H]Oc1ccccc1", "phenol")
    (found,) = graphs(sdf(tmp_path, phenol), points="features")
    ring = "2+3+4+5+6+7"
    ids = ["Donor:1", "Acceptor:1", f"Aromatic:{ring}", f"LumpedHydrophobe:{ring}"]
    assert (found.name, found.vertex_ids, found.edges) == ("phenol", ids, [])
    assert found.vertex_labels == [each.partition(":")[0] for each in ids]
    assert found.places == [Place(1, 1, 1)] * 2 + [Place(4.5, 139 / 6, 4.5)] * 2
    assert graphs(phenol, points="features") == [found]


def test_atoms_are_labelled_as_in_graphs(tmp_path):
    path = sdf(tmp_path, placed("[H]C[O-].[Na+]"))
    (found,) = graphs(path, points="atoms", atom_labels="element,charge", largest_fragment=True)
    assert (found.vertex_ids, found.vertex_labels) == (["1", "2"], ["C", "O-"])
    assert found.places == [Place(1, 1, 1), Place(2, 4, 2)]
    with pytest.raises(UsageError, match="Add --points atoms"):
        graphs(path, points="features", atom_labels="element,charge")


def test_consecutive_records_of_one_molecule_are_its_conformers(tmp_path):
    mols = placed("CO", "a"), placed("OC", "a_2", 2), placed("CN", "a"), placed("CO", "a")
    path = sdf(tmp_path, *mols)
    first, *others = graphs(path, points="atoms")
    assert (first.name, first.vertex_ids) == ("a", ["1/0", "1/1", "2/0", "2/1"])
    assert first.vertex_labels == list("COOC")
    assert first.places[1::2] == [Place(1, 1, 1, 0), Place(1, 1, 2, 1)]
    assert [each.vertex_labels for each in others] == [["C", "N"], ["C", "O"]]
    assert notes(path, points="atoms").startswith("1 record(s) are taken as conformers")


def test_enantiomers_with_their_own_names_are_two_molecules(tmp_path):
    def halide(name, side):
        mol = placed("C(F)(Cl)Br", name)
        for at, place in enumerate([(0, 0, side / 2), (1, 0, 0), (-1, 1, 0), (-1, -1, 0)]):
            mol.GetConformer().SetAtomPosition(at, place)
        return mol

    path = sdf(tmp_path, halide("R", 1), halide("S", -1))
    assert [each.name for each in graphs(path, points="atoms")] == ["R", "S"]


def test_a_molecule_without_3d_coordinates(tmp_path):
    drawing = placed("CCO", "drawn", height=0)
    for source in (
        sdf(tmp_path, drawing),
        drawing,
        Chem.MolFromSmiles("CCO"),
        saved(tmp_path, "CCO ethanol\nCCN ethylamine\n", "m.smi"),
    ):
        with pytest.raises(InputError, match=r"has no 3D coordinates.*Make conformers"):
            graphs(source, points="features")
    drawing.GetConformer().Set3D(True)  # A molecule may be flat, if its file says so.
    assert len(graphs(sdf(tmp_path, drawing), points="atoms")[0].places) == 3


def test_a_skipped_record_neither_parts_conformers_nor_shifts_numbers(tmp_path):
    drawing = placed("CCO", height=0)
    path = sdf(tmp_path, placed("CO"), drawing, placed("CO", height=2), placed("CN"))
    found = graphs(path, points="atoms", skip_invalid=True)
    assert [(each.name, len(each.places)) for each in found] == [("0", 4), ("2", 2)]


@pytest.mark.long
def test_features_for_scikit_learn():
    pytest.importorskip("sklearn")
    from oofsg.sklearn import SubgraphFeatures

    features = SubgraphFeatures(min_support=2, geometric=1, cutoff=8, points="atoms", threads=1)
    features.fit([placed("CO"), placed("OC")])
    matrix = features.transform([placed("CO", height=6), placed("CN"), placed("CO")])
    assert matrix.toarray().tolist() == [[0], [0], [1]]


def test_mol2(tmp_path):
    record = (
        "@<TRIPOS>MOLECULE\nm\n2 1\nSMALL\nNO_CHARGES\n\n@<TRIPOS>ATOM\n"
        "1 C1 0 0 0 C.3\n2 O1 1 0 {} O.3\n@<TRIPOS>BOND\n1 1 2 1\n"
    )
    (found,) = graphs(saved(tmp_path, record.format(1) + record.format(2)), points="atoms")
    assert found.places[1::2] == [Place(1, 0, 1, 0), Place(1, 0, 2, 1)]
