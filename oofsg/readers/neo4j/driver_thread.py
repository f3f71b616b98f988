"""Runs the calls of the Neo4j driver on a thread of their own.

Any such call blocks for as long as the server is silent. With the call on another thread, the
caller can still stop at a time limit or an interrupt.
"""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

Result = TypeVar("Result")

_LOOK_SECONDS = 0.1  # at the time limit
_CLOSING_SECONDS = 0.5  # a server that answers at all takes a few milliseconds over a farewell


class DriverThread:
    """Carries out calls in turn. Its caller can stop waiting, and the process can exit without it.

    `while_waiting` may raise an exception to give up.
    """

    def __init__(self, while_waiting: Callable[[], None] | None) -> None:
        self.is_closed = False
        self._while_waiting = while_waiting
        self._calls = queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]()
        threading.Thread(target=self._serve, name="oofsg-neo4j", daemon=True).start()

    def start(self, work: Callable[[], Result]) -> Future[Result]:
        future = Future[Result]()
        self._calls.put((work, future))
        return future

    def call(self, work: Callable[[], Result]) -> Result:
        future = self.start(work)
        while not wait([future], _LOOK_SECONDS).done:
            if self._while_waiting:
                self._while_waiting()
        return future.result()

    def close(self, farewell: Callable[[], None], hang_up: Callable[[], None]) -> None:
        """If `farewell` does not get through, `hang_up` must wake the call that is blocked."""
        self.is_closed = True
        last = self.start(farewell)
        self._calls.put(None)
        try:
            wait([last], _CLOSING_SECONDS)
        finally:
            if not last.done():
                other = DriverThread(None)  # since even hanging up writes to the socket
                other.start(hang_up)
                other._calls.put(None)

    def _serve(self) -> None:
        for work, future in iter(self._calls.get, None):
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)
