"""`Progress` is the interface to which imports and runs report how far they are.

The base class ignores every event, and so serves for quiet work. `display.py` has the subclasses.
"""

from dataclasses import dataclass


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

    def searched(self, steps: int) -> None:
        """A search in one hard graph took more steps, though the stage is no nearer its end."""

    def say(self, message: str) -> None:
        """A stage has an outcome."""

    def end(self) -> None:
        """No stage is under way."""

    def level_done(self, level: Level) -> None:
        """A level is safe in the store."""
