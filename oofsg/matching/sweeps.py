"""Cuts a run's patterns into sweeps: those that one pass over the shards matches together.

A sweep goes on from block to block, since a walk to the larger patterns meets the smaller ones.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from oofsg import _kernel
from oofsg.execution.budget import MOST_NODES
from oofsg.matching import matcher as matching
from oofsg.matching.matcher import Matcher


class Chosen(NamedTuple):
    """Some patterns of one block."""

    patterns: _kernel.Patterns
    indexes: list[int]
    hits: ArrayLike  # for each pattern of the block: about how many graphs hold it


def sweeps(
    matcher: Matcher, blocks: Iterable[Chosen], most: int | None = None
) -> Iterator[_kernel.Patterns]:
    """Each has the next of the chosen patterns: about `most` hits, or all that a pass can have."""
    most = most or matching.MOST_SPOOLED
    merger, room = _kernel.Merger(matcher.tiling.alphabet), most
    for patterns, indexes, likely in blocks:
        hits = np.asarray(likely, np.int64)[indexes]
        while indexes:
            fit = int(hits.cumsum().searchsorted(room, "right"))
            fit = max(min(fit, matcher.most_patterns - len(merger)), 0 if len(merger) else 1)
            merger.add(patterns, indexes[:fit])
            indexes, hits, room = indexes[fit:], hits[fit:], room - int(hits[:fit].sum())
            if indexes or merger.nodes >= MOST_NODES:
                yield merger.finish()
                merger, room = _kernel.Merger(matcher.tiling.alphabet), most
    if len(merger):
        yield merger.finish()
