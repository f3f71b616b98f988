"""Keeps a huge result from flooding a terminal. Pipes, files and `-o -` get everything."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

import click
from click.core import ParameterSource

from oofsg.base.quick_dataclass import dataclass

# More than a terminal keeps for scrolling back. The bytes are for --where, whose lines are long.
MOST_LINES = 10_000
_MOST_BYTES = 2 * 10**6
# Of a larger result: enough to see what it looks like, without hiding the command above it.
_LINES_SHOWN = 60
_BYTES_SHOWN = 6000

CUT = (
    "That is only the start, as the whole would flood the terminal. "
    "Write it to a file with -o FILE, pipe it, or give -o - to see it all."
)


@dataclass
class Shown:
    cut: bool = False


class _FloodError(Exception):
    """Ends the writer, which may have hours to go."""


class _Held:
    """Stands in for standard output, and holds back what is written until its size is known."""

    def __init__(self) -> None:
        self.buffer = self
        self.data = bytearray()
        self._lines = 0

    def write(self, data: bytes) -> int:
        self.data += data
        self._lines += data.count(b"\n")
        if self._lines > MOST_LINES or len(self.data) > _MOST_BYTES:
            raise _FloodError
        return len(data)

    def writelines(self, pieces: Iterable[bytes]) -> None:
        for piece in pieces:
            self.write(piece)

    def flush(self) -> None:
        pass


@contextmanager
def spared(output: str) -> Iterator[Shown]:
    """Let the block write to `output`. If that was cut short, the caller must say so."""
    shown = Shown()
    asked = click.get_current_context().get_parameter_source("output") != ParameterSource.DEFAULT
    if output != "-" or asked or not sys.stdout.isatty():
        yield shown
        return
    if click.get_current_context().params.get("to") == "parquet":
        raise click.UsageError("Parquet is not text. Name a file with -o.")
    held: Any = _Held()
    shown.cut = True
    with suppress(_FloodError), redirect_stdout(held):
        yield shown
        shown.cut = False
    sys.stdout.buffer.write(_start_of(held.data) if shown.cut else held.data)
    sys.stdout.buffer.flush()


def _start_of(data: bytearray) -> bytes:
    """Whole patterns if the format has empty lines between them, or else whole lines."""
    start = b"".join(data[:_BYTES_SHOWN].splitlines(keepends=True)[:_LINES_SHOWN])
    for end in b"\n\n", b"\n":
        if end in start:
            return start[: start.rindex(end) + len(end)]
    return start + b"\n"


def remark(text: str) -> None:
    """Tell a person something that a script's log has no use for."""
    if sys.stderr.isatty():
        click.echo(text, err=True)
