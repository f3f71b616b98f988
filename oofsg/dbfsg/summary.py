"""Turns the engines' outcomes into the result of `oofsg compare`, and checks that they agree."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any

from oofsg.dbfsg.trial import FINISHED, Outcome, Stage

MAX_DISAGREEMENTS = 10  # listed; all are counted


def engine_summary(outcome: Outcome, show_sql: bool) -> dict[str, Any]:
    """An engine that did not finish has no totals, only the stages that it completed."""
    stages, finished = outcome.stages, outcome.status == FINISHED
    totals = {
        "patterns": sum(len(supports) for supports in outcome.supports.values()),
        "digest": _digest(outcome),
        "seconds": sum(stage.seconds for stage in stages),
        "peak_memory": max((stage.peak_memory or 0 for stage in stages), default=0) or None,
        "disk": max((stage.disk for stage in stages), default=0),
    }
    return {
        "name": outcome.name,
        "version": outcome.version,
        "status": outcome.status,
        "message": outcome.message,
        **(totals if finished else dict.fromkeys(totals)),
        "load": _costs(stages[0]) if stages else None,
        "levels": [_level(stage) for stage in stages if stage.edges],
        **({"sql": outcome.sql} if show_sql else {}),
    }


def _digest(outcome: Outcome) -> str:
    """Equal for equal patterns and supports, so that separate comparisons can be checked too."""
    pairs = sorted(pair for supports in outcome.supports.values() for pair in supports.items())
    return hashlib.sha256(ascii(pairs).encode()).hexdigest()[:16]


def _costs(stage: Stage) -> dict[str, Any]:
    return {"seconds": stage.seconds, "peak_memory": stage.peak_memory, "disk": stage.disk}


def _level(stage: Stage) -> dict[str, Any]:
    found = {"edges": stage.edges, "patterns": stage.patterns}
    return {**found, **_costs(stage), "coding_seconds": stage.coding_seconds}


def agreement(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """Compare every pattern and support, at each level that two or more engines completed."""
    sizes = sorted({edges for outcome in outcomes for edges in outcome.supports} | {1})
    compared = [(edges, level) for edges in sizes if len(level := _level_of(outcomes, edges)) > 1]
    differences = [case for edges, level in compared for case in _differences(edges, level)]
    return {
        "agree": not differences if compared else None,
        "compared_patterns": sum(len(set().union(*level.values())) for _, level in compared),
        "disagreements": len(differences),
        "disagreement_examples": differences[:MAX_DISAGREEMENTS],
    }


def _level_of(outcomes: Sequence[Outcome], edges: int) -> dict[str, dict[str, int]]:
    return {
        outcome.name: outcome.supports.get(edges, {})
        for outcome in outcomes
        if outcome.status == FINISHED or edges in outcome.supports
    }


def _differences(edges: int, level: dict[str, dict[str, int]]) -> Iterator[dict[str, Any]]:
    for key in sorted(set[str]().union(*level.values())):
        supports = {name: found.get(key) for name, found in level.items()}
        if len(set(supports.values())) > 1:
            yield {"edges": edges, "pattern": key, "supports": supports}
