"""The benchmark of geometric patterns: real sites and pharmacophores, and many structures."""

import shutil
from pathlib import Path
from random import Random

import oofsg
from bench import Bench
from measuring import OOFSG, header, measure, megabytes, row, totals

_RESIDUES = "--contacts side-chain --residue-labels amino-acids"
_ZINC_FINGERS, _TRYPSINS = "structures/zinc_fingers.tar.xz", "structures/trypsins.tar.xz"
_CASES = [
    (_ZINC_FINGERS, "-s 13 --geometric 1 --cutoff 10 --max-vertices 4"),
    (_TRYPSINS, "-s 40 --geometric 1 --cutoff 8 --max-vertices 3"),
    (_TRYPSINS, "-s 50% --geometric 1 --cutoff 10 --max-vertices 4"),
    ("molecules/cdk2.sdf", "-s 14 --geometric 1 --cutoff 12 --max-vertices 3"),
    ("molecules/cdk2.sdf", "-s 50% --geometric 1 --cutoff 12 --max-vertices 5"),
]
_COUNTS = 1_250, 2_500, 5_000, 10_000
_NOISE = 0.2  # in Å, along each axis
_MEMORY = 256 * 10**6


def geometric(bench: Bench) -> None:
    header("Geometric patterns", "Input", "Flags", "Patterns", "Time", "Memory")
    for name, flags in _CASES:
        result = bench.oofsg(name, f"{flags} {_RESIDUES}" if "structures" in name else flags)
        figures = f"{totals([bench.output])[0]:,}", f"{result.seconds:.2f} s"
        row(Path(name).name.split(".")[0], f"`{flags}`", *figures, megabytes(result.memory))
    _many_structures(bench)


def _many_structures(bench: Bench) -> None:
    flags = "-s 50% --geometric 1 --cutoff 10 --max-vertices 4"
    title = f"Noisy copies of the zinc fingers, `{flags} --memory 256MB`"
    header(title, "Structures", "Patterns", "Import", "Mining", "A structure", "Memory")
    table, common = bench.folder / "points.csv", ["--store", bench.store, "--memory", _MEMORY, "-q"]
    for count in _COUNTS:
        _write_copies(bench.path(_ZINC_FINGERS), count, table)
        shutil.rmtree(bench.store, ignore_errors=True)
        imported = measure([*OOFSG, "import", table, *common])
        mined = measure([*OOFSG, "mine", *flags.split(), *common, "-o", bench.output])
        memory = max(imported.memory, mined.memory)
        if imported.failure or mined.failure or memory > _MEMORY:
            raise SystemExit(imported.failure or mined.failure or f"it took {megabytes(memory)}")
        row(
            f"{count:,}",
            f"{totals([bench.output])[0]:,}",
            f"{imported.seconds:.2f} s",
            f"{mined.seconds:.2f} s",
            f"{1000 * (imported.seconds + mined.seconds) / count:.2f} ms",
            megabytes(memory),
        )


def _write_copies(structures: Path, count: int, table: Path) -> None:
    read = oofsg.read(
        structures, points="features", contacts="side-chain", residue_labels="amino-acids"
    )
    originals, random = list(read), Random(0)
    with open(table, "w") as file:
        file.write("graph,label,x,y,z\n")
        for number in range(count):
            for _, residue in originals[number % len(originals)].nodes(data=True):
                x, y, z = (random.gauss(residue[axis], _NOISE) for axis in "xyz")
                file.write(f"{number},{residue['label']},{x:.3f},{y:.3f},{z:.3f}\n")
