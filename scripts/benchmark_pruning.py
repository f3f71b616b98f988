"""The benchmarks of how much work closed patterns and the canonical forms spare."""

from pathlib import Path

from bench import Bench
from measuring import Measure, header, median, row


def closed(bench: Bench) -> None:
    header("Closed patterns", "Input", "Flags", "Visited", "Reported", "Time", "Faster than all")
    for name, support in ("gspan/Compound_422", "25"), ("tu/MUTAG", "19"), ("moses100k.txt", "5%"):
        full = None
        for choice in "", " --closed", " --delta 0.2", " --maximal":
            seconds = bench.repeated(name, f"-s {support}{choice}").seconds
            full = full or seconds
            counts = (f"{bench.summed(field):,}" for field in ("frequent", "patterns"))
            row(
                Path(name).stem,
                f"`-s {support}{choice}`",
                *counts,
                f"{seconds:.2f} s",
                f"{full / seconds:.1f}×",
            )


def forms(bench: Bench) -> None:
    header("Canonical forms", "Input", "Flags", "Form", "Candidates", "Instances", "Time")
    for name, support in (
        ("molecules/steroids.smi", "6"),
        ("gspan/Chemical_340", "7"),
        ("tu/MUTAG", "19 --closed"),
        ("gspan/ENZYMES", "300 --max-edges 8"),
        ("hiv.txt", "5%"),
        ("moses100k.txt", "1%"),
    ):
        runs, counts = {"dfs": list[Measure](), "bfs": list[Measure]()}, {}
        for form in [*runs] * bench.repeats:
            runs[form].append(bench.oofsg(name, f"-s {support}", f"--canonical {form}"))
            counts[form] = [f"{bench.summed(field):,}" for field in ("candidates", "instances")]
        for form, measures in runs.items():
            seconds = f"{median(measures).seconds:.2f} s"
            row(Path(name).stem, f"`-s {support}`", form, *counts[form], seconds)
