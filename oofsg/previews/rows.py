"""The supports that a preview tries, and its figures scaled from a sample to the whole input."""

from fractions import Fraction
from typing import Any

from oofsg.base.units import Support
from oofsg.ingest.sample import Sample
from oofsg.previews.ladder import Figure

# Patterns can grow a hundredfold when the support halves, so the steps are smaller than that.
_PERCENTS = "100 90 80 70 60 50 40 30 25 20 15 10 7 5 4 3 2 1.5 1 0.7 0.5 0.3 0.2 0.1"
_LEAST_IN_A_SAMPLE = 10  # graphs; at a lower support, chance decides what is frequent


def falling_supports(graphs: int, *, is_sample: bool) -> dict[int, Fraction]:
    """Falling supports as counts, each with the largest share that gives it."""
    least = min(graphs, _LEAST_IN_A_SAMPLE if is_sample else 2)
    steps: dict[int, Fraction] = {}
    for percent in _PERCENTS.split():
        share = Support.parse(f"{percent}%")
        if share.count(graphs) >= least:
            steps.setdefault(share.count(graphs), share.amount)
    return steps


def row_at(
    share: Fraction, figures: list[Figure], drawn: Sample, total: int | None, overhead: float
) -> dict[str, Any]:
    """`overhead` is the seconds that any run takes, which do not grow with the graphs."""
    support = None if total is None else Support(share, True).count(total)
    row: dict[str, Any] = {"share": float(share), "support": support}
    estimates = {} if drawn.read_all else {"support": "estimate"}
    names = "patterns", "seconds", "closed_patterns", "closed_seconds"
    for name, (value, kind) in zip(names, figures, strict=True):
        if total != drawn.graphs and kind == "exact":
            kind = "estimate"
        if name.endswith("seconds"):
            left_out = (total or drawn.graphs_read) / drawn.graphs - 1
            row[name] = value + max(0, value - overhead) * left_out
            kind = "at least" if total is None else kind
        else:
            row[name] = round(value)
        if kind != "exact":
            estimates[name] = kind
    return row | {"estimates": estimates}
