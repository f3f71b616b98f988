"""The text of the Grapes and RI matchers: `#name`, then counted vertex labels and counted edges.

The number of vertices is followed by a label on each line, and the number of edges by `FROM TO
[LABEL]` on each line, with vertices counted from 0.
"""

import re
from collections.abc import Iterator
from itertools import islice

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Edge, Graph, Traits
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted

_START = re.compile(r"\s*#.*\n\s*(\d{1,9})[ \t]*\n")
_DIRECTED = {".gfd": True, ".ged": True, ".gfu": False, ".geu": False}
_ROW_BYTES = 200


def _recognises(file: InputFile) -> bool:
    if not (start := _START.match(file.head)):
        return False
    lines = [line.strip() for line in file.head[start.end() :].split("\n") if line.strip()]
    if len(lines) > (vertices := int(start[1])):
        return lines[vertices].isdecimal()
    return file.suffix in _DIRECTED or all(len(line.split()) == 1 for line in lines)


class _Reader:
    def __init__(self, file: InputFile, context: ReadState) -> None:
        self.file, self.context = file, context
        numbered = enumerate(map(str.strip, file.lines()), 1)
        self.lines = (row for row in numbered if row[1])
        self.line = self.room = 0

    def graphs(self) -> Iterator[Item]:
        yield Traits(_DIRECTED.get(self.file.suffix))
        for index, (line, title) in enumerate(self.lines):
            self.line, self.context.place = line, f"{self.file.name}:{line}"
            if not title.startswith("#"):
                raise InputError(
                    f"{self.context.place}: {quoted(title)} is not # and a graph's name. "
                    "Check the counts of the graph before it."
                )
            self.room = self.context.limits.memory
            yield self.graph(title[1:].strip() or self.file.graph_name(index))

    def graph(self, name: str) -> Graph | Invalid:
        labels = list(self.counted("vertices"))
        numbers = {str(number): number for number in range(len(labels))}
        edges: list[Edge] = []
        fault = None
        for text in self.counted("edges"):
            source, target, label = [*text.split(None, 2), MISSING_LABEL, ""][:3]
            if source in numbers and target in numbers and source != text:
                edges.append((numbers[source], numbers[target], label))
            elif not fault:
                cause = f"{quoted(text)} is not two vertex numbers below {len(labels)} and a label"
                fault = Invalid(f"{self.file.name}:{self.line}", cause)
        return fault or Graph(name, list(numbers), labels, edges)

    def counted(self, what: str) -> Iterator[str]:
        """A line with a number, and then so many lines."""
        self.line, text = next(self.lines, (self.line, ""))
        if text and not (text.isdecimal() and len(text) < 10):
            raise InputError(
                f"{self.file.name}:{self.line}: {quoted(text)} is not a number of {what}"
            )
        missing = int(text or 1)
        for line, text in islice(self.lines, missing):
            self.line, missing = line, missing - 1
            self.room -= _ROW_BYTES + 2 * len(text)
            if self.room < 0:
                raise too_large(self.context.place)
            yield text
        if missing:
            raise InputError(f"{self.file.name}:{self.line}: the file is cut short in the {what}")


FORMAT: Format[InputFile] = Format(
    "counted text", _recognises, lambda file, context: _Reader(file, context).graphs()
)
