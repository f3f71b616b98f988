"""Refuses an output or a store whose path would overwrite an input, or lie in an input folder.

An output inside the store is refused too.
"""

import os
from collections.abc import Iterable

from oofsg.base.errors import UsageError
from oofsg.base.units import parse_path


def check_apart(output: object, *, store: str | None, inputs: Iterable[object] = ()) -> None:
    """Refuse to overwrite an input or a store, or to write where the next run would read."""
    target = parse_path(output)
    written = [("store", store)] if store else []
    if target != "-" and "://" not in target:
        written.append(("output", target))
        if store and _within(target, store) is not None:
            raise UsageError(f"The output {target} lies in the store. Write it somewhere else.")
    for source in (os.fsdecode(each) for each in inputs if isinstance(each, str | os.PathLike)):
        for kind, path in written if os.path.isfile(source) or os.path.isdir(source) else ():
            parts = _within(path, source)
            if parts == []:
                raise UsageError(f"The {kind} {path} is also an input. Choose another name.")
            if parts and not any(part.startswith(".") for part in parts):  # readers skip those
                raise UsageError(
                    f"The {kind} {path} lies in the input {source}, where it would be read as "
                    "graphs. Put it outside that folder."
                )


def _within(path: str, folder: str) -> list[str] | None:
    """The names that lead from `folder` down to `path`, if any do."""
    inner, outer = (os.path.realpath(each).rstrip(os.sep).split(os.sep) for each in (path, folder))
    return inner[len(outer) :] if inner[: len(outer)] == outer else None
