"""`oofsg.motifs`, which compares the counts of small subgraphs with those in random networks.

It is `mine` with the options of `spec/motifs.py`.
"""

import os

from oofsg.api.keywords import Classes, takes_options
from oofsg.api.mining import mine_with
from oofsg.api.run import Run
from oofsg.progress.display import Watcher
from oofsg.spec.motifs import SHUFFLES, SIZE, options_for


@takes_options
def motifs(
    graphs: object,
    size: int = SIZE,
    *,
    shuffles: int = SHUFFLES,
    min_support: int = 1,
    # Generated keywords: seed directed ReadOptions
    directed: bool | None = None,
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
    """Count the induced patterns of `size` vertices, and compare each with random networks.

    It is `mine` with `measure="occurrences"`, `induced` and `shuffles`. In a random network each
    vertex keeps its number of neighbours of each label and kind of link. Each pattern has its
    `random_mean`, `random_sd`, `z_score` and `p_value`.

    >>> import networkx
    >>> path, triangle = motifs(networkx.karate_club_graph(), ignore_labels="all")
    >>> triangle.support, triangle.z_score > 0
    (45, True)
    """
    return Run(mine_with(graphs, dict(locals(), **options_for(size, shuffles))))
