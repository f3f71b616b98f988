"""Picks findings one at a time, so that each adds to those before it.

Each pick is the pattern with the best score. Every stratum is then split into the graphs that hold
the pick and those that do not, and the patterns are scored again. A pattern in the same graphs as
an earlier finding is now in all or none of each stratum, so it scores 0.
"""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from oofsg.results.findings.finding import Finding, NearCopy
from oofsg.results.findings.holders import Holders
from oofsg.results.findings.outcome import Flags, Strata, all_rounded

NEAR = 0.5  # A near-copy is in at least this share of the graphs that hold it or the finding.
NEAREST_KEPT = 8


class Pick(NamedTuple):
    finding: Finding
    holds: Flags  # for each graph


def picks(
    holders: Holders, strata: Strata, least: float, earlier: Sequence[Finding] = ()
) -> Iterator[Pick]:
    """Until no score reaches `least`, or none is above 0. `earlier` were taken already."""
    graphs = len(strata.numbers)
    covered = np.zeros(graphs, bool)
    for finding in earlier:
        holds = _graphs_of(finding, holders, graphs)
        strata, covered = strata.split(holds), covered | holds
    while (pick := best(holders, strata)) and pick.finding.score >= least:
        new_graphs = int(np.count_nonzero(pick.holds & ~covered))
        yield Pick(pick.finding._replace(new_graphs=new_graphs), pick.holds)
        strata, covered = strata.split(pick.holds), covered | pick.holds


def best(holders: Holders, strata: Strata) -> Pick | None:
    """The earlier in the output wins a tie."""
    scorer, found, highest = strata.scorer(), None, 0.0
    for some in holders:
        signed, columns = some.scores(scorer)
        scores = all_rounded(np.abs(signed))
        row = int(scores.argmax())
        if scores[row] > highest:
            highest, (block, index) = float(scores[row]), some.places[row].tolist()
            direction = strata.outcome.directions[columns[row]][int(signed[row] < 0)]
            finding = Finding(block, index, highest, direction, 0)
            found = Pick(finding, some.holds(row, len(strata.numbers)))
    return found


def with_near_copies(findings: Sequence[Finding], holders: Holders, graphs: int) -> list[Finding]:
    """Each of the other patterns goes to the finding whose graphs are most like its own, if any."""
    packed = [np.packbits(_graphs_of(finding, holders, graphs)) for finding in findings]
    counts = np.zeros(len(findings), int)
    nearest: list[list[NearCopy]] = [[] for _ in findings]
    taken = {finding[:2] for finding in findings}
    for some in holders if findings else ():
        overlaps, owners, sizes = np.zeros(len(some.places)), np.zeros(len(some.places)), some.sizes
        for turn, bits in enumerate(packed):
            holds = np.unpackbits(bits, count=graphs)
            support = np.count_nonzero(holds)
            alike = (sizes >= NEAR * support) & (NEAR * sizes <= support)
            if alike.any():
                others = some.only(alike)
                both = np.add.reduceat(holds[others.graphs], others.starts[:-1], dtype=np.int64)
                own = np.zeros(len(sizes))
                own[alike] = both / (others.sizes + support - both)
                owners[own > overlaps], overlaps = turn, np.maximum(own, overlaps)
        for turn in np.unique(owners[overlaps >= NEAR]).astype(int).tolist():
            rows = (owners == turn) & (overlaps >= NEAR)
            pairs = zip(some.places[rows].tolist(), overlaps[rows].tolist(), strict=True)
            copies = [NearCopy(a, b, share) for (a, b), share in pairs if (a, b) not in taken]
            counts[turn] += len(copies)
            nearest[turn] = heapq.nsmallest(
                NEAREST_KEPT, nearest[turn] + copies, key=lambda copy: (-copy.overlap, copy)
            )
    return [
        finding._replace(copies=count, nearest=tuple(copies))
        for finding, count, copies in zip(findings, counts.tolist(), nearest, strict=True)
    ]


def _graphs_of(finding: Finding, holders: Holders, graphs: int) -> Flags:
    for some in holders:
        for row in np.flatnonzero((some.places == finding[:2]).all(axis=1)):
            return some.holds(int(row), graphs)
    raise LookupError("a finding is not among the patterns that it was picked from")
