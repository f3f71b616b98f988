"""`Folder`, and the walk through a folder on disk.

Files and subfolders come sorted by name, so that the same folder always gives its graphs in the
same order. Hidden files are passed over.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from oofsg.base.errors import InputError
from oofsg.base.quick_dataclass import dataclass
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_NESTING, nested_too_deeply, too_large
from oofsg.readers.core.plugin import ReadState, printable

_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}
_NAME_BYTES = 90  # beyond its letters, with its place in a few lists


@dataclass(frozen=True)
class Folder:
    """The files directly in one folder."""

    name: str  # for messages
    files: list[str]  # their names, sorted
    open: Callable[[str], InputFile]
    subfolder: Callable[[str], "Folder | None"] = lambda name: None


def is_hidden(name: str) -> bool:
    return name.startswith(".") or name.lower() in _CLUTTER


def listed(names: Iterable[str], place: str, memory: float) -> list[str]:
    """The names that are not hidden. The list may take most of the memory, as files open singly."""
    found, room = [], 0.7 * memory
    for name in names:
        if not is_hidden(name):
            found.append(name)
            if (room := room - _NAME_BYTES - len(name)) < 0:
                raise too_large(place, "the list of the files directly in this folder")
    return found


def walk(
    path: str, memory: float = math.inf, above: tuple[str, ...] = ()
) -> Iterator[tuple[str, list[str]]]:
    """Yield each folder with the names of its files. Links are followed, but not in a circle."""
    real = os.path.realpath(path)
    if real in above:
        return
    if len(above) > MAX_NESTING:
        raise nested_too_deeply(printable(path))
    try:
        with os.scandir(path) as entries:
            names = listed((entry.name for entry in entries), printable(path), memory)
        names.sort()
    except OSError as error:
        raise InputError(f"{printable(path)}: cannot be read: {error.strerror}") from None
    folders = {name for name in names if os.path.isdir(os.path.join(path, name))}
    yield path, [name for name in names if name not in folders]
    for name in sorted(folders):
        yield from walk(os.path.join(path, name), memory, (*above, real))


def on_disk(path: str, context: ReadState) -> Iterator[Folder]:
    def open_file(folder: str, name: str) -> InputFile:
        return InputFile.at(os.path.join(folder, name), context)

    def inner(folder: str, name: str) -> Folder | None:
        below = os.path.join(folder, name)
        return next(on_disk(below, context)) if os.path.isdir(below) else None

    has_files, hidden = False, None
    for folder, files in walk(path, context.limits.memory):
        has_files |= bool(files)
        if hidden is None and (hidden := _hidden_dot_files(folder)):
            context.note(hidden)
        yield Folder(printable(folder), files, partial(open_file, folder), partial(inner, folder))
    if hidden and not has_files:
        raise InputError(f"{printable(path)}: holds no graphs. {hidden}")


def _hidden_dot_files(folder: str) -> str | None:
    """A warning, if there are any. LLVM writes each function's graph to `.NAME.dot`."""

    def is_companion(name: str) -> bool:  # in which macOS keeps what it knows of a file
        return name.startswith("._") and os.path.lexists(os.path.join(folder, name[2:]))

    with os.scandir(folder) as entries:
        names = (each.name for each in entries if each.name.endswith(".dot"))
        if not any(name.startswith(".") and not is_companion(name) for name in names):
            return None
    pattern = printable(os.path.join(folder, ".*.dot"))
    return f"Hidden files are passed over. To read those of DOT, name them: {pattern}"
