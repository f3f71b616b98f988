"""Writes output files that appear whole or not at all.

The data goes to a temporary file in the same folder, which is synced and then renamed. Standard
output, pipes and devices cannot be replaced, so they are written directly.
"""

import codecs
import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, cast

from oofsg.base.errors import Error
from oofsg_storage.files import sync_descriptor

Target = str | os.PathLike[str]

# These name a file that is already open, which a rename would take away from its owner.
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/")
_WAYS_OUT = {
    errno.ENOENT: "its folder does not exist. Make it first",
    errno.EISDIR: "it is a folder. Name a file in it",
    errno.EACCES: "permission denied. Choose another place",
    errno.ENOSPC: "the disk is full. Free some space or choose another place",
}


@contextmanager
def atomic_output(path: Target) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` only if the block ends without an exception.

    "-" is standard output. It, devices and pipes are written directly. Symlinks are followed.
    """
    name = os.fspath(path)
    with _explained(name):
        if name == "-":
            sys.stdout.flush()
            stream = cast(BinaryIO, getattr(sys.stdout, "buffer", None) or _TextStdout())
            yield stream
            stream.flush()
        elif _is_stream(name):
            with open(name, "ab") as stream:
                yield stream
        else:
            with _replacing(os.path.realpath(name)) as stream:
                yield stream


def check_output(path: Target) -> None:
    """Fail now as `atomic_output` would later, and leave nothing behind."""
    name = os.fspath(path)
    with _explained(name):
        if name != "-" and not _is_stream(name):
            with _create_beside(os.path.realpath(name)) as probe:
                os.unlink(probe.name)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader has seen enough, as in `| head`
        raise
    except OSError as error:
        place = "standard output" if name == "-" else name
        cause = _WAYS_OUT.get(error.errno or 0) or error.strerror or error
        raise Error(f"Cannot write {place}: {cause}.") from error


def _is_stream(name: str) -> bool:
    if not name:
        raise Error("The name of the output is empty. Name a file, or - for standard output.")
    if name.endswith(os.sep) or os.path.isdir(name):
        raise IsADirectoryError(errno.EISDIR, name)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        return False
    if not os.access(name, os.W_OK):  # a rename would ignore that the file is protected
        raise PermissionError(errno.EACCES, name)
    return name.startswith(_DESCRIPTORS) or not stat.S_ISREG(mode)


def _create_beside(path: str) -> BinaryIO:
    return open(os.path.join(os.path.dirname(path), f".oofsg-{os.urandom(6).hex()}.part"), "xb")


@contextmanager
def _replacing(path: str) -> Iterator[BinaryIO]:
    stream = _create_beside(path)
    try:
        with stream:
            with suppress(OSError):  # a new file, or a file system without permissions
                os.chmod(stream.name, stat.S_IMODE(os.stat(path).st_mode))
            yield stream
            stream.flush()
            sync_descriptor(stream.fileno())
        os.replace(stream.name, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(stream.name)
        raise


class _TextStdout(io.RawIOBase):
    """Standard output where it takes only text, as in a notebook."""

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        sys.stdout.write(self._decoder.decode(bytes(data)))
        return len(data)
