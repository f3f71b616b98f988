"""Mines at one falling support after another, until the time of a preview is up.

A `Ladder` is one such series of runs. It extrapolates the number of patterns and the time for the
next supports from the last two runs that finished.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

_NOISE_SECONDS = 0.1  # a shorter run's time is mostly that of its commits
_STEPS_AHEAD = 2  # growth speeds up as the support falls, so a trend is soon worthless


class Figure(NamedTuple):
    value: float
    kind: Literal["exact", "estimate", "at least"]


class Trial(NamedTuple):
    """How a run ended that had a limited time."""

    patterns: int  # If it did not finish, it has at least so many.
    finished: bool


class Ladder:
    """The runs of one question at each of `supports`, which fall.

    `mine` takes a support and the seconds that it may use, and starts or resumes that run.
    """

    def __init__(self, mine: Callable[[int, float], Trial], supports: Sequence[int]) -> None:
        self._mine = mine
        self._supports = supports
        self.finished: list[tuple[int, float]] = []  # the patterns and seconds at each support
        self.stops = 0  # how often its time ran out
        self.spent = 0.0
        self._seconds = 0.0  # at the support under way
        self._found = 0  # there, so far

    @property
    def at_the_bottom(self) -> bool:
        return len(self.finished) == len(self._supports)

    def step(self, seconds: float) -> None:
        """Start or resume the next run, for at most this long."""
        support, started = self._supports[len(self.finished)], time.monotonic()
        trial = self._mine(support, seconds)
        self.spent += (taken := time.monotonic() - started)
        self._seconds += taken
        if trial.finished:
            self.finished.append((trial.patterns, self._seconds))
            self._seconds, self._found = 0.0, 0
        else:
            self.stops += 1
            self._found = trial.patterns

    def figures(self, step: int) -> tuple[Figure, Figure]:
        """The patterns and the seconds at one of the supports."""
        done = len(self.finished)
        if step < done:
            return Figure(self.finished[step][0], "exact"), Figure(self.finished[step][1], "exact")
        patterns, seconds = self.finished[-1] if done else (0, 0.0)
        fewest, shortest = max(patterns, self._found), max(seconds, self._seconds)
        if done >= 2 and self.finished[-2][0] and step < done + _STEPS_AHEAD:
            # The trend is believed only if the run that was stopped has not outgrown it.
            likely, long = self._trend(done)
            if likely >= fewest and long >= shortest:
                likely, long = self._trend(step)
                return Figure(likely, "estimate"), Figure(long, "estimate")
        return Figure(fewest, "at least"), Figure(shortest, "at least")

    def _trend(self, step: int) -> tuple[float, float]:
        """The patterns and seconds there, if each follows a power of the support."""
        last = len(self.finished) - 1
        before, after = self._supports[last - 1], self._supports[last]
        steps = math.log(after / self._supports[step], before / after)
        (fewer, shorter), (patterns, seconds) = self.finished[-2:]
        slower = max(patterns / fewer, seconds / max(shorter, _NOISE_SECONDS))
        return patterns * math.pow(patterns / fewer, steps), seconds * math.pow(slower, steps)


def climb(ladders: Sequence[Ladder], deadline: float) -> None:
    """Share the time out, so that a run that explodes leaves some for the other ladder."""
    while (left := deadline - time.monotonic()) > 0.01:
        going = [ladder for ladder in ladders if not ladder.at_the_bottom]
        if not going:
            return
        ladder, *others = sorted(going, key=lambda each: (each.stops, each.spent))
        shared = any(not other.stops for other in others)
        ladder.step(left / 2 if shared else left)
