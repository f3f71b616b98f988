"""`oofsg.read`, which yields the graphs of any supported input as networkx graphs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from oofsg.api.keywords import Classes, picked, takes_options
from oofsg.base import machine
from oofsg.base.graph import unpack
from oofsg.base.networkx_graphs import as_networkx
from oofsg.execution.budget import Budget
from oofsg.ingest import temporary
from oofsg.ingest.input import Input, sources_of
from oofsg.readers.core.options import ReadOptions

if TYPE_CHECKING:
    import networkx


@takes_options
def read(
    graphs: object,
    *,
    # Generated keywords: directed ReadOptions
    directed: bool | None = None,
    format: str | None = None,
    encoding: str | None = None,
    vertex_label: str | None = None,
    edge_label: str | None = None,
    ignore_labels: str | None = None,
    label_words: str | None = None,
    class_column: str | int | None = None,
    classes: Classes | None = None,
    class_from: str | None = None,
    value_column: str | int | None = None,
    threshold: float | None = None,
    id_column: str | int | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    smiles_column: str | int | None = None,
    atom_labels: str = "element",
    largest_fragment: bool = False,
    residue_labels: str = "classes",
    contacts: str = "ca",
    cutoff: float = 5.0,
    min_separation: int = 1,
    residues: str | None = None,
    near_ligand: str | None = None,
    ligand_distance: float = 5.0,
    points: str | None = None,
    coordinates: str | None = None,
    graph_property: str | None = None,
    components: bool = False,
    query: str | None = None,
    exported_from: str | None = None,
    skip_invalid: bool = False,
    # End of generated keywords.
) -> Iterator["networkx.Graph"]:
    """Yield the graphs of an input, such as a path, as `Store.add` would read them.

    Vertices and edges have a `label`. A graph has a `name`, and `graph.graph["class"]` if the input
    gives one, or with `value_column` a `graph.graph["value"]`. It is directed if `directed` or else
    the format says so, and a multigraph if need be. With `points` it has no edges, and its vertices
    have `x`, `y`, `z` and `conformer`.
    """
    source = Input(sources_of(graphs), picked(ReadOptions, locals()), directed)
    has_values = source.meaning().has_values
    with machine.scratch_folder() as scratch:
        for batch in temporary.batches(source, Budget(), scratch):
            for record in unpack(batch.shard):
                vertices = record.vertex_ids, record.vertex_labels
                graph = as_networkx(*vertices, record.edges, bool(batch.traits.directed))
                graph.name = record.name
                for vertex, place in zip(record.vertex_ids, record.places, strict=False):
                    graph.nodes[vertex].update(place._asdict())
                if record.graph_class is not None and has_values:
                    graph.graph["value"] = float(record.graph_class)
                elif record.graph_class is not None:
                    graph.graph["class"] = record.graph_class
                yield graph
