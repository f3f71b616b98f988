"""A pattern of molecules as an RDKit molecule, which also gives its SMILES and molfile."""

from itertools import chain, combinations, islice
from typing import Any

from oofsg.base.errors import need
from oofsg.chemistry.atoms import ANY_ELEMENT, ATOMIC_NUMBERS, atom_of, properties_of
from oofsg.chemistry.fragment import Fragment

Mol = Any  # rdkit.Chem.Mol

# Of the ways to put hydrogens on aromatic nitrogens: all of them for up to five nitrogens.
_MOST_TAUTOMERS = 32
_DONORS = {"N", "O", "P", "S", "C", "As", "Se"}  # where a dative bond starts


def mol_of(fragment: Fragment) -> tuple[Mol, bool]:
    """The molecule, with the pattern's atoms and bonds in their order, and whether it is sanitised.

    It is not if that would fail or change a bond, as when the pattern cuts an aromatic ring open.
    """
    chem = need("rdkit.Chem", "chem", "A pattern as a molecule")
    mol = _as_written(chem, fragment)
    known = properties_of(fragment.atom_labels)
    nitrogens = [atom for atom in mol.GetAtoms() if atom.GetAtomicNum() == 7]
    if "charge" not in known:
        for atom in nitrogens:  # as in a nitro group; no neutral nitrogen has these bonds
            bonds = [bond for bond in atom.GetBonds() if bond.GetBondType().name != "DATIVE"]
            if sum(int(bond.GetBondTypeAsDouble()) for bond in bonds) == 4:
                atom.SetFormalCharge(1)
    bare = [a.GetIdx() for a in nitrogens if a.GetIsAromatic() and a.GetDegree() == 2]
    if "hydrogens" in known or not _has_whole_aromatic_rings(mol):
        bare = []
    choices = chain.from_iterable(combinations(bare, count) for count in range(len(bare) + 1))
    with need("rdkit.rdBase", "chem", "").BlockLogs():
        for protonated in islice(choices, _MOST_TAUTOMERS):  # pyrrole's ring needs its hydrogen
            if (whole := _sanitised(chem, mol, protonated)) is not None:
                return whole, True
    return mol, False


def smiles_of(fragment: Fragment) -> str:
    mol, _ = mol_of(fragment)
    return str(need("rdkit.Chem", "chem", "").MolToSmiles(mol))


def _as_written(chem: Any, fragment: Fragment) -> Mol:
    mol, known = chem.RWMol(), properties_of(fragment.atom_labels)
    atoms = list(map(atom_of, fragment.vertex_labels))
    for atom in atoms:
        made = chem.Atom(ATOMIC_NUMBERS.get(atom.element, 0))
        made.SetIsAromatic(atom.aromatic)
        made.SetFormalCharge(atom.charge)
        made.SetNumExplicitHs(atom.hydrogens)
        made.SetNoImplicit("hydrogens" in known)
        if atom.element not in (*ATOMIC_NUMBERS, ANY_ELEMENT):  # It is a label of a taxonomy.
            made.SetProp("molFileAlias", " ".join(atom.element.split()))
        mol.AddAtom(made)
    for a, b, label in fragment.edges:
        if label == "dative" and atoms[a].element not in _DONORS:
            a, b = b, a
        bond = chem.BondType.names.get(label.upper(), chem.BondType.UNSPECIFIED)
        mol.AddBond(a, b, bond)  # marks aromatic atoms too
    mol = mol.GetMol()
    mol.UpdatePropertyCache(strict=False)
    chem.FastFindRings(mol)
    return mol


def _has_whole_aromatic_rings(mol: Mol) -> bool:
    return all(bond.IsInRing() for bond in mol.GetBonds() if bond.GetIsAromatic())


def _sanitised(chem: Any, written: Mol, protonated: tuple[int, ...]) -> Mol | None:
    mol = chem.Mol(written)
    for index in protonated:
        mol.GetAtomWithIdx(index).SetNumExplicitHs(1)
    try:
        # A valence that the pattern leaves open is a bond to the rest of a molecule, not a radical.
        chem.SanitizeMol(mol, chem.SANITIZE_ALL ^ chem.SANITIZE_FINDRADICALS)
    except (ValueError, RuntimeError):
        return None
    pairs = zip(mol.GetBonds(), written.GetBonds(), strict=True)
    return mol if all(new.GetBondType() == old.GetBondType() for new, old in pairs) else None
