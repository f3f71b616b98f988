"""Presents zip files, tar files and Excel workbooks as folders of input files.

An archive's list of members is kept in a temporary database, since it may be too long for memory.
"""

import marshal
import posixpath
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from oofsg.base.errors import InputError
from oofsg.readers.core import workbooks
from oofsg.readers.core.folders import Folder, is_hidden, listed
from oofsg.readers.core.inputs import InputFile, file_blocks
from oofsg.readers.core.limits import MAX_NESTING, nested_too_deeply
from oofsg.readers.core.plugin import ReadState, printable
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.core.streams import Blocks

if TYPE_CHECKING:
    from sqlite3 import Connection

# A folder's key is its parts, each after a NUL, so that keys are sorted as a walk goes.
_SCHEMA = """
CREATE TABLE folders (key BLOB PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE files (folder BLOB, name BLOB, member BLOB, PRIMARY KEY (folder, name)) WITHOUT ROWID;
"""
_MOST_LINKS = 40  # in a row, as on Linux


def is_archive(file: InputFile) -> bool:
    return _is_zip(file) or file.magic[257:263] in (b"ustar\0", b"ustar ")


def _is_zip(file: InputFile) -> bool:
    return file.magic.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def folders_in(file: InputFile, context: ReadState) -> Iterator[Folder]:
    """In the order of a walk on disk. Nothing is unpacked to the paths that an archive names."""
    with (
        file.on_disk() as path,
        scratch_database(context.limits.scratch, _SCHEMA, file.name) as database,
    ):
        index = _Index(database, file.name, context)
        yield from (_in_zip if _is_zip(file) else _in_tar)(path, index)


def sheets_of(path: str, context: ReadState) -> Folder:
    """A workbook as a folder of tables."""
    name = printable(path)

    def open_sheet(sheet: str) -> InputFile:
        def blocks() -> Blocks:
            return workbooks.as_csv(file_blocks(path), name, context, sheet)

        return InputFile(f"{name}/{printable(sheet)}", blocks, context)

    return Folder(name, workbooks.sheet_names(file_blocks(path), name, context), open_sheet)


class _Index:
    """The members of an archive by folder and name, each as a tuple of plain values."""

    def __init__(self, database: "Connection", archive: str, context: ReadState) -> None:
        self._run, self.archive, self._context = database.execute, archive, context

    def fill(self, members: Iterable[tuple[str, tuple[Any, ...]]]) -> None:
        last = None
        for path, member in members:
            parts, name = _split(path)
            if len(parts) > MAX_NESTING:
                raise nested_too_deeply(self.archive)
            if not name:
                continue
            row = _key(parts), _bytes(name), marshal.dumps(tuple(member))
            is_new = self._run("INSERT OR IGNORE INTO files VALUES (?, ?, ?)", row).rowcount
            if any(map(is_hidden, [*parts, name])):
                continue  # it is listed only because a link may lead to it
            if not is_new:
                raise InputError(f"{self.archive}: holds {printable(path)} twice. Unpack it first.")
            for depth in range(len(parts) + 1) if parts != last else ():
                self._run("INSERT OR IGNORE INTO folders VALUES (?)", (_key(parts[:depth]),))
            last = parts

    def member(self, parts: Iterable[str], name: str) -> tuple[Any, ...] | None:
        query = "SELECT member FROM files WHERE folder = ? AND name = ?"
        found = self._run(query, (_key(parts), _bytes(name))).fetchone()
        return marshal.loads(found[0]) if found else None

    def folders(self, blocks: Callable[[Any, str], Blocks]) -> Iterator[Folder]:
        def folder(*parts: str) -> Folder | None:
            def open_file(name: str) -> InputFile:
                path = printable(posixpath.join(self.archive, *parts, name))
                member = self.member(parts, name)
                return InputFile(path, partial(blocks, member, path), self._context)

            key = (_key(parts),)
            if not self._run("SELECT 1 FROM folders WHERE key = ?", key).fetchone():
                return None
            place = printable(posixpath.join(self.archive, *parts))
            rows = self._run("SELECT name FROM files WHERE folder = ? ORDER BY name", key)
            names = listed((_text(name) for (name,) in rows), place, self._context.limits.memory)
            return Folder(place, names, open_file, partial(folder, *parts))

        keys = self._run("SELECT key FROM folders ORDER BY key")
        return filter(None, (folder(*_text(key).split("\0")[1:]) for (key,) in keys))


def _split(path: str) -> tuple[list[str], str]:
    *parts, name = path.replace("\\", "/").replace("\0", "").split("/")
    return [part for part in parts if part not in ("", ".", "..")], name


def _key(parts: Iterable[str]) -> bytes:
    return _bytes("".join(f"\0{part}" for part in parts))


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def _text(data: bytes) -> str:
    return data.decode(errors="surrogatepass")


def _in_zip(path: str, index: _Index) -> Iterator[Folder]:
    from oofsg.readers.core import zip_files

    def blocks(member: Any, place: str) -> Blocks:
        return zip_files.blocks(raw.fileno(), zip_files.ZipMember(*member), place)

    with open(path, "rb") as raw:
        try:
            index.fill(zip_files.members(raw))
        except zip_files.BadZip as error:
            raise InputError(f"{index.archive}: the zip file is damaged ({error})") from None
        yield from index.folders(blocks)


def _in_tar(path: str, index: _Index) -> Iterator[Folder]:
    from oofsg.readers.core.tar_files import Tar, TarMember

    def blocks(fields: Any, place: str) -> Blocks:
        member = TarMember(*fields)
        for _ in range(_MOST_LINKS):
            if member.link is None or not (target := index.member(*_split(member.link))):
                break
            member = TarMember(*target)
        return archive.blocks(member, place)

    with open(path, "rb", buffering=0) as raw:
        archive = Tar(raw, index.archive)
        index.fill(archive.members())
        yield from index.folders(blocks)
