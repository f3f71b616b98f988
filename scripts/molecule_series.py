"""Seeded series of analogues, as SMILES: one parent, with a few scattered substitutions in each."""

import re
from random import Random

# Each {} is a place that may get a substituent, and {X} is one that has X unless it is replaced.
SCAFFOLDS = {
    "steroids": "CC12C{}C{}C(=O)C{}=C1C{}C{}C1C2C{O}C{}C2(C)C1C{}C{}C2{O}C(=O)C{O}",
    "taxanes": "CC1=C2C{OC(C)=O}C(=O)C3(C)C{O}C{}C4OCC4(OC(=O)C{})C3C(OC(=O)c3cc{}c{}cc3)"
    "C(O)(C{}C1OC(=O)C{O}C(NC(=O)c1cc{}c{}cc1)c1cc{}c{}cc1)C2(C)C{}",
    "macrolides": "C{}CC1OC(=O)C{C}C(OC2CC(C)(OC{})C{O}C(C)O2)C(C)C(OC2OC(C{})C{}C(N(C)C{})C2O)"
    "C(C){O}C{}C{C}C(=O)C{C}C{O}C1(C){O}",
}
SUBSTITUENTS = ["", "C", "O", "F", "Cl", "N", "OC", "CC", "C#N", "OC(C)=O", "C(F)(F)F", "C(C)C"]
SIDE_CHAINS = [
    *["", "C", "CO", "CS", "C(C)C", "C(C)O", "CC(C)C", "C(C)CC", "CCSC", "CC(=O)O", "CC(N)=O"],
    *["CCC(=O)O", "CCC(N)=O", "CCCCN", "CCCNC(=N)N", "Cc1ccccc1", "Cc1ccc(O)cc1", "Cc1c[nH]cn1"],
    "Cc1c[nH]c2ccccc12",
]
MOST_CHANGES = 3


def series(family: str, size: int, seed: int = 0) -> list[str]:
    """The family is a scaffold's name, or such as `20-mers` for peptides of twenty residues."""
    random = Random(f"{family} {seed}")
    if family in SCAFFOLDS:
        scaffold, choices = SCAFFOLDS[family], SUBSTITUENTS
    else:
        residues = random.choices(SIDE_CHAINS, k=int(family.removesuffix("-mers")))
        scaffold, choices = "".join(f"NC{{{each}}}C(=O)" for each in residues) + "O", SIDE_CHAINS
    pieces = re.split(r"[{}]", scaffold)
    return [_analogue(pieces, choices, random) for _ in range(size)]


def _analogue(pieces: list[str], choices: list[str], random: Random) -> str:
    """Every second piece is a substituent."""
    own, places = list(pieces), range(1, len(pieces), 2)
    for place in random.sample(places, random.randint(1, MOST_CHANGES)):
        own[place] = random.choice([each for each in choices if each != own[place]])
    return "".join(f"({text})" if text and at in places else text for at, text in enumerate(own))
