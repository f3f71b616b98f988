"""Opens an output file that is compressed with gzip, bzip2 or xz if its extension says so."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

from oofsg.base.atomic import Target, atomic_output
from oofsg.base.units import parse_path

SUFFIXES = (".gz", ".gzip", ".bz2", ".xz")
"""Those of the compressed files that are read and written."""


def extensions(target: Target) -> tuple[str, str]:
    """The extension that tells the format, and the one that tells the compression."""
    stem, last = os.path.splitext(parse_path(target).lower())
    return (os.path.splitext(stem)[1], last) if last in SUFFIXES else (last, "")


@contextmanager
def compressed_output(target: Target) -> Iterator[BinaryIO]:
    _, compression = extensions(target)
    with atomic_output(target) as stream:
        if compression:
            with _compressor(compression, stream) as compressed:
                yield compressed
        else:
            yield stream


def _compressor(extension: str, stream: BinaryIO) -> BinaryIO:
    if extension in (".gz", ".gzip"):
        import gzip

        # Without a name and a time, equal results give equal files.
        return cast(BinaryIO, gzip.GzipFile("", "wb", 6, stream, mtime=0))
    if extension == ".bz2":
        import bz2

        return cast(BinaryIO, bz2.BZ2File(stream, "wb"))
    import lzma

    return cast(BinaryIO, lzma.LZMAFile(stream, "wb", preset=2))  # the default takes 94 MB
