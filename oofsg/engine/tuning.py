"""Thresholds of the kernel's work on one shard. None of them changes a result.

For each pattern and graph, the kernel chooses between joining instances and searching for one;
see `kernel/join/thresholds.h`. Tests set these to force each choice.
"""

SEARCH_FROM: int | None = None
"""The instances in one graph from which it is searched. None leaves that to the kernel."""

BACKTRACKS = True
"""Whether a search, and the canonical test, try plain backtracking before the solver."""

SLICE_SECONDS = 3.0
"""A task's searches pause after this long, so that they can be saved. It is within a checkpoint."""

ROW_BYTES = 8 * 10**6
"""The room for one thread's instances. Larger chunks only leave the processor's cache."""
