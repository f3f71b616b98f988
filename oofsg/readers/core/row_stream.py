"""Feeds the rows of delimited text that holds one graph to an `Assembler`.

For speed, the kernel parses every plain line, which has just the expected cells. It stops at any
other line, such as a comment or a broken row, and the format's Python code takes that one.
"""

import io
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from itertools import chain

from oofsg import _kernel
from oofsg.readers.core.assembly import Assembler
from oofsg.readers.core.plugin import Item
from oofsg.readers.core.streams import Blocks


@dataclass(frozen=True)
class Layout:
    """Where a plain line has what. Columns count from 0; a row with no target is a vertex."""

    delimiter: str
    width: int
    source: int = 0
    target: int | None = 1
    label: int | None = None
    source_label: int | None = None
    target_label: int | None = None
    verbatim: bool = False  # quotes and comment signs are letters like any other
    heading: str = ""  # of the source column; a row that has it there is not plain


class RowStream:
    """Whole lines of text. As an iterator it gives the next line that nobody has taken."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks, self._text, self._offset = blocks, b"", 0
        self.line = 1  # the number of that line

    def ahead(self, size: int) -> Iterator[str]:
        """The next lines, left in place. They hold `size` bytes or more, if there are as many."""
        pieces = [self._text[self._offset :]]
        while sum(map(len, pieces)) < size and (block := next(self._blocks, None)):
            pieces.append(block)
        self._text, self._offset = b"".join(pieces), 0
        return map(bytes.decode, io.BytesIO(self._text))

    def has_more_than(self, size: int) -> bool:
        self.ahead(size + 1)
        return len(self._text) > size

    def rest(self) -> Iterator[str]:
        """All the lines that are left, for a reader that wants no fast path."""
        blocks = chain([self._text[self._offset :]], self._blocks)
        return map(bytes.decode, chain.from_iterable(map(io.BytesIO, blocks)))

    def __iter__(self) -> "RowStream":
        return self

    def __next__(self) -> str:
        if not self._has_text():
            raise StopIteration
        start, self._offset = self._offset, self._text.index(b"\n", self._offset) + 1
        self.line += 1
        return self._text[start : self._offset].decode()

    def feed(
        self, graph: Assembler, layout: Layout | None, take_row: Callable[[], None], first: int = 1
    ) -> Iterator[Item]:
        """Read from line `first`. `take_row` takes a line or more where the next is not plain."""
        while self.line < first and next(self, None):
            pass
        fields = [-1 if each is None else each for each in astuple(layout)] if layout else None
        plain = fields and _kernel.RowLayout(*fields)  # type: ignore[arg-type]
        while self._has_text() and not graph.broken:
            if plain:
                self._offset, self.line = _kernel.read_plain_rows(
                    graph.fragments, plain, self._text, self._offset, self.line
                )
            if self._offset < len(self._text):
                take_row()
            yield from graph.pauses()

    def _has_text(self) -> bool:
        if self._offset == len(self._text):
            self._text, self._offset = next(self._blocks, b""), 0
        return bool(self._text)
