"""GDF, as GUESS and Gephi write it: a table of vertices after `nodedef>`, and then one of edges."""

import re
from collections.abc import Iterator

from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.graphs import attributes

_SECTION = re.compile(r"\s*(node|edge)def\s*>", re.IGNORECASE)
_CELL = re.compile(r"""(?:^|,)\s*+(?:'(.*?)'\s*+(?=,|$)|"(.*?)"\s*+(?=,|$)|([^,]*+))""")


def _cells(line: str) -> list[str]:
    return [single or double or plain.strip() for single, double, plain in _CELL.findall(line)]


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    draft, ids = attributes.Draft(context), 0
    headings: list[str] = []
    for number, line in enumerate(map(str.strip, file.lines()), 1):
        context.place = f"{file.name}:{number}"
        if not line or (line[0] == "#" and not ids):
            continue
        if section := _SECTION.match(line):
            ids = 1 if section[1].lower() == "node" else 2
            headings = [cell.partition(" ")[0] for cell in _cells(line[section.end() :])]
            continue
        cells = _cells(line)
        if not ids or len(cells) < ids or not all(cells[:ids]) or any(cells[len(headings) :]):
            draft.fail("the row does not fit the nodedef> or edgedef> line above it")
            break
        data = {name: cell for name, cell in zip(headings[ids:], cells[ids:], strict=False) if cell}
        if ids == 1:
            draft.add_vertex(cells[0], data)
            continue
        if directed := data.pop("directed", None):
            draft.declare(directed=directed.lower() in ("true", "1"))
        draft.add_edge(cells[0], cells[1], data)
    yield from draft.finish(file.graph_name(0), {}, None)


FORMAT: Format[InputFile] = Format(
    "GDF",
    lambda file: _SECTION.match(file.head) is not None,
    _read,
    ("vertex_label", "edge_label"),
    slowness=2,
)
