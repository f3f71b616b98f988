"""The windows of --geometric, and the edge labels that name them.

Window k holds the distances from k steps up to, but without, k + 2 steps. With a step of 0.5, the
label of window 7 is `3.5..4.5`. Two dots keep a spreadsheet from reading it as a date.
"""

import math
from decimal import Decimal

from oofsg import _kernel

MOST_WINDOWS = 10_000  # The kernel has 14 bits for the number of one.


def count_windows(step: float, cutoff: float) -> float:
    """How many begin within the cutoff. It is infinite if the step is too small to tell."""
    steps = cutoff / step + 2 * _kernel.WINDOW_SLACK
    return math.floor(steps) + 1 if math.isfinite(steps) else math.inf


def window_label(window: int, step: float) -> str:
    ends = (Decimal(repr(step)) * steps for steps in (window, window + 2))
    return "..".join(f"{end.normalize():f}" for end in ends)


def window_ends(label: str) -> tuple[float, float]:
    """The least distance in the window with this label, and the least above it."""
    low, high = label.split("..")
    return float(low), float(high)


def window_around(distance: float, step: float) -> int:
    """The window whose middle is nearest. It leaves at least half a step to either side."""
    return max(0, math.floor(distance / step - 0.5 + _kernel.WINDOW_SLACK))
