"""An exact, resumable frequent subgraph miner that works in bounded memory.

The names in `__all__` and the module `oofsg.sklearn` are the public API. All else is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from oofsg._errors import Error, InputError, InputWarning, Stopped, StoreError, UsageError

if TYPE_CHECKING:
    from oofsg._mining import mine
    from oofsg._pattern import Pattern
    from oofsg._reading import read
    from oofsg._run import Run
    from oofsg._store import Store
    from oofsg.dbfsg.comparison import compare
    from oofsg.synthetic import generate

__version__ = "1.0.0"

__all__ = [
    "Error",
    "InputError",
    "InputWarning",
    "Pattern",
    "Run",
    "Stopped",
    "Store",
    "StoreError",
    "UsageError",
    "compare",
    "generate",
    "mine",
    "read",
]

# Loaded on first use, so that `oofsg --help` does not wait for the database.
_HOMES = {
    "Pattern": "_pattern",
    "Run": "_run",
    "Store": "_store",
    "compare": "dbfsg.comparison",
    "generate": "synthetic",
    "mine": "_mining",
    "read": "_reading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'oofsg' has no attribute {name!r}")
    return getattr(importlib.import_module(f"oofsg.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
