"""What patterns are scored against: each graph's class or the rank of its value, and its stratum.

Graphs are numbered through all shards, in the order of the input.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.results.classes import tested_classes
from oofsg.results.scores import DIGITS
from oofsg.shards.collection import Collection
from oofsg.spec.settings import BY_SIZE, Settings

NO_CLASS = 0xFFFFFFFF  # as the kernel has it

Numbers = NDArray[np.uint32]
Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]

_SIZE_STRATA = 5


def first_graphs(collection: Collection) -> dict[int, int]:
    """The number of each shard's first graph."""
    firsts = accumulate((shard.graphs for shard in collection.shards), initial=0)
    return {shard.number: first for shard, first in zip(collection.shards, firsts, strict=False)}


def class_numbers(collection: Collection) -> Numbers:
    """Each graph's place in `collection.classes`, or `NO_CLASS`."""
    numbers = {name: number for number, name in enumerate(collection.classes)}
    found = (numbers.get(name, NO_CLASS) for name in _class_texts(collection))
    return np.fromiter(found, np.uint32, collection.graphs)


def ranks_of(values: Reals) -> Reals:
    """From 1. Equal values share the mean of their ranks."""
    in_order = np.sort(values)
    return (in_order.searchsorted(values) + in_order.searchsorted(values, "right") + 1) / 2


@dataclass(frozen=True)
class Outcome:
    """It has a column for each class that is set against the others, or one column of ranks.

    A graph has a value in one column, and 0 in the others.
    """

    known: Flags  # The other graphs are in no score.
    columns: Numbers
    values: Reals
    directions: list[tuple[str, str]]  # For each column, these name its high and its low end.

    @classmethod
    def of(cls, collection: Collection, focus: str | None) -> "Outcome":
        one_column = np.zeros(collection.graphs, np.uint32)
        if collection.measured:
            found = (float(text or "nan") for text in _class_texts(collection))
            values = np.fromiter(found, np.float64, collection.graphs)
            known = ~np.isnan(values)
            values[known], values[~known] = ranks_of(values[known]), 0
            return cls(known, one_column, values, [("higher", "lower")])
        names, numbers = list(collection.classes), class_numbers(collection)
        tested, known = tested_classes(names, focus), numbers != NO_CLASS
        directions = [
            (names[at], names[1 - at] if len(names) == 2 else f"not {names[at]}") for at in tested
        ]
        if len(tested) == 1:
            return cls(known, one_column, (numbers == tested[0]).astype(float), directions)
        return cls(known, numbers * known, known.astype(float), directions)

    def among(self, graphs: Flags) -> "Outcome":
        """As if nothing were known of the others."""
        return replace(self, known=self.known & graphs, values=self.values * graphs)

    def column(self, column: int) -> Reals:
        return np.where(self.columns == column, self.values, 0)


class Strata:
    """An outcome within strata, with the sums that a score needs.

    The graphs of which nothing is known make up one more stratum, which has no weight.
    """

    def __init__(self, outcome: Outcome, numbers: NDArray[Any]) -> None:
        self.outcome = outcome
        in_use = np.bincount(numbers[outcome.known], minlength=int(numbers.max()) + 1) > 0
        self.count = int(in_use.sum())
        dense = np.where(outcome.known, (in_use.cumsum() - 1)[numbers], self.count)
        self.numbers: Numbers = dense.astype(np.uint32)
        shape = self.count + 1, len(outcome.directions)
        cells = dense * shape[1] + outcome.columns

        def summed(weights: Reals | None) -> NDArray[Any]:
            return np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)

        members = summed(None)
        self.sizes: Reals = members.sum(axis=1).astype(float)
        sizes = self.sizes[:, None]
        self.means: Reals = summed(outcome.values) / np.maximum(sizes, 1)
        squares = summed((outcome.values - self.means.ravel()[cells]) ** 2)
        squares += (sizes - members) * self.means**2
        self.spreads: Reals = squares / np.maximum(sizes * (sizes - 1), 1)

    def split(self, holds: Flags) -> "Strata":
        """Each stratum becomes its graphs that hold a pattern, and those that do not."""
        return Strata(self.outcome, 2 * self.numbers.astype(np.int64) + holds)

    def scorer(self) -> _kernel.Scorer:
        graphs = self.numbers, self.outcome.columns, self.outcome.values
        return _kernel.Scorer(*graphs, self.sizes, self.means.ravel(), self.spreads.ravel())


def first_strata(settings: Settings, collection: Collection) -> Numbers:
    """Each graph's stratum under --adjust-for, before any finding splits the strata."""
    if settings.strata is not None:
        return np.frombuffer(zlib.decompress(settings.strata), np.uint32)
    if settings.adjust_for == BY_SIZE:
        return fifths_by_size(collection)
    return np.zeros(collection.graphs, np.uint32)


def fifths_by_size(collection: Collection) -> Numbers:
    """Graphs with the same number of vertices stay together, in the lower fifth."""
    counts = chain.from_iterable(shard.load().vertex_counts() for shard in collection.shards)
    sizes = np.fromiter(counts, np.uint32, collection.graphs)
    cuts = np.sort(sizes)[(len(sizes) - 1) * np.arange(1, _SIZE_STRATA) // _SIZE_STRATA]
    return cuts.searchsorted(sizes).astype(np.uint32)


def all_rounded(scores: Reals) -> Reals:
    """To their significant digits. What is next to nothing is only rounding, and becomes 0."""
    scores = np.where(scores > 1e-15, scores, 0)
    powers = np.floor(np.log10(scores, out=np.zeros_like(scores), where=scores > 0))
    scale = 10.0 ** np.clip(DIGITS - 1 - powers, 0, 22)  # Up to there, a power of ten is exact.
    whole: Reals = np.round(scores * scale)
    whole /= scale
    return whole


def _class_texts(collection: Collection) -> Iterator[str]:
    return chain.from_iterable(shard.load().classes() for shard in collection.shards)
