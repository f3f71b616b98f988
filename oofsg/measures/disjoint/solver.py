"""Runs the HiGHS solver on tangles, which are groups of occurrences linked by overlaps.

HiGHS can go for long without checking a time limit, and its memory cannot be limited. So it runs in
a child process, which can be killed at any moment, and which exits when it grows too large.
"""

import os
import queue
import sys
import threading
import time
import weakref
from typing import Any

from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.child_process import Child, ChildDied, answer_requests
from oofsg.base.errors import Error

AMPLE_BYTES = 250 * 10**6  # for one process; with less to each, fewer run at once
_TOO_LARGE = 77  # an exit status
_LOOK_SECONDS = 0.02  # at the stop flag and at the memory, which grows by a few MB meanwhile


class Solver:
    """Its process starts with the first tangle, and goes with this object."""

    def __init__(self) -> None:
        self._child: Child | None = None

    def solve(self, memory: int, stop: _kernel.StopFlag, *tangle: bytes | int) -> int:
        """`tangle` is what `largest_packing` takes."""
        child, self._child = self._child or self._start(), None
        try:
            child.ask(memory, *tangle)
            while not stop.raised and not child.has_answered(_LOOK_SECONDS):
                pass
            if stop.raised:
                raise _kernel.Halted
            answer = child.answer()
            if isinstance(answer, int):
                self._child = child  # Only one that has answered well serves again.
                return answer
        except ChildDied as death:
            if death.status == _TOO_LARGE:
                raise _kernel.TooManyOccurrences from None
            answer = f"its process {death}"
        finally:
            if self._child is None:
                child.close()
        raise Error(f"The solver failed: {answer}. --approximate needs none.")

    def _start(self) -> Child:
        child = Child(__name__, "serve")
        weakref.finalize(self, child.close)
        return child


class Solvers:
    """As many as the memory has room for. Threads take turns at them."""

    def __init__(self, memory: int, threads: int) -> None:
        count = max(1, min(threads, memory // AMPLE_BYTES))
        self._memory = memory // count
        self._idle: queue.LifoQueue[Solver] = queue.LifoQueue()
        for _ in range(count):
            self._idle.put(Solver())

    def solve(self, stop: _kernel.StopFlag, *tangle: bytes | int) -> int:
        solver = self._idle.get()
        try:
            return solver.solve(self._memory, stop, *tangle)
        finally:
            self._idle.put(solver)


def serve() -> None:
    """The solver's process."""
    memory, parent = sys.maxsize, os.getppid()

    def watch() -> None:
        while os.getppid() == parent and machine.resident() <= memory:
            time.sleep(_LOOK_SECONDS)
        os._exit(_TOO_LARGE)

    def solve(allowed: int, *tangle: Any) -> int | str:
        """A failure comes back as text, since its class might load SciPy into the miner."""
        nonlocal memory
        try:
            from oofsg.measures.disjoint.packing_program import largest_packing

            memory = allowed
            return int(largest_packing(*tangle))
        except MemoryError:
            os._exit(_TOO_LARGE)
        except Exception as error:
            return f"{type(error).__name__}: {error}"

    threading.Thread(target=watch, daemon=True).start()
    answer_requests(solve)
