"""`Clock` tells running work when a checkpoint is due, and stops the work at the user's limits.

It interrupts nothing by itself: the work must call `check` regularly.
"""

import time
from collections.abc import Callable
from numbers import Integral

from oofsg.base.errors import Stopped, TooManyPatterns, UsageError
from oofsg.base.units import parse_time, plural

# A commit takes up to some tens of milliseconds, so at this pace saving costs under 1% of a run.
CHECKPOINT_SECONDS = 4.0


class Clock:
    """Keeps the limits on time and on patterns, and the pace of checkpoints."""

    def __init__(
        self, time_limit: float | str | None = None, max_patterns: int | None = None
    ) -> None:
        if max_patterns is not None and (
            not isinstance(max_patterns, Integral) or int(max_patterns) < 0
        ):
            raise UsageError(f"--max-patterns takes a whole number from 0, not {max_patterns!r}.")
        self.max_patterns = max_patterns
        self.guard: Callable[[], None] = lambda: None  # It may stop the work for lack of memory.
        self._saved = time.monotonic()
        self._deadline = None if time_limit is None else self._saved + parse_time(time_limit)

    @property
    def has_limits(self) -> bool:
        return self._deadline is not None or self.max_patterns is not None

    def check(self) -> None:
        if self._deadline is not None and time.monotonic() >= self._deadline:
            raise Stopped("Stopped at the time limit.")
        self.guard()

    def check_patterns(self, count: Callable[[], int]) -> None:
        if self.max_patterns is not None and (found := count()) > self.max_patterns:
            raise TooManyPatterns(
                f"Stopped: {plural(found, 'pattern')} found so far, "
                f"which is more than --max-patterns {self.max_patterns}."
            )

    def checkpoint_due(self) -> bool:
        return time.monotonic() - self._saved >= CHECKPOINT_SECONDS

    def saved(self) -> None:
        self._saved = time.monotonic()
