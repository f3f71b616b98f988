"""Provides the findings with which an HTML report opens.

If the run was made without --distinct, they are picked here from its patterns, as `oofsg explain`
would pick them.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from oofsg.base.graph import Edge
from oofsg.kinds.demands import ALL_RINGS
from oofsg.matching.ring_sizes import OutlineFinder
from oofsg.results.findings import picking
from oofsg.results.findings.finding import Finding
from oofsg.results.findings.holders import Block, Holders, found_lists
from oofsg.results.findings.outcome import Outcome, Strata, first_strata
from oofsg.results.scores import least_score
from oofsg.results.significance import SCORE_BYTES
from oofsg.results.stored_run import StoredRun
from oofsg.spec.by_class import EXPLAINING_DISTINCT, EXPLAINING_MAX_P


class Copy(NamedTuple):
    """A pattern that is in nearly the same graphs as a finding."""

    vertex_labels: tuple[str, ...]
    edges: tuple[Edge, ...]
    directed: bool
    support: int
    overlap: float


class Leading(NamedTuple):
    id: int
    finding: Finding
    copies: list[Copy]


def leading(run: StoredRun) -> list[Leading]:
    """In their order. Those of a run without --distinct are picked here, as `explain` would."""
    if not run.finished or not run.size or run.test is None:
        return []
    findings = [finding for _, finding in sorted(run.findings.values())] or _picked(run)
    return [_described(run, finding) for finding in findings]


def _picked(run: StoredRun) -> list[Finding]:
    settings, collection = run.settings, run.collection
    assert run.test is not None
    size, purpose = SCORE_BYTES * collection.graphs, "to pick the distinct findings"
    run.budget.reserve(size, purpose)
    run.set_aside(size, purpose)
    try:
        holders = Holders(found_lists(run.matcher, _candidates(run)))
        strata = Strata(Outcome.of(collection, settings.focus), first_strata(settings, collection))
        least = least_score(run.test.level(settings.max_p or EXPLAINING_MAX_P))
        picks = islice(picking.picks(holders, strata, least), EXPLAINING_DISTINCT)
        findings = [pick.finding for pick in picks]
        return picking.with_near_copies(findings, holders, collection.graphs)
    finally:
        run.set_aside(0, "")


def _candidates(run: StoredRun) -> Iterator[Block]:
    finder = OutlineFinder(run.matcher) if run.settings.rings == ALL_RINGS else None
    for at, ref in enumerate(run.every_ref):
        if ref.reported:
            block = run.block(ref)
            outlines = set(finder.outlines(block.patterns, block.mask) if finder else ())
            yield at, block.patterns, [index for index in block.indexes if index not in outlines]


def _described(run: StoredRun, finding: Finding) -> Leading:
    copies = []
    for copy in finding.nearest:
        block = run.block(run.every_ref[copy.block])
        labels, edges = block.patterns.describe(copy.position)
        shape = tuple(labels), tuple(edges), run.settings.directed
        copies.append(Copy(*shape, block.supports[copy.position], copy.overlap))
    return Leading(run.block(run.every_ref[finding.block]).id_at(finding.position), finding, copies)
