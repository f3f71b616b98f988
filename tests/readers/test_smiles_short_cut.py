"""Whatever the kernel makes of a SMILES is, byte for byte, what RDKit makes of it."""

import csv
import random
import subprocess
import sys

import pytest

from oofsg import _kernel
from oofsg.chemistry.atoms import PROPERTIES, properties_of
from oofsg.readers.chem import molecule_batches
from oofsg.readers.chem.labelling import Labelling
from oofsg.readers.chem.molecule import mol_of_smiles
from oofsg.readers.chem.short_cut import ShortCut
from oofsg.readers.core import batching
from reading_helpers import graphs, notes, saved, skipped

Chem = pytest.importorskip("rdkit.Chem")

LABELS = ["element", "element,aromatic,charge,ring", ",".join(PROPERTIES)]
ORDINARY = [
    "CC(=O)Oc1ccccc1C(=O)O",
    "CN1C=NC2=C1C(=O)N(C)C(=O)N2C",
    "c1ccccc1c1cc[nH]c1",
    "C/C=C\\[C@@H](Cl)[N+](=O)[O-].[Na+]",
    "C%10CC2(CC2)CN%10",
    "C1CN2CCC1CC2",
    "O=C1C=CC(=C)C=C1",
    "FS(F)(F)(F)(F)c1ccc[se]1",
    "[13CH3:1]C#N",
]
UNUSUAL = [
    *("CN(=O)=O", "CN=N#N", "CP(=O)=CC", "OCl(=O)(=O)=O", "CN(C)(C)[Fe]", "N->[Cu]", "[H]OC", "*C"),
    *("c1ccc1", "c1cccc1", "cc", "C(C)(C)(C)(C)C", "c1cccc1c1cccc1", "C1.C1", "C:C", "C" * 201),
    *("", "C(", "C)", "C()", "C1CC", "C11", "C12CC12", "C=1CC#1", "C=", "=C", "C.", "[C", "[Xx]"),
    *("C C", "Cé", "C\0", "C\ud800", "C%1", "[]", "[1]", "[C@@@H]", "[CH+-]"),
]
TOKENS = [*"CCccNnOoSsPBFI=#-:/\\().123", "Cl", "[nH]", "[n+]", "[O-]", "[C]", "(=O)", "(C)"]


def taken(texts, labels="element"):
    """How many the short cut takes. Each of those must be valid, and the same as RDKit's."""
    short_cut, count = ShortCut(Labelling(properties_of(labels))), 0
    for text in texts:
        ours, theirs = short_cut.packer(), _kernel.Packer()
        if ours.add_smiles("name", "class", text):
            mol, is_valid = mol_of_smiles(text)
            graph = short_cut.labelling.graph(mol)
            theirs.add("name", "class", graph.vertex_ids, graph.vertex_labels, graph.edges)
            assert (is_valid, ours.finish()) == (True, theirs.finish()), text
            count += 1
    return count


def smiles_in(path):
    with open(path) as rows:
        return [row["smiles"] for row in csv.DictReader(rows)]


@pytest.mark.parametrize("labels", LABELS)
def test_ordinary_molecules_are_taken_and_others_left(labels):
    assert taken(ORDINARY, labels) == len(ORDINARY)
    assert [text for text in UNUSUAL if taken([text], labels)] == []


@pytest.mark.parametrize("labels", LABELS)
def test_real_molecules_in_any_order_and_in_kekule_form(data, labels):
    texts = smiles_in(data / "molecules/HIV.csv")[::150]
    for mol in filter(None, map(Chem.MolFromSmiles, list(texts))):
        texts += Chem.MolToRandomSmilesVect(mol, 1, randomSeed=1)
        texts += Chem.MolToRandomSmilesVect(mol, 1, randomSeed=2, kekuleSmiles=True)
    assert taken(texts, labels) > 0.9 * len(texts)


@pytest.mark.parametrize("labels", LABELS)
def test_damaged_molecules(labels):
    chance = random.Random(labels)

    def damaged(text):
        place = chance.randrange(len(text))
        return text[:place] + chance.choice(["", *TOKENS]) + text[place + chance.randrange(2) :]

    assert taken((damaged(chance.choice(ORDINARY)) for _ in range(3000)), labels) > 300


def test_a_small_file_is_read_alike_without_loading_numpy(tmp_path):
    path = saved(tmp_path, "smiles\n" + "\n".join([*ORDINARY, *UNUSUAL[:4]]))
    script = (
        "import sys, oofsg\n"
        "for graph in oofsg.read(sys.argv[1]): print(graph.edges(data=True))\n"
        "print('numpy' in sys.modules)"
    )
    without, with_it = (
        subprocess.check_output([sys.executable, "-c", first + script, path], text=True).split("\n")
        for first in ("", "import numpy\n")
    )
    assert (without[-2], with_it[-2]) == ("False", "True")
    assert without[:-2] == with_it[:-2]
    assert "aromatic" in without[0]


def ring_system(chance):
    """A core with fused, spiro and bridging chains: in Kekulé form, and as perceived."""
    cores = "C1=CC=CC=C1", "C1=CNC=C1", "C1=COC=N1", "O=C1C=CNC=C1", "C1=CC=C2C=CC=C2C=C1", "C1=CC1"
    mol = Chem.RWMol(Chem.MolFromSmiles(chance.choice([*cores, "C1CCNC1"]), sanitize=False))
    for _ in range(chance.randint(1, 4)):
        mol.UpdatePropertyCache(strict=False)
        free = [atom.GetIdx() for atom in mol.GetAtoms() if atom.GetTotalNumHs()] or [0]
        start = chance.choice(free)
        near = [a.GetIdx() for a in mol.GetAtomWithIdx(start).GetNeighbors() if a.GetIdx() in free]
        end = chance.choice(near if near and chance.random() < 0.7 else free)
        links = chance.choices(
            ["C", "C", "C=C", "C=C", "C=N", "N", "O", "S"], k=chance.randint(1, 4)
        )
        first = mol.GetNumAtoms()
        mol.InsertMol(Chem.MolFromSmiles("".join(links), sanitize=False))
        for ends in {(start, first), (end, mol.GetNumAtoms() - 1)}:
            mol.AddBond(*ends, Chem.BondType.SINGLE)
    mol.UpdatePropertyCache(strict=False)
    written = Chem.MolToRandomSmilesVect(mol, 1, randomSeed=chance.randrange(1, 10**6))[0]
    return written, Chem.MolToSmiles(mol_of_smiles(written)[0])


@pytest.mark.parametrize("labels", ["element", "element,aromatic,hydrogens"])
def test_fused_and_bridged_ring_systems(labels):
    chance = random.Random(labels)
    assert taken((text for _ in range(250) for text in ring_system(chance)), labels) > 300


def test_ring_systems_with_one_aromatic_core_share_their_questions():
    short_cut, asked = ShortCut(Labelling()), []
    for text in "c1ccc2c(c1)CCC2", "C1CCc2ccccc2C1", "c12ccccc1CC1(CC1)CC2", "c1ccc2CC3CC3Cc2c1":
        assert short_cut.packer().add_smiles("name", "", text)
        asked.append(short_cut.questions)
    assert asked == [2, 2, 2, 2]


@pytest.mark.long
@pytest.mark.parametrize("name", ["BBBP.csv", "HIV.csv"])
def test_whole_screens(data, name):
    texts = smiles_in(data / "molecules" / name)
    assert taken(texts, LABELS[1]) > 0.9 * len(texts)
    assert taken(texts[::4], "element,aromatic") > 0.9 * len(texts[::4])


@pytest.mark.parametrize("largest", [False, True])
def test_a_large_file_is_read_as_a_small_one_is(tmp_path, monkeypatch, largest):
    texts = [*ORDINARY, *UNUSUAL[:25]]
    rows = (f"{text},{'x' * (i % 2)},{'y' * (i % 3)}\n" for i, text in enumerate(texts))
    path = saved(tmp_path, "smiles,name,kind\n" + "".join(rows))
    options = {"class_column": "kind", "largest_fragment": largest}

    def seen():
        lenient = options | {"skip_invalid": True}
        counts = sorted(notes(path, **lenient).splitlines())
        return graphs(path, **lenient), skipped(path, **options), counts

    small, parsed, parse = seen(), [], molecule_batches.mol_of_text
    monkeypatch.setattr(batching, "SHARD_ROWS", 4000)
    monkeypatch.setattr(
        molecule_batches, "mol_of_text", lambda *a: parsed.append(a[0]) or parse(*a)
    )
    assert seen() == small
    assert ORDINARY[0] not in parsed
