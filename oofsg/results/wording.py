"""Phrases the statistics of findings, such as the correction used and the held-out accuracy.

A run's summary, the table of `oofsg explain` and the report share these texts, so that they agree.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from oofsg.base.units import plural
from oofsg.results.findings.finding import Finding
from oofsg.results.stored_run import StoredRun


class Contrast(NamedTuple):
    """The graphs that hold a finding beside the others: their mean, or their share in a class."""

    class_name: str | None
    holders: str
    others: str


def contrast(
    finding: Finding,
    classes: Mapping[str, int],
    supports: Mapping[str, int],
    means: Sequence[float | None],
) -> Contrast:
    if not classes:
        return Contrast(None, *("-" if mean is None else f"{mean:.4g}" for mean in means))
    name = finding.points_to
    name = name if name in classes else name.removeprefix("not ")
    hits, holders = supports[name], sum(supports.values())
    sides = (hits, holders), (classes[name] - hits, sum(classes.values()) - holders)
    return Contrast(name, *(_share(*side) for side in sides))


def tests_made(run: StoredRun) -> str | None:
    """For a finished run that found its own support, or shuffled the classes."""
    settings = run.settings
    if not run.finished or settings.max_p is None or run.test is None:
        return None
    if not settings.finds_support and settings.shuffles is None:
        return None
    if run.min_support > run.collection.graphs:
        return "These graphs are too few, or too alike in outcome, for any pattern to pass --max-p."
    how = "Tarone's correction"
    if settings.shuffles is not None:
        how = f"Westfall and Young's correction, from {plural(settings.shuffles, 'shuffle')}"
    return (
        f"{how}: support {run.min_support}, {plural(run.test.tests, 'test')}, "
        f"threshold p ≤ {run.test.level(settings.max_p):.3g}."
    )


def held_out(run: StoredRun) -> str | None:
    if run.held_out is None or not run.finished or not run.size:
        return None
    if run.collection.measured:
        figure = f"a rank correlation of {run.held_out:.2f}, where 0 is chance"
    else:
        figure = f"an area under the ROC curve of {run.held_out:.2f}, where 0.5 is chance"
    return f"On held-out graphs, findings that were picked without them reach {figure}."


def _share(part: int, whole: int) -> str:
    """Only none is 0%, and only all is 100%."""
    if not whole:
        return "-"
    if 0 < part < whole and not 0.01 <= part / whole <= 0.99:
        return f"{min(max(part / whole, 0.001), 0.999):.1%}"
    return f"{part / whole:.0%}"
