"""Reads a Parquet table that is split into folders such as `label=binds` as one table.

pandas, Spark and DuckDB write such partitions. The files lack the column by which they were split,
so its value is taken from the folder's name.
"""

import os
from collections.abc import Iterable, Iterator

from oofsg.readers.core.folders import Folder
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import ReadState

_NULL = "__HIVE_DEFAULT_PARTITION__"

_Part = tuple[Folder, dict[str, str]]  # a folder of files, and the columns that its path gives


def joined(folders: Iterable[Folder], context: ReadState) -> Iterator[Folder]:
    """The folders of a walk, with all those of one partitioned table as one."""
    if context.options.class_from in ("folder", "file"):
        yield from folders
        return
    given, root, parts = "", "", list[_Part]()
    for folder in folders:
        given = given or folder.name
        top, columns = _split(folder.name, len(given))
        if parts and top != root:
            yield _as_one(root, parts)
            parts = []
        names = _data_in(folder) if columns else []
        if names and all(folder.open(name).magic.startswith(b"PAR1") for name in names):
            root = top
            parts.append((folder, columns))
        else:
            yield folder
    if parts:
        yield _as_one(root, parts)


def _data_in(folder: Folder) -> list[str]:
    return [name for name in folder.files if not name.startswith("_")]


def _split(path: str, given: int) -> tuple[str, dict[str, str]]:
    """The path less its last parts of the form `key=value`, and those.

    The first `given` letters name the input itself, which is no partition whatever it is called.
    """
    columns: dict[str, str] = {}
    while len(path) > given and "=" in os.path.basename(path)[1:]:
        from urllib.parse import unquote

        path, part = os.path.split(path)
        key, _, value = part.partition("=")
        columns = {unquote(key): "" if value == _NULL else unquote(value)} | columns
    return path, columns


def _as_one(root: str, parts: list[_Part]) -> Folder:
    places = {
        f"{number}/{name}": (folder, columns)
        for number, (folder, columns) in enumerate(parts)
        for name in _data_in(folder)
    }

    def open_file(name: str) -> InputFile:
        folder, columns = places[name]
        file = folder.open(name.partition("/")[2])
        file.partition = columns
        return file

    return Folder(root or ".", list(places), open_file)
