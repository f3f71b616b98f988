"""A workbook as a zip file of XML parts: its sheets, its styles of dates, and its shared texts."""

import os
import posixpath
import struct
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import IO, Any
from xml.parsers import expat

from oofsg.base.errors import InputError
from oofsg.readers.core import zip_files
from oofsg.readers.core.limits import MAX_CELL, MAX_NAMES, MAX_NESTING, MAX_TAG, MAX_WORKBOOK_PARTS
from oofsg.readers.core.streams import Blocks

_SPAN = struct.Struct("<QQ")
_LONGEST_NAME = 300  # of a part that we may need
_PIECE = 1 << 14  # bytes of XML; what the handlers gather from one piece stays small


class BadWorkbook(Exception):
    """A part is missing, or is beyond a limit."""


class Handler:
    """Hears of elements by their names without a prefix, and gathers the text of some."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.is_gathering, self.letters, self.depth = False, 0, 0

    def start(self, tag: str, xml: dict[str, str]) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def taken(self) -> str:
        text, self.letters = "".join(self.texts), 0
        self.texts.clear()
        return text

    def parse(self, blocks: Blocks) -> Iterator[None]:
        """Yields after each piece of the text."""
        parser, fed = expat.ParserCreate(), 0
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._text, _refuse_doctype
        for block in blocks:
            at = 0
            while at < len(block):
                # A tag that is not yet whole is parsed again with each piece, so those grow.
                size = max(_PIECE, fed - parser.CurrentByteIndex)
                piece, at = block[at : at + size], at + size
                parser.Parse(piece, False)
                fed += len(piece)
                if fed - parser.CurrentByteIndex > MAX_TAG or len(parser.intern) > MAX_NAMES:
                    raise BadWorkbook("a tag is too long, or there are too many kinds of them")
                yield
        parser.Parse(b"", True)
        yield

    def _start(self, name: str, xml: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise BadWorkbook(f"it is nested deeper than the limit of {MAX_NESTING} levels")
        self.start(name.rpartition(":")[2], xml)

    def _end(self, name: str) -> None:
        self.depth -= 1
        self.is_gathering = False
        self.end(name.rpartition(":")[2])

    def _text(self, text: str) -> None:
        if self.is_gathering:
            self.letters += len(text)
            if self.letters > MAX_CELL:
                raise BadWorkbook(f"a cell is longer than the limit of {MAX_CELL:,} characters")
            self.texts.append(text)


def _refuse_doctype(*_: object) -> None:
    raise BadWorkbook("it has XML declarations, which can expand without bound")


class _Elements(Handler):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[str, dict[str, str]]] = []

    def start(self, tag: str, xml: dict[str, str]) -> None:
        self.found.append((tag, {key.rpartition(":")[2]: value for key, value in xml.items()}))


class _Texts(Handler):
    """The shared texts, in two files: the letters, and where each text starts."""

    def __init__(self, letters: IO[bytes], starts: IO[bytes]) -> None:
        super().__init__()
        self._letters, self._starts, self._size, self._is_phonetic = letters, starts, 0, False
        starts.write(bytes(8))

    def start(self, tag: str, xml: dict[str, str]) -> None:
        self._is_phonetic = self._is_phonetic or tag == "rPh"
        self.is_gathering = tag == "t" and not self._is_phonetic

    def end(self, tag: str) -> None:
        if tag == "rPh":
            self._is_phonetic = False
        elif tag == "si":
            self._size += self._letters.write(self.taken().replace("x005F_", "").encode())
            self._starts.write(self._size.to_bytes(8, "little"))

    def get(self, number: int) -> str:
        start, end = _SPAN.unpack(os.pread(self._starts.fileno(), _SPAN.size, 8 * number))
        return os.pread(self._letters.fileno(), end - start, start).decode()


class Workbook:
    def __init__(self, file: IO[bytes], new_file: Callable[[], IO[bytes]]) -> None:
        self._file = file
        self._parts: dict[str, zip_files.ZipMember] = {}
        for count, (part, member) in enumerate(zip_files.members(file)):
            if count == MAX_WORKBOOK_PARTS:
                raise BadWorkbook(f"it has more than the limit of {MAX_WORKBOOK_PARTS:,} parts")
            self._parts[part.replace("\\", "/").lstrip("/").lower()[:_LONGEST_NAME]] = member
        main = _first(self._relations(""), "officeDocument") or "xl/workbook.xml"
        related = self._relations(main)
        self.sheets: dict[str, str] = {}  # their parts, by their titles
        self.counts_from_1904 = self.is_to_be_calculated = False
        for tag, xml in self._elements(main):
            if tag == "sheet" and (target := related.get(xml.get("id", ""))):
                if target[0] == "worksheet" and target[1] in self._parts:
                    self.sheets[xml["name"]] = target[1]
            elif tag == "workbookPr":
                self.counts_from_1904 = xml.get("date1904") in ("1", "true")
            elif tag == "calcPr":
                self.is_to_be_calculated = xml.get("fullCalcOnLoad") in ("1", "true")
        self.dates = self._dates(_first(related, "styles"))
        """For each style of a date or a time, whether it is that of a duration."""
        self.text = lru_cache(64)(self._shared(_first(related, "sharedStrings"), new_file))

    def blocks(self, part: str) -> Blocks:
        if part not in self._parts:
            raise BadWorkbook(f"it lacks the part {part}")
        try:
            yield from zip_files.blocks(self._file.fileno(), self._parts[part], part)
        except InputError as error:
            raise BadWorkbook(str(error)) from None

    def _elements(self, part: str) -> Iterator[tuple[str, dict[str, str]]]:
        handler = _Elements()
        for _ in handler.parse(self.blocks(part)):
            yield from handler.found
            handler.found.clear()

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found: dict[str, tuple[str, str]] = {}
        for tag, xml in self._elements(listing) if listing in self._parts else ():
            if tag != "Relationship":
                continue
            path = posixpath.normpath(posixpath.join("/", folder, xml["Target"])).lstrip("/")
            if path.lower() in self._parts and len(found) < MAX_WORKBOOK_PARTS:
                found[xml["Id"]] = xml["Type"].rpartition("/")[2], path.lower()
        return found

    def _dates(self, part: str | None) -> dict[str, bool]:
        from openpyxl.styles import numbers

        def kind(code: Any) -> bool | None:
            return numbers.is_timedelta_format(code) if numbers.is_date_format(code) else None

        kinds = {str(number): kind(code) for number, code in numbers.BUILTIN_FORMATS.items()}
        dates, section, style = {}, "", 0
        for tag, xml in self._elements(part) if part else ():
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                kinds[xml["numFmtId"]] = kind(xml.get("formatCode", "")[:1000])
            elif (section, tag) == ("cellXfs", "xf"):
                if (found := kinds.get(xml.get("numFmtId", "0"))) is not None:
                    dates[str(style)] = found
                style += 1
            if len(kinds) + len(dates) > 2 * MAX_NAMES:
                raise BadWorkbook("it has too many styles")
        return dates

    def _shared(self, part: str | None, new_file: Callable[[], IO[bytes]]) -> Callable[[int], str]:
        letters, starts = new_file(), new_file()
        texts = _Texts(letters, starts)
        for _ in texts.parse(self.blocks(part)) if part else ():
            pass
        letters.flush()
        starts.flush()
        return texts.get


def _first(related: dict[str, tuple[str, str]], kind: str) -> str | None:
    return next((part for each, part in related.values() if each == kind), None)
