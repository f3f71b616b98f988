"""Checks RDF text on its way into pyoxigraph's parser.

We run that parser in its lenient mode, and it limits neither the depth of nesting nor the size of a
literal. These checks refuse input that would be misread or would exhaust the memory.
"""

import re

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_ENTITY, MAX_LINE, MAX_NESTING, nested_too_deeply
from oofsg.readers.core.plugin import ReadState
from oofsg.readers.core.streams import Blocks
from oofsg.readers.graphs.xml_stream import XmlReader

MAX_RDF_NESTING = 10_000  # some programs write a list as blank nodes within one another

_LONG_STRING = rb'"""(?:[^"\\]++|\\.|"(?!""))*+"""' + rb"|'''(?:[^'\\]++|\\.|'(?!''))*+'''"
_STRING = rb'"(?!"")(?:[^"\\\n]++|\\.)*+"' + rb"|'(?!'')(?:[^'\\\n]++|\\.)*+'"
# Passes over all that is whole and does not nest, and takes the mark that follows.
_NEXT_MARK = re.compile(
    rb"(?:[^<>\"'#\\()\[\]{}]++|<[^<>\n]*+>|%s|%s|#[^\n]*+|\\.)*+(<<|>>|\"\"\"|'''|.|\Z)"
    % (_LONG_STRING, _STRING),
    re.DOTALL,
)
_STEPS = {b"[": 1, b"(": 1, b"{": 1, b"]": -1, b")": -1, b"}": -1}
_QUOTING_STEPS = {b"<<": 1, b">>": -1}


def checked_turtle(file: InputFile) -> Blocks:
    """The text. A lenient parser would join a line that is cut within an IRI to the next one."""
    line, depth, quoting, open_string = 1, 0, 0, b""
    for block in file.line_blocks():
        text, open_string = open_string + block, b""
        for found in _NEXT_MARK.finditer(text):
            mark = found[1]
            depth += _STEPS.get(mark, 0)
            quoting += _QUOTING_STEPS.get(mark, 0)
            if mark in (b'"""', b"'''"):
                open_string = mark
                break
            if mark in (b"<", b'"', b"'") or depth > MAX_RDF_NESTING or quoting > MAX_NESTING:
                place = f"{file.name}:{line + text.count(10, 0, found.start(1))}"
                if mark in _STEPS or mark in _QUOTING_STEPS:
                    raise nested_too_deeply(
                        place, MAX_RDF_NESTING if mark in _STEPS else MAX_NESTING
                    )
                raise InputError(
                    f"{place}: not valid RDF: {'an IRI' if mark == b'<' else 'a literal'} is not "
                    "closed on its line, which may be cut short. Mend the line, or remove it."
                )
        line += block.count(b"\n")
        yield block


class CheckedXml(XmlReader):
    """Ontologies abbreviate their IRIs by entities, so short ones that use no other are allowed."""

    def __init__(self, file: InputFile, context: ReadState) -> None:
        super().__init__(file, context)
        self.parser.StartDoctypeDeclHandler = None
        self.parser.EntityDeclHandler = self._entity
        self._depth = self._letters = 0

    def start(self, name: str, xml: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_RDF_NESTING:
            raise nested_too_deeply(self.place(), MAX_RDF_NESTING)
        self._letters = 0

    def end(self, name: str) -> None:
        self._depth -= 1

    def text(self, text: str) -> None:
        self._letters += len(text)
        if self._letters > MAX_LINE:
            raise InputError(
                f"{self.place()}: a literal is longer than the limit of {MAX_LINE >> 20} MiB"
            )

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        self.names[name] = ""
        if is_parameter or value is None or len(value) > MAX_ENTITY or "&" in value:
            self.refuse_entities()
