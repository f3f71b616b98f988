"""What the commands that change a store have in common: progress, stopping and output."""

import shlex
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any

import click

from oofsg._errors import Stopped
from oofsg._mining import working_store
from oofsg._places import check_apart
from oofsg._run import Run
from oofsg._store import Store
from oofsg._units import parse_time
from oofsg.cli import summary
from oofsg.cli.progress import Bars, Lines
from oofsg.engine.budget import Budget
from oofsg.engine.collection import Collection
from oofsg.engine.control import Clock, Progress
from oofsg.engine.settings import Settings
from oofsg.formats.writers import check_target, least_memory

_GRACE_SECONDS = 1.2


class Overdue(KeyboardInterrupt):
    """The time limit, striking anywhere. Unlike after `Stopped`, the state is not fit to save."""


@dataclass
class Session:
    """The flags that do not change a result."""

    quiet: bool = False
    threads: int | None = None
    memory: str | None = None
    disk: str | None = None
    time_limit: str | None = None
    cluster: str | None = None
    output: str = "-"
    to: str | None = None
    where: bool = False

    def __post_init__(self) -> None:
        self.clock = Clock(self.time_limit)
        self._started = time.monotonic()
        self._progress = Progress() if self.quiet else Bars() if sys.stderr.isatty() else Lines()
        check_target(self.output, self.to)
        budget = Budget(self.threads, self.memory, self.disk)
        budget.require(least_memory(self.output, self.to), "for this output format")

    @classmethod
    def take_from(cls, flags: dict[str, Any]) -> "Session":
        return cls(
            **{each.name: flags.pop(each.name) for each in fields(cls) if each.name in flags}
        )

    @contextmanager
    def open(
        self, path: str | None, inputs: Sequence[str] = (), *, also_read: Sequence[object] = ()
    ) -> Iterator[Store]:
        check_apart(self.output, store=path, inputs=[*inputs, *also_read])
        if path is not None and not inputs:
            Store(path, read_only=True).close()  # opening to write would make a mistyped store
        with working_store(path, self.threads, self.memory, self.disk) as store:
            store._progress, store._check_graphs = self._progress, self._check_output
            self._set_alarm(parse_time(self.time_limit) + _GRACE_SECONDS if self.time_limit else 0)
            try:
                yield store
            except BaseException as error:
                stopped = isinstance(error, Stopped | KeyboardInterrupt)
                if not stopped and not (path is None and store._keeps_work_after(error)):
                    raise
                stop = (
                    Stopped("Stopped at the time limit.") if isinstance(error, Overdue) else error
                )
                stop.add_note(self._way_on(store, temporary=path is None))
                raise stop from None
            finally:
                self._set_alarm(0)
                self._progress.end()

    def deliver(self, run: Run) -> None:
        self._set_alarm(0)  # a limit on writing could never be resumed past
        self._progress.start("writing")
        if self.output == "-":
            self._progress.end()
        run.export(self.output, to=self.to, where=self.where)
        self._progress.end()
        if not self.quiet:
            click.echo(summary.of(run, time.monotonic() - self._started), err=True)

    def _check_output(self, collection: Collection, settings: Settings) -> None:
        molecules = collection.molecules and not (settings.directed or settings.linear)
        check_target(self.output, self.to, molecules=molecules)

    @staticmethod
    def _set_alarm(seconds: float) -> None:
        """The engine stops itself at the time limit. This is for a read that never returns."""

        def stop(*_: object) -> None:
            raise Overdue

        if seconds:
            signal.signal(signal.SIGALRM, stop)
        signal.setitimer(signal.ITIMER_REAL, min(seconds, 1e8))

    def _way_on(self, store: Store, *, temporary: bool) -> str:
        words = store._resume_command()
        if words is None:
            again = ["oofsg", *sys.argv[1:], *["--store", store.path] * temporary]
            return f"To go on, give the same input again: {shlex.join(again)}"
        for name in "output", "to", "threads", "memory", "disk", "cluster":
            value = getattr(self, name)
            if value not in (None, "-"):
                words += ["-o" if name == "output" else f"--{name}", str(value)]
        return "To go on: " + shlex.join(words + ["--where"] * self.where)
