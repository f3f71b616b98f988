"""Matches a run's patterns in its own graphs or in others, for `oofsg match` and `Run`'s methods.

Other graphs are read with the options that labelled the run's own, so that labels are comparable.
"""

import itertools
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from numbers import Integral
from typing import Any

import numpy as np

from oofsg.api.keywords import read_options
from oofsg.api.pattern import Pattern
from oofsg.base.errors import InputWarning, UsageError
from oofsg.execution.budget import Budget
from oofsg.ingest import temporary
from oofsg.ingest.input import Input, sources_of
from oofsg.ingest.read_alike import options_like
from oofsg.matching.matches import Matches, WantedPatterns
from oofsg.progress.events import Progress
from oofsg.results.block import LoadedBlock
from oofsg.results.stored_run import StoredRun
from oofsg.results.view import PatternView
from oofsg.shards.collection import Collection


def input_to_match(graphs: object, options: dict[str, Any], labelling: dict[str, Any]) -> Input:
    """Graphs that are labelled as a `Collection` is, and get the direction of the run."""
    read_options(options)
    return Input(sources_of(graphs), options_like(labelling, **options), run_has_direction=True)


@contextmanager
def open_matches(
    run: StoredRun,
    graphs: object,
    options: dict[str, Any],
    *,
    patterns: object = None,
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> Iterator[Matches]:
    """Match the patterns with these ids, or all, in `graphs`, or else in the run's own."""
    budget, progress = budget or run.budget, progress or Progress()
    ids = _checked_ids(patterns, run)
    if not run.finished:
        message = f"run {run.id} is unfinished, so patterns may be missing or change their ids"
        warnings.warn(message, InputWarning, stacklevel=1)
    if graphs is None:
        read_options(options).refuse_without_input()
    with (
        nullcontext(run.collection)
        if graphs is None
        else temporary.spooled(
            input_to_match(graphs, options, run.collection.labelling), budget, progress
        )
    ) as collection:
        _check_orientation(run, collection)
        if collection.points and not run.collection.points:
            raise UsageError(f"These are sets of points, and run {run.id} is not --geometric.")
        size = run.size if ids is None else len(ids)
        matches = Matches(
            budget, run.tiling, collection, lambda: wanted_blocks(run, ids), size, progress
        )
        progress.start("matching", size)
        yield matches


def rows_of(
    matches: Matches, rows: str | None, limit: int | None
) -> Iterator[tuple[int, str, Any]]:
    """`rows` is what `rows_wanted` gives. `Run.matches` says what they hold."""
    if rows == "embeddings":
        yield from ((number, *embedding) for number, embedding in matches.embeddings(limit))
    elif rows == "orbits":
        yield from matches.orbits().rows()
    elif rows == "images":
        for number, (position, graph, vertex) in matches.images():
            yield number, graph, (position, vertex)
    else:
        for number, names, counts in matches.occurrences():
            yield from zip(itertools.repeat(number), names, counts)


def wanted_blocks(run: StoredRun, ids: list[int] | None = None) -> Iterator[WantedPatterns]:
    for block, numbers in run.holding(ids):
        shares = np.minimum(1, np.divide(block.likely_hits, run.collection.graphs)).tolist()
        mask = block.mask if ids is None else _mask_of(block, numbers)
        yield WantedPatterns(block.patterns, mask, numbers, shares)


def _mask_of(block: LoadedBlock, ids: Iterable[int]) -> bytes:
    mask = bytearray(len(block.patterns))
    for number in ids:
        mask[block.indexes[number - block.ref.first_id]] = 1
    return bytes(mask)


def _checked_ids(patterns: object, run: StoredRun) -> list[int] | None:
    if patterns is None:
        return None
    many = isinstance(patterns, Iterable) and not isinstance(patterns, str)
    ids, size = set(), run.size
    for pattern in patterns if many else [patterns]:  # type: ignore[attr-defined]
        number = getattr(pattern, "id", pattern)
        if not isinstance(number, Integral) or not 0 <= int(number) < size:
            there = f"ids run from 0 to {size - 1}" if size else "the run has none"
            raise UsageError(f"No pattern has the id {number!r}: {there}.")
        if isinstance(pattern, Pattern) and pattern != Pattern(PatternView.by_id(run, pattern.id)):
            raise UsageError(f"{pattern!r} is from another run. Match it through that run.")
        ids.add(int(number))
    return sorted(ids)


def _check_orientation(run: StoredRun, graphs: Collection) -> None:
    def undirected(collection: Collection) -> bool:
        return any(traits.directed is False for traits in collection.traits)

    if run.settings.directed and undirected(graphs) and not undirected(run.collection):
        message = "the run is directed and these graphs are not; each edge runs as it was written"
        warnings.warn(message, InputWarning, stacklevel=1)
