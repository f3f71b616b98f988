"""Runs one of our functions in a process of its own, which can be ended at any moment.

`multiprocessing` does not serve here: forked children would inherit the store's lock, and spawned
ones run the user's script again unless it has a `__main__` guard. A child is a fresh interpreter
that imports only its function's module, and takes pickled requests through a pipe.
"""

import os
import pickle
import select
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from oofsg.base.errors import Error


class ChildDied(Error):
    """A child ended without an answer. The message says how, as the end of a sentence."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Child:
    """Calls `module.function(*descriptors)` in a new process, which inherits those descriptors."""

    def __init__(
        self,
        module: str,
        function: str,
        descriptors: Sequence[int] = (),
        environment: Mapping[str, str] | None = None,
    ) -> None:
        program = f"from {module} import {function}; {function}(*{list(descriptors)})"
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        own = {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1", **(environment or {})}
        self._owner = os.getpid()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | own,
            pass_fds=descriptors,
            start_new_session=True,  # Ctrl-C reaches the parent alone, which ends its children.
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout
        self.pid = self._process.pid

    def ask(self, *request: object) -> None:
        """Send a request to a child that runs `answer_requests`. `answer` tells if it has died."""
        with suppress(OSError):
            pickle.dump(request, self._requests)
            self._requests.flush()

    def has_answered(self, seconds: float) -> bool:
        """Wait so long for an answer, or for the child's death."""
        waiting = select.poll()  # Unlike `select.select`, it takes descriptors above 1,023.
        waiting.register(self._answers, select.POLLIN)
        return bool(waiting.poll(1000 * seconds))

    def answer(self) -> Any:
        """What the child's function returned. What it raised is raised here."""
        try:
            result = pickle.load(self._answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise self.death() from None
        if isinstance(result, Exception):
            raise result
        return result

    def death(self) -> ChildDied:
        """How a child ended that has stopped talking."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)  # An interpreter closes its files a moment before it exits.
        self.kill()
        status = self._process.wait()
        cause = f"was ended by signal {-status}" if status < 0 else f"exited with {status}"
        return ChildDied(cause, status)

    def kill(self) -> None:
        """Any thread may call this. One that waits for an answer then gets `ChildDied`."""
        self._process.kill()

    def close(self) -> None:
        """End the child, and close its pipes. In a fork of its owner, this does nothing."""
        if os.getpid() == self._owner:
            self.kill()
            with suppress(OSError), self._process:
                pass
            self._process.wait()


def answer_requests(function: Callable[..., object]) -> None:
    """In the child: answer until the parent closes the pipe, as its death does."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            result = function(*request)
        except Exception as error:
            result = error
        pickle.dump(result, answers)
        answers.flush()
