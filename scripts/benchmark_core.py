"""The benchmark of `oofsg core`, beside RDKit's FindMCS. Both run in this process, on one thread.

The time of oofsg is that of mining in a store that has the molecules, with its commits. That of
FindMCS is of the call alone, on molecules that are parsed. FindMCS is given as long as oofsg took,
rounded up to a whole second.
"""

import math
import shutil
import time
from pathlib import Path

import oofsg
from bench import Bench
from measuring import header, row
from molecule_series import SCAFFOLDS, series

FAMILIES = [*SCAFFOLDS, "10-mers", "20-mers", "30-mers"]
SERIES = [(2, 100), (10, 100), (10, 80), (100, 100), (100, 80)]  # molecules, and the percentage
LIMIT_SECONDS = 20


def core(bench: Bench) -> None:
    """A size in brackets is the best at the time limit."""
    columns = "Series", "Molecules", "Support", "oofsg", "Bonds", "FindMCS", "Bonds", "Sizes"
    header("The common core", *columns)
    for family in FAMILIES:
        for size, percent in SERIES:
            smiles = series(family, size)
            own = _by_oofsg(smiles, percent, bench.folder)
            theirs = _by_rdkit(smiles, percent, math.ceil(own[0]))
            row(family, size, f"{percent}%", *_cells(*own), *_cells(*theirs), _verdict(own, theirs))


Outcome = tuple[float, int, bool]
"""The seconds, the bonds, and whether it finished."""


def _by_oofsg(smiles: list[str], percent: int, folder: Path) -> Outcome:
    path, store_path = folder / "series.smi", folder / "series.oofsg"
    path.write_text("\n".join(smiles) + "\n")
    with oofsg.Store(store_path, threads=1) as store:
        store.add(path)
        started = time.monotonic()
        try:
            run = store.mine(f"{percent}%", top=1, by="size", time_limit=LIMIT_SECONDS)
        except oofsg.Stopped:
            run = store.run()
        outcome = time.monotonic() - started, len(run[0].edges), run.finished
    shutil.rmtree(store_path)
    return outcome


def _by_rdkit(smiles: list[str], percent: int, seconds: int) -> Outcome:
    from rdkit import Chem
    from rdkit.Chem import rdFMCS

    molecules, exact = list(map(Chem.MolFromSmiles, smiles)), rdFMCS.BondCompare.CompareOrderExact
    started = time.monotonic()
    found = rdFMCS.FindMCS(molecules, threshold=percent / 100, bondCompare=exact, timeout=seconds)
    return time.monotonic() - started, found.numBonds, not found.canceled


def _cells(seconds: float, bonds: int, finished: bool) -> tuple[str, str]:
    return (f"{seconds:.3f} s", str(bonds)) if finished else (f"over {seconds:.0f} s", f"({bonds})")


def _verdict(own: Outcome, theirs: Outcome) -> str:
    """One that has finished must have at least the other's bonds."""
    for (_, bonds, finished), (_, other, _), name in (own, theirs, "oofsg"), (theirs, own, "RDKit"):
        if finished and bonds < other:
            return f"**{name} falls short**"
    return "agree" if own[2] and theirs[2] else "consistent"
