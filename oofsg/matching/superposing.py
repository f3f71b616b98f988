"""Lays the occurrences of a geometric pattern over each other.

The first occurrence is centred on the origin. Each later one is moved and rotated to lie as near to
the first as it can, by Kabsch's method. No occurrence is reflected, since that would show an
arrangement that does not exist.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.base.errors import InputError

MOST_IN_A_GRAPH = 20_000  # A graph's occurrences wait in memory, for the best embedding of each.

# An occurrence is called a mirror image if reflecting it would at least halve its deviation.
_MIRROR_GAIN = 0.5
_ROUNDING = 1e-6  # This share of the pattern's size is no deviation.

Points = NDArray[np.float64]


class Occurrence(NamedTuple):
    graph: str
    ids: list[str]  # by position, like the labels, the points and the deviations
    labels: list[str]
    points: list[list[float]]
    deviations: list[float]  # from the points of the first occurrence
    rmsd: float
    is_mirrored: bool


class _Fit(NamedTuple):
    rmsd: float
    vertices: list[int]
    points: Points
    is_mirrored: bool


def superposed(
    embeddings: Iterable[tuple[_kernel.Shard, int, list[int]]], limit: int | None
) -> Iterator[Occurrence]:
    """Each set of points once, in the embedding that fits best. They must come graph by graph."""
    return islice(_all(embeddings, limit), limit)


def _all(
    embeddings: Iterable[tuple[_kernel.Shard, int, list[int]]], limit: int | None
) -> Iterator[Occurrence]:
    first: Points = np.empty((0, 3))
    for (shard, graph), group in groupby(embeddings, itemgetter(0, 1)):
        points = np.reshape(shard.coordinates(graph), (-1, 3))
        best: dict[frozenset[int], _Fit] = {}
        for _, _, vertices in group:
            known = best.get(members := frozenset(vertices))
            if known is None and len(best) == limit:
                continue
            if known is None and len(best) == MOST_IN_A_GRAPH:
                raise InputError(
                    f'A pattern occurs more than {MOST_IN_A_GRAPH:,} times in "{shard.name(graph)}"'
                    ", too often to superpose. Take fewer, as with --limit 100."
                )
            own = points[vertices] - points[vertices].mean(axis=0)
            first = first if len(first) else own
            fit = _fitted(own, first, vertices)
            if known is None or fit.rmsd < known.rmsd:
                best[members] = fit
        labels = shard.vertex_labels(graph)
        for fit in best.values():
            deviations = np.linalg.norm(fit.points - first, axis=1).tolist()
            named = shard.ids_of(graph, fit.vertices), [labels[at] for at in fit.vertices]
            yield Occurrence(
                shard.name(graph),
                *named,
                fit.points.tolist(),
                deviations,
                fit.rmsd,
                fit.is_mirrored,
            )


def _fitted(own: Points, target: Points, vertices: list[int]) -> _Fit:
    """Both sets of points have their centre at the origin."""
    left, _, right = np.linalg.svd(own.T @ target)
    with_reflection = _rmsd(own @ left @ right, target)
    left[:, -1] *= np.sign(np.linalg.det(left @ right))
    turned = own @ left @ right
    rmsd = _rmsd(turned, target)
    is_mirrored = with_reflection + _ROUNDING * np.abs(target).max() < _MIRROR_GAIN * rmsd
    return _Fit(rmsd, vertices, turned, bool(is_mirrored))


def _rmsd(points: Points, others: Points) -> float:
    return float(np.sqrt(((points - others) ** 2).sum() / len(points)))
