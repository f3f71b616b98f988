"""The benchmarks of what a run asks of the machine: memory, disk, threads and time to start."""

import os
import sys
from pathlib import Path
from unittest import mock

from bench import Bench
from benchmark_peers import MOLECULES
from measuring import OOFSG, Measure, header, measure, median, megabytes, row


def rare_large(bench: Bench) -> None:
    """All of MOSES at 0.1%, which no peer fits in this memory."""
    header("Under --memory 256MB", "Input", "Support", "Patterns", "Time", "Peak memory")
    result = bench.oofsg("moses.txt", "-s 0.1%", "--memory 256MB")
    patterns = f"{bench.summed('patterns'):,}"
    row("moses", "0.1%", patterns, f"{result.seconds:.0f} s", megabytes(result.memory))


def budgets(bench: Bench) -> None:
    header(
        "Under --memory 256MB",
        "Input",
        "Flags",
        "Time",
        "Peak memory",
        "Peak store",
        "Instances written",
    )
    for name, flags, more, copies, limit in (
        ("moses.txt", "-s 5%", "--disk 800MB", 1, None),
        ("moses.txt", "-s 5%", "--disk 8GB", 10, None),
        ("gspan/Compound_422", "-s 25", "", 0, None),
        ("gspan/Compound_422", "-s 25", "--disk 10MB", 0, None),
        ("gspan/ENZYMES", "-s 300 --max-edges 8", "", 0, 256 * 10**6),
    ):
        case = name, flags, f"{more} --memory 256MB", copies, limit
        result = median([bench.oofsg(*case) for _ in range(1 if copies > 1 else bench.repeats)])
        title = (
            Path(name).stem
            + f" × {copies}, piped" * bool(copies)
            + ", RLIMIT_DATA 256 MB" * bool(limit)
        )
        sizes = map(megabytes, (result.memory, result.disk, bench.summed("disk")))
        row(title, f"`{flags} {more}".strip() + "`", f"{result.seconds:.1f} s", *sizes)


def threads(bench: Bench) -> None:
    header("Threads", "Input", "Support", "One", "Two", "Ratio")
    for name, support in ("moses.txt", "5%"), ("moses100k.txt", "5%"), ("moses100k.txt", "1%"):
        pairs = [
            [bench.oofsg(name, f"-s {support}", f"--threads {n}") for n in (1, 2)]
            for _ in range(bench.repeats)
        ]
        one, two = (median(runs).seconds for runs in zip(*pairs, strict=True))
        row(Path(name).stem, support, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}×")


def vectors(bench: Bench) -> None:
    """The loops that processors without AVX-512, and without AVX2, get."""
    widths = "avx512", "avx2", "portable"
    header("Vector instructions", "Input", "Support", *widths)
    for name, support in (
        ("gspan/Compound_422", "25"),
        ("gspan/Chemical_340", "5"),
        ("moses100k.txt", "1%"),
    ):
        runs = {width: list[Measure]() for width in widths}
        for width in widths * bench.repeats:
            with mock.patch.dict(os.environ, OOFSG_VECTORS=width):
                runs[width].append(bench.oofsg(name, f"-s {support}"))
        row(Path(name).stem, support, *(f"{median(each).seconds:.2f} s" for each in runs.values()))


def floor(bench: Bench) -> None:
    """What no miner can spare: reading the input, and writing and syncing the output."""
    header("The floor", "Input", "Support", "oofsg", "Input", "Output", "Copying both", "Ratio")
    script = 'cat "$0" > /dev/null && dd if="$1" of="$2" bs=1M conv=fsync 2> /dev/null'
    for name, support in MOLECULES:
        own = bench.repeated(name, f"-s {support}").seconds
        files = bench.path(name), bench.output
        copies = [bench.folder / f"copy-{turn}" for turn in range(bench.repeats)]
        least = median([measure(["sh", "-c", script, *files, copy]) for copy in copies]).seconds
        for copy in copies:
            copy.unlink()
        sizes = (megabytes(file.stat().st_size) for file in files)
        row(
            Path(name).stem,
            support,
            f"{own:.2f} s",
            *sizes,
            f"{least:.3f} s",
            f"{own / least:.0f}×",
        )


def startup(bench: Bench) -> None:
    small = bench.folder / "ten.txt"
    graphs = bench.path("gspan/Chemical_340").read_text().split("t # ")
    small.write_text("t # ".join(graphs[:11]))
    header("Small jobs", "Command", "Time")
    for title, words in (
        ("--help", ["--help"]),
        ("mine` on ten graphs, `-s 5", ["mine", small, "-s", 5]),
    ):
        result = median([measure([*OOFSG, *words]) for _ in range(5 * bench.repeats)])
        row(f"`oofsg {title}`", result.failure or f"{result.seconds:.2f} s")
    imports = "import ZODB, BTrees.OOBTree, click"
    least = median([measure([sys.executable, "-c", imports]) for _ in range(5 * bench.repeats)])
    row(f'`python -c "{imports}"`', f"{least.seconds:.2f} s")
