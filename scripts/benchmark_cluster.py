"""The benchmark's sections on Dask: its overhead, the bytes that it moves, and how it scales."""

import logging
import shutil
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast
from unittest import mock

from bench import Bench
from measuring import header, median, row
from oofsg.engine.progress import Level, Progress

CASES = ("moses.txt", "5%"), ("moses100k.txt", "1%")

SIMULATED_WORKERS = 64
SIMULATED, COPIES, SUPPORTS = "moses.txt", 64, ("5%", "1%", "0.5%")


def cluster(bench: Bench) -> None:
    from loopback_cluster import LoopbackCluster
    from oofsg.api.working_store import working_store
    from oofsg.engine.clock import Clock
    from oofsg.engine.request import Request, Resources
    from oofsg.ingest.input import Input
    from oofsg.readers.core.options import ReadOptions

    header(
        "Two Dask workers against two threads", "Input", "Support", "Threads", "Cluster", "Overhead"
    )
    with LoopbackCluster(bench.folder, workers=2) as started:
        for name, support in CASES:
            places = "--threads 2", f"--cluster {started.address}"
            pairs = [
                [bench.oofsg(name, f"-s {support}", place) for place in places]
                for _ in range(bench.repeats)
            ]
            local, remote = (median(runs).seconds for runs in zip(*pairs, strict=True))
            row(
                Path(name).stem,
                support,
                f"{local:.1f} s",
                f"{remote:.1f} s",
                f"{remote / local - 1:.0%}",
            )
        for name, support in CASES:
            header(
                f"Bytes moved, {Path(name).stem} at {support}", "Level", "Shards", "Codes", "Counts"
            )
            with working_store(None, Resources()) as store:
                store.add(Input([bench.path(name)], ReadOptions()), Clock())
                store.progress = _TrafficRows()
                store.mine(None, Request(support), Clock(), started.client)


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
