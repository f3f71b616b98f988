"""An exact, resumable frequent subgraph miner that works in bounded memory.

The names in `__all__` and the module `oofsg.sklearn` are the public API. Every other module is
private, and may change in any release.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

if sys.platform == "win32":  # before any import that would fail less clearly
    raise ImportError(
        "oofsg does not run on Windows itself. Install it in WSL, the Windows Subsystem for Linux: "
        "run `wsl --install`, and then pip inside it."
    )

from oofsg.base.errors import Error, InputError, InputWarning, Stopped, StoreError, UsageError
from oofsg.base.version import VERSION

if TYPE_CHECKING:
    from oofsg.api.compressing import compress
    from oofsg.api.core import core
    from oofsg.api.explaining import explain
    from oofsg.api.finding import find
    from oofsg.api.mining import mine
    from oofsg.api.motifs import motifs
    from oofsg.api.pattern import Pattern
    from oofsg.api.previewing import preview
    from oofsg.api.reading import read
    from oofsg.api.run import Run
    from oofsg.api.store import Store
    from oofsg.dbfsg.comparison import compare
    from oofsg.progress.display import ProgressUpdate
    from oofsg.synthetic.generating import generate

__version__ = VERSION

__all__ = [
    "Error",
    "InputError",
    "InputWarning",
    "Pattern",
    "ProgressUpdate",
    "Run",
    "Stopped",
    "Store",
    "StoreError",
    "UsageError",
    "compare",
    "compress",
    "core",
    "explain",
    "find",
    "generate",
    "mine",
    "motifs",
    "preview",
    "read",
]

# Loaded on first use, so that `oofsg --help` does not wait for the database.
_MODULES = {
    "Pattern": "api.pattern",
    "ProgressUpdate": "progress.display",
    "Run": "api.run",
    "Store": "api.store",
    "compare": "dbfsg.comparison",
    "compress": "api.compressing",
    "core": "api.core",
    "explain": "api.explaining",
    "find": "api.finding",
    "generate": "synthetic.generating",
    "mine": "api.mining",
    "motifs": "api.motifs",
    "preview": "api.previewing",
    "read": "api.reading",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'oofsg' has no attribute {name!r}")
    return getattr(importlib.import_module(f"oofsg.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
