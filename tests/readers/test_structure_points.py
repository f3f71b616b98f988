"""Side chains, RNA and chosen residues of structures, as contact graphs and as points."""

import tarfile

import pytest

from commands import oofsg_command
from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Graph, Place
from reading_helpers import graphs, notes, saved

gemmi = pytest.importorskip("gemmi")


def residue(name, number, atoms, chain="A", record="ATOM"):
    """`atoms` has the x of each."""
    return "".join(
        f"{record:6}    1  {atom:3} {name:>3} {chain}{number:4}    {x:8.3f}{0:8.3f}{0:8.3f}"
        f"  1.00  0.00          {name if name == atom else atom[0]:>2}\n"
        for atom, x in atoms.items()
    )


PROTEIN = (
    residue("CYS", 5, {"N": -1, "CA": 0, "C": 1, "O": 1, "CB": 2, "SG": 4, "HG": 40})
    + residue("GLY", 6, {"CA": 7})
    + residue("HIS", 20, {"CA": 20, "CB": 12, "NE2": 10, "OXT": 30})
    + "TER\n"
    + residue("ALA", 1, {"CA": 90}, "B")
    + "TER\n"
    + residue("ZN", 99, {"ZN": 14}, record="HETATM")
    + residue("HOH", 100, {"O": 0}, record="HETATM")
)
RNA = (
    residue("G", 1, {"P": 0, "C1'": 1, "O2'": 2, "N9": 3, "N1": 5}, "R")
    + residue("PSU", 2, {"C1'": 6, "O2'": 7, "N1": 20}, "R", "HETATM")
    + residue("RA3", 3, {"C1*": 12, "O2*": 13, "N9": 8}, "R")
    + "TER\n"
)
DNA = residue("DA", 1, {"C1'": 50}, "D") + residue("DT", 2, {"C1'": 55}, "D")


@pytest.fixture(params=["pdb", "mmcif"])
def written(request, tmp_path):
    def write(text):
        if request.param == "mmcif":
            structure = gemmi.read_pdb_string(text)
            structure.setup_entities()
            text = structure.make_mmcif_document().as_string()
        return saved(tmp_path, text, "p")

    return write


def test_a_side_chain_lies_at_the_mean_of_its_heavy_atoms(written):
    path, options = written(PROTEIN), {"contacts": "side-chain", "residue_labels": "amino-acids"}
    places = [Place(3, 0, 0), Place(7, 0, 0), Place(11, 0, 0)]
    first = graphs(path, points="features", **options)[0]
    assert first == Graph("p:A", ["CYS5", "GLY6", "HIS20"], list("CGH"), [], None, places)
    assert graphs(path, **options)[0].edges == [(0, 1, "0"), (1, 2, "0")]
    assert [place.x for place in graphs(path, points="features")[0].places] == [0, 7, 20]
    with pytest.raises(UsageError, match="--points atoms is for molecules"):
        graphs(path, points="atoms")


@pytest.mark.parametrize("chosen", ["CYS,his", "c, H", "5,10-30", "5,aromatic"])
def test_only_some_residues(written, chosen):
    path = written(PROTEIN)
    first, second = graphs(path, residues=chosen, cutoff=20, min_separation=15)
    assert (first.vertex_ids, first.edges) == (["5", "20"], [(0, 1, "0")])
    assert second.vertex_ids == []
    assert "1 chain(s) have none of --residues" in notes(path, residues=chosen)


@pytest.mark.parametrize("chosen", ["CSY", "", "9-5", "HOH", "CYS HIS"])
def test_a_mistyped_residue(tmp_path, chosen):
    with pytest.raises(UsageError, match="--residues does not know"):
        graphs(saved(tmp_path, PROTEIN), residues=chosen)


def test_only_residues_with_an_atom_near_a_ligand(written):
    def kept(**options):
        return [each.vertex_ids for each in graphs(path, **options)]

    path = written(PROTEIN)
    assert kept(near_ligand="zn") == kept(near_ligand="any") == [["20"]]
    assert kept(near_ligand="ZN", ligand_distance=7) == [["6", "20"]]
    assert kept(near_ligand="ZN", ligand_distance=10, residues="CYS") == [["5"]]
    assert "1 chain(s) with no residue near the ligand" in notes(path, near_ligand="ZN")
    with pytest.raises(InputError, match="no ligand for --near-ligand HEM; it has ZN"):
        kept(near_ligand="HEM")
    with pytest.raises(InputError, match="no residue is within 1 Å"):
        kept(near_ligand="ZN", ligand_distance=1)


def test_chains_of_rna(written):
    path = written(RNA + DNA)
    assert graphs(path) == [Graph("p:R", ["1", "2", "3"], ["rG", "rU", "rA"], [(0, 1, "0")])]
    assert "1 chain(s) without amino acids or RNA" in notes(path)
    for contacts, places in ("cb", [3, 20, 8]), ("side-chain", [4, 20, 8]):
        (found,) = graphs(path, points="features", contacts=contacts)
        assert [place.x for place in found.places] == places
    assert found.vertex_ids == ["G1", "PSU2", "RA3_3"]
    assert graphs(path, residues="G,rA")[0].vertex_ids == ["1", "3"]


def test_a_remark_is_no_header_of_a_table(tmp_path):
    path = saved(tmp_path, f"REMARK   3 LABEL X Y Z\n{PROTEIN}")
    assert graphs(path, points="features")[0].vertex_ids == ["CYS5", "GLY6", "HIS20"]


def test_a_nucleotide_that_a_protein_binds_is_no_part_of_it(tmp_path):
    text = residue("ALA", 1, {"CA": 0}) + residue("G", 2, {"C1'": 3, "O2'": 4})
    assert graphs(saved(tmp_path, text))[0].vertex_ids == ["1"]


def test_a_broken_structure_in_an_archive_leaves_only_its_error(tmp_path):
    with tarfile.open(tmp_path / "all.tar.gz", "w:gz") as archive:
        for name in "a.pdb", "b.pdb":
            archive.add(saved(tmp_path, PROTEIN, name), name)
    words = "mine", tmp_path / "all.tar.gz", "-s", 1, "--near-ligand", "HEM"
    assert len(oofsg_command(*words, status=1).stderr.splitlines()) == 1
