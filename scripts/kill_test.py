#!/usr/bin/env python3
"""Kill oofsg at random moments, and check that going on gives the bytes of an unkilled run.

    kill_test.py --kills 1000 --jobs 2          on the generated cases of random_cases.py
    kill_test.py --kills 200 -- INPUT -s 5%     on one input, with these flags

A round repeats its commands on one store until they end. Each attempt is a fork of this process,
so that no kill is spent on Python's start, and has other threads and budgets. Most kills come from
outside, a random time after a stage begins. The others strike from within, just before a call that
syncs, renames or removes a file, which is how they land in a commit. Checkpoints and packs are
made frequent.
"""

import argparse
import contextlib
import functools
import importlib
import os
import select
import shutil
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from random import Random
from typing import Any, NoReturn

import oofsg
from oofsg import cli
from oofsg.progress.events import Progress
from oofsg_storage.database import Database, is_store
from random_cases import Tag, mixed, print_counts

FILE_CALLS = "fsync", "rename", "replace", "remove", "unlink"
STAGES = {
    "import": ("import", "comparing"),
    "census": ("single", "pairs"),
    "levels": ("level", "sampling", "looking", "closures", "occurrences"),
    "selection": (
        *("pieces", "supergraphs", "classes", "values", "cover", "sorting", "parts of"),
        *("patterns at", "outlines", "shuffles", "distinct", "held"),
        "random networks",
    ),
    "output": ("writing",),
}
# That a stage's start draws a kill. A run has many levels and packs, and few of the others.
CHANCES = {
    "opening": 0.1,
    "import": 0.3,
    "census": 0.25,
    "levels": 0.2,
    "selection": 0.6,
    "output": 0.4,
    "pack": 0.1,
}
_MOST_KILLS = 6  # for one command, so that the kills are spread over many cases
_HUNG_SECONDS = 600  # in one stage

Limits = tuple[list[str], dict[str, Any], int]  # for `mixed.limits.limited`


class Failure(Exception):
    pass


def victim(words: list[str], limits: Limits, fatal_call: int, pipe: int) -> NoReturn:
    """Run the command, and write each stage to the pipe. `>` marks one that begins."""
    stage, calls = "opening", 0

    def start(_: object, title: str, total: object = None) -> None:
        nonlocal stage
        stage = next((name for name, titles in STAGES.items() if title.startswith(titles)), stage)
        os.write(pipe, f">{stage}\n".encode())

    def pack(database: Database, pack: Callable[[Database], bool] = Database.pack) -> bool:
        os.write(pipe, b">pack\n")
        is_packed = pack(database)
        os.write(pipe, f"{stage}\n".encode())
        return is_packed

    def counted(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        nonlocal calls
        if (calls := calls + 1) == fatal_call:
            os.kill(os.getpid(), signal.SIGKILL)
        return call(*arguments, **keywords)

    try:
        Progress.start, Database.pack = start, pack  # type: ignore[method-assign,assignment]
        for name in FILE_CALLS:
            setattr(os, name, functools.partial(counted, getattr(os, name)))
        sys.argv[1:] = words
        with mixed("limits").limited(*limits):
            cli.main()
    except SystemExit as exit:
        os._exit(int(exit.code or 0))
    except BaseException:
        traceback.print_exc()
    os._exit(1)


def attempt(
    words: list[str], limits: Limits, log: Path, lengths: dict[str, float], chance: Random | None
) -> Tag | None:
    """Where the command was killed, or None if it ended. Without `chance` it is left alone.

    `lengths` has the seconds that each stage took when it last ended.
    """
    fatal_call = chance.randint(1, 120) if chance and chance.random() < 0.6 else 0
    reading, writing = os.pipe()
    if not (child := os.fork()):
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
        victim(words, limits, fatal_call, writing)
    os.close(writing)
    stage, began, due, how = "opening", time.monotonic(), None, "at a file call"
    with open(reading, "rb", buffering=0) as stages:
        waiting = select.poll()
        waiting.register(stages, select.POLLIN)
        while True:
            wait = _HUNG_SECONDS if due is None else max(0, due - time.monotonic())
            if not waiting.poll(1000 * wait):
                os.kill(child, signal.SIGKILL)
                if due is None:
                    raise Failure(f"it hangs in the stage {stage}")
                due, how = None, "from outside"
            line, now = stages.readline().decode().strip(), time.monotonic()
            if how != "from outside":
                lengths[stage] = now - began
            if not line:
                break
            stage, began = line.lstrip(">"), now
            if chance and not due and line[0] == ">" and chance.random() < CHANCES[stage]:
                due = now + chance.uniform(0, 1.2 * lengths.get(stage, 0.005))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status not in (0, -signal.SIGKILL):
        raise Failure(f"exit status {status} from oofsg {' '.join(words)}\n{log.read_text()}")
    return (f"killed {how}, in", stage) if status else None


class Round:
    """One case. Its seed gives the same input and the same plan of kills, but timing varies."""

    def __init__(self, seed: int, flags: list[str], folder: Path) -> None:
        self._chance, self._log = Random(seed), folder / "log"
        self._store, self._output = folder / "store", folder / "patterns"
        self.commands, self.tags = [["mine", *flags]], list[Tag]()
        self._limits: Limits = [], {}, 0
        self._lengths: dict[str, float] = {}
        if not flags:
            self.commands, self.tags, self._limits = mixed("commands").draw_commands(seed, folder)

    def run(self, most_kills: int) -> Counter[Tag]:
        """The unkilled run has the usual limits, so it shares as little as can be."""
        unkilled = []
        for command in self.commands:
            attempt(self._words(command), ([], {}, 0), self._log, self._lengths, None)
            unkilled.append(self._take_output())
        shutil.rmtree(self._store)
        kills: Counter[Tag] = Counter()
        for command, expected in zip(self.commands, unkilled, strict=True):
            for place in range(_MOST_KILLS + 1):
                spared = place == _MOST_KILLS or kills.total() >= most_kills
                if not (struck := self._attempt(command, expected, spared)):
                    break
                kills[struck] += 1
            if self._take_output() != expected:
                raise Failure("there is no output")
        with oofsg.Store(self._store, read_only=True) as store:
            store.verify()
        return kills

    def _attempt(self, command: list[str], expected: bytes | None, spared: bool) -> Tag | None:
        chance, (names, constants, vertices) = self._chance, self._limits
        words = [*self._words(command), "--threads", chance.choice("123")]
        if command[0] == "mine":
            words += ["--disk", chance.choice(["0", "2KB", "2MB", "1GB"])]
        words += ["--memory", "150MB"] * chance.choice([0, bool(self.tags)])
        often = {
            "oofsg.execution.clock.CHECKPOINT_SECONDS": chance.choice([0.003, 0.02]),
            "oofsg.mining.checkpoints.STALE_MEANWHILE": chance.choice([3000, 20_000]),
            "oofsg.mining.checkpoints._STALE_AT_END": 0,
        }
        limits = names, often | constants, vertices
        struck = attempt(words, limits, self._log, self._lengths, None if spared else chance)
        if self._output.exists() and self._output.read_bytes() != expected:
            raise Failure(f"the output differs after {struck or 'the last attempt'}")
        if is_store(self._store):  # a kill leaves it whole
            with oofsg.Store(self._store, read_only=True) as store:
                store.status()
        return struck

    def _words(self, command: list[str]) -> list[str]:
        output = ["-o", str(self._output)] * (command[0] == "mine")
        return [*command, "-q", "--store", str(self._store), *output]

    def _take_output(self) -> bytes | None:
        with contextlib.suppress(FileNotFoundError):
            data = self._output.read_bytes()
            self._output.unlink()
            return data
        return None


def kill_repeatedly(flags: list[str], kills: int, seeds: range) -> Counter[Tag]:
    for module in (
        "cli.session",
        "cli.mine",
        "cli.add",
        "mining.selection.greedy_cover",
        "results.values",
    ):
        importlib.import_module(f"oofsg.{module}")  # once, and not in every fork
    warnings.simplefilter("ignore", oofsg.InputWarning)
    counts: Counter[Tag] = Counter()
    for seed in seeds:
        if kills <= 0 or counts["rounds", "FAILED"] >= 5:
            break
        with tempfile.TemporaryDirectory() as folder:
            current = Round(seed, flags, Path(folder))
            try:
                struck = current.run(kills)
            except (Failure, oofsg.Error) as failure:
                print(f"FAILED: --seed {seed}: {current.commands}\n{failure}", flush=True)
                counts["rounds", "FAILED"] += 1
                continue
        kills -= struck.total()
        counts += struck + Counter(dict.fromkeys(current.tags, struck.total()))
        counts["rounds", "with two imports" if current.commands[1:] else "with one import"] += 1
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1, help="of the first round")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("flags", nargs="*", help="the input and flags of `oofsg mine`")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # a process that forks should have no other threads
    jobs = range(options.jobs)
    shares = [len(range(job, options.kills, options.jobs)) for job in jobs]
    seeds = [range(options.seed + job, sys.maxsize, options.jobs) for job in jobs]
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as processes:
        each = processes.map(functools.partial(kill_repeatedly, options.flags), shares, seeds)
        counts = sum(each, Counter[Tag]())
    print_counts(counts)
    kills = sum(count for (heading, _), count in counts.items() if heading.startswith("killed"))
    if failures := counts["rounds", "FAILED"]:
        sys.exit(f"{failures} rounds failed")
    print(f"{kills:,} kills, and the same output every time")


if __name__ == "__main__":
    main()
