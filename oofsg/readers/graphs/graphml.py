"""Reads GraphML, streamed through expat. A file may hold many graphs.

Values stay the text that the file has, whatever type their key declares. Labels may also come from
a key's default, from yEd's labels or from an XML attribute, as in `<node label="a">`. Nested graphs
become part of the outermost one, and a graph with a hyperedge is invalid.
"""

import re
from dataclasses import dataclass, field

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_LABEL, MAX_NESTING, nested_too_deeply
from oofsg.readers.core.plugin import Format, ReadState, quoted
from oofsg.readers.graphs import attributes
from oofsg.readers.graphs.large_draft import LargeDraft
from oofsg.readers.graphs.xml_stream import XmlReader, has_root

_OWNERS = ("graph", "node", "edge")
_YED_LABELS = ("NodeLabel", "EdgeLabel")
_STRUCTURE = {"id", "source", "target", "directed", "sourceport", "targetport", "edgedefault"}
_OWN_ID = "oofsg.id"  # where `writers/graphml.py` keeps an id that GraphML would not allow
_INDENTED = re.compile(r"\n.*\n[ \t]*", re.DOTALL)


@dataclass(slots=True)
class _Element:
    tag: str
    xml: dict[str, str]  # its XML attributes
    line: int
    data: dict[str, str] = field(default_factory=dict)  # of a graph, node or edge
    text: str | None = None  # None where the text does not matter


class _Reader(XmlReader):
    """Nested graphs join the outermost."""

    def __init__(self, file: InputFile, context: ReadState) -> None:
        super().__init__(file, context)
        self.open: list[_Element] = []
        self.owners: list[_Element] = []  # the open graphs, nodes and edges
        self.defaults: dict[str, dict[str, str]] = {owner: {} for owner in _OWNERS}
        self.draft: LargeDraft = LargeDraft(context, file.name)
        self.graphs, self.noted = 0, False
        options = context.options
        self.wanted = {
            "graph": options.class_column or "",
            "node": options.vertex_label or "label",
            "edge": options.edge_label or "label",
        }

    def start(self, name: str, xml: dict[str, str]) -> None:
        element = _Element(name.rpartition(":")[2], xml, self.parser.CurrentLineNumber)
        if len(self.open) >= MAX_NESTING:
            raise nested_too_deeply(self.place())
        parent = self.open[-1] if self.open else None
        self.open.append(element)
        if element.tag in ("data", "default", *_YED_LABELS):
            element.text = ""
        if parent and parent.tag == "data":
            parent.text = None  # markup, not a value
        elif element.tag in _OWNERS:
            self.start_owner(element, parent)
        elif element.tag == "key":
            self.names[xml.get("id", "")] = xml.get("attr.name") or xml.get("id", "")
        elif element.tag == "hyperedge":
            self.context.place = self.place()
            self.draft.fail("a hyperedge cannot be mined")

    def start_owner(self, element: _Element, parent: _Element | None) -> None:
        if element.tag != "graph" and not (self.owners and parent is self.owners[-1]):
            raise InputError(f"{self.place()}: this <{element.tag}> is not directly in a <graph>")
        if not self.owners:
            self.context.place = self.place()
            self.draft = LargeDraft(self.context, self.file.name)
        self.owners.append(element)

    def text(self, text: str) -> None:
        element = self.open[-1]
        if element.text is not None and len(element.text) <= MAX_LABEL:
            element.text += text

    def end(self, name: str) -> None:
        element = self.open.pop()
        if element.text is not None:
            self.end_value(element, element.text)
        elif self.owners and element is self.owners[-1]:
            self.owners.pop()
            self.context.place = f"{self.file.name}:{element.line}"
            data = self.defaults[element.tag] | element.data
            if not _STRUCTURE.issuperset(element.xml):
                self.add_xml_attribute(element, data)
            if element.tag == "node":
                self.end_node(element.xml, data)
            elif element.tag == "edge":
                self.end_edge(element.xml, data)
            elif not self.owners:
                self.end_graph(element.xml, data)

    def add_xml_attribute(self, element: _Element, data: dict[str, str]) -> None:
        """Some tools write `<node label="a">`. Other XML attributes are rarely labels."""
        wanted = self.wanted[element.tag]
        extra = {key: value for key, value in element.xml.items() if key not in _STRUCTURE}
        if attributes.lookup(element.data, wanted) is not None:
            return
        if (value := attributes.lookup(extra, wanted)) is not None:
            data[wanted] = str(value)
        elif element.tag != "graph" and not data and not self.noted:
            self.noted, kind = True, "vertex" if element.tag == "node" else "edge"
            if not self.context.options.ignores(kind):
                self.context.note(
                    f"The XML attribute {quoted(min(extra))} was not read as a label. "
                    f"--{kind}-label can name it."
                )

    def end_value(self, element: _Element, text: str) -> None:
        text = text.strip() if _INDENTED.fullmatch(text) else text
        if element.tag == "default" and self.open:
            key = self.open[-1].xml
            for owner, defaults in self.defaults.items():
                if key.get("for", "all") in (owner, "all") and key.get("id", "") in self.names:
                    defaults[self.names[key.get("id", "")]] = text
        elif element.tag == "data" and self.owners and self.open[-1] is self.owners[-1]:
            key_id = element.xml.get("key", "")
            self.owners[-1].data[self.names.setdefault(key_id, key_id)] = text
        elif element.tag in _YED_LABELS and self.owners and text.strip():
            self.owners[-1].data.setdefault("label", text.strip())

    def end_node(self, xml: dict[str, str], data: dict[str, str]) -> None:
        if "id" in xml:
            own_id = data.pop(_OWN_ID, None)
            self.draft.add_vertex(xml["id"], data, own_id)
        else:
            self.draft.fail("a <node> has no id")

    def end_edge(self, xml: dict[str, str], data: dict[str, str]) -> None:
        if "source" in xml and "target" in xml:
            self.draft.add_edge(xml["source"], xml["target"], data)
        else:
            self.draft.fail("an <edge> lacks its source or target")
        own = xml.get("directed")
        directed = own in ("true", "1") if own else _direction(self.owners[-1].xml)
        if directed is not None:
            self.draft.declare(directed=directed)

    def end_graph(self, xml: dict[str, str], data: dict[str, str]) -> None:
        own = xml.get("id", "")  # many tools call every graph "G"
        name = data.get("name") or (own if own != "G" else "") or self.file.graph_name(self.graphs)
        self.graphs += 1
        self.items.append(self.draft.items(name, data, _direction(xml)))


def _direction(graph: dict[str, str]) -> bool | None:
    return {"directed": True, "undirected": False}.get(graph.get("edgedefault", "").lower())


FORMAT: Format[InputFile] = Format(
    "GraphML",
    lambda file: has_root(file, "graphml"),
    lambda file, context: _Reader(file, context).read(),
    attributes.WITH_POINTS,
    slowness=3,
)
