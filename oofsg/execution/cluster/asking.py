"""Calls a Dask scheduler or its workers without blocking, so that the time limit still holds.

Dask's own calls wait for ever on a process that has stalled.
"""

import asyncio
import threading
import time
from collections.abc import Awaitable, Callable, Collection
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import distributed

from oofsg.execution.clock import Clock

Answer = TypeVar("Answer")

_GRACE_SECONDS = 0.5  # before the time limit counts, so that even a very short one gains ground


def ask(client: Any, question: Callable[[], Awaitable[Answer]]) -> Future[Answer]:
    """`question` is called in the client's event loop, where its methods do not block."""

    async def answer() -> Answer:
        try:
            return await question()
        except TimeoutError as error:  # It would pass for the end of one wait for this answer.
            raise ConnectionError(str(error)) from error

    return asyncio.run_coroutine_threadsafe(answer(), client.loop.asyncio_loop)


def wait_for(answers: Collection[Future[Any]], seconds: float, clock: Clock) -> bool:
    """Whether all of them came in time."""
    started = time.monotonic()
    while wait(answers, 0.1).not_done:
        waited = time.monotonic() - started
        if waited >= _GRACE_SECONDS:
            clock.check()
        if waited >= seconds:
            return False
    return True


def new_client(address: str, seconds: float, clock: Clock) -> Any:
    """Dask's timeout does not cover a scheduler that accepts the connection and says nothing."""
    made = Future[Any]()

    def connect() -> None:
        try:
            made.set_result(distributed.Client(address, timeout=seconds, set_as_default=False))
        except Exception as error:
            made.set_exception(error)

    threading.Thread(target=connect, name="oofsg-connect", daemon=True).start()
    try:
        if not wait_for([made], seconds + 1, clock):  # Dask's own error goes first.
            raise TimeoutError(f"it gave no answer in {seconds} seconds")
    except BaseException:
        made.add_done_callback(lambda late: late.exception() or late.result().close())
        raise
    return made.result()


def greeting() -> Callable[[str], tuple[str, bool]]:
    """A function that tells a process's version of oofsg, and whether it can read a file."""

    def greet(mark: str) -> tuple[str, bool]:
        """Local, so that it travels whole to a process that lacks oofsg."""
        import importlib
        import os

        try:
            version = f"oofsg {importlib.import_module('oofsg').__version__}"
        except ImportError:
            version = "no oofsg"
        return version, os.access(mark, os.R_OK)

    return greet
