"""The taxonomy that `--taxonomy elements` names: the groups of the periodic table.

A group matches its elements in any state. So `heteroatom` matches `N`, and also the `n`, `N+` and
`NH2` that --atom-labels makes of nitrogen. The label `N` still matches only itself.
"""

from collections.abc import Sequence

from oofsg.base.taxonomy import Taxonomy
from oofsg.chemistry.atoms import atom_of

ELEMENTS = "elements"

_GROUPS = {
    "halogen": "F Cl Br I",
    "chalcogen": "O S Se Te",
    "pnictogen": "N P As Sb",
    "heteroatom": "halogen chalcogen pnictogen B Si",
    "alkali-metal": "Li Na K Rb Cs",
    "alkaline-earth-metal": "Be Mg Ca Sr Ba",
    "transition-metal": "Sc Ti V Cr Mn Fe Co Ni Cu Zn Y Zr Nb Mo Tc Ru Rh Pd Ag Cd "
    "Hf Ta W Re Os Ir Pt Au Hg",
    "lanthanide": "La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu",
    "metal": "alkali-metal alkaline-earth-metal transition-metal lanthanide "
    "Al Ga In Tl Ge Sn Pb Bi Ac Th U",
}


class Elements(Taxonomy):
    rule = "elements"
    lists_all_members = False

    @classmethod
    def shipped(cls) -> "Elements":
        parents = {each: [group] for group, members in _GROUPS.items() for each in members.split()}
        return cls(parents, ELEMENTS)

    def vertex_leaves(self, label: str) -> Sequence[str]:
        return self.leaves(atom_of(label).element)

    def _parents_of(self, label: str) -> Sequence[str]:
        return self.parents.get(atom_of(label).element, ())
