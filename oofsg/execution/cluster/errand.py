"""Runs an errand, which is a call that is tied to no shard, on any worker of a Dask cluster.

If the call fails there, it is repeated in this process, so it must be safe to repeat.
"""

import pickle
from collections.abc import Callable, Container
from contextlib import suppress
from typing import Any, Generic, TypeVar

from oofsg.base.errors import Error
from oofsg.base.version import VERSION
from oofsg.execution.cluster.link import Reply, submit

Result = TypeVar("Result")


class Errand(Generic[Result]):
    """Dask moves it if its worker goes. After any other failure it is carried out here."""

    def __init__(
        self,
        client: Any,
        call: Callable[[], Result],
        waiting: Callable[[], None],
        preferred: list[str],
        present: Container[str],
    ) -> None:
        """If any workers are `preferred`, it goes to no other, and is done here once none of them
        is `present`. Dask would let an idle worker steal it from a mere preference, even a frozen
        one."""
        placing = {"workers": preferred} if preferred else {}
        self._preferred, self._present = preferred, present
        self._call = call
        self._waiting = waiting
        self._reply: Reply | None = None
        with suppress(Exception):  # as when the scheduler is away
            future = submit(client, "read", _carry_out, VERSION, pickle.dumps(call), **placing)
            self._reply = Reply(future, client)

    def done(self) -> bool:
        return self._reply is None or self._reply.is_over() or self._is_stranded()

    def result(self) -> Result:
        while self._reply is not None:
            try:
                result: Result = pickle.loads(self._reply.result(timeout=0.1))
                return result
            except TimeoutError:
                pass
            except Exception:
                break
            self._waiting()
            if self._is_stranded():
                break
        return self._call()

    def _is_stranded(self) -> bool:
        return bool(self._preferred) and not any(at in self._present for at in self._preferred)


def _carry_out(version: str, call: bytes) -> bytes:
    if version != VERSION:
        raise Error("this worker has another version of oofsg")
    return pickle.dumps(pickle.loads(call)())
