#!/usr/bin/env python3
"""Time whole processes side by side, check their results, and print Markdown tables.

    benchmark.py --data DIR --inputs DIR [--gaston EXE] [--gbolt EXE] [SECTION ...]

--data holds the public data files, with expected.tsv beside it. --inputs holds hiv.txt,
moses100k.txt and moses.txt. A wrong result from oofsg ends the run; a peer's is shown.
"""

import argparse
import csv
import json
import logging
import math
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from measuring import OOFSG, Measure, header, measure, median, megabytes, row, totals
from oofsg.engine.control import Level, Progress

Totals = tuple[int, int]

# The large inputs, under the names that expected.tsv has for them.
MADE = {
    "hiv.txt": "make_input.py hiv",
    "moses100k.txt": "make_input.py moses 100000",
    "moses.txt": "make_input.py moses",
}


class Bench:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.repeats: int = options.repeats
        self.folder, self.store, self.output = folder, folder / "store", folder / "patterns"
        table = (options.data.parent / "expected.tsv").read_text().splitlines()
        self._expected = {
            (each["input"], each["flags"]): (int(each["patterns"]), int(each["sum_of_supports"]))
            for each in csv.DictReader(table, delimiter="\t")
        }

    def path(self, name: str) -> Path:
        return Path(self.options.inputs if name in MADE else self.options.data, name)

    def expected(self, name: str, flags: str) -> Totals | None:
        return self._expected.get((MADE.get(name, f"data/{name}"), flags))

    def oofsg(
        self, name: str, flags: str, more: str = "", copies: int = 0, data_limit: int | None = None
    ) -> Measure:
        """Import, mine and write, in a new store. `copies` pipes the input in that many times."""
        shutil.rmtree(self.store, ignore_errors=True)
        words = ["-" if copies else self.path(name), *flags.split(), *more.split()]
        command = [*OOFSG, "mine", *words, "-q", "--store", self.store, "-o", self.output]
        piped = [self.path(name)] * copies
        result = measure(command, watch=self.store, pipe_in=piped, data_limit=data_limit)
        if result.failure:
            raise SystemExit(f"{name} {flags} {more}: {result.failure}")
        known, found = self.expected(name, flags), totals([self.output])
        if known and found != (known[0], known[1] * max(1, copies)):
            raise SystemExit(f"{name} {flags} {more}: found {found}, expected {known}")
        return result

    def repeated(self, name: str, flags: str, more: str = "") -> Measure:
        return median([self.oofsg(name, flags, more) for _ in range(self.repeats)])

    def summed(self, field: str) -> Any:
        """A figure of the last run, over all its levels."""
        command = [*OOFSG, "status", "--json", "--store", str(self.store)]
        status = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return sum(level[field] for level in status["runs"][-1]["levels"])

    def peer(self, peer: str, name: str, support: str) -> tuple[Measure, Totals]:
        with open(self.path(name), "rb") as file:
            graphs = sum(line.startswith(b"t") for line in file)
        count = math.ceil(Fraction(support[:-1]) * graphs / 100) if "%" in support else int(support)
        output = self.folder / peer
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 3 // 4
        if peer == "Gaston":
            result = measure(
                [self.options.gaston, count, self.path(name), output], data_limit=memory
            )
            return result, totals([output], rb"# (\d+)")
        share = (count + 0.5) / graphs  # gBolt rounds down
        command = [self.options.gbolt, "-i", self.path(name), "-s", share, "-d", "-o", output]
        return measure(command, data_limit=memory), totals(list(self.folder.glob(f"{peer}*")))

    def against_peers(self, cases: Sequence[tuple[str, str, str]], repeats: int) -> None:
        peers = [peer for peer in ("Gaston", "gBolt") if getattr(self.options, peer.lower())]
        header("Against other miners", "Input", "Support", "oofsg", *peers)
        for name, support, more in cases:
            ours, theirs = [], {peer: list[tuple[Measure, Totals]]() for peer in peers}
            for _ in range(repeats):  # in turns, so that a slow spell of the machine hits all
                ours.append(self.oofsg(name, f"-s {support}", more))
                for peer in peers:
                    theirs[peer].append(self.peer(peer, name, support))
            own, known = median(ours), totals([self.output])
            cells = [_peer_cell(theirs[peer], own, known) for peer in peers]
            row(f"{Path(name).stem} {more}".strip(), support, _cell(own), *cells)


def _cell(result: Measure) -> str:
    return f"{result.seconds:.2f} s, {megabytes(result.memory)}"


def _peer_cell(runs: list[tuple[Measure, Totals]], own: Measure, known: Totals) -> str:
    result, found = median([result for result, _ in runs]), runs[-1][1]
    if result.failure:
        return f"failed at {megabytes(result.memory)}: {result.failure.strip()}"
    differs = f"; finds {found[0]:,} of {known[0]:,} patterns" * (found != known)
    return f"**{result.seconds / own.seconds:.1f}×** ({_cell(result)}{differs})"


def peers(bench: Bench) -> None:
    cases = [
        ("moses100k.txt", "5%", ""),
        ("moses100k.txt", "1%", ""),
        ("hiv.txt", "5%", ""),
        ("gspan/Compound_422", "25", ""),
        ("gspan/Chemical_340", "7", ""),
    ]
    bench.against_peers(cases, bench.repeats)


def large(bench: Bench) -> None:
    bench.against_peers([("moses.txt", "5%", "--memory 256MB")], repeats=1)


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
        ("moses100k.txt", "-s 1%", "", 0, None),
        ("moses100k.txt", "-s 1%", "--disk 50MB", 0, None),
        ("gspan/Compound_422", "-s 25", "", 0, None),
        ("gspan/ENZYMES", "-s 300 --max-edges 8", "", 0, 256 * 10**6),
    ):
        result = bench.oofsg(name, flags, f"{more} --memory 256MB", copies, limit)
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
        repeats = 1 if name == "moses.txt" else bench.repeats
        pairs = [
            [bench.oofsg(name, f"-s {support}", f"--threads {n}") for n in (1, 2)]
            for _ in range(repeats)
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
    header("Canonical forms", "Input", "Support", "Form", "Candidates", "Instances", "Time")
    for name, support in (
        ("molecules/steroids.smi", "6"),
        ("molecules/steroids.smi", "12"),
        ("gspan/Chemical_340", "7"),
        ("gspan/Compound_422", "43"),
        ("hiv.txt", "5%"),
        ("moses100k.txt", "5%"),
    ):
        for form in "dfs", "bfs":
            seconds = bench.repeated(name, f"-s {support}", f"--canonical {form}").seconds
            counts = (f"{bench.summed(field):,}" for field in ("candidates", "instances"))
            row(Path(name).stem, support, form, *counts, f"{seconds:.2f} s")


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
        ("proteins/globins", "20", (2, 3, 4)),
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


def cluster(bench: Bench) -> None:
    import oofsg
    from loopback_cluster import LoopbackCluster

    header(
        "Two Dask workers against two threads", "Input", "Support", "Threads", "Cluster", "Overhead"
    )
    with LoopbackCluster(bench.folder, workers=2) as started:
        for name, support in ("moses.txt", "5%"), ("moses100k.txt", "1%"):
            local = bench.oofsg(name, f"-s {support}", "--threads 2").seconds
            remote = bench.oofsg(name, f"-s {support}", f"--cluster {started.address}").seconds
            row(
                Path(name).stem,
                support,
                f"{local:.1f} s",
                f"{remote:.1f} s",
                f"{remote / local - 1:.0%}",
            )
        for name, support in ("moses.txt", "5%"), ("moses100k.txt", "1%"):
            header(
                f"Bytes moved, {Path(name).stem} at {support}", "Level", "Shards", "Codes", "Counts"
            )
            with oofsg.Store(bench.folder / Path(name).stem) as store:
                store.add(bench.path(name))
                store._progress = _TrafficRows()
                store.mine(support, cluster=started.client)


class _TrafficRows(Progress, logging.Handler):
    """Prints what the coordinator says it has moved, at the end of each level."""

    def __init__(self) -> None:
        logging.Handler.__init__(self)
        self._moved = self._shown = (0, 0, 0)
        logging.getLogger("oofsg.cluster").handlers = [self]
        logging.getLogger("oofsg.cluster").setLevel(logging.DEBUG)

    def emit(self, record: logging.LogRecord) -> None:
        self._moved = cast(tuple[int, int, int], record.args)

    def level_done(self, level: Level) -> None:
        row(
            level.edges,
            *(f"{now - then:,}" for now, then in zip(self._moved, self._shown, strict=True)),
        )
        self._shown = self._moved


CONTACT_MAPS = (
    "--linear -n 754 --vertices 340-400 --edges 460-540 --vertex-labels 6 --edge-labels 1"
)

SECTIONS: list[Callable[[Bench], None]] = [
    peers,
    large,
    budgets,
    threads,
    startup,
    closed,
    forms,
    linear,
    cluster,
]


def main() -> None:
    sections = {section.__name__: section for section in SECTIONS}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections))
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--inputs", type=Path, required=True)
    parser.add_argument("--gaston", type=Path)
    parser.add_argument("--gbolt", type=Path)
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
