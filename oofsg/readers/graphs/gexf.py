"""Reads GEXF, as Gephi and networkx write it.

Attributes are named by their titles, and their values stay the text that the file has. Nested nodes
become vertices of the one graph, and a mutual edge becomes two directed edges. Times are ignored,
with a warning.
"""

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_LABEL, MAX_NESTING, nested_too_deeply
from oofsg.readers.core.plugin import Format, ReadState
from oofsg.readers.core.points import AXES
from oofsg.readers.graphs import attributes
from oofsg.readers.graphs.large_draft import LargeDraft
from oofsg.readers.graphs.xml_stream import XmlReader, has_root

_AS_DATA = ("label", "kind", "weight")  # XML attributes that may be chosen like declared ones


class _Reader(XmlReader):
    def __init__(self, file: InputFile, context: ReadState) -> None:
        super().__init__(file, context)
        self.depth = self.graphs = 0
        self.graph: dict[str, str] = {}  # its XML attributes
        self.owners: list[tuple[dict[str, str], dict[str, str], str]] = []  # XML, data and place
        self.owner_tag = "node"  # of the attributes being declared or given
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.declared = ""  # the title of the last <attribute>
        self.in_default = False

    def start(self, name: str, xml: dict[str, str]) -> None:
        tag, self.depth = name.rpartition(":")[2], self.depth + 1
        if self.depth > MAX_NESTING:
            raise nested_too_deeply(self.place())
        if tag in ("node", "edge"):
            if not self.draft:
                raise InputError(f"{self.place()}: this <{tag}> is not in a <graph>")
            data = {key: xml[key] for key in _AS_DATA if key in xml}
            self.owner_tag = tag
            self.owners.append((xml, data, self.place()))
        elif tag == "attvalue" and self.owners:
            key = xml.get("for") or xml.get("id", "")
            title = self.names.setdefault(f"{self.owner_tag} {key}", key)
            self.owners[-1][1][title] = xml.get("value", "")[: MAX_LABEL + 1]
        elif tag == "position" and self.owners and self.context.options.points:
            for axis in xml.keys() & AXES:
                self.owners[-1][1].setdefault(axis, xml[axis])
        elif tag == "attributes":
            self.owner_tag = "edge" if xml.get("class") == "edge" else "node"
        elif tag == "attribute":
            self.declared = xml.get("title") or xml.get("id", "")
            self.names[f"{self.owner_tag} {xml.get('id', '')}"] = self.declared
        elif tag == "default":
            self.in_default, self.defaults[self.owner_tag][self.declared] = True, ""
        elif tag == "graph":
            self.start_graph(xml)

    def start_graph(self, xml: dict[str, str]) -> None:
        if self.draft:
            raise InputError(f"{self.place()}: this <graph> is inside another")
        self.context.place = self.place()
        self.draft, self.graph = LargeDraft(self.context, self.file.name), xml
        self.defaults = {"node": {}, "edge": {}}
        if xml.get("mode") == "dynamic":
            self.context.note("dynamic graph(s) were read whole, with the last of each value", 1)

    def text(self, text: str) -> None:
        if self.in_default:
            defaults = self.defaults[self.owner_tag]
            defaults[self.declared] = (defaults.get(self.declared, "") + text)[: MAX_LABEL + 1]

    def end(self, name: str) -> None:
        tag, self.depth, self.in_default = name.rpartition(":")[2], self.depth - 1, False
        if not self.draft:
            return
        if tag in ("node", "edge"):
            xml, data, self.context.place = self.owners.pop()
            data = self.defaults[tag] | data
            if tag == "edge":
                self.add_edge(self.draft, xml, data)
            elif "id" in xml:
                self.draft.add_vertex(xml["id"], data)
            else:
                self.draft.fail("a <node> has no id")
        elif tag == "graph":
            title = self.graph.get("name") or self.file.graph_name(self.graphs)
            directed = self.graph.get("defaultedgetype", "undirected") != "undirected"
            self.items.append(self.draft.items(title, self.graph, directed))
            self.draft, self.graphs = None, self.graphs + 1

    def add_edge(self, draft: attributes.Draft, xml: dict[str, str], data: dict[str, str]) -> None:
        if "source" not in xml or "target" not in xml:
            draft.fail("an <edge> lacks its source or target")
            return
        data.pop("networkx_key", None)
        kind = xml.get("type") or self.graph.get("defaultedgetype", "undirected")
        draft.add_edge(xml["source"], xml["target"], data)
        if kind == "mutual" and xml["source"] != xml["target"]:
            draft.add_edge(xml["target"], xml["source"], data)
        draft.declare(directed=kind != "undirected")


FORMAT: Format[InputFile] = Format(
    "GEXF",
    lambda file: has_root(file, "gexf"),
    lambda file, context: _Reader(file, context).read(),
    attributes.WITH_POINTS,
    slowness=3,
)
