"""`oofsg.preview`, which helps to choose a support by trying falling ones for a limited time.

It mines the input, or a sample of it, in a temporary store. `oofsg.previews` picks the supports and
makes the estimates.
"""

import dataclasses
import time
import warnings
from functools import partial
from typing import Any

from oofsg.api import interrupted
from oofsg.api.keywords import Classes, picked, takes_options
from oofsg.api.open_store import OpenStore
from oofsg.api.taxonomies import with_taxonomy
from oofsg.api.working_store import working_store
from oofsg.base import machine
from oofsg.base.alarm import Overdue, alarm_at
from oofsg.base.errors import InputWarning, Stopped, UsageError
from oofsg.base.units import Support, parse_time
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.ingest import sample, size_guess
from oofsg.ingest.input import Input, sources_of
from oofsg.measures.registry import measure_for
from oofsg.previews.ladder import Ladder, Trial, climb
from oofsg.previews.rows import Extent
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources

_SECONDS = 10
# Shares of the time. The rest is for stopping the last run and removing the store.
_READING, _WORKING = 0.45, 0.9
_GRACE_SECONDS = 0.3  # for the engine to stop by itself and save
_ROWS_AHEAD = 2  # past the last run that finished


@takes_options
def preview(
    graphs: object,
    *,
    # Generated keywords: KIND MEASURE SIZE ReadOptions threads memory time_limit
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
    threads: int | None = None,
    memory: int | str | None = None,
    time_limit: float | str | None = None,
    # End of generated keywords.
) -> dict[str, Any]:
    """Try falling supports for ten seconds, or for `time_limit`, and return what each gives.

    The result is plain data. Each of its `rows` has a `share` of the graphs, that `support` as a
    count, and `patterns`, `seconds`, `closed_patterns` and `closed_seconds`. `estimates` maps each
    of those that was not measured on the whole input to "estimate" or "at least". Under a `measure`
    other than "graphs" the whole input is read, and the shares are of its `vertices`.
    Outside the main thread, a read that blocks can outlast the time limit.

    >>> import networkx
    >>> row = preview([networkx.cycle_graph(3), networkx.path_graph(3)])["rows"][0]
    >>> row["support"], row["patterns"], row["closed_patterns"], row["estimates"]
    (2, 2, 1, {})
    """
    keywords, started = dict(locals()), time.monotonic()
    seconds = _SECONDS if time_limit is None else parse_time(time_limit)
    soon, deadline = started + _READING * seconds, started + _WORKING * seconds
    request = picked(Request, keywords | {"min_support": 1})
    if not measure_for(request).falls_with_size:
        raise UsageError(
            f"A preview tries falling supports, and under --measure {request.measure} the support "
            "does not change the work. Mine with a small size limit first."
        )
    source = Input(sources_of(graphs), picked(ReadOptions, keywords))
    source = source.for_run(request.directed, request.linear, request.trees)
    with (
        machine.scratch_folder() as folder,
        working_store(folder, Resources(threads, memory)) as store,
    ):
        request = with_taxonomy(request, source, store.budget)
        if measure_for(request).counts_graphs:
            extent = _import_sample(store, source, soon, deadline)
        else:
            extent = _import_whole(store, source, request, deadline)
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # Each run warns.
            rows = _rows(store, _scaled(request, extent), extent, deadline)
    facts = dataclasses.asdict(extent)
    if extent.vertices is None:
        del facts["vertices"]
    return facts | {"rows": rows}


def _import_sample(store: OpenStore, source: Input, soon: float, latest: float) -> Extent:
    with machine.scratch_folder() as scratch:
        drawn = sample.draw(source, store.budget, scratch, soon, latest)
    if not drawn.graphs:
        raise Stopped("No graph was read within the time. Give a longer --time-limit.")
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # Reading has warned.
        store.add(drawn, Clock())
    total = _graphs_in_all(source, drawn, store.budget)
    return Extent(total, drawn.graphs_read, drawn.graphs, drawn.read_all)


def _import_whole(store: OpenStore, source: Input, request: Request, latest: float) -> Extent:
    """A part of a network says nothing of the supports in all of it, so there is no sample."""
    try:
        with alarm_at(latest):
            store.add(source, Clock())
    except Overdue:
        raise Stopped(
            f"--measure {request.measure} needs the whole input, which was not read within the "
            "time. Give a longer --time-limit."
        ) from None
    graphs = store.collection()
    vertices = measure_for(request).population(graphs)
    return Extent(graphs.graphs, graphs.graphs, graphs.graphs, True, vertices)


def _scaled(request: Request, extent: Extent) -> Request:
    """A count for --edge-support is of the whole input, so a sample needs it as a share."""
    if request.edge_support is None or (given := Support.parse(request.edge_support)).is_share:
        return request
    graphs = extent.graphs or extent.graphs_read
    share = f"{given.amount}/{graphs}"
    return request if given.amount > graphs else dataclasses.replace(request, edge_support=share)


def _rows(
    store: OpenStore, request: Request, extent: Extent, deadline: float
) -> list[dict[str, Any]]:
    steps = extent.falling_supports()
    every = Ladder(partial(_try, store, request), list(steps))
    closed = Ladder(partial(_try, store, dataclasses.replace(request, closed=True)), list(steps))
    climb([every, closed], deadline)
    shown = max(len(every.finished), len(closed.finished)) + _ROWS_AHEAD
    overhead = min((taken for _, taken in every.finished), default=0.0)
    return [
        extent.row(share, [*every.figures(step), *closed.figures(step)], overhead)
        for step, share in enumerate(list(steps.values())[:shown])
    ]


def _graphs_in_all(source: Input, drawn: sample.Sample, budget: Budget) -> int | None:
    if drawn.read_all:
        return drawn.graphs_read
    molecules = drawn.kept[0].traits.molecules
    guess = size_guess.graphs_in(source.sources, molecules=molecules, memory=budget.memory)
    return guess if guess and guess > drawn.graphs_read else None


def _try(store: OpenStore, request: Request, support: int, seconds: float) -> Trial:
    request = dataclasses.replace(request, min_support=support)
    try:
        with alarm_at(time.monotonic() + seconds + _GRACE_SECONDS):
            return Trial(store.mine(None, request, Clock(seconds), None).size, True)
    except (Stopped, Overdue):
        # A closed pattern of the last level may yet be dropped, so those prove nothing.
        return Trial(0 if request.closed else interrupted.patterns_so_far(store), False)
