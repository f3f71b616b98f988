"""Event logs in XES. Each trace is a directed path through its events, in the order of the file."""

from collections.abc import Iterator

from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_NESTING, nested_too_deeply
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.core.xml_roots import root_of
from oofsg.readers.graphs import attributes
from oofsg.readers.graphs.xml_stream import XmlReader, has_root

_NAME = "concept:name"
_ATTRIBUTE_BYTES = 150


class _Reader(XmlReader):
    def __init__(self, file: InputFile, context: ReadState) -> None:
        super().__init__(file, context)
        self.path: list[str] = []  # the open elements
        self.trace: attributes.Draft | None = None
        self.of_trace: dict[str, str] = {}
        self.of_event: dict[str, str] = {}
        self.events = self.traces = 0

    def start(self, name: str, xml: dict[str, str]) -> None:
        self.path.append(name.rpartition(":")[2])
        if len(self.path) > MAX_NESTING:
            raise nested_too_deeply(self.place())
        if self.path[1:] == ["trace"]:
            self.context.place = self.place()
            self.trace = attributes.Draft(self.context, names_are_labels=True)
            self.of_trace, self.events = {}, 0
        elif self.trace and {"key", "value"} <= xml.keys() and self.path[2:-1] in ([], ["event"]):
            (self.of_event if self.path[2:-1] else self.of_trace)[xml["key"]] = xml["value"]
            self.trace.use(_ATTRIBUTE_BYTES + len(xml["key"]) + len(xml["value"]))

    def end(self, name: str) -> None:
        if self.trace and self.path[2:] == ["event"]:
            self.context.place = self.place()
            label = {"label": self.of_event[_NAME]} if _NAME in self.of_event else {}
            self.trace.add_vertex(self.events, self.of_event | label)
            if self.events:
                self.trace.add_edge(self.events - 1, self.events, {})
            self.of_event, self.events = {}, self.events + 1
        elif self.trace and self.path[1:] == ["trace"]:
            title = self.of_trace.get(_NAME) or self.file.graph_name(self.traces)
            self.items.append(list(self.trace.finish(title, self.of_trace, directed=True)))
            self.trace, self.traces = None, self.traces + 1
        self.path.pop()


def _recognises(file: InputFile) -> bool:
    if root_of(file) != "log":
        return False
    return (
        file.suffix == ".xes"
        or "xes.version" in file.head
        or (has_root(file, "trace") and _NAME in file.head)
    )


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    return _Reader(file, context).read()


FORMAT = Format("XES", _recognises, _read, ("vertex_label", "class_column"), slowness=4)
