"""Groups a run's patterns into sweeps. A sweep is what one pass over the shards matches together.

A sweep may take patterns from several blocks and levels. That saves work, because matching a larger
pattern passes through the smaller ones that its code begins with.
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
    """Yield the chosen patterns in order, in sweeps of about `most` hits, or a full pass."""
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
