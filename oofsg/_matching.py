"""Applies a run's patterns to graphs: what `oofsg match` and the methods of a run share."""

import dataclasses
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from numbers import Integral
from typing import Any

from oofsg._errors import InputWarning, UsageError
from oofsg._pattern import Pattern
from oofsg._store import from_keywords
from oofsg.engine import unseen
from oofsg.engine.budget import Budget
from oofsg.engine.collection import Collection
from oofsg.engine.control import Progress
from oofsg.engine.input import Input, sources_of
from oofsg.engine.matches import Chosen, Matches
from oofsg.engine.matching import Matcher
from oofsg.engine.results import BlockView, Results
from oofsg.formats.options import LABELLING, ReadOptions


@dataclasses.dataclass(frozen=True)
class _UnseenOptions(ReadOptions):
    """Options taken over from an import do not count as given, so no format refuses them."""

    inherited: frozenset[str] = frozenset()

    def given(self) -> dict[str, object]:
        left_out = {"inherited", *self.inherited}
        return {name: value for name, value in super().given().items() if name not in left_out}


def unseen_input(graphs: object, options: dict[str, Any], imported: dict[str, Any]) -> Input:
    from_keywords(ReadOptions, options)
    inherited = {name: imported[name] for name in LABELLING if name in imported.keys() - options}
    read = _UnseenOptions(**inherited, **options, inherited=frozenset(inherited))
    return Input(sources_of(graphs), read)


@contextmanager
def open_matches(
    results: Results,
    graphs: object,
    options: dict[str, Any],
    *,
    patterns: object = None,
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> Iterator[Matches]:
    """Match the patterns with these ids, or all, in `graphs`, or else in the run's own."""
    budget, progress = budget or results.budget, progress or Progress()
    ids = _checked_ids(patterns, results)
    if not results.finished:
        message = f"run {results.id} is unfinished, so patterns may be missing or change their ids"
        warnings.warn(message, InputWarning, stacklevel=1)
    if graphs is None:
        from_keywords(ReadOptions, options).refuse_without_input()
    with (
        nullcontext(results.collection)
        if graphs is None
        else unseen.spooled(unseen_input(graphs, options, results.read_options()), budget, progress)
    ) as collection:
        _check_orientation(results, collection)
        matcher = Matcher.within(budget, results.search, collection)
        size = results.size if ids is None else len(ids)
        matches = Matches(matcher, lambda: chosen_blocks(results, ids), size)
        matches.progress = progress
        progress.start("matching", size)
        yield matches


def chosen_blocks(results: Results, ids: list[int] | None = None) -> Iterator[Chosen]:
    for view, numbers in results.holding(ids):
        shares = [support / results.collection.graphs for support in view.supports]
        mask = view.mask if ids is None else _mask_of(view, numbers)
        yield Chosen(view.patterns, mask, numbers, shares)


def _mask_of(view: BlockView, ids: Iterable[int]) -> bytes:
    mask = bytearray(len(view.patterns))
    for number in ids:
        mask[view.indexes[number - view.ref.first_id]] = 1
    return bytes(mask)


def _checked_ids(patterns: object, results: Results) -> list[int] | None:
    if patterns is None:
        return None
    many = isinstance(patterns, Iterable) and not isinstance(patterns, str)
    ids, size = set(), results.size
    for pattern in patterns if many else [patterns]:  # type: ignore[attr-defined]
        number = getattr(pattern, "id", pattern)
        if not isinstance(number, Integral) or not 0 <= int(number) < size:
            there = f"ids run from 0 to {size - 1}" if size else "the run has none"
            raise UsageError(f"No pattern has the id {number!r}: {there}.")
        if isinstance(pattern, Pattern) and pattern != Pattern(
            *results.find(pattern.id), pattern.id
        ):
            raise UsageError(f"{pattern!r} is from another run. Match it through that run.")
        ids.add(int(number))
    return sorted(ids)


def _check_orientation(results: Results, graphs: Collection) -> None:
    def undirected(collection: Collection) -> bool:
        return any(traits.directed is False for traits in collection.traits)

    if results.settings.directed and undirected(graphs) and not undirected(results.collection):
        message = "the run is directed and these graphs are not; each edge runs as it was written"
        warnings.warn(message, InputWarning, stacklevel=1)
