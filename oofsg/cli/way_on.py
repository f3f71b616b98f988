"""Builds the commands that oofsg suggests for resuming stopped work, or exporting a large result.

A command for resuming repeats the user's flags, but changes or drops the limit that stopped the
work.
"""

import shlex
import sys
from collections.abc import Mapping
from typing import Any

from oofsg.api import interrupted
from oofsg.api.open_store import OpenStore
from oofsg.base.errors import (
    BudgetReached,
    DiskNearlyFull,
    TooLittleMemoryError,
    TooManyOccurrences,
    TooManyPatterns,
)
from oofsg.base.options import flag_of
from oofsg.base.units import show_size
from oofsg.cli import terminal
from oofsg.results.stored_run import StoredRun

_REPEATED = "to", "threads", "memory", "disk", "max_patterns", "cluster"


def note(
    store: OpenStore, flags: Mapping[str, Any], error: BaseException, *, temporary: bool
) -> str:
    changed: dict[str, object] = {"time_limit": None}
    if isinstance(error, TooLittleMemoryError):
        changed["memory"] = error.enough
    elif isinstance(error, MemoryError):
        changed["memory"] = show_size(max(store.budget.memory // 2, 100 * 10**6))
    elif isinstance(error, TooManyOccurrences | BudgetReached):
        changed["memory"] = show_size(2 * store.budget.memory)
    elif isinstance(error, TooManyPatterns):
        changed["max_patterns"] = None
    elif isinstance(error, DiskNearlyFull):
        changed["disk"] = 0  # all that is freed goes to the patterns
    words = interrupted.resume_command(store)
    if words is None:
        again = ["oofsg", *_without(sys.argv[1:], changed), *["--store", store.path] * temporary]
        return f"To go on, give the same input again: {shlex.join(again + _words(changed))}"
    output = flags.get("output", "-")
    words += ["-o", output] * (output != "-")
    words += _words({name: flags.get(name) for name in _REPEATED} | changed)
    return "To go on: " + shlex.join(words + ["--where"] * flags.get("where", False))


def to_export(run: StoredRun, flags: Mapping[str, Any], was_temporary: bool) -> str:
    """For a result that was too large for the terminal."""
    words = ["oofsg", "export", "--store", run.store_path, "--run", str(run.id)]
    words += _words({name: flags[name] for name in ("to", "memory")}) + ["--where"] * flags["where"]
    kept = "The run is kept in a store that is yours to delete. " * was_temporary
    return f"{terminal.CUT}\n{kept}To get it all now: {shlex.join(words)} -o patterns.txt"


def _words(flags: Mapping[str, object]) -> list[str]:
    given = ((name, value) for name, value in flags.items() if value is not None)
    return [word for name, value in given for word in (flag_of(name), str(value))]


def _without(words: list[str], names: Mapping[str, object]) -> list[str]:
    """The words, less these flags and their values."""
    flags, remaining, kept = set(map(flag_of, names)), iter(words), []
    for word in remaining:
        if word in flags:
            next(remaining, None)
        elif word.partition("=")[0] not in flags:
            kept.append(word)
    return kept
