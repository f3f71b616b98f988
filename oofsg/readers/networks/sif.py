"""Cytoscape's SIF: a source, an interaction and any number of targets on each line.

Cells are parted by tabs if the file's head has any, and else by spaces. A line with one cell is a
vertex. The format does not say which interactions have a direction.
"""

from collections.abc import Iterator

from oofsg.base.graph import Traits
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.delimited import SPACES, rows_of
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.graphs.attributes import UNLABELLED

_USUAL_INTERACTIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}
_PLAIN = frozenset({"pp"})  # a contact of two proteins has no direction to lose


def _recognises(file: InputFile) -> bool:
    """Tabs without the extension are left to the triples, which look the same."""
    if file.suffix == ".sif":
        return True
    rows = [line.split() for line in file.head[:4000].split("\n")[:-1]]
    kinds = {cells[1] if len(cells) > 2 else "" for cells in rows if len(cells) > 1}
    return bool(kinds) and kinds <= _USUAL_INTERACTIONS and "\t" not in file.head


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    graph = Assembler(context, VertexRule.IMPLIED, unlabelled=UNLABELLED)
    rows = rows_of(file.lines(), "\t" if "\t" in file.head else SPACES, file.name)
    may_have_direction = False
    for line, cells in rows:
        while not cells[-1]:
            cells.pop()
        if cells[0].partition(" ")[0] == "#":
            continue
        if len(cells) == 1:
            graph.add_vertex(cells[0], "", line)
        elif len(cells) == 2 or not all(cells):
            graph.fail("a line of SIF is a source, an interaction and its targets", line)
            break
        for target in cells[2:]:
            graph.add_edge(cells[0], target, cells[1], line)
            may_have_direction = may_have_direction or cells[1] not in _PLAIN
        yield from graph.pauses()
    if may_have_direction:
        context.doubt_direction("The interactions of SIF were")
    yield from graph.finish(file.graph_name(0), None, Traits())


FORMAT = Format("SIF", _recognises, _read, slowness=2)
