"""Reads the members of a zip file one at a time.

Python's `zipfile` is not used, because it holds 700 bytes for every member at once, and an archive
may have millions.
"""

import os
import struct
import zlib
from collections.abc import Iterator
from typing import IO, NamedTuple

from oofsg.base.errors import InputError
from oofsg.readers.core.streams import BLOCK, Blocks

# The records of PKWARE's APPNOTE, section 4.3, with the fields that we do not use as padding.
_END = struct.Struct("<4s8xLL2x")  # the size of the directory, and its start
_END_64 = struct.Struct("<4s36xQQ")
_LOCATOR_BYTES = 20  # between those two
_ENTRY = struct.Struct("<4s4xHH4xLLLHHH8xL")
_LOCAL = struct.Struct("<4s22xHH")
_LONGEST_COMMENT = 0xFFFF
_SEE_EXTRA = 0xFFFFFFFF
_ENCRYPTED, _UTF_8 = 1, 0x800
_STORED, _DEFLATED = 0, 8


class BadZip(Exception):
    """The directory of a zip file cannot be read."""


class ZipMember(NamedTuple):
    start: int  # of its local header
    packed: int
    size: int
    checksum: int
    method: int
    flags: int


def members(file: IO[bytes]) -> Iterator[tuple[str, ZipMember]]:
    try:
        start, end, shift = _directory(file.fileno())
        file.seek(start)
        while file.tell() < end:
            mark, flags, method, checksum, packed, size, *lengths, at = _ENTRY.unpack(
                file.read(_ENTRY.size)
            )
            if mark != b"PK\x01\x02":
                raise BadZip("its directory is broken")
            name, extra, _ = map(file.read, lengths)
            size, packed, at = _widened([size, packed, at], extra)
            text = name.decode("utf-8" if flags & _UTF_8 else "cp437").partition("\0")[0]
            yield text, ZipMember(at + shift, packed, size, checksum, method, flags)
    except (struct.error, OSError, ValueError, OverflowError) as error:
        raise BadZip(f"its directory is broken: {error}") from None


def _directory(descriptor: int) -> tuple[int, int, int]:
    """The start and end of the central directory, and what to add to the offsets in it."""
    reach = _END_64.size + _LOCATOR_BYTES + _END.size + _LONGEST_COMMENT
    first = max(0, os.fstat(descriptor).st_size - reach)
    tail = os.pread(descriptor, reach, first)
    if (at := tail.rfind(b"PK\x05\x06", 0, len(tail) - _END.size + 4)) < 0:
        raise BadZip("its end is missing")
    _, size, stated = _END.unpack_from(tail, at)
    if (before := at - _LOCATOR_BYTES - _END_64.size) >= 0 and tail.startswith(b"PK\6\6", before):
        at, (_, size, stated) = before, _END_64.unpack_from(tail, before)
    return first + at - size, first + at, first + at - size - stated


def _widened(numbers: list[int], extra: bytes) -> list[int]:
    """Sizes and places from 4 GiB on stand in an extra field."""
    while _SEE_EXTRA in numbers and len(extra) >= 4:
        kind, length = struct.unpack_from("<HH", extra)
        if kind == 1:
            wide = struct.unpack_from(f"<{numbers.count(_SEE_EXTRA)}q", extra, 4)
            rest = iter(wide)
            return [next(rest) if number == _SEE_EXTRA else number for number in numbers]
        extra = extra[4 + length :]
    return numbers


def blocks(descriptor: int, member: ZipMember, place: str) -> Blocks:
    if member.flags & _ENCRYPTED:
        raise InputError(f"{place}: cannot be unpacked, as it is encrypted. Unpack it first.")
    if member.method not in (_STORED, _DEFLATED):
        raise InputError(f"{place}: is not compressed with deflate. Unpack the zip file first.")
    size = checksum = 0
    try:
        packed = _packed(descriptor, member)
        for block in _inflated(packed) if member.method == _DEFLATED else packed:
            size, checksum = size + len(block), zlib.crc32(block, checksum)
            yield block
        if (size, checksum) != (member.size, member.checksum):
            raise BadZip("its checksum is wrong")
    except (BadZip, zlib.error, struct.error, OSError, OverflowError) as error:
        raise InputError(f"{place}: cannot be unpacked ({error})") from None


def _packed(descriptor: int, member: ZipMember) -> Blocks:
    mark, *lengths = _LOCAL.unpack(os.pread(descriptor, _LOCAL.size, member.start))
    if mark != b"PK\x03\x04":
        raise BadZip("its header is broken")
    start = member.start + _LOCAL.size + sum(lengths)
    for at in range(start, start + member.packed, BLOCK):
        if not (block := os.pread(descriptor, min(BLOCK, start + member.packed - at), at)):
            raise BadZip("it is cut short")
        yield block


def _inflated(packed: Blocks) -> Blocks:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    for rest in packed:
        while not inflater.eof and (block := inflater.decompress(rest, BLOCK)):
            rest = inflater.unconsumed_tail
            yield block
