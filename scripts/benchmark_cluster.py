"""The benchmark's sections on Dask: its overhead, and how it scales."""

import copy
import shutil
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from unittest import mock

from bench import Bench
from measuring import header, median, row
from oofsg.progress.events import Progress

CASES = ("moses.txt", "5%"), ("moses100k.txt", "1%")

SIMULATED_WORKERS = 64
SIMULATED, COPIES, SUPPORTS = "moses.txt", 64, ("5%", "1%")


def cluster(bench: Bench) -> None:
    from loopback_cluster import LoopbackCluster

    title = "Two Dask workers against two threads"
    header(
        title,
        "Input",
        "Support",
        "Threads",
        "Shared disk",
        "Overhead",
        "No shared disk",
        "Overhead",
    )
    (own := bench.folder / "coordinator").mkdir()
    apart = copy.copy(bench)
    apart.store = Path("/proc/self/cwd/store")  # which to a worker is another place
    with LoopbackCluster(bench.folder, workers=2) as started, chdir(own):
        there = f"--cluster {started.address}"
        ways = (bench, "--threads 2"), (bench, there), (apart, there)
        for name, support in CASES:
            rounds = [
                [way.oofsg(name, f"-s {support}", place) for way, place in ways]
                for _ in range(bench.repeats)
            ]
            local, *remote = (median(runs).seconds for runs in zip(*rounds, strict=True))
            cells = (
                cell for each in remote for cell in (f"{each:.1f} s", f"{each / local - 1:.0%}")
            )
            row(Path(name).stem, support, f"{local:.1f} s", *cells)


def simulated_cluster(bench: Bench) -> None:
    """Efficiency is the workers' busy time, over their number times the time that passed."""
    import oofsg
    from loopback_cluster import LoopbackCluster
    from simulated_cluster import Recording, waiting_workers

    title = f"A simulation of {SIMULATED_WORKERS} workers, on {COPIES} copies of {SIMULATED}"
    header(title, "Support", "Work", "Time", "Efficiency", "Import", "Main pass", "The rest")
    (folder := bench.folder / "simulated").mkdir()
    path = Path(shutil.copy(bench.path(SIMULATED), folder))
    links = [folder / f"copy-{number}.txt" for number in range(COPIES)]
    for link in links:
        link.hardlink_to(path)
    recording = Recording(path, folder)
    with oofsg.Store(folder / "one") as store:
        store.add(path)
    for support in SUPPORTS:
        expected = recording.take_run(folder / "one", COPIES, support)
        shutil.rmtree(bench.store, ignore_errors=True)
        (own := folder / support).mkdir()
        with (
            LoopbackCluster(own, workers=0) as started,
            waiting_workers(started.client, SIMULATED_WORKERS, recording, own),
            _timing_stages() as stages,
        ):
            run = oofsg.mine(links, support, store=bench.store, cluster=started.client)
        known = bench.expected(SIMULATED, f"-s {support}")
        is_known = known in (None, (len(expected), sum(expected) / COPIES))
        if not is_known or [pattern.support for pattern in run] != expected:
            raise SystemExit(f"the simulation at {support} found other patterns")
        work, seconds = COPIES * recording.seconds, sum(stages.values())
        main = next(spent for title, spent in stages.items() if title.startswith("levels"))
        parts = stages["import"], main, seconds - stages["import"] - main
        efficiency = f"{work / SIMULATED_WORKERS / seconds:.0%}"
        row(
            support,
            f"{work:,.0f} s",
            f"{seconds:.1f} s",
            efficiency,
            *map("{:.1f} s".format, parts),
        )


@contextmanager
def _timing_stages() -> Iterator[dict[str, float]]:
    spent: defaultdict[str, float] = defaultdict(float)
    stage, since = "start", time.monotonic()

    def start(_: object, title: str, total: float | None = None) -> None:
        nonlocal stage, since
        spent[stage] += time.monotonic() - since
        stage, since = title, time.monotonic()

    with mock.patch.object(Progress, "start", start):
        yield spent
        start(None, "end")
