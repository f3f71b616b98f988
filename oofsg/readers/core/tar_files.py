"""The members of a tar file, one at a time."""

import io
import posixpath
import tarfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from oofsg.base.errors import InputError
from oofsg.readers.core.limits import MAX_TOKEN
from oofsg.readers.core.plugin import printable
from oofsg.readers.core.streams import Blocks, blocks_of


class TarMember(NamedTuple):
    header: int  # where it starts
    start: int  # of its data, if that is all in one piece; else -1
    size: int
    link: str | None  # the path of the member that it stands for


class _BoundedFile(io.BufferedReader):
    """`tarfile` reads an extended header whole, however long that claims to be."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is None or not 0 <= size <= MAX_TOKEN:
            raise tarfile.ReadError(f"a header is longer than the limit of {MAX_TOKEN >> 20} MiB")
        return super().read(size)


class Tar:
    def __init__(self, raw: io.FileIO, name: str) -> None:
        self._stream, self._name = _BoundedFile(raw), name
        self._archive: Any = None

    def members(self) -> Iterator[tuple[str, TarMember]]:
        try:
            self._archive = archive = tarfile.TarFile(fileobj=self._stream)
            while each := archive.next():
                self._archive.members.clear()
                if not each.isdir():
                    yield each.name, _member(each)
            self._stream.seek(archive.offset)
            if self._stream.read(512) != bytes(512):  # `tarfile` takes a broken header for the end
                raise tarfile.ReadError("its end mark is missing")
        except (tarfile.TarError, OSError, ValueError, OverflowError, RecursionError) as error:
            raise InputError(
                f"{self._name}: the tar file is damaged or cut short ({error}). Copy it again."
            ) from None

    def blocks(self, member: TarMember, place: str) -> Blocks:
        try:
            info = tarfile.TarInfo()
            info.offset_data, info.size = member.start, member.size
            if member.start < 0:
                self._stream.seek(member.header)
                info = tarfile.TarInfo.fromtarfile(self._archive)
            if not info.isreg():
                raise tarfile.ReadError("it is not a regular file, or a link to one")
            with self._archive.extractfile(info) as stream:
                yield from blocks_of(stream)
        except (tarfile.TarError, OSError) as error:
            raise InputError(f"{place}: cannot be unpacked ({printable(str(error))})") from None


def _member(info: tarfile.TarInfo) -> TarMember:
    link = None
    if info.issym() or info.islnk():
        folder = posixpath.dirname(info.name) if info.issym() else ""
        link = posixpath.normpath(posixpath.join(folder, info.linkname))
    is_plain = info.isreg() and not info.issparse()
    return TarMember(info.offset, info.offset_data if is_plain else -1, info.size, link)
