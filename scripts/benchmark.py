#!/usr/bin/env python3
"""Time whole processes side by side, check their results, and print Markdown tables.

    benchmark.py --data DIR --inputs DIR [--PEER EXE ...] [SECTION ...]

--data holds the public data files, with expected.tsv beside it. --inputs holds hiv.txt,
moses100k.txt, moses100k.smi and moses.txt.
A wrong result from oofsg ends the run; a peer's is shown.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from unittest import mock

from bench import Bench, Totals
from benchmark_chemistry import smiles
from benchmark_cluster import cluster, simulated_cluster
from benchmark_compress import approximate, compress, planted
from benchmark_core import core
from benchmark_findings import findings, significant
from benchmark_growing import growing
from benchmark_inexact import inexact
from benchmark_kinds import hard, hubs, induced, rings
from benchmark_motifs import motifs
from benchmark_narrow import narrow
from benchmark_networks import large_network, networks
from benchmark_readers import readers
from benchmark_taxonomy import taxonomy
from benchmark_trees import trees
from benchmark_writing import writing
from measuring import OOFSG, Measure, header, measure, median, megabytes, row, totals

LONG_SECONDS = 6  # a peer that takes longer runs once
MOLECULES = [
    ("moses100k.txt", "5%"),
    ("moses100k.txt", "1%"),
    ("hiv.txt", "5%"),
    ("gspan/Compound_422", "25"),
    ("gspan/Chemical_340", "7"),
]
CONTACT_MAPS = (
    "--linear -n 754 --vertices 340-400 --edges 460-540 --vertex-labels 6 --edge-labels 1"
)


def _against_peers(bench: Bench, cases: Sequence[tuple[str, str, str]]) -> None:
    peers = [peer for peer in ("Gaston", "gBolt") if getattr(bench.options, peer.lower())]
    header("Against other miners", "Input", "Support", "oofsg", *peers)
    for name, support, more in cases:
        ours, theirs = [], {peer: list[tuple[Measure, Totals]]() for peer in peers}
        for _ in range(bench.repeats):  # in turns, so that a slow spell of the machine hits all
            ours.append(bench.oofsg(name, f"-s {support}", more))
            for peer, runs in theirs.items():
                if not runs or runs[0][0].seconds < LONG_SECONDS:
                    runs.append(bench.peer(peer, name, support))
        own, known = median(ours), totals([bench.output])
        cells = [_peer_cell(theirs[peer], own, known) for peer in peers]
        row(f"{Path(name).stem} {more}".strip(), support, _cell(own), *cells)


def _cell(result: Measure) -> str:
    return f"{result.seconds:.2f} s, {megabytes(result.memory)}"


def _peer_cell(runs: list[tuple[Measure, Totals]], own: Measure, known: Totals) -> str:
    result, found = median([result for result, _ in runs]), runs[-1][1]
    if result.failure:
        return f"failed at {megabytes(result.memory)}: {result.failure.strip()}"
    patterns, supports = found[0] - known[0], found[1] - known[1]
    differs = f"; {patterns:+,} patterns, supports {supports:+,}" * (found != known)
    return f"**{result.seconds / own.seconds:.1f}×** ({_cell(result)}{differs})"


def peers(bench: Bench) -> None:
    _against_peers(bench, [(*case, "") for case in MOLECULES])


def rare(bench: Bench) -> None:
    """Low supports, at which subtrees find nearly all patterns."""
    _against_peers(bench, [("gspan/Compound_422", "25", ""), ("gspan/Chemical_340", "5", "")])


def rare_molecules(bench: Bench) -> None:
    _against_peers(bench, [("moses100k.txt", "100", "")])


def rare_large(bench: Bench) -> None:
    """All of MOSES at 0.1%, which no peer fits in this memory."""
    header("Under --memory 256MB", "Input", "Support", "Patterns", "Time", "Peak memory")
    result = bench.oofsg("moses.txt", "-s 0.1%", "--memory 256MB")
    patterns = f"{bench.summed('patterns'):,}"
    row("moses", "0.1%", patterns, f"{result.seconds:.0f} s", megabytes(result.memory))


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


def large(bench: Bench) -> None:
    _against_peers(bench, [("moses.txt", "5%", "--memory 256MB")])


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


def linear(bench: Bench) -> None:
    synthetic = bench.folder / "contacts.txt"
    subprocess.run([*OOFSG, "generate", *CONTACT_MAPS.split(), "-o", synthetic], check=True)
    header(
        "Linear graphs, --memory 256MB",
        "Input",
        "Support",
        "--max-edges",
        "Patterns",
        "Time",
        "Peak memory",
    )
    for name, support, sizes in (
        ("proteins/globins", "20", (2, 3, 4, 5)),
        (str(synthetic), "90%", (1, 2, 3)),
    ):
        for edges in sizes:
            result = bench.oofsg(
                name, f"-s {support} --linear --max-edges {edges}", "--memory 256MB"
            )
            patterns = f"{bench.summed('patterns'):,}"
            row(
                Path(name).stem,
                support,
                edges,
                patterns,
                f"{result.seconds:.2f} s",
                megabytes(result.memory),
            )


SECTIONS: list[Callable[[Bench], None]] = [
    peers,
    rare,
    rare_molecules,
    rare_large,
    vectors,
    floor,
    large,
    budgets,
    threads,
    startup,
    closed,
    forms,
    linear,
    hard,
    narrow,
    taxonomy,
    networks,
    large_network,
    rings,
    induced,
    hubs,
    inexact,
    trees,
    writing,
    compress,
    planted,
    approximate,
    growing,
    cluster,
    simulated_cluster,
    smiles,
    core,
    readers,
    findings,
    significant,
    motifs,
]


def main() -> None:
    sections = {section.__name__: section for section in SECTIONS}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections))
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--inputs", type=Path, required=True)
    for peer in "gaston", "gbolt", "tfsm", "distgraph", "moss", "sleuth", "treeminer", "subdue":
        parser.add_argument(f"--{peer}", type=lambda path: Path(path).resolve(), metavar="EXE")
    for peer in "sgmine", "topkwy", "orca", "gtriescanner":
        parser.add_argument(f"--{peer}", type=lambda path: Path(path).resolve(), metavar="EXE")
    parser.add_argument("--peer-seconds", type=int, default=45, help="limit for those four")
    parser.add_argument("--released", metavar="EXE", help="an earlier oofsg, to compare with")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    for name in set(options.sections) - sections.keys():
        parser.error(f"there is no section {name}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, Path(folder))
        for name in options.sections or sections:
            sections[name](bench)


if __name__ == "__main__":
    main()
