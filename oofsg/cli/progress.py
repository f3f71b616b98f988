"""Progress on standard error: a bar on a terminal, and plain lines elsewhere."""

import sys
import time
from typing import TYPE_CHECKING

from oofsg._units import plural
from oofsg.engine.control import Level, Progress

if TYPE_CHECKING:
    import rich.progress

_SECONDS_BETWEEN_LINES = 10


class Lines(Progress):
    """A line for each outcome, and a sign of life now and then."""

    def start(self, title: str, total: float | None = None) -> None:
        self._title, self._total, self._done = title, total, 0.0
        self._shown = time.monotonic()

    def advance(self, amount: float) -> None:
        self._done += amount
        if time.monotonic() - self._shown >= _SECONDS_BETWEEN_LINES:
            self._shown = time.monotonic()
            self.say(f"{self._title}: {self._how_far() or 'under way'}")

    def _how_far(self) -> str:
        if self._total:
            return f"{min(self._done / self._total, 1):.0%}"
        return plural(int(self._done), "graph") if self._done else ""

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    def level_done(self, level: Level) -> None:
        self.say(
            f"level {level.edges}: {level.frequent:,} frequent of "
            f"{plural(level.candidates, 'candidate')} ({level.seconds:.2f} s)"
        )


class Bars(Lines):
    """The same lines, above a bar for the stage under way."""

    _bar: "rich.progress.Progress | None" = None

    def start(self, title: str, total: float | None = None) -> None:
        super().start(title, total)
        if self._bar is None:
            from rich import console, progress

            self._bar = progress.Progress(
                progress.TextColumn("{task.description}"),
                progress.BarColumn(),
                progress.TextColumn("{task.fields[how_far]}"),
                progress.TimeElapsedColumn(),
                console=console.Console(stderr=True, soft_wrap=True),
                transient=True,
                redirect_stdout=False,
            )
            self._bar.start()
        for task in self._bar.task_ids:
            self._bar.remove_task(task)
        self._task = self._bar.add_task(title, total=total, how_far=self._how_far())

    def advance(self, amount: float) -> None:
        self._done += amount
        if self._bar is not None:
            self._bar.update(self._task, completed=self._done, how_far=self._how_far())

    def end(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
