import re

from oofsg.drawing.highlight import SharedMolecule


def test_a_lone_atom_beside_a_bond_is_marked_as_a_dot():
    molecule = SharedMolecule("m", ["C", "C", "C", "O"], [(at, at + 1, "-") for at in range(3)])
    strokes = re.findall(r"M([-\d,]+)L([-\d,]+)", molecule.marked([0, 1, 3], [(0, 1)]))
    assert [start == end for start, end in strokes] == [False, True]
