"""`oofsg.core`, which finds the largest connected pattern that the graphs share.

It is `mine` with `by="size"` and other defaults.
"""

import os

from oofsg.api.keywords import Classes, takes_options
from oofsg.api.mining import mine_with
from oofsg.api.run import Run
from oofsg.progress.display import Watcher


@takes_options
def core(
    graphs: object,
    min_support: float | str = "100%",
    *,
    top: int = 1,
    # Generated keywords: directed rings geometric focus ReadOptions
    directed: bool | None = None,
    rings: str | tuple[int, int] | None = None,
    geometric: float | None = None,
    focus: object = None,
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
    """Find the largest connected pattern that all the graphs contain, or `min_support` of them.

    It is `mine(graphs, "100%", top=1, by="size")`. Size counts edges, and of patterns that tie,
    the one that `mine` lists first is taken. The run is empty if no edge is shared. At
    `time_limit` it holds the best so far, and its `finished` is False.

    >>> import networkx
    >>> (pattern,) = core([networkx.cycle_graph(6), networkx.path_graph(5)])
    >>> len(pattern.edges), pattern.support
    (4, 2)
    """
    return Run(mine_with(graphs, dict(locals(), by="size")))
