"""What puzzled people who asked their first questions about molecules and structures."""

import cmath

import pytest

import oofsg
from commands import oofsg_command
from oofsg.drawing.chemistry import _clearance

pytest.importorskip("rdkit")
pandas = pytest.importorskip("pandas")


@pytest.fixture
def triangles():
    corners = ("A", 0, 0), ("B", 7, 0), ("C", 0, 3)
    rows = [(graph, *corner) for graph in "gh" for corner in corners]
    return pandas.DataFrame(rows, columns=["graph", "label", "x", "y"])


@pytest.mark.parametrize("holder", [list, pandas.Series])
def test_smiles_in_place_of_paths_are_told_where_to_go(holder):
    with pytest.raises(oofsg.InputError, match="If it is a SMILES"):
        oofsg.mine(holder(["[Cl].CC(=O)N", "CCO"]), 1)
    with pytest.raises(oofsg.InputError) as caught:
        oofsg.mine(holder(["Compounds.csv"]), 1)
    assert "SMILES" not in str(caught.value)


def test_an_option_by_position_is_a_usage_error():
    with pytest.raises(oofsg.UsageError, match="takes graphs by position"):
        oofsg.explain("assay.csv", "active")


def test_a_finding_names_its_general_label(tmp_path):
    rows = ["CF,yes", "CCl,yes", "CBr,yes", "CI,yes", *["CO,no", "CN,no"] * 2] * 5
    (assay := tmp_path / "assay.csv").write_text("\n".join(["smiles,active", *rows]))
    said = oofsg_command("explain", assay, "--class-column", "active", "--taxonomy", "elements")
    assert "*C (* is halogen)" in said.stdout


def test_the_core_of_molecules_is_also_given_as_smiles(tmp_path):
    (series := tmp_path / "series.smi").write_text("CCCO\nNCCO\n")
    assert "As SMILES: CCO\n" in oofsg_command("core", series).stderr


def test_the_largest_shapes_come_first_in_the_report(triangles, tmp_path):
    oofsg.mine(triangles, 2, geometric=1, cutoff=9).report(page := tmp_path / "page.html")
    assert '<select name="order"><option value="large">' in page.read_text()


def test_a_query_that_is_too_wide_is_told_the_cutoff(triangles):
    widest = oofsg.mine(triangles, 2, geometric=1, cutoff=9)[-1]
    with pytest.raises(oofsg.Error, match=r"--cutoff \(which is 5\)"):
        list(oofsg.find(widest, triangles, geometric=1))


def test_a_slanting_bond_reaches_a_long_label():
    assert _clearance("heteroatom", cmath.rect(1, cmath.pi / 6)) == pytest.approx(20)
