"""Times a whole process, and watches its memory and its folder."""

import contextlib
import os
import re
import resource
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

OOFSG = [sys.executable, "-m", "oofsg"]


@dataclass(frozen=True)
class Measure:
    seconds: float
    memory: int  # peak resident bytes
    disk: int  # peak bytes in the watched folder, sampled
    failure: str | None  # the last line of standard error, if it failed


def measure(
    command: Sequence[object],
    *,
    watch: Path | None = None,
    pipe_in: Sequence[Path] = (),
    data_limit: int | None = None,
) -> Measure:
    """`data_limit` has the operating system refuse more writable memory than that."""

    def limit() -> None:
        if data_limit:
            resource.setrlimit(resource.RLIMIT_DATA, (data_limit, data_limit))

    os.sync()  # or a process that syncs would wait for what the one before it wrote
    with contextlib.ExitStack() as stack:
        feeder = None
        if pipe_in:
            feeder = stack.enter_context(
                subprocess.Popen(["cat", *pipe_in], stdout=subprocess.PIPE)
            )
        started = time.monotonic()
        process = subprocess.Popen(
            list(map(str, command)),
            stdin=feeder.stdout if feeder else subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            preexec_fn=limit,
        )
        watcher = _Watcher(process.pid, watch)
        watcher.start()
        assert process.stderr is not None
        log = stack.enter_context(process.stderr).read().decode(errors="replace").strip()
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.monotonic() - started, status
        watcher.done.set()
        watcher.join()
    # A child's ru_maxrss starts from this process's size, so it tells nothing of a smaller one.
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    memory = 1024 * usage.ru_maxrss if usage.ru_maxrss > own else watcher.memory
    failure = (log.rpartition("\n")[2] or f"wait status {status}") if status else None
    return Measure(seconds, memory, watcher.disk, failure)


def median(measures: Sequence[Measure]) -> Measure:
    """The median time, and the worst of the rest."""
    return Measure(
        statistics.median(each.seconds for each in measures),
        max(each.memory for each in measures),
        max(each.disk for each in measures),
        next((each.failure for each in measures if each.failure), None),
    )


def totals(paths: Sequence[Path], support: bytes = rb"t # \d+ \* (\d+)") -> tuple[int, int]:
    """The number of patterns in output files, and the sum of their supports."""
    patterns = supports = 0
    header = re.compile(b"\n" + support)
    for path in paths:
        with open(path, "rb") as file:
            while chunk := file.read(2**20) + file.readline():
                found = header.findall(b"\n" + chunk)
                patterns, supports = patterns + len(found), supports + sum(map(int, found))
    return patterns, supports


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"


class _Watcher(threading.Thread):
    def __init__(self, pid: int, folder: Path | None) -> None:
        super().__init__()
        self._status, self._folder = Path(f"/proc/{pid}/status"), folder
        self.done = threading.Event()
        self.memory = self.disk = 0

    def run(self) -> None:
        pause = 0.02
        while not self.done.wait(pause):
            started = time.monotonic()
            with contextlib.suppress(OSError):
                if peak := re.search(r"VmHWM:\s*(\d+)", self._status.read_text()):
                    self.memory = 1024 * int(peak[1])
            self.disk = max(self.disk, self._disk_use())
            pause = max(0.05, 100 * (time.monotonic() - started))  # at most 1% of a core

    def _disk_use(self) -> int:
        total = 0
        for folder, _, names in os.walk(self._folder) if self._folder else ():
            for name in names:
                with contextlib.suppress(OSError):
                    total += os.stat(os.path.join(folder, name)).st_size
        return total
