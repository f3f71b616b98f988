"""Any input as networkx graphs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from oofsg._graph import unpack
from oofsg._networkx import as_networkx
from oofsg._store import from_keywords
from oofsg.engine import unseen
from oofsg.engine.budget import Budget
from oofsg.engine.input import Input, sources_of
from oofsg.formats.options import ReadOptions

if TYPE_CHECKING:
    import networkx


def read(
    graphs: object, *, directed: bool | None = None, **options: Any
) -> Iterator["networkx.Graph"]:
    """Yield the graphs of an input, such as a path, as `Store.add` would read them.

    Vertices and edges have a `label`. A graph has a `name`, and `graph.graph["class"]` if the input
    gives one. It is directed if `directed` or else the format says so, and a multigraph if need be.
    """
    source = Input(sources_of(graphs), from_keywords(ReadOptions, options), directed)
    with unseen.scratch_folder() as scratch:
        for batch in unseen.batches(source, Budget(None, None, None), scratch):
            for record in unpack(batch.shard):
                vertices = record.vertex_ids, record.vertex_labels
                graph = as_networkx(*vertices, record.edges, bool(batch.traits.directed))
                graph.name = record.name
                if record.graph_class is not None:
                    graph.graph["class"] = record.graph_class
                yield graph
