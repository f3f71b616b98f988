"""The child process in which one engine of `oofsg compare` loads the input and mines it.

An engine is oofsg itself, or DB-FSG on SQLite or DuckDB. `process.run` starts the child, which
sends back the time, memory and disk use of each stage as it goes. If the parent dies, the child
removes the comparison's temporary folder and kills itself.
"""

import os
import shutil
import signal
import threading
import time
import warnings
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Traits
from oofsg.base.version import VERSION
from oofsg.dbfsg import gauges
from oofsg.dbfsg.trial import FAILED, FINISHED, LimitReached, Stage, Trial, is_directed


class Reporter:
    """Measures the stages and tells the parent. Measuring is left out of the times."""

    def __init__(self, connection: Connection, folder: str) -> None:
        self._connection, self.folder = connection, folder
        self._since = 0.0

    def send(self, kind: str, content: object) -> None:
        self._connection.send((kind, content))

    def start(self, version: str) -> None:
        self.send("version", version)
        self.send("clock", True)
        gauges.take_peak_memory()
        self._since = time.perf_counter()

    def stage(self, supports: dict[str, int] | None = None, **facts: Any) -> None:
        seconds, memory = time.perf_counter() - self._since, gauges.take_peak_memory()
        if supports is not None:
            self.send("supports", {facts["edges"]: supports})
        disk = gauges.disk_use(self.folder, os.getpid())
        self.send("stage", Stage(seconds, memory, disk, **facts))
        self._since = time.perf_counter()

    def stop(self) -> None:
        self.stage()
        self.send("clock", False)

    def loaded(self, trial: Trial, graphs: int, traits: Traits) -> tuple[int, bool]:
        """Settle the support, as a count, and whether direction counts."""
        count, directed = trial.min_support.count(graphs), is_directed(traits, trial.directed)
        self.send("problem", {"graphs": graphs, "min_support": count, "directed": directed})
        self.stage()
        return count, directed


def mine_with_oofsg(trial: Trial, reporter: Reporter) -> None:
    from oofsg.api.open_store import OpenStore
    from oofsg.execution.clock import Clock
    from oofsg.ingest.input import Input
    from oofsg.progress.events import Level, Progress
    from oofsg.readers.core.options import ReadOptions
    from oofsg.results.view import RunView
    from oofsg.spec.request import Request, Resources

    class Stages(Progress):
        def level_done(self, level: Level) -> None:
            reporter.stage(edges=level.edges, patterns=level.frequent)

    path = os.path.join(reporter.folder, "store")
    with OpenStore(path, Resources(trial.threads, trial.memory), writable=True) as store:
        store.progress, store.may_grow = Stages(), False
        reporter.start(VERSION)
        graphs = store.add(
            Input(trial.sources, ReadOptions(**trial.read_options), trial.directed), Clock()
        )
        count, _ = reporter.loaded(trial, graphs, store.collection().common_traits())
        run = store.mine(None, Request(count, max_edges=trial.max_edges), Clock(), None)
        reporter.stop()
        supports: dict[int, dict[str, int]] = {}
        for pattern in RunView(run):
            supports.setdefault(len(pattern.edges), {})[pattern.key] = pattern.support
        reporter.send("supports", supports)


def mine_with_sql(trial: Trial, reporter: Reporter) -> None:
    from oofsg.dbfsg.databases import DATABASES
    from oofsg.dbfsg.labelling import Audit
    from oofsg.dbfsg.loading import load
    from oofsg.dbfsg.mining import Miner
    from oofsg.ingest.input import Input
    from oofsg.readers.core.options import ReadLimits, ReadOptions
    from oofsg.readers.core.whole_graphs import whole

    database = DATABASES[trial.engine](
        reporter.folder, trial.threads, trial.memory, lambda sql: reporter.send("sql", sql)
    )
    reporter.start(database.version)
    limits = ReadLimits(trial.threads, trial.memory // 2, reporter.folder)
    source = Input(trial.sources, ReadOptions(**trial.read_options), trial.directed)
    loaded = load(database, whole(source.batches_within(limits), limits.memory))
    count, directed = reporter.loaded(trial, loaded.graphs, loaded.traits)
    audit = Audit(directed)
    label_key = None if trial.exact is None else audit.key
    reported: dict[str, int] = {}
    for level in Miner(
        database, loaded.labels, directed, count, trial.max_edges, label_key
    ).levels():
        reporter.stage(
            level.supports,
            edges=level.edges,
            patterns=len(level.supports),
            coding_seconds=level.coding_seconds,
        )
        reported.update(level.supports if label_key else {})
    reporter.stop()
    if trial.exact is not None:
        reporter.send("audit", audit.findings(trial.exact, reported))


def end_with_parent(connection: Connection, root: str) -> None:
    """The parent sends nothing after the trial, so this wakes only when it is gone."""
    with suppress(EOFError, OSError):
        connection.recv_bytes()
    for _ in range(3):  # the engine is still writing
        shutil.rmtree(root, ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)


def serve(descriptor: int) -> None:
    os.dup2(2, 1)  # Nobody reads what a library prints.
    connection = Connection(descriptor)
    os.set_inheritable(descriptor, False)
    try:
        trial, folder = connection.recv()
    except EOFError:  # The parent ended before it sent the trial.
        return
    watcher = threading.Thread(target=end_with_parent, args=(connection, trial.root))
    watcher.start()
    reporter = Reporter(connection, folder)
    warnings.showwarning = lambda message, *_, **__: reporter.send("warnings", str(message))
    with suppress(ConnectionError):  # the watcher sees to that
        try:
            (mine_with_oofsg if trial.engine == "oofsg" else mine_with_sql)(trial, reporter)
            reporter.send("end", (FINISHED, None))
        except LimitReached as error:
            reporter.send("end", (error.status, str(error)))
        except (InputError, UsageError) as error:
            reporter.send("error", error)
        except Exception as error:  # a full disk, say; the other engines may still finish
            reporter.send("end", (FAILED, f"{type(error).__name__}: {error}".partition("\n")[0]))
    watcher.join()
