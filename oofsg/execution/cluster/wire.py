"""Pickles tasks and results for the journey between the coordinator and a worker.

Many tasks share a tiling or a plan, so each of those is sent once and then named by a token.
"""

import io
import pickle
from collections.abc import Callable
from typing import Any

from oofsg import _kernel
from oofsg.engine.tiling import Tiling
from oofsg.execution.batches import TaskBatch

Shared = Tiling | _kernel.Plan


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, token_of: Callable[[Shared], int] | None) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._token_of = token_of

    def persistent_id(self, item: object) -> int | None:
        return self._token_of(item) if self._token_of and isinstance(item, Shared) else None

    def reducer_override(self, item: object) -> Any:
        if isinstance(item, _kernel.Tally):
            return _kernel.Tally, (item.save(),)
        if isinstance(item, TaskBatch):  # its many parts need not each pass through these methods
            return _batch, (type(item), item.task, pickle.dumps(item.parts))
        return NotImplemented


def _batch(kind: Callable[..., object], task: object, parts: bytes) -> object:
    return kind(task, pickle.loads(parts))


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, shared: Callable[[int], Shared] | None) -> None:
        super().__init__(io.BytesIO(data))
        self._shared = shared

    def persistent_load(self, token: int) -> Shared:
        assert self._shared is not None
        return self._shared(token)


def encode(item: object, token_of: Callable[[Shared], int] | None = None) -> bytes:
    file = io.BytesIO()
    _Pickler(file, token_of).dump(item)
    return file.getvalue()


def decode(data: bytes, shared: Callable[[int], Shared] | None = None) -> Any:
    return _Unpickler(data, shared).load()
