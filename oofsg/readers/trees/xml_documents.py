"""Any XML document, as the tree of its elements. Text and comments are no vertices."""

from collections.abc import Iterator

from oofsg.base.graph import Traits
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState
from oofsg.readers.graphs.attributes import lookup
from oofsg.readers.graphs.xml_stream import XmlReader
from oofsg.readers.trees.growing import GrowingTree


class _Reader(XmlReader):
    def __init__(self, file: InputFile, context: ReadState) -> None:
        super().__init__(file, context)
        self.tree = GrowingTree(file.name, context)
        self.graph_class: str | None = None

    def start(self, name: str, xml: dict[str, str]) -> None:
        options = self.context.options
        if not self.tree.depth and options.class_column:
            self.graph_class = _value(xml, options.class_column)
        label = _value(xml, options.vertex_label) if options.vertex_label else None
        if label is not None:
            self.context.shared(_Labelled).found = True
        self.tree.open(label or name)

    def end(self, name: str) -> None:
        self.tree.close()
        if self.tree.depth:
            return
        if (wanted := self.context.options.class_column) and self.graph_class is None:
            self.items.append([Invalid(self.file.name, f'the root has no attribute "{wanted}"')])
        else:
            self.items.append([self.tree.graph(self.file.graph_name(0), self.graph_class)])


class _Labelled:
    """Warns at the end if no element of any document had the attribute for --vertex-label."""

    def __init__(self, context: ReadState) -> None:
        self.context, self.found = context, False
        context.final_checks.append(self.check)

    def check(self) -> None:
        if not self.found:
            wanted = self.context.options.vertex_label
            self.context.note(f'No element has the attribute "{wanted}", so labels are the tags.')


def _value(xml: dict[str, str], attribute: str) -> str | None:
    value = lookup(xml, attribute)
    return None if value is None else str(value)


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    if context.options.vertex_label:
        context.shared(_Labelled)
    if not (context.options.format or context.is_query):
        context.note(
            "XML in no format for graphs was read as the tree of its elements. "
            "--format xml silences this."
        )
    yield Traits(directed=True)
    yield from _Reader(file, context).read()


def _recognises(file: InputFile) -> bool:
    start = file.head.lstrip()
    return start.startswith("<?xml") or (file.suffix == ".xml" and start.startswith("<"))


FORMAT = Format("XML", _recognises, _read, ("vertex_label", "class_column"))
