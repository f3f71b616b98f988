"""Tells from Linux's mount table which file system holds a folder."""

import os
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

TABLE = "/proc/mounts"
_LOCAL_LOCKS = "nolock", "local_lock=all", "local_lock=flock"


class Mount(NamedTuple):
    system: str
    options: tuple[str, ...]


@lru_cache(8)  # every commit asks
def mount_of(folder: str, table: str) -> Mount:
    """`folder` is a real path, and `table` the text of the mount table."""
    path, depth, found = Path(folder), 0, Mount("", ())
    for line in filter(None, table.split("\n")):
        _, spelled, system, options, *_ = line.split(" ")
        point = Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), spelled))
        if len(point.parts) >= depth and path.is_relative_to(point):
            depth, found = len(point.parts), Mount(system, tuple(options.split(",")))
    return found


def has_local_locks(folder: str) -> bool:
    """Whether the folder is on NFS, mounted so that other machines do not see a `flock`."""
    try:
        table = os.fsdecode(Path(TABLE).read_bytes())
    except OSError:
        return False
    system, options = mount_of(os.path.realpath(folder), table)
    return system in ("nfs", "nfs4") and any(option in _LOCAL_LOCKS for option in options)
