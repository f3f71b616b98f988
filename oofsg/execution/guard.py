"""Stops work whose measured memory has passed the budget.

`Budget` plans by estimates. This guard is the fallback for when an estimate proves too low.
"""

import gc
import threading
import time

from oofsg.base import machine
from oofsg.base.errors import BudgetReached
from oofsg.base.units import show_size
from oofsg.execution.budget import Budget

_SECONDS_BETWEEN_LOOKS = 0.05  # a look reads a file of the system


class MemoryGuard:
    """The system tells only what the whole process holds. So while the program runs code of its
    own, in other threads or to supply graphs, growth may not be ours. Then the guard waits until
    the machine is short of memory too."""

    def __init__(
        self, budget: Budget, *, calls_the_program: bool = False, ceiling: int | None = None
    ) -> None:
        """Memory also counts as short once the whole process holds more than `ceiling` bytes."""
        self._budget = budget
        self._ceiling = ceiling
        self._has_company = calls_the_program
        self._looked = time.monotonic()

    def check(self) -> None:
        if time.monotonic() - self._looked < _SECONDS_BETWEEN_LOOKS:
            return
        self._looked, budget = time.monotonic(), self._budget
        # What another thread has allocated may outlast it.
        self._has_company = self._has_company or _has_other_threads()
        if budget.held() <= budget.memory:
            return
        if self._has_company and not self._is_memory_short():
            return
        gc.collect()
        if budget.free() < 0:
            raise BudgetReached(
                f"Stopped at the memory budget: the work needs more than "
                f"{show_size(budget.memory)}. Give it a larger --memory, or fewer --threads."
            )

    def _is_memory_short(self) -> bool:
        if self._ceiling is not None and machine.resident() > self._ceiling:
            return True
        return machine.free_memory() <= self._budget.memory // 4


def _has_other_threads() -> bool:
    own = threading.current_thread()
    return any(
        each is not own and not each.name.startswith("oofsg") for each in threading.enumerate()
    )
