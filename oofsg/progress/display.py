"""Shows progress on standard error, or hands it to a function."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from oofsg.base.options import switch
from oofsg.base.units import plural, show_time
from oofsg.progress.events import Level, Progress

if TYPE_CHECKING:
    import rich.progress

_SECONDS_BETWEEN_LINES = 3.0  # a log should show life without growing long
_SECONDS_BETWEEN_BARS = 0.2  # each goes to the browser as a message
_SECONDS_BETWEEN_BEATS = 0.5  # so that a count of seconds skips none
_BAR_WIDTH = 30


class ProgressUpdate(NamedTuple):
    """How far a stage is, such as "import" or "level 3". `total` is None where it is not known."""

    stage: str
    done: float
    total: float | None


Watcher = bool | Callable[[ProgressUpdate], object] | None


@contextmanager
def showing(watcher: Watcher) -> Iterator[Progress]:
    """What the keyword `progress` asks for."""
    if callable(watcher):
        progress: Progress = _Calls(watcher)
    else:
        progress = display() if switch("progress", watcher, False) else Progress()
    try:
        yield progress
    finally:
        progress.end()


def display() -> Progress:
    """Bars in a terminal or a notebook, and plain lines elsewhere."""
    if "ipykernel" in sys.modules:
        return _NotebookBars()
    return _TerminalBars() if sys.stderr.isatty() else Lines()


class _Calls(Progress):
    def __init__(self, function: Callable[[ProgressUpdate], object]) -> None:
        self._function = function

    def start(self, title: str, total: float | None = None) -> None:
        self._update = ProgressUpdate(title, 0, total)
        self._function(self._update)

    def advance(self, amount: float) -> None:
        stage, done, total = self._update
        done = done + amount if total is None else min(done + amount, total)
        self._update = ProgressUpdate(stage, done, total)
        self._function(self._update)

    def searched(self, steps: int) -> None:
        self.advance(0)


class Lines(Progress):
    """A line for each outcome, and a sign of life every few seconds.

    A thread of its own gives those signs, so they also come while the work reports nothing.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._ended: threading.Event | None = None  # which ends the heartbeat

    def start(self, title: str, total: float | None = None) -> None:
        with self._lock:
            self._title, self._total, self._done, self._steps = title, total, 0.0, 0
            self._started = self._shown = self._advanced = time.monotonic()
            if self._ended is None:
                self._ended = threading.Event()
                threading.Thread(
                    target=self._beat, name="oofsg-progress", args=[self._ended], daemon=True
                ).start()

    def advance(self, amount: float) -> None:
        self._done += amount
        self._advanced = time.monotonic()
        self._show_if_due()

    def searched(self, steps: int) -> None:
        self._steps += steps
        self._show_if_due()

    def say(self, message: str) -> None:
        with self._lock:
            print(message, file=sys.stderr, flush=True)
            self._shown = time.monotonic()

    def level_done(self, level: Level) -> None:
        self.say(
            f"level {level.edges}: {level.frequent:,} frequent of "
            f"{plural(level.candidates, 'candidate')} ({level.seconds:.2f} s)"
        )

    def end(self) -> None:
        with self._lock:
            if self._ended is not None:
                self._ended.set()
                self._ended = None

    def _beat(self, ended: threading.Event) -> None:
        with suppress(OSError, ValueError):  # standard error may have been closed
            while not ended.wait(_SECONDS_BETWEEN_BEATS):
                self._show_if_due()

    def _show_if_due(self) -> None:
        with self._lock:
            if self._ended is not None and time.monotonic() - self._shown >= self._interval():
                self._shown = time.monotonic()
                self._show()

    def _interval(self) -> float:
        return _SECONDS_BETWEEN_LINES

    def _show(self) -> None:
        self.say(f"{self._title}: {self._how_far()}")

    def _share(self) -> float:
        return min(self._done / self._total, 1) if self._total else 0

    def _how_far(self) -> str:
        now, share = time.monotonic(), self._share()
        parts = [f"{share:.0%}"] if self._total else []
        if self._done and not self._total:
            parts.append(plural(int(self._done), "graph"))
        parts.append(f"{show_time(now - self._started)} so far")
        if 0 < share < 1:
            # Work that has stalled makes the guess grow, and a lower bound.
            stalled = now - self._advanced > _SECONDS_BETWEEN_LINES
            left = show_time((now - self._started) * (1 - share) / share)
            parts.append(f"{'probably over' if stalled else 'about'} {left} left")
        elif self._total and not share:
            parts.append("time left unknown")
        if self._steps:
            parts.append(f"{plural(self._steps, 'step')} searched in hard graphs")
        return ", ".join(parts)


class _NotebookBars(Lines):
    """A bar that redraws its line, which needs none of a notebook's widgets."""

    _drawn = 0  # letters on the line

    def say(self, message: str) -> None:
        with self._lock:
            self._erase()
            super().say(message)

    def end(self) -> None:
        super().end()
        self._erase()

    def _interval(self) -> float:
        return _SECONDS_BETWEEN_BARS

    def _show(self) -> None:
        filled = int(_BAR_WIDTH * self._share())
        line = f"{self._title} {'█' * filled:░<{_BAR_WIDTH}} {self._how_far()}"
        print(f"\r{line:<{self._drawn}}", end="", file=sys.stderr, flush=True)
        self._drawn = max(self._drawn, len(line))

    def _erase(self) -> None:
        if self._drawn:
            print(f"\r{'':<{self._drawn}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0


class _TerminalBars(Lines):
    """The same lines, above a bar for the stage under way."""

    _bar: "rich.progress.Progress | None" = None

    def start(self, title: str, total: float | None = None) -> None:
        from rich import console, progress

        with self._lock:
            super().start(title, total)
            if self._bar is None:
                self._bar = progress.Progress(
                    progress.TextColumn("{task.description}"),
                    progress.BarColumn(),
                    progress.TextColumn("{task.fields[how_far]}"),
                    console=console.Console(stderr=True, soft_wrap=True),
                    transient=True,
                    redirect_stdout=False,
                )
                self._bar.start()
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._task = self._bar.add_task(title, total=total, how_far=self._how_far())

    def end(self) -> None:
        super().end()
        if self._bar is not None:
            self._bar.stop()
            self._bar = None

    def _interval(self) -> float:
        return _SECONDS_BETWEEN_BARS

    def _show(self) -> None:
        if self._bar is not None:
            self._bar.update(self._task, completed=self._done, how_far=self._how_far())
