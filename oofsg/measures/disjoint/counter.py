"""Counts the disjoint occurrences of candidates in a network, with the kernel and the solvers.

If memory or time runs out, the error names the pattern whose support was being counted.
"""

from collections.abc import Sequence
from functools import partial

from oofsg import _kernel
from oofsg.base.code_text import code_text
from oofsg.base.errors import Stopped, TooManyOccurrences
from oofsg.measures.counting import Counted, PlanToCount
from oofsg.measures.disjoint.solver import Solvers
from oofsg.measures.network import Network

_WAY_OUT = "--approximate gives a quick lower bound in its place."
_MOST_SHOWN = 600  # characters of a code


class DisjointCounter:
    """Half of the `free` bytes go to the threads' lists of occurrences, and half to solvers."""

    def __init__(
        self, network: Network, free: int, threads: int, *, by_edges: bool, approximate: bool
    ) -> None:
        self._network = network
        self._by_edges = by_edges
        self._approximate = approximate
        self._sections = _kernel.section_ends(network.kernel)
        self._room = max(free, 0) // 2 // threads
        self._solvers = Solvers(free // 2, threads)

    def count(self, wanted: PlanToCount, seconds: float, stop: _kernel.StopFlag) -> Counted:
        work, solve = self._work(wanted.threshold), partial(self._solvers.solve, stop)
        network, first = self._network.kernel, int(wanted.remainder or 0)
        try:
            done = _kernel.count_disjoint(network, wanted.plan, work, solve, first, seconds, stop)
        except _kernel.TooManyOccurrences:
            raise self._too_many(_candidate(wanted.plan, first)) from None
        return Counted.of(done)

    def count_single_edges(
        self, types: Sequence[int], threshold: int, stop: _kernel.StopFlag
    ) -> list[int]:
        work, solve = self._work(threshold), partial(self._solvers.solve, stop)
        try:
            return _kernel.count_disjoint_edges(self._network.kernel, types, work, solve, stop)
        except _kernel.TooManyOccurrences:
            raise self._too_many("a single edge") from None

    def _work(self, threshold: int) -> _kernel.DisjointWork:
        by_edges, approximate = self._by_edges, self._approximate
        return _kernel.DisjointWork(by_edges, approximate, threshold, self._room, self._sections)

    def _too_many(self, pattern: str) -> TooManyOccurrences:
        return TooManyOccurrences(
            f"Stopped at the memory limit: the support of {pattern} cannot be settled within it. "
            "Give a larger --memory, or fewer --threads." + f" {_WAY_OUT}" * (not self._approximate)
        )


def at_time_limit(stop: Stopped, awaited: PlanToCount) -> Stopped:
    """The same stop, with the candidate that an exact count of this plan was at."""
    pattern = _candidate(awaited.plan, int(awaited.remainder or 0))
    return Stopped(f"{stop} The support of {pattern} is not settled. {_WAY_OUT}", stop.path)


def _candidate(plan: _kernel.Plan, node: int) -> str:
    code = code_text(*_kernel.candidate_at(plan, node).describe(0))
    return code[:_MOST_SHOWN] + "…" * (len(code) > _MOST_SHOWN)
