"""`InputFile`: one input file, whether it comes from a path, a pipe or an archive.

It expands compressed data and decodes text, so that no reader has to. A format is recognised from
the first 64 KiB, which can be looked at without consuming them. The content can be read only once,
since the file may be a pipe.
"""

import io
import os
import sys
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from itertools import chain
from typing import IO, NamedTuple

from oofsg import _kernel
from oofsg.base import compressed
from oofsg.base.errors import InputError
from oofsg.readers.core import compression, decoding, workbooks
from oofsg.readers.core.limits import MAX_LINE, line_too_long, too_large
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import ReadState, printable
from oofsg.readers.core.streams import BLOCK, Blocks, blocks_of, peek

HEAD = 1 << 16


class Stretch(NamedTuple):
    """Whole batches of a plain file, as a source of their own."""

    path: str
    name: str  # for messages
    stamp: tuple[int, int]  # the file's size, and when it was changed
    cuts: tuple[int, ...]  # where each batch starts, and the last ends
    line: int = 1  # the first

    def is_there(self) -> bool:
        """Another machine may have no file at this path, or another."""
        with suppress(OSError):
            status = os.stat(self.path)
            return (status.st_size, status.st_mtime_ns) == self.stamp
        return False

    def blocks(self) -> Blocks:
        with open(self.path, "rb", buffering=0) as file:
            for start in range(self.cuts[0], self.cuts[-1], BLOCK):
                yield os.pread(file.fileno(), min(BLOCK, self.cuts[-1] - start), start)


class InputFile:
    """Recognise it by `head` or `magic`, then read it, once, with one of the other methods."""

    def __init__(
        self, name: str, open_raw: Callable[[], Blocks], context: ReadState, path: str | None = None
    ) -> None:
        self.name = name  # for messages
        self.one_of_many = False
        self.last_line, self.ends_mid_line = 0, False  # known once `line_blocks` has ended
        self.first_line, self.is_read_to_its_end = 1, True
        self.partition: dict[str, str] = {}  # columns that the names of its folders give
        self._stretch: Stretch | None = None
        self._open_raw = open_raw
        self._context = context
        self._path = path  # of a regular file

    @classmethod
    def at(cls, path: str | os.PathLike[str], context: ReadState) -> "InputFile":
        """The file or pipe at a path; "-" is standard input."""
        path = os.fspath(path)
        if path == "-":
            return cls("standard input", _standard_input, context)
        regular = path if os.path.isfile(path) else None
        return cls(printable(path), lambda: file_blocks(path), context, regular)

    @classmethod
    def in_part(cls, stretch: Stretch, context: ReadState) -> "InputFile":
        """Its head is that of the whole file, so that all parts are read alike."""
        file = cls(stretch.name, lambda: file_blocks(stretch.path), context)
        file._stretch, file.first_line = stretch, stretch.line
        file.is_read_to_its_end = stretch.cuts[-1] == stretch.stamp[0]
        return file

    @property
    def options(self) -> ReadOptions:
        """For recognising a table by the columns that the user named."""
        return self._context.options

    @property
    def memory(self) -> int:
        """For recognising a format that takes a large library."""
        return self._context.limits.memory

    @property
    def stem(self) -> str:
        """The name without its folder and extensions: "a" for data/a.sdf.gz."""
        return self._split_name()[0]

    @property
    def folder(self) -> str:
        """The name of the folder that holds the file, whatever a worker's current folder is."""
        path = self._stretch.path if self._stretch else os.path.abspath(self.name)
        return printable(os.path.basename(os.path.dirname(path)))

    @property
    def suffix(self) -> str:
        """The extension in lower case: ".sdf" for data/a.SDF.gz."""
        return self._split_name()[1].lower()

    def graph_name(self, index: int) -> str:
        """For this file's graph that has no name of its own; "" stands for its index."""
        if not self.one_of_many:
            return ""
        return f"{self.stem}:{index}" if index else self.stem

    @property
    def magic(self) -> bytes:
        """The first 64 KiB, expanded but not decoded."""
        return self._opened[1]

    @cached_property
    def head(self) -> str:
        """The first 64 KiB as text. Its last line may be cut short."""
        return decoding.preview(self.magic, self._context.options.encoding)

    def raw(self) -> Blocks:
        """The bytes, expanded but not decoded. Those of a workbook are its first sheet as CSV."""
        return self._stretch.blocks() if self._stretch else self._opened[2]

    def blocks(self) -> Blocks:
        """The text as valid UTF-8 with LF endings and no NUL, in blocks of any length."""
        context = self._context
        return decoding.decode(self.raw(), self.name, context.options.encoding, context.note)

    def line_blocks(self) -> Blocks:
        """The same as `blocks`, cut after an LF. The last line is given one if it has none."""
        rest, line = bytearray(), self.first_line
        for block in self.blocks():
            end = block.rfind(b"\n") + 1
            if len(rest) + (block.find(b"\n") if end else len(block)) > MAX_LINE:
                raise line_too_long(f"{self.name}:{line}")
            if end:
                text = b"".join([rest, memoryview(block)[:end]])
                rest.clear()
                line += _kernel.count_lines(text)
                yield text
            rest += block[end:]
        self.last_line, self.ends_mid_line = line - (not rest), bool(rest)
        if rest:
            yield b"".join([rest, b"\n"])

    def lines(self) -> Iterator[str]:
        """The lines, each with its LF."""
        return map(bytes.decode, chain.from_iterable(map(io.BytesIO, self.line_blocks())))

    def text(self, expansion: int) -> str:
        """All the text, for a parser that needs `expansion` bytes of memory for each byte."""
        data = bytearray()
        for block in self.blocks():
            data += block
            if len(data) * expansion > self._context.limits.memory:
                raise too_large(self.name, "this file, which has to be parsed whole,")
        return data.decode()

    @contextmanager
    def on_disk(self) -> Iterator[str]:
        """The path of a file that holds `raw()`, for a library that has to seek."""
        if self._path and not self._opened[0]:
            yield self._path
            return
        with self._copied(self.raw()) as copy:
            yield copy.name

    def seekable(self) -> str:
        """As `on_disk`, but the file can still be read afterwards, and keeps the copy."""
        if not self._path or self._opened[0]:
            copy = self._copied(self.raw())
            weakref.finalize(self, _discard, copy)
            self._path, self._open_raw = copy.name, partial(file_blocks, copy.name)
            self.close()
        return self._path

    def _copied(self, blocks: Blocks) -> IO[bytes]:
        copy = tempfile.NamedTemporaryFile(dir=self._context.limits.scratch)  # noqa: SIM115
        try:
            copy.writelines(blocks)
            copy.flush()
        except OSError as error:
            raise InputError(
                f"{self.name}: cannot write a temporary copy: {error.strerror}"
            ) from None
        return copy

    def close(self) -> None:
        """Let go of the file and its buffers."""
        for cached in "_opened", "head":
            self.__dict__.pop(cached, None)

    @cached_property
    def _opened(self) -> tuple[bool, bytes, Blocks]:
        memory = self._context.limits.memory
        compressed, blocks = compression.expand(self._open_raw(), self.name, memory)
        head, blocks = peek(blocks, HEAD)
        if workbooks.is_workbook(head, self.suffix):
            return True, *peek(workbooks.as_csv(blocks, self.name, self._context), HEAD)
        return compressed, head, blocks

    def _split_name(self) -> tuple[str, str]:
        stem, suffix = os.path.splitext(os.path.basename(self.name))
        return os.path.splitext(stem) if suffix.lower() in compressed.SUFFIXES else (stem, suffix)


def _discard(copy: IO[bytes]) -> None:
    with suppress(OSError):  # After an error, the scratch folder may have gone first.
        copy.close()


def file_blocks(path: str) -> Blocks:
    try:
        with open(path, "rb") as stream:
            yield from blocks_of(stream)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{printable(path)}: cannot be read: {cause}") from None


def _standard_input() -> Blocks:
    if sys.stdin is None:
        raise InputError("standard input: cannot be read: it is closed")
    try:
        yield from blocks_of(sys.stdin.buffer)
    except OSError as error:
        raise InputError(f"standard input: cannot be read: {error.strerror}") from None
