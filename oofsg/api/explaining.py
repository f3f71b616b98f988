"""`oofsg.explain`, which finds a few significant patterns that go with a class or a value.

It is `mine` with `max_p` and `distinct`, and chooses the support and the size limit by itself.
"""

import os

from oofsg.api.keywords import Classes, takes_options
from oofsg.api.mining import mine_with
from oofsg.api.run import Run
from oofsg.progress.display import Watcher
from oofsg.spec.by_class import EXPLAINING_DISTINCT, EXPLAINING_MAX_P


@takes_options
def explain(
    graphs: object,
    *,
    max_p: float = EXPLAINING_MAX_P,
    distinct: int = EXPLAINING_DISTINCT,
    # Generated keywords: KIND SIZE adjust_for shuffles seed ReadOptions
    directed: bool | None = None,
    linear: bool = False,
    min_edges: int = 1,
    max_edges: int | None = None,
    min_vertices: int | None = None,
    max_vertices: int | None = None,
    min_degree: int | None = None,
    max_degree: int | None = None,
    max_diameter: int | None = None,
    min_density: float | str | None = None,
    shape: str = "any",
    induced: bool = False,
    rings: str | tuple[int, int] | None = None,
    trees: str | None = None,
    embedded: bool = False,
    max_levels: int | None = None,
    whole_subtrees: bool = False,
    min_connectivity: int | None = None,
    unconnected: bool = False,
    missing_edges: int | None = None,
    edge_support: float | str | None = None,
    quasi_clique: float | str | None = None,
    taxonomy: object = None,
    geometric: float | None = None,
    adjust_for: object = None,
    shuffles: int | None = None,
    seed: int = 0,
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
    store: str | os.PathLike[str] | None = None,
    # Generated keywords: Resources
    threads: int | None = None,
    memory: int | str | None = None,
    disk: int | str | None = None,
    time_limit: float | str | None = None,
    max_patterns: int | None = None,
    cluster: object = None,
    # End of generated keywords.
    progress: Watcher = False,
) -> Run:
    """Find a few significant patterns that set the classes apart, or go with a measured value.

    It is `mine` with `max_p` and `distinct`, whole rings for molecules, and a size limit that
    follows from the graphs unless one is given. Each pattern has its `rank`, `score`, `points_to`
    and `new_graphs`. The run's `held_out` tells how well such findings predict other graphs.

    >>> import networkx
    >>> graphs = [networkx.cycle_graph(3), networkx.path_graph(3)] * 10
    >>> run = explain(graphs, classes=["ring", "chain"] * 10)
    >>> [(len(pattern.edges), pattern.points_to) for pattern in run], run.held_out
    ([(3, 'ring')], 1.0)
    """
    return Run(mine_with(graphs, dict(locals()), explaining=True))
