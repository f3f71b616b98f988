"""The errors and the warning that users meet."""

import importlib
from types import ModuleType

from oofsg_storage.errors import Error, StoreError

__all__ = ["Error", "InputError", "InputWarning", "Stopped", "StoreError", "UsageError", "need"]

IN_PYTHON = "In Python, "
"""The start of a note on an error that is for programs, and that the commands leave out."""


class InputError(Error):
    """An input cannot be read. The message names the place, the cause and the way out."""


class UsageError(Error, ValueError):
    """An option has a bad value, or options contradict each other."""


class TooLittleMemoryError(UsageError):
    """The memory budget was refused. `enough` is one that would do, such as "200MB"."""

    def __init__(self, message: str, enough: str = "") -> None:
        super().__init__(message)
        self.enough = enough


class Stopped(Error):
    """The limit on time, patterns or memory was reached, or the disk is nearly full.

    The work so far is saved in the store at `path`.
    """

    def __init__(self, message: str, path: str = "") -> None:
        super().__init__(message)
        self.path = path


class TooManyPatterns(Stopped):
    """--max-patterns was passed."""


class TooManyOccurrences(Stopped):
    """One pattern's support cannot be settled within the memory budget."""


class BudgetReached(Stopped):
    """The process has come to hold all of its memory budget."""


class DiskNearlyFull(Stopped):
    """There was no room to save, so the store is as it was at the last checkpoint."""


class InputWarning(UserWarning):
    """The input was read, but something in it deserves a look."""


def need(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Error(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. "
            f'In the oofsg folder, run: pip install ".[{extra}]"'
        ) from error
