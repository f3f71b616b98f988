"""The Python side of the kernel's fast SMILES parser, `kernel/shard/smiles/smiles_parts.h`.

RDKit takes thirty times as long over a molecule as the kernel does, but only RDKit can say what is
aromatic or valid. So the kernel splits a molecule into parts: ring systems, and single atoms with
their bonds. A library of molecules has few distinct parts, and this module asks RDKit about each of
them once. If a part's answer may depend on the rest of the molecule, RDKit parses that molecule
whole.
"""

from oofsg import _kernel
from oofsg.base.graph import Edge
from oofsg.readers.chem.labelling import Labelling, sorted_bonds
from oofsg.readers.chem.molecule import toolkit


class ShortCut:
    """Remembers RDKit's answers from one batch to the next."""

    def __init__(self, labelling: Labelling) -> None:
        self.labelling = labelling
        self.questions = 0
        self._answers = _kernel.PartAnswers(
            hydrogens="hydrogens" in labelling.properties, rings="ring" in labelling.properties
        )

    def packer(self) -> _kernel.MoleculePacker:
        return _kernel.MoleculePacker(self._answers, self._ask, not self.labelling.largest_fragment)

    def _ask(self, smiles: str) -> tuple[list[str], list[Edge]] | None:
        self.questions += 1
        return _graph_of_part(self.labelling, smiles)


def _graph_of_part(labelling: Labelling, smiles: str) -> tuple[list[str], list[Edge]] | None:
    """The labels and sorted bonds of a part; None if they may depend on the rest of a molecule."""
    rdkit = toolkit()
    with rdkit.logs.BlockLogs():
        try:
            mol = rdkit.chem.MolFromSmiles(smiles, rdkit.smiles)
            if mol is None:
                return None
            written = sorted_bonds(mol)
            rdkit.chem.SanitizeMol(mol, rdkit.steps)
        except (ValueError, RuntimeError):
            return None
    labels, bonds = labelling.atom_labels(mol), sorted_bonds(mol)
    if written is None or bonds is None or "" in labels:
        return None
    if any(new != old and new[2] != "aromatic" for new, old in zip(bonds, written, strict=True)):
        return None  # a group was rewritten, or one of several Kekulé forms was picked
    # In a cage the smallest rings are a matter of choice, which aromaticity could follow.
    is_cage = mol.GetRingInfo().NumRings() != len(bonds) - len(labels) + 1
    if is_cage and any(label == "aromatic" for _, _, label in bonds):
        return None
    return labels, bonds
