#!/usr/bin/env python3
"""Compare oofsg with brute force on seeded cases that mix all kinds, measures and selections.

    random_cases.py --cases 100000 --jobs 2
    random_cases.py --cases 1 --first-seed 4711      repeats the case with that seed

A case must give the oracle's patterns, or the refusal that tests/support/mixed/refusals.py lists.
"""

import argparse
import faulthandler
import gc
import importlib
import multiprocessing
import os
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import nullcontext
from pathlib import Path
from types import ModuleType
from typing import Any

Tag = tuple[str, str]
Outcome = tuple[int, list[Tag], str | None]

IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None  # where a sync costs nothing
_HUNG_SECONDS = 300  # a series takes about one


def mixed(name: str) -> ModuleType:
    """A module of the tests' generator of cases."""
    support = str(Path(__file__).resolve().parents[1] / "tests" / "support")
    if support not in sys.path:
        sys.path.append(support)
    return importlib.import_module(f"mixed.{name}")


def print_counts(counts: Counter[Tag]) -> None:
    for heading in sorted({heading for heading, _ in counts}):
        print(heading)
        for (own, name), count in sorted(counts.items()):
            if own == heading:
                print(f"{count:>10,}  {name}")


def prepare(job: int, jobs: int) -> None:
    """Where every core has a job, a job's threads hand over more cheaply on one core."""
    faulthandler.enable()
    gc.set_threshold(50_000)  # the oracle's tables are large, and no garbage
    if sys.platform == "linux" and jobs == len(cores := sorted(os.sched_getaffinity(0))):
        os.sched_setaffinity(0, [cores[job]])


def cluster_of_threads() -> Any:
    """A Dask client with two workers in this process. All of it listens on loopback only."""
    import distributed

    quiet = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    return distributed.Client(
        processes=False,
        n_workers=2,
        threads_per_worker=1,
        protocol="tcp://",
        host="127.0.0.1",
        **quiet,
    )


def run_series(seeds: range, on_cluster: bool) -> list[Outcome]:
    faulthandler.dump_traceback_later(_HUNG_SECONDS, exit=True)
    with cluster_of_threads() if on_cluster else nullcontext() as cluster:
        return list(mixed("running").run_cases(seeds, IN_MEMORY, cluster))


def run_apart(series: Iterator[range], job: int, jobs: int, on_cluster: bool) -> Iterator[Outcome]:
    """In another process, so that a crash or a hang costs one series and names its seeds."""
    while True:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            process.submit(prepare, job, jobs).result()
            for seeds in series:
                try:
                    yield from process.submit(run_series, seeds, on_cluster).result()
                except BrokenProcessPool:
                    failure = f"the process died or hung in one of {len(seeds)} cases from here on"
                    yield seeds.start, [("outcome", "FAILED")], failure
                    break
            else:
                return


def tally(outcomes: Iterable[Outcome]) -> Counter[Tag]:
    counts: Counter[Tag] = Counter()
    for seed, tags, failure in outcomes:
        counts.update(tags)
        if failure:
            print(f"FAILED: --cases 1 --first-seed {seed}\n{failure}", flush=True)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--cluster", action="store_true", help="count on two Dask workers")
    options, started = parser.parse_args(), time.monotonic()
    first, end, size = (
        options.first_seed,
        options.first_seed + options.cases,
        mixed("drawing").SERIES,
    )
    starts = range(first - first % size, end, size)
    series = iter([range(max(first, start), min(end, start + size)) for start in starts])
    with ThreadPoolExecutor(options.jobs) as threads:
        jobs = [
            run_apart(series, job, options.jobs, options.cluster) for job in range(options.jobs)
        ]
        counts = sum(threads.map(tally, jobs), Counter[Tag]())
    print_counts(counts)
    cases = sum(count for (heading, _), count in counts.items() if heading == "outcome")
    failures, cpu = counts["outcome", "FAILED"], sum(os.times()[:4])
    print(
        f"{cases:,} cases, {failures:,} failed, in {time.monotonic() - started:.0f} s, "
        f"with {1000 * cpu / max(cases, 1):.1f} ms of CPU each"
    )
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
