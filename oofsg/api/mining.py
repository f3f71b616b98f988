"""`oofsg.mine`, which imports graphs and mines them in one call, in a given or temporary store.

`core`, `explain` and `motifs` go through `mine_with` too.
"""

import dataclasses
import os
import shlex
import warnings
from collections.abc import Mapping
from typing import Any

from oofsg.api import interrupted
from oofsg.api.keywords import Classes, picked, takes_options
from oofsg.api.run import Run
from oofsg.api.working_store import working_store
from oofsg.base.errors import Stopped
from oofsg.base.overlap import check_apart
from oofsg.base.units import parse_path
from oofsg.execution.clock import Clock
from oofsg.ingest.input import Input, sources_of
from oofsg.progress.display import Watcher, showing
from oofsg.readers.core.options import ReadOptions
from oofsg.results.stored_run import StoredRun
from oofsg.spec.request import Request, Resources


@takes_options
def mine(
    graphs: object,
    min_support: float | str | None = None,
    *,
    # Generated keywords: Request ReadOptions
    max_support: float | str | None = None,
    measure: str = "graphs",
    approximate: bool = False,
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
    closed: bool = False,
    maximal: bool = False,
    delta: float | str | None = None,
    top: int | None = None,
    by: str = "support",
    cover: int | None = None,
    containing: object = None,
    focus: object = None,
    max_complement: float | str | None = None,
    max_p: float | None = None,
    distinct: int | None = None,
    adjust_for: object = None,
    shuffles: int | None = None,
    seed: int = 0,
    canonical: str | None = None,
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
    """Find the subgraphs that at least `min_support` of the graphs contain.

    `graphs` is a path, a list of paths, or Python objects such as networkx graphs. `min_support`
    is a number of graphs (`17`) or a share of them (`0.05`, `"5%"`). Without `store`, a temporary
    one lasts as long as the result. `progress=True` shows bars in a terminal or notebook; a
    function given there is called with each `ProgressUpdate`. At `time_limit` it raises `Stopped`,
    but with `by="size"` it warns and returns the best so far, in a run whose `finished` is False.

    >>> import networkx
    >>> run = mine([networkx.cycle_graph(3), networkx.path_graph(3)], min_support=2)
    >>> [(len(pattern.edges), pattern.support) for pattern in run]
    [(1, 2), (2, 2)]
    """
    return Run(mine_with(graphs, dict(locals())))


def mine_with(
    graphs: object, keywords: Mapping[str, Any], *, explaining: bool = False
) -> StoredRun:
    """`mine`, with any of its keywords in a mapping."""
    resources, sources = picked(Resources, keywords), sources_of(graphs)
    clock = Clock(resources.time_limit, resources.max_patterns)
    source, request = Input(sources, picked(ReadOptions, keywords)), picked(Request, keywords)
    request = dataclasses.replace(request, explaining=explaining)
    path = None if keywords.get("store") is None else parse_path(keywords["store"])
    check_apart("-", store=path, inputs=sources)
    with showing(keywords.get("progress")) as progress, working_store(path, resources) as store:
        store.progress = progress
        try:
            return store.mine(source, request, clock, resources.cluster)
        except (Stopped, KeyboardInterrupt) as stop:
            if interrupted.has_best_so_far(store, stop):
                warnings.warn(f"{stop} {interrupted.finished_levels(store)}", RuntimeWarning, 4)
                return store.run(store.begun)
            command = interrupted.resume_command(store)
            again = f"call mine again with store={store.path!r}"
            stop.add_note(f"To go on: {shlex.join(command) if command else again}")
            if partial := interrupted.finished_levels(store):
                stop.add_note(partial)
            raise
