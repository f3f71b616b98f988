"""`Graph` records, as a store or the generator yields them."""

from collections.abc import Iterator

from oofsg._graph import Graph
from oofsg.formats.plugin import Context, Format, Item


def _read(graph: Graph, context: Context) -> Iterator[Item]:
    yield graph


FORMAT: Format[Graph] = Format("graph records", lambda source: isinstance(source, Graph), _read)
