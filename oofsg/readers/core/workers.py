"""A pool of worker processes for parsers that hold the GIL, as RDKit does."""

import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar, cast

from oofsg.base.child_process import Child, ChildDied, answer_requests
from oofsg.base.errors import Error

Task = TypeVar("Task")
Result = TypeVar("Result")

_PR_SET_PDEATHSIG = 1


class ParserPool:
    """Up to `count` processes, each started when there is first a call for it."""

    def __init__(self, count: int) -> None:
        # Each thread has a worker of its own, so that a slow call holds up no other.
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="oofsg-parser")
        self._workers: dict[int, Child] = {}
        self._starting = threading.Lock()
        self._closed = False

    def submit(
        self, function: Callable[[Task], Result], task: Task, lost: Callable[[Error], Error]
    ) -> Future[Result]:
        """Call a module's function in a worker. `lost` words the error if the worker dies."""

        def call() -> Result:
            try:
                worker = self._own_worker()
                worker.ask(function, task)
                return cast(Result, worker.answer())
            except ChildDied as error:
                raise lost(error) from None

        return self._threads.submit(call)

    def close(self) -> None:
        """End the workers at once, whatever they are doing."""
        with self._starting:
            self._closed = True
        for worker in self._workers.values():
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()

    def _own_worker(self) -> Child:
        with self._starting:
            if self._closed:
                raise ChildDied("was stopped")
            if (thread := threading.get_ident()) not in self._workers:
                try:
                    self._workers[thread] = Child(__name__, "serve")
                except OSError as error:
                    raise ChildDied(f"could not start ({error.strerror})") from None
            return self._workers[thread]


def serve() -> None:
    """A worker's process."""
    if sys.platform == "linux":
        import ctypes

        # Die with the parent even in the middle of a long call.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    answer_requests(lambda function, task: function(task))
