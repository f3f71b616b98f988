"""Shortens the start of a command by tuning the garbage collector and the allocator.

These settings affect the whole process, so only the commands use them, and never the library.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from oofsg import _kernel


@contextmanager
def loading_quickly() -> Iterator[None]:
    """ZODB's imports make many classes and no garbage, so the collector need never look at them."""
    _kernel.keep_freed_memory()  # until a small budget says otherwise
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
