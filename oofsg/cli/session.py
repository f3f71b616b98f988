"""`Session` does what the commands that import or mine have in common.

It opens the store, shows progress, enforces the time limit and writes the result. If the work is
cut short, it adds the command that resumes it to the error.
"""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, Protocol

import click

from oofsg.api import exporting, interrupted
from oofsg.api.keywords import picked
from oofsg.api.open_store import OpenStore
from oofsg.api.working_store import working_store
from oofsg.base.alarm import Overdue, alarm_at
from oofsg.base.errors import Stopped, TooLittleMemoryError
from oofsg.base.overlap import check_apart
from oofsg.base.units import parse_time
from oofsg.cli import summary, terminal, way_on
from oofsg.execution.clock import Clock
from oofsg.ingest.input import Input
from oofsg.progress.display import display
from oofsg.progress.events import Progress
from oofsg.readers.core.options import ReadOptions
from oofsg.results.stored_run import StoredRun
from oofsg.shards.collection import Collection
from oofsg.spec.request import Request, Resources
from oofsg.spec.settings import Settings
from oofsg.writers.targets import check_run, check_target, is_address
from oofsg_storage.database import Database

_GRACE_SECONDS = 1.2  # for the engine to stop by itself and save


class Table(Protocol):
    """What a command prints in place of the patterns, when no output is named."""

    def lines(self, run: StoredRun) -> Iterator[str]: ...
    def legend(self, run: StoredRun) -> str: ...


class Session:
    """Takes the flags that do not change a result."""

    def __init__(self, flags: Mapping[str, Any], table: Table | None = None) -> None:
        self._flags = flags
        self._table = table
        self.resources = picked(Resources, flags)
        self.clock = Clock(self.resources.time_limit, self.resources.max_patterns)
        self.output: str = flags.get("output", "-")
        self._to: str | None = flags.get("to")
        self._where: bool = flags.get("where", False)
        self._quiet: bool = flags["quiet"]
        self._started = time.monotonic()
        self._progress = Progress() if self._quiet else display()
        self._to_database = is_address(self.output, self._to)
        self._alarm = ExitStack()  # Closing it turns the alarm off.
        if not self._to_database:
            check_target(self.output, self._to, where=self._where)

    @contextmanager
    def open(
        self, path: str | None, inputs: Sequence[str] = (), *, also_read: Sequence[object] = ()
    ) -> Iterator[OpenStore]:
        check_apart(self.output, store=path, inputs=[*inputs, *also_read])
        if path is not None and not inputs:
            Database(path, writable=False).close()  # opening to write would make a mistyped store
        with working_store(path, self.resources) as store:
            exporting.check_budget(store.budget, self.output, self._to)
            if self._to_database:  # only now, so that its driver counts against the budget
                check_target(self.output, self._to)
            self._store = store
            store.progress, limit = self._progress, self.resources.time_limit
            if limit:  # The engine stops itself at the limit, but a read may never return.
                deadline = time.monotonic() + parse_time(limit) + _GRACE_SECONDS
                self._alarm.enter_context(alarm_at(deadline))
            try:
                yield store
            except BaseException as error:
                stopped = isinstance(error, Stopped | KeyboardInterrupt)
                has_way_on = path is None or isinstance(error, TooLittleMemoryError)
                if not stopped and not (has_way_on and store.keeps_work_after(error)):
                    raise
                stop = (
                    Stopped("Stopped at the time limit.") if isinstance(error, Overdue) else error
                )
                self._alarm.close()
                if interrupted.has_best_so_far(store, stop) and not self._to_database:
                    self.deliver(store.run(store.begun))
                if partial := interrupted.finished_levels(store):
                    stop.add_note(partial)
                stop.add_note(way_on.note(store, self._flags, stop, temporary=path is None))
                raise stop from None
            finally:
                self._alarm.close()
                self._progress.end()

    def mine(self, inputs: Sequence[str], store: str | None, request: Request) -> StoredRun:
        """Carry out a run on the inputs or on a store, and deliver it."""
        reading, others = (
            picked(ReadOptions, self._flags),
            (self._flags["classes"], request.containing, request.taxonomy),
        )
        if not inputs:  # --geometric implies --points, which the user has then not given.
            replace(reading, points=self._flags.get("points")).refuse_without_input()
        with self.open(store, inputs, also_read=others) as opened:
            source, cluster = Input(inputs, reading) if inputs else None, self.resources.cluster
            run = opened.mine(source, request, self.clock, cluster, self.check_output)
            self.deliver(run)
        return run

    def deliver(self, run: StoredRun) -> None:
        self._alarm.close()  # a limit on writing could never be resumed past
        self._progress.start("writing")
        if self.output == "-":
            self._progress.end()
        table = self._table
        if run.settings.explaining:
            from oofsg.cli import findings_table

            table = findings_table
        if table and (self.output, self._to, self._where) == ("-", None, False):
            self._print_table(run, table)
            return
        with terminal.spared(self.output) as shown:
            exporting.export(run, self.output, self._to, self._where)
        self._progress.end()
        if not self._quiet:
            click.echo(summary.of(run, time.monotonic() - self._started), err=True)
            if run.size and self.output == "-" and self._to is None and not shown.cut:
                terminal.remark("-o patterns.html draws them, and -o patterns.csv gives a table.")
        if shown.cut:
            click.echo(way_on.to_export(run, self._flags, self._store.keep()), err=True)

    def _print_table(self, run: StoredRun, table: Table) -> None:
        for line in table.lines(run):
            click.echo(line)
        if not self._quiet:
            if run.size:
                click.echo(table.legend(run), err=True)
            click.echo(summary.of(run, time.monotonic() - self._started), err=True)

    def check_output(self, collection: Collection, settings: Settings) -> None:
        if not self._quiet and (doubt := summary.doubt_before(collection, settings)):
            self._progress.say(doubt)
        molecules = collection.molecules and settings.kind.shows_molecules and not settings.directed
        check_target(self.output, self._to, molecules=molecules, trees=settings.kind.has_brackets)
        check_run(settings, self.output, self._to, self._where)
