"""Thresholds of the kernel's work on one shard. None of them changes a result.

For each pattern and graph, the kernel chooses between joining instances and searching for one;
see `kernel/join/thresholds.h`. Tests set these to force each choice.
"""

import os

from oofsg import _kernel
from oofsg.base.errors import UsageError

SEARCH_FROM: int | None = None
"""The instances in one graph from which it is searched. None leaves that to the kernel."""

BACKTRACKS = True
"""Whether a search, and the canonical test, try plain backtracking before the solver."""

SLICE_SECONDS = 3.0
"""A task's searches pause after this long, so that they can be saved. It is within a checkpoint."""

ROW_BYTES = 8 * 10**6
"""The room for one thread's instances. Larger chunks only leave the processor's cache."""


def vectors() -> _kernel.Vectors:
    """The widest instructions that the inner loops may use, if the processor has them."""
    name = os.environ.get("OOFSG_VECTORS") or "avx512"
    if name not in _kernel.Vectors.__members__:
        raise UsageError(f"OOFSG_VECTORS is avx512, avx2 or portable; not {name!r}.")
    return _kernel.Vectors[name]
