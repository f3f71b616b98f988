"""Runs oofsg and its peers once each, and checks what they find."""

import argparse
import csv
import json
import math
import os
import shutil
import subprocess
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from measuring import OOFSG, Measure, measure, median, totals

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
        self._expected = {
            (each["input"], each["flags"]): (int(each["patterns"]), int(each["sum_of_supports"]))
            for name in ("expected.tsv", "cases/expected.tsv", "cases/next.tsv")
            for each in csv.DictReader(
                (options.data.parent / name).read_text().splitlines(), delimiter="\t"
            )
        }

    def path(self, name: str) -> Path:
        return Path(self.options.inputs if name in MADE else self.options.data, name)

    def expected(self, name: str, flags: str) -> Totals | None:
        return self._expected.get((MADE.get(name, os.path.normpath(f"data/{name}")), flags))

    def oofsg(
        self,
        name: str,
        flags: str,
        more: str = "",
        copies: int = 0,
        data_limit: int | None = None,
        program: Sequence[str] = OOFSG,
    ) -> Measure:
        """Import, mine and write, in a new store. `copies` pipes the input in that many times."""
        shutil.rmtree(self.store, ignore_errors=True)
        self.output.unlink(missing_ok=True)
        words = ["-" if copies else self.path(name), *flags.split(), *more.split()]
        command = [*program, "mine", *words, "-q", "--store", self.store, "-o", self.output]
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

    def limited(self, command: Sequence[object], seconds: int) -> tuple[Measure, bytes]:
        """Run a peer for at most so long, in half of the memory. Also gives its output."""
        log = self.folder / "peer.log"
        script = f'cd "$0" && exec timeout {seconds} "$@" > {log.name} 2>&1'
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
        result = measure(["sh", "-c", script, self.folder, *command], data_limit=memory)
        return result, log.read_bytes()

    @staticmethod
    def unfinished(result: Measure, own: Measure, seconds: int) -> str:
        if result.seconds < seconds:
            return f"fails after {result.seconds:.1f} s"
        return f"**> {seconds / own.seconds:.0f}×** (stopped at {seconds} s)"

    def peer(self, peer: str, name: str, support: str) -> tuple[Measure, Totals]:
        with open(self.path(name), "rb") as file:
            graphs = sum(line.startswith(b"t") for line in file)
        count = math.ceil(Fraction(support[:-1]) * graphs / 100) if "%" in support else int(support)
        output = self.folder / peer
        for earlier in self.folder.glob(f"{peer}*"):
            earlier.unlink()
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 3 // 4
        if peer == "Gaston":
            result = measure(
                [self.options.gaston, count, self.path(name), output], data_limit=memory
            )
            return result, totals([output], rb"# (\d+)")
        share = (count + 0.5) / graphs  # gBolt rounds down
        command = [self.options.gbolt, "-i", self.path(name), "-s", share, "-d", "-o", output]
        return measure(command, data_limit=memory), totals(list(self.folder.glob(f"{peer}*")))
