"""The store's folder: its format version, its files, and what may be in it.

Format version 3:

    oofsg-store     "oofsg store 3\\n". Plain text, read before anything else.
    Data.fs         A ZODB FileStorage whose root is `schema.Catalog`. See records.py.
    last-commit     The id of a transaction that Data.fs must reach. See seal.py.
    blobs/          One file for each Blob: its object id in 16 hex digits, then ".blob".
    tmp/            Blocks being written.
    sorting/        The sorted parts of a large graph, while its import is unfinished.
    writer.lock     Locked by the writer, whom it names. See lock.py.
    writer.claim    Names the writer, where other machines cannot see its lock.
    reserve         Room for a drop on a full disk. See reserve.py.

A change to any of this, or to a persistent class, needs a new version, and every earlier version
must stay readable. A new store's version file is called oofsg-store.new until the rest is synced.
"""

import os
import re
import shutil
import stat
from collections.abc import Iterator
from contextlib import suppress

from oofsg_storage.errors import DISK_FULL, StoreError
from oofsg_storage.files import plain_opener, sync_descriptor

FORMAT_VERSION = 3

VERSION = "oofsg-store"
UNFINISHED = "oofsg-store.new"
DATA = "Data.fs"
DATA_BEFORE_PACK = "Data.fs.old"
DATA_AFTER_PACK = "Data.fs.pack"
COMMIT_BUFFER = "Data.fs.tmp"
SEAL = "last-commit"
BLOBS = "blobs"
SCRATCH = "tmp"
LOCK = "writer.lock"
CLAIM = "writer.claim"
RESERVE = "reserve"

_LOCKS = "Data.fs.lock", LOCK, CLAIM
_MADE_BY_CREATION = {UNFINISHED, DATA, COMMIT_BUFFER, SEAL, BLOBS, SCRATCH, *_LOCKS}
_LEFTOVERS = (UNFINISHED, DATA_BEFORE_PACK, DATA_AFTER_PACK, "Data.fs.index")


def is_store(path: str | os.PathLike[str]) -> bool:
    """Whether `path` claims to be a store, of any version and in any state of repair."""
    return os.path.lexists(os.path.join(path, VERSION))


def check_store(path: str) -> int:
    """Its version. Refuses anything but a known version that holds only files and folders."""
    if not is_store(path):
        cause = "this is not an oofsg store" if os.path.exists(path) else "there is no such store"
        raise StoreError(f"{path}: {cause}")
    _check_entries(path)
    with open(os.path.join(path, VERSION), "rb", opener=plain_opener) as file:
        match = re.match(rb"oofsg store ([1-9][0-9]{0,8})\r?\n", file.read(64))
    if not match:
        raise damaged(path, f"the file {VERSION} holds no format version")
    if int(match[1]) > FORMAT_VERSION:
        raise StoreError(
            f"{path}: the store has format version {int(match[1])}, and this oofsg reads up to "
            f"version {FORMAT_VERSION}. Upgrade oofsg to open it"
        )
    return int(match[1])


def begin_creation(path: str) -> None:
    """Claim a folder that is absent, empty, or left by a creation that was cut short."""
    if os.path.lexists(path) and not os.path.isdir(path):
        raise StoreError(f"{path}: this is not a folder. Name a new or empty folder for the store")
    os.makedirs(path, exist_ok=True)
    names = set(os.listdir(path)) - {"lost+found"}  # a new volume counts as empty
    if VERSION in names:  # another process was quicker
        check_store(path)
        return
    if names and not (UNFINISHED in names and names <= _MADE_BY_CREATION):
        raise StoreError(
            f"{path}: this is not an oofsg store, and it is not empty. Name a new or empty folder"
        )
    _check_entries(path)
    open(os.path.join(path, UNFINISHED), "ab").close()


def write_version(path: str) -> None:
    """The last step of a creation, and the only one of an upgrade."""
    line, version = b"oofsg store %d\n" % FORMAT_VERSION, os.path.join(path, VERSION)
    try:
        write_synced(os.path.join(path, UNFINISHED), line)
    except OSError as error:
        if error.errno not in DISK_FULL or not is_store(path):
            raise
        # An old store must open for a drop. Changing one digit in place takes no room.
        with open(version, "r+b", opener=plain_opener) as file:
            file.write(line)
        sync(version)
        return
    os.rename(os.path.join(path, UNFINISHED), version)
    sync(path)
    with suppress(PermissionError):  # the parent may be writable but not readable
        sync(os.path.dirname(path))


def undo_interrupted_pack(path: str) -> None:
    """ZODB's pack renames twice, and in between there is no Data.fs. The old one is complete."""
    data, old = os.path.join(path, DATA), os.path.join(path, DATA_BEFORE_PACK)
    if not os.path.exists(data) and os.path.isfile(old):
        os.rename(old, data)
        sync(path)


def begin_pack(path: str) -> None:
    """Make the file that ZODB will pack into, with the owner, group and mode of Data.fs."""
    old = os.stat(os.path.join(path, DATA))
    with open(os.path.join(path, DATA_AFTER_PACK), "wb", opener=plain_opener) as file:
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):  # only root may give a file away
                os.fchown(file.fileno(), owner, group)
        with suppress(OSError):  # a file system without permissions
            os.fchmod(file.fileno(), stat.S_IMODE(old.st_mode))


def remove_leftovers(path: str) -> None:
    """Only for the writer, and only once Data.fs has proved whole."""
    for name in _LEFTOVERS:
        remove(os.path.join(path, name))


def empty_scratch(path: str) -> None:
    scratch = os.path.join(path, SCRATCH)
    os.makedirs(scratch, exist_ok=True)
    for name in os.listdir(scratch):
        remove(os.path.join(scratch, name))


def disk_use(path: str) -> int:
    total = 0
    for entry in _entries(path):
        if entry.name != RESERVE:
            with suppress(FileNotFoundError):
                total += entry.stat(follow_symlinks=False).st_size
    return total


def damaged(path: str, cause: str) -> StoreError:
    return StoreError(
        f"{path}: the store is damaged: {cause}. "
        "Restore it from a copy, or add the graphs to a new store"
    )


def remove(path: str) -> None:
    with suppress(FileNotFoundError):
        try:
            os.remove(path)
        except (IsADirectoryError, PermissionError):  # macOS says the latter of a folder
            if not os.path.isdir(path):
                raise
            shutil.rmtree(path)


def sync(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        sync_descriptor(descriptor)
    finally:
        os.close(descriptor)


def write_synced(path: str, data: bytes) -> None:
    with open(path, "wb", opener=plain_opener) as file:
        file.write(data)
    sync(path)


def _check_entries(path: str) -> None:
    for entry in _entries(path):
        if not entry.is_file(follow_symlinks=False) and os.path.lexists(entry.path):
            kind = "symbolic link" if entry.is_symlink() else "special file"
            raise StoreError(
                f"{path}: {os.path.relpath(entry.path, path)!r} is a {kind}, "
                "which a store may not hold. Remove it, or replace it with a plain copy"
            )


def _entries(path: str) -> Iterator[os.DirEntry[str]]:
    """Everything below `path` except folders. A running writer may remove any of it meanwhile."""
    folders = [path]
    while folders:
        with suppress(FileNotFoundError), os.scandir(folders.pop()) as entries:
            for entry in entries:
                if not entry.is_dir(follow_symlinks=False):
                    yield entry
                elif entry.name != "lost+found":
                    folders.append(entry.path)
