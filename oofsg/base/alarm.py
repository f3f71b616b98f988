"""Enforces a time limit by a signal, on work that checks no clock, such as a blocked read."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Overdue(KeyboardInterrupt):
    """A time limit, striking anywhere. Unlike after `Stopped`, the state is not fit to save."""


@contextmanager
def alarm_at(deadline: float) -> Iterator[None]:
    """Raise `Overdue` in the block once `time.monotonic()` passes the deadline.

    Only the main thread gets signals, so in any other this does nothing. A timer that the program
    had set goes on afterwards.
    """
    handler = signal.getsignal(signal.SIGALRM)
    if threading.current_thread() is not threading.main_thread() or handler is None:
        yield
        return

    def strike(*_: object) -> None:
        raise Overdue

    started = time.monotonic()
    delay, interval = signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, strike)
    try:
        signal.setitimer(signal.ITIMER_REAL, min(max(deadline - started, 1e-3), 1e8))
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if delay:
            left = max(started + delay - time.monotonic(), 1e-3)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
