"""Counts the small patterns of an unlabelled network by formulas, where memory allows.

`kernel/search/graphlets` has the formulas. Each task decides for itself, so a run may be resumed
with other memory, and the workers of a cluster may differ.
"""

from collections.abc import Callable
from dataclasses import replace

from oofsg import _kernel
from oofsg.measures.counting import Counted, PlanToCount, Workplace
from oofsg.measures.network import Network
from oofsg.shards.parts import Part

Search = Callable[[_kernel.Plan, bytes], _kernel.Slice]
"""The general count of a plan, from a remainder that is empty at first."""

# The first byte of a remainder tells what had paused.
_FORMULAS, _SEARCH_FOR_THE_REST, _SEARCH_FOR_ALL = b"f", b"r", b"a"


def count_with_formulas(
    workplace: Workplace, part: Part, wanted: PlanToCount, seconds: float, search: Search
) -> Counted:
    remainder, totals = wanted.remainder or _FORMULAS, None
    phase, place = remainder[:1], remainder[1:]
    if phase == _FORMULAS:
        phase = _SEARCH_FOR_ALL
        for formulas in workplace.beside_network(part.pieces, _formulas_if_any):
            done = formulas.count(wanted.plan, place, seconds, workplace.stop)
            if done.searches_left:
                return _marked(done, _FORMULAS)
            phase, totals = _SEARCH_FOR_THE_REST, done.tally
        place = b""
    plan = wanted.plan if phase == _SEARCH_FOR_ALL else _kernel.without_graphlets(wanted.plan)
    if totals is not None and not plan.candidates:
        return Counted(totals)
    counted = _marked(search(plan, place), phase)
    if totals is not None and counted.tally is not None:
        counted.tally.add(totals, wanted.most_discoveries)
    return counted


def most_vertices_by_formula(network: Network, free: int) -> int:
    """Of a pattern, with so many bytes free. It is 0 if there are no formulas for this network."""
    needed = _kernel.GraphletCandidates.bytes_for(network.kernel)
    fits = needed is not None and needed <= free and network.kernel.in_memory
    return _kernel.GraphletCandidates.most_vertices(network.kernel) if fits else 0


def _formulas_if_any(network: Network, free: int, threads: int) -> list[_kernel.GraphletCandidates]:
    has_any = most_vertices_by_formula(network, free)
    return [_kernel.GraphletCandidates(network.kernel)] if has_any else []


def _marked(done: _kernel.Slice, phase: bytes) -> Counted:
    counted = Counted.of(done)
    return (
        counted if counted.remainder is None else replace(counted, remainder=phase + done.remainder)
    )
