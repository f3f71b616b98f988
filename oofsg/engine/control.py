"""Time: when to save, when to stop, and telling the user how far the work is."""

import time
from dataclasses import dataclass

from oofsg._errors import Stopped
from oofsg._units import parse_time

CHECKPOINT_SECONDS = 4.0


@dataclass(frozen=True)
class Level:
    """How the search for the patterns with one number of edges went."""

    edges: int
    candidates: int
    instances: int
    frequent: int
    patterns: int  # of the frequent, those that the run reports
    seconds: float
    disk: int  # bytes of instance blocks written


class Progress:
    """Hears how the work goes. This one says nothing."""

    def start(self, title: str, total: float | None = None) -> None:
        """A stage begins."""

    def advance(self, amount: float) -> None:
        """Some of the stage is done."""

    def say(self, message: str) -> None:
        """A stage has an outcome."""

    def end(self) -> None:
        """No stage is under way."""

    def level_done(self, level: Level) -> None:
        """A level is safe in the store."""


class Clock:
    """Keeps the time limit and the pace of checkpoints."""

    def __init__(self, time_limit: float | str | None = None) -> None:
        self._saved = time.monotonic()
        self._deadline = None if time_limit is None else self._saved + parse_time(time_limit)

    def check(self) -> None:
        if self._deadline is not None and time.monotonic() >= self._deadline:
            raise Stopped("Stopped at the time limit.")

    def checkpoint_due(self) -> bool:
        return time.monotonic() - self._saved >= CHECKPOINT_SECONDS

    def saved(self) -> None:
        self._saved = time.monotonic()
