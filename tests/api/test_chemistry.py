"""Patterns in chemistry's terms: as queries, as SMILES and as RDKit molecules."""

import pickle
import warnings

import networkx
import pytest

import oofsg

Chem = pytest.importorskip("rdkit.Chem")

ALL = "element,aromatic,charge,hydrogens,ring"
MOLECULES = {
    "acetate": "CC(=O)[O-].[Na+]",
    "propionic": "CCC(=O)O",
    "ester": "CC(=O)OC",
    "formic": "OC=O",
    "pyrrole": "Cc1cc[nH]c1",
    "nitro": "c1ccncc1[N+](=O)[O-]",
    "lactone": "O=C1CCO1",
}


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "a.smi").write_text("".join(f"{s} {n}\n" for n, s in MOLECULES.items()))
    return path


def found(run):
    return {(pattern.key, tuple(pattern.graph_ids())) for pattern in run}


@pytest.mark.parametrize(
    ("labels", "query", "smarts", "holders"),
    [
        ("element,charge", "C(=O)[O-]", "C(=O)[O-]", "acetate"),
        ("element,hydrogens", "C(=O)[OH]", "C(=O)[OH]", "propionic formic"),
        ("element,hydrogens", "*C(=O)O[H]", "*C(=O)[OH]", "propionic"),
        ("element", "C(=O)O*", "C(=O)O*", "ester lactone"),
        ("element", "C*C=O", "C-*-C=O", "propionic ester lactone"),
        ("element", "*1ccccc1", "*1ccccc1", "nitro"),
        (ALL, "C(=O)O", "C(=O)[O+0]", "propionic ester formic lactone"),
        (ALL, "C1CCO1", "C1CCO1", "lactone"),
        (ALL, "[*+]=O", "[*+]=O", "nitro"),
        (ALL, "c[nH]", "c[nH]", "pyrrole"),
    ],
)
@pytest.mark.long
def test_containing_honours_charges_hydrogens_and_wildcards(path, labels, query, smarts, holders):
    with warnings.catch_warnings(action="error"):
        run = oofsg.mine(path, 1, containing=query, atom_labels=labels)
    assert {name for pattern in run for name in pattern.graph_ids()} == set(holders.split())
    wanted, every = Chem.MolFromSmarts(smarts), oofsg.mine(path, 1, atom_labels=labels)
    assert found(run) == found(p for p in every if p.to_rdkit().HasSubstructMatch(wanted))


@pytest.mark.parametrize(
    "settings", [{"directed": True}, {"linear": True}, {"shape": "path"}, {"closed": True}]
)
def test_a_wildcard_is_any_of_the_elements_in_every_kind_of_run(path, settings):
    def search(query):
        return found(oofsg.mine(path, 1, containing=query, max_edges=3, **settings))

    assert search("*=O") == search("C=O") | search("N=O") != set()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("C(=O)[O-]", "charges are ignored.*--atom-labels element,charge"),
        ("C(=O)[OH]", "hydrogen counts are ignored.*--atom-labels element,hydrogens"),
        ("[13C](=O)O", "isotopes are ignored"),
        (Chem.MolFromSmiles("C(=O)[O-]"), "charges are ignored"),
        ("query.smi", "charges are ignored"),
    ],
)
def test_containing_says_what_it_ignores(path, monkeypatch, query, message):
    monkeypatch.chdir(path.parent)
    (path.parent / "query.smi").write_text("C(=O)[O-]")
    with pytest.warns(oofsg.InputWarning, match=message):
        assert oofsg.mine(path, 1, containing=query)[0].support == 5


def test_a_store_remembers_its_atom_labels(path, tmp_path):
    with oofsg.Store(tmp_path / "store") as store:
        store.add(path, atom_labels="element,charge", largest_fragment=True)
        with pytest.raises(oofsg.StoreError, match="read with --atom-labels element,charge"):
            store.add([Chem.MolFromSmiles("C[O-]")])
        store.add([Chem.MolFromSmiles("CN")], atom_labels="charge,element", largest_fragment=True)
        run = store.mine(1, containing="C[O-]")
        pattern = run[0]
        unseen = [Chem.MolFromSmiles(text) for text in ("C[O-]", "CO", "[Na+].CCCC")]
        assert run.features(unseen).toarray()[:, 0].tolist() == [1, 0, 0]
    for each in pattern, pickle.loads(pickle.dumps(pattern)):
        assert each.smiles == "C[O-]"
        assert sorted(each.smarts.split("]-[")) in (["#6&+0]", "[#8&-1"], ["#8&-1]", "[#6&+0"])


@pytest.mark.parametrize("labels", ["element", ALL])
def test_patterns_as_molecules(path, labels):
    run = oofsg.mine(path, 1, atom_labels=labels, min_edges=0)
    whole = {Chem.CanonSmiles(text.partition(".")[0]) for text in MOLECULES.values()}
    if labels == "element":
        whole = {text.replace("[O-]", "O") for text in whole}
    assert set(map(Chem.CanonSmiles, whole)) <= {pattern.smiles for pattern in run}
    for pattern in run:
        mol = pattern.to_rdkit()
        bonds = [str(bond.GetBondType()).lower() for bond in mol.GetBonds()]
        assert bonds == [label for *_, label in pattern.edges]
        assert mol.GetIntProp("support") == pattern.support
        assert Chem.MolFromSmiles(pattern.smiles, sanitize=False).GetNumBonds() == len(bonds)
        for name in pattern.graph_ids():
            assert Chem.MolFromSmiles(MOLECULES[name]).HasSubstructMatch(mol)


def test_other_patterns_are_no_molecules(path):
    plain = oofsg.mine([networkx.path_graph(2)], 1, ignore_labels="all")
    for run in plain, oofsg.mine(path, 3, directed=True):
        assert (run[0].smarts, run[0].smiles) == (None, None)
        with pytest.raises(oofsg.UsageError, match="needs molecules"):
            run[0].to_rdkit()
        with pytest.raises(oofsg.UsageError, match="SDF output needs molecules"):
            run.export(path.parent / "a.sdf")


@pytest.mark.parametrize("labels", ["element", ALL])
def test_sdf_output_is_read_back_by_rdkit(path, labels):
    classes = ["a>\n$$$$", "b"] * 3 + ["b"]
    run = oofsg.mine(path, 1, atom_labels=labels, classes=classes)
    run.export(path.parent / "a.sdf", where=True)
    mols = Chem.SDMolSupplier(str(path.parent / "a.sdf"), sanitize=False)
    for pattern, mol in zip(run, mols, strict=True):
        assert (mol.GetIntProp("id"), mol.GetProp("smarts")) == (pattern.id, pattern.smarts)
        assert mol.GetIntProp("support_b") == pattern.class_supports["b"]
        assert next(iter(pattern.graph_ids())) in mol.GetProp("graphs")
        Chem.SanitizeMol(whole := Chem.Mol(mol), catchErrors=True)
        expected = pattern.to_rdkit()
        assert mol.HasSubstructMatch(expected) or whole.HasSubstructMatch(expected)
        assert mol.GetNumBonds() == len(pattern.edges)


def test_drawings_write_atoms_as_chemists_do(path):
    run = oofsg.mine(path, 1, atom_labels=ALL)
    drawn = {pattern.smiles: pattern._repr_svg_() for pattern in run}
    assert all(f">{text}<" in drawn["CC(=O)[O-]"] for text in ("O⁻", "CH₃", "O"))
    assert ">NH<" in drawn["Cc1cc[nH]c1"]
    assert "ᴿ" not in drawn["O=C1CCO1"]
    assert any(">Cᴿ<" in svg for svg in drawn.values())


@pytest.mark.parametrize(("name", "written"), [("$$$$", " $$$$"), ("$\n\nb", "$\\n\\nb")])
def test_a_class_cannot_end_a_field_or_record_of_an_sdf_file(tmp_path, name, written):
    molecules = tmp_path / "molecules.smi"
    molecules.write_text("CO\nCO\nCN\nCN\n")
    run = oofsg.mine(molecules, 2, classes=[name, name, "a", "a"])
    run.export(tmp_path / "patterns.sdf")
    text = (tmp_path / "patterns.sdf").read_text()
    assert text.splitlines().count("$$$$") == len(run) == 2
    assert f"<odds_class>\n{written}\n\n" in text
