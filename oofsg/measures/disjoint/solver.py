"""Settles tangles of overlapping occurrences as integer programs, with HiGHS.

HiGHS looks at no clock for long stretches and takes what memory it likes. So it runs in a process
of its own, which can be ended at any moment, and which ends itself when it grows too large.
"""

import contextlib
import os
import pickle
import queue
import select
import subprocess
import sys
import threading
import time
import weakref

from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.errors import Error

AMPLE_BYTES = 250 * 10**6  # for one process; with less to each, fewer run at once
_TOO_LARGE = 77  # an exit status
_LOOK_SECONDS = 0.02  # at the stop flag and at the memory, which grows by a few MB meanwhile


class Solver:
    """Its process starts with the first tangle, and goes with this object."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def solve(self, memory: int, stop: _kernel.StopFlag, *tangle: bytes | int) -> int:
        """`tangle` is what `largest_packing` takes."""
        process = self._process = self._process or self._start()
        assert process.stdin is not None and process.stdout is not None
        with contextlib.suppress(BrokenPipeError):
            pickle.dump((memory, *tangle), process.stdin)
            process.stdin.flush()
        while not stop.raised and not select.select([process.stdout], [], [], _LOOK_SECONDS)[0]:
            pass
        answer = b"" if stop.raised else process.stdout.readline()
        if answer.strip().isdigit():
            return int(answer)
        self._process = None
        if stop.raised:
            _end(process, os.getpid())
            raise _kernel.Halted
        status = process.wait()
        _end(process, os.getpid())
        if status == _TOO_LARGE:
            raise _kernel.TooManyOccurrences
        raise Error(
            f"The solver failed: {answer.decode(errors='replace').strip() or f'status {status}'}. "
            "--approximate needs none."
        )

    def _start(self) -> "subprocess.Popen[bytes]":
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the miner to handle
        )
        weakref.finalize(self, _end, process, os.getpid())
        return process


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


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        with contextlib.suppress(BrokenPipeError), process:
            pass


def serve() -> None:
    """The solver's process."""
    memory, parent = sys.maxsize, os.getppid()

    def watch() -> None:
        while os.getppid() == parent and machine.resident() <= memory:
            time.sleep(_LOOK_SECONDS)
        os._exit(_TOO_LARGE)

    threading.Thread(target=watch, daemon=True).start()
    try:
        from oofsg.measures.disjoint.packing_program import largest_packing

        while True:
            memory, *tangle = pickle.load(sys.stdin.buffer)
            print(largest_packing(*tangle), flush=True)
    except MemoryError:
        os._exit(_TOO_LARGE)
    except Exception as error:
        print(f"{type(error).__name__}: {error}", flush=True)
