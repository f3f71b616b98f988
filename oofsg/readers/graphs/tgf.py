"""The Trivial Graph Format: lines of `ID LABEL`, a line with only `#`, and `FROM TO LABEL`."""

import re
from collections.abc import Iterator

from oofsg.base.graph import MISSING_LABEL, Traits
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState

_DIVIDER = re.compile(r"^[ \t]*#[ \t]*$", re.MULTILINE)


def _recognises(file: InputFile) -> bool:
    """By its name, or by edges that join the ids above the divider."""
    if file.suffix == ".tgf":
        return True
    if "#" not in file.head or len(parts := _DIVIDER.split(file.head, 1)) < 2:
        return False
    above, below = ([line.split() for line in part.split("\n") if line.strip()] for part in parts)
    ids = {cells[0] for cells in above}
    if not below or len(ids) < len(above) or any(each[0] in "#%" for each in ids):
        return False
    return all(len(cells) > 1 and ids.issuperset(cells[:2]) for cells in below[:-1] or below)


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    graph, ids = Assembler(context, VertexRule.DECLARED), 1
    for number, line in enumerate(map(str.strip, file.lines()), 1):
        cells = line.split(None, ids)
        label = cells[ids] if len(cells) > ids else MISSING_LABEL
        if line == "#":
            ids = 2
        elif len(cells) >= ids == 1:
            graph.add_vertex(cells[0], label, number)
        elif len(cells) >= ids:
            graph.add_edge(cells[0], cells[1], label, number)
        elif cells:
            graph.fail("an edge needs two vertices", number)
        yield from graph.pauses()
    if ids == 1:
        graph.fail("no line with only # ends the vertices, so the file may be cut short")
    yield from graph.finish(file.graph_name(0), None, Traits())


FORMAT = Format("TGF", _recognises, _read, slowness=2)
