"""The base class of the XML readers, which streams a file through expat.

It enforces the limits of `core/limits.py` on tags and names, and refuses entity declarations, which
can expand without bound.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from xml.parsers import expat

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_NAMES, MAX_TAG
from oofsg.readers.core.plugin import Item, ReadState
from oofsg.readers.core.streams import Blocks
from oofsg.readers.graphs.large_draft import LargeDraft

_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*\?>")


def has_root(file: InputFile, tag: str) -> bool:
    head = file.head.lstrip()
    return head.startswith("<") and re.search(rf"<(\w+:)?{tag}\b", head) is not None


class XmlReader:
    """A format supplies expat's handlers, which gather finished graphs in `items`."""

    def __init__(self, file: InputFile, context: ReadState) -> None:
        self.file, self.context = file, context
        self.items: list[Iterable[Item]] = []
        self.draft: LargeDraft | None = None
        self.names: dict[str, str] = {}  # of the attributes that the file declares, by their id
        # `InputFile` has decoded the text, whatever its declaration says.
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.SkippedEntityHandler = self.refuse_entities

    def start(self, name: str, xml: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        """A format that keeps all in tags and their attributes needs no text."""

    def place(self) -> str:
        return f"{self.file.name}:{self.parser.CurrentLineNumber}"

    def read(self) -> Iterator[Item]:
        for _ in self.parsed_blocks():
            yield from chain.from_iterable(self.items)
            self.items.clear()
            yield from self.draft.pauses() if self.draft else ()

    def parsed_blocks(self) -> Blocks:
        """The text less its declaration, each block once the handlers have had it."""
        fed = 0
        try:
            for block in self.file.blocks():
                if not fed:  # the declaration has served, and expat takes no blank line above it
                    block = _DECLARATION.sub(lambda m: b" " + b"\n" * m[0].count(b"\n"), block)
                fed += len(block)
                self._feed(block, fed)
                yield block
            self._feed(b"", fed)
            yield b""
        finally:
            del self.parser  # it refers back to the reader

    def _feed(self, block: bytes, fed: int) -> None:
        try:
            self.parser.Parse(block, not block)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code) if block else "the file is cut short"
            raise InputError(f"{self.place()}: not well-formed XML: {cause}") from None
        if block and fed - self.parser.CurrentByteIndex > MAX_TAG:
            raise InputError(f"{self.place()}: a tag is longer than the limit of 4 MiB")
        if len(self.parser.intern) + len(self.names) > MAX_NAMES:
            raise InputError(f"{self.place()}: more than the limit of {MAX_NAMES:,} names and keys")

    def _doctype(self, name: str, system: str | None, public: str | None, declares: bool) -> None:
        if declares:
            self.refuse_entities()

    def refuse_entities(self, *_: object) -> None:
        raise InputError(
            f"{self.place()}: XML entities and other declarations are not read, as they can "
            "expand without bound. Expand them first: xmllint --noent --dropdtd"
        )
