"""Tells from Linux's mount table which file system holds a folder."""

import os
import re
from functools import lru_cache
from typing import NamedTuple

TABLE = "/proc/mounts"
_LOCAL_LOCKS = "nolock", "local_lock=all", "local_lock=flock"


class Mount(NamedTuple):
    system: str
    options: tuple[str, ...]


@lru_cache(8)  # every commit asks
def mount_of(folder: str, table: str) -> Mount:
    """`folder` is a real path, and `table` the text of the mount table."""
    path, depth, found = _names_in(folder), 0, Mount("", ())
    for line in filter(None, table.split("\n")):
        _, spelled, system, options, *_ = line.split(" ")
        point = _names_in(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), spelled))
        if len(point) >= depth and path[: len(point)] == point:
            depth, found = len(point), Mount(system, tuple(options.split(",")))
    return found


def _names_in(path: str) -> list[str]:
    """Every command comes here as it starts, and `pathlib` is slow to load."""
    return [name for name in path.split("/") if name]


def has_local_locks(folder: str) -> bool:
    """Whether the folder is on NFS, mounted so that other machines do not see a `flock`."""
    try:
        with open(TABLE, "rb") as file:
            table = os.fsdecode(file.read())
    except OSError:
        return False
    system, options = mount_of(os.path.realpath(folder), table)
    return system in ("nfs", "nfs4") and any(option in _LOCAL_LOCKS for option in options)
