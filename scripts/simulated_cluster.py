"""Dask workers that only wait as long as their work took in a real run on one copy of the input.

The scheduler, the coordinator, its store and all that is sent between them are real. The input is
many links to one file, and each shard in the store is a link to a recorded one.
"""

import asyncio
import contextlib
import dataclasses
import logging
import multiprocessing
import os
import pickle
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import distributed
import xxhash

import oofsg
from oofsg import _kernel
from oofsg.execution import batches
from oofsg.execution.budget import READING
from oofsg.execution.cluster import wire
from oofsg.execution.executor import Threads
from oofsg.ingest import on_workers
from oofsg.ingest.input import Input
from oofsg.ingest.pieces import Written
from oofsg.measures.counting import Counted
from oofsg.readers import stretches
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg_storage.database import Database


def _timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """In processor time, so nothing else may run meanwhile."""
    started, result = time.process_time(), work(*arguments)
    return time.process_time() - started, result


class Recording:
    """What each batch of the file and each of its shards took, and what they gave."""

    def __init__(self, path: Path, folder: Path) -> None:
        self.seconds = 0.0  # of all the work on one copy
        self._read: dict[int, tuple[float, tuple[int, int], float, Written]] = {}  # by offset
        self._passes: dict[int, tuple[dict[int, float], bytes]] = {}
        self._keys: dict[int, tuple[object, int]] = {}  # by a plan's id: the plan, and its hash
        limits = ReadLimits(1, READING, str(folder))
        (whole,) = stretches.of_files([path], ReadOptions(), limits)
        surveying, found = _timed(stretches.survey, whole)
        read = Input([path], ReadOptions()).batches_within(limits)
        for offset, sizes in zip(whole.cuts, found, strict=False):
            reading, written = _timed(
                lambda: Written.of(next(read), str(folder), count_repeats=False, sync=True)
            )
            self._read[offset] = surveying / len(found), sizes, reading, written
            self.seconds += surveying / len(found) + reading
        read.close()
        self._reading = self.seconds

    def take_run(self, store: Path, copies: int, support: str) -> list[int]:
        """Mines a store of one copy as if it held many. Returns the supports."""
        self.seconds, shards = self._reading, len(self._read)
        with Database(store, writable=True) as database:
            imports = database.catalog.imports
            imports.update(dict.fromkeys(range(copies), imports[0]))
            database.catalog.runs.clear()
            database.commit()

        def run(batch: Any, worker: Any, real: Any = batches.TaskBatch.run) -> Any:
            seconds, total = {}, None
            is_sample = isinstance(batch, batches.SampleBatch)  # which differs from copy to copy
            for part in batch.parts if is_sample else batch.parts[:shards]:
                spent, more = _timed(real, dataclasses.replace(batch, parts=[part]), worker)
                adding, total = (0, more) if total is None else _timed(batch.add, total, more)
                seconds[part.pieces[0].file.checksum] = spent + adding
            self.seconds += sum(seconds.values())
            one, total = wire.encode(total), _as_of_the_last(total, batch)
            for _ in range(0 if is_sample else copies - 1):
                total = batch.add(total, wire.decode(one))
            self._passes[self._key(batch)] = seconds, wire.encode(total)
            return total

        with (
            mock.patch.object(batches.TaskBatch, "run", run),
            mock.patch.object(Threads, "batch_size", lambda *_: copies * shards),
            mock.patch("oofsg.execution.worker.Worker._keep_if_it_fits"),
            oofsg.Store(store, threads=2) as opened,
        ):
            supports = [pattern.support for pattern in opened.mine(support)]
        self._keys.clear()
        return supports

    def survey(self, stretch: Any) -> list[tuple[int, int]]:
        recorded = [self._read[offset] for offset in stretch.cuts[:-1]]
        time.sleep(sum(each[0] for each in recorded))
        return [each[1] for each in recorded]

    def read(self, job: Any) -> list[Written]:
        due, done = time.monotonic(), []
        for _, _, seconds, written in map(self._read.__getitem__, job.stretch.cuts[:-1]):
            assert written.file is not None
            link = os.path.join(os.path.dirname(job.mark.path), os.urandom(12).hex())
            os.link(written.file.path, link)
            file = dataclasses.replace(written.file, path=link)
            done.append(dataclasses.replace(written, file=file))
            due += seconds
        time.sleep(max(0, due - time.monotonic()))
        return done

    def run(self, batch: Any) -> Any:
        """The task with the first shard gives the sum of all, and the others zeros."""
        seconds, total = self._passes[self._key(batch)]
        time.sleep(sum(seconds[part.pieces[0].file.checksum] for part in batch.parts))
        if isinstance(batch, batches.CountBatch):
            zeros = [{0: Counted(_kernel.Tally(len(each.plan)))} for each in batch.task.plans]
            return _as_of_the_last(zeros if batch.part.number else wire.decode(total), batch)
        if isinstance(batch, batches.CensusBatch):
            return b"" if batch.part.number else wire.decode(total)[0], 0, len(batch.parts)
        return [] if batch.part.number else wire.decode(total)

    def _key(self, batch: Any) -> int:
        plans = [wanted.plan for wanted in getattr(batch.task, "plans", ())]
        for plan in plans:
            if id(plan) not in self._keys:
                self._keys[id(plan)] = plan, xxhash.xxh3_64_intdigest(plan.save())
        facts = type(batch).__name__, [self._keys[id(plan)][1] for plan in plans]
        return xxhash.xxh3_64_intdigest(pickle.dumps(facts))


def _as_of_the_last(total: Any, batch: Any) -> Any:
    """Counts are known by the last of the shards that they sum."""
    if not isinstance(batch, batches.CountBatch):
        return total
    return [{batch.parts[-1].number: counts.popitem()[1]} for counts in total]


@contextlib.contextmanager
def waiting_workers(client: Any, count: int, recording: Recording, folder: Path) -> Iterator[None]:
    """They share one process."""
    arguments = client.scheduler.address, count, recording, str(folder)
    process = multiprocessing.get_context("spawn").Process(target=_serve, args=arguments)
    process.start()
    try:
        client.wait_for_workers(count, timeout=300)
        yield
    finally:
        process.kill()
        process.join()


def _serve(address: str, count: int, recording: Recording, folder: str) -> None:
    import dask

    async def serve() -> None:
        loopback: Any = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        workers = [
            await distributed.Worker(
                address, nthreads=1, memory_limit=0, local_directory=folder, **loopback
            )
            for _ in range(count)
        ]
        await workers[0].finished()

    logging.disable(logging.WARNING)
    # So many profilers and monitors, each meant for a machine of its own, would fill this one.
    idle = {"worker.profile.enabled": False, "admin.system-monitor.interval": "1h"}
    idle |= {"admin.tick.interval": "1s", "admin.system-monitor.gil.enabled": False}
    with (
        dask.config.set({f"distributed.{name}": value for name, value in idle.items()}),
        mock.patch.object(stretches, "survey", recording.survey),
        mock.patch.object(on_workers, "_read", recording.read),
        mock.patch.object(batches.TaskBatch, "run", lambda batch, _: recording.run(batch)),
        mock.patch("oofsg.execution.budget.Budget.free", lambda _: 2**32),
    ):
        asyncio.run(serve())
