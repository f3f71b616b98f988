"""Decides when a task guesses its subtrees from a sample, and then counts them in all graphs.

Without a guess, a task must hold its roots' instances in all graphs, and it reads all graphs to get
them. With many graphs and little memory, each task could then take only a few roots, and would do
little but read. A task that guesses holds only the instances in the sample (see
`kernel/subtrees/guess.h`). No choice made here changes a result.
"""

import math
from typing import NamedTuple

ROWS_PER_SPACE = 0.15
"""Guessing pays from so many rows of graphs for each byte of a task's space."""

# A pattern at the threshold should be in the first number of the sample's graphs. A larger sample
# costs more than it saves. Below the second number, most of a guess would be wrong.
WANTED_IN_SAMPLE, LEAST_IN_SAMPLE = 128, 12
LARGEST_SHARE = 0.2

# How far below its expected support in the sample a pattern is still guessed, and a step still
# kept, in standard deviations. A step costs little, and all that inherits a missing one is lost.
DEVIATIONS = 2.6, 4.5
_LEAST_OF_EXPECTED = 0.6, 0.1  # Patterns multiply as the support falls.


class Supports(NamedTuple):
    """In the sample."""

    least: int
    least_kept: int


def share_for(threshold: int, rows: int, space: int, share_in_memory: float) -> float:
    """The share of the graphs to make the sample of, or 0 if there is to be none."""
    if share_in_memory >= 1 or rows < ROWS_PER_SPACE * space:
        return 0
    share = min(WANTED_IN_SAMPLE / threshold, share_in_memory, LARGEST_SHARE)
    return share if share * threshold >= LEAST_IN_SAMPLE else 0


def supports(threshold: int, share: float) -> Supports:
    expected = threshold * share
    spread = math.sqrt(expected * (1 - share))
    lowered = zip(DEVIATIONS, _LEAST_OF_EXPECTED, strict=True)
    return Supports(
        *(
            max(1, math.ceil(max(expected - deviations * spread, least * expected)))
            for deviations, least in lowered
        )
    )
