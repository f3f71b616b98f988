"""The benchmarks of results: tables beside t/v/e text, and where patterns occur beside the run."""

import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from bench import Bench
from measuring import OOFSG, header, measure, median, megabytes, row

FORMATS = ["jsonl", "csv", "parquet"]
TABLES = [
    ("gspan/Compound_422", "-s 25"),
    ("tu/MUTAG", "-s 19"),  # with classes
    ("molecules/hiv_actives.smi", "-s 4% --max-edges 16"),  # with SMARTS
    ("gspan/pdg_directed", "-s 3 --directed --max-edges 10"),
]
LISTS = [("moses100k.txt", "5%"), ("hiv.txt", "5%"), ("gspan/Compound_422", "25")]

# The libraries are loaded first, as they are in a program that goes on to use the matrix.
FEATURES = """
import sys, time, scipy.sparse, oofsg
start = time.monotonic()
run = oofsg.mine(sys.argv[1], sys.argv[2])
middle = time.monotonic()
cells = run.features().nnz
print(middle - start, time.monotonic() - middle, cells)
"""


def writing(bench: Bench) -> None:
    _tables(bench)
    _lists(bench)


def _tables(bench: Bench) -> None:
    """Times are multiples of that for t/v/e: as `oofsg export`, then as a whole `oofsg mine`."""
    header("Tables", "Input", "Flags", "t/v/e", "JSON Lines", "CSV", "Parquet")
    for name, flags in TABLES:
        mine = ["mine", bench.path(name), *flags.split(), "--store", bench.store]
        export = ["export", "--store", bench.store]
        whole = {to: _seconds(bench, *mine, "-q", "--to", to) for to in ["tve", *FORMATS]}
        alone = {to: _seconds(bench, *export, "--to", to) for to in ["tve", *FORMATS]}
        ratios = (
            f"{alone[to] / alone['tve']:.1f}×, {whole[to] / whole['tve']:.1f}×" for to in FORMATS
        )
        row(Path(name).stem, f"`{flags}`", f"{alone['tve']:.2f} s, {whole['tve']:.2f} s", *ratios)


def _lists(bench: Bench) -> None:
    """The last column is `features()` alone, as a multiple of the `mine()` before it."""
    columns = "Run", "With `--where`", "Its output", "Copying that", "Cells", "`features()`"
    header("Where patterns occur", "Input", "Support", *columns)
    for name, support in LISTS:
        mine = ["mine", bench.path(name), "-s", support, "--store", bench.store, "-q"]
        plain, where = _seconds(bench, *mine), _seconds(bench, *mine, "--where")
        copy = ["dd", f"if={bench.output}", f"of={bench.folder / 'copy'}", "bs=1M", "conv=fsync"]
        output = megabytes(bench.output.stat().st_size), f"{measure(copy).seconds:.2f} s"
        (bench.folder / "copy").unlink()
        runs = [_features(bench.path(name), support) for _ in range(bench.repeats)]
        ratio = statistics.median(features / mining for mining, features, _ in runs)
        times = f"{plain:.2f} s", f"{where / plain:.1f}×"
        row(Path(name).stem, support, *times, *output, f"{runs[0][2]:,.0f}", f"{ratio:.1f}×")


def _seconds(bench: Bench, *words: object) -> float:
    """Of a command that writes the bench's output. `mine` gets a new store each time."""
    measures = []
    for _ in range(bench.repeats):
        if words[0] == "mine":
            shutil.rmtree(bench.store, ignore_errors=True)
        bench.output.unlink(missing_ok=True)
        measures.append(measure([*OOFSG, *words, "-o", bench.output]))
    result = median(measures)
    if result.failure:
        raise SystemExit(f"{words}: {result.failure}")
    return result.seconds


def _features(path: Path, support: str) -> list[float]:
    command = [sys.executable, "-c", FEATURES, str(path), support]
    return list(map(float, subprocess.run(command, capture_output=True, check=True).stdout.split()))
