"""Chooses the supports that a preview tries, and scales a sample's figures to the whole input."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from oofsg.base.units import Support
from oofsg.previews.ladder import Figure

# Patterns can grow a hundredfold when the support halves, so the steps are smaller than that.
_PERCENTS = "100 90 80 70 60 50 40 30 25 20 15 10 7 5 4 3 2 1.5 1 0.7 0.5 0.3 0.2 0.1"
# A large network can have no frequent edge at any of those.
_FURTHER_PERCENTS = "0.07 0.05 0.03 0.02 0.01 0.005 0.002 0.001"
_LEAST_IN_A_SAMPLE = 10  # At a lower support, chance decides what is frequent.


@dataclass(frozen=True)
class Extent:
    """How much of an input a preview has seen."""

    graphs: int | None  # In all, as a guess unless `read_all`, and None where there is no guess.
    graphs_read: int
    graphs_mined: int
    read_all: bool
    vertices: int | None = None  # This is set if supports are shares of the vertices.

    @property
    def is_sample(self) -> bool:
        return self.graphs != self.graphs_mined

    def falling_supports(self) -> dict[int, Fraction]:
        """Counts in the graphs that are mined, each with the largest share that gives it."""
        population = self.vertices or self.graphs_mined
        least = min(population, _LEAST_IN_A_SAMPLE if self.is_sample else 2)
        steps: dict[int, Fraction] = {}
        for percent in _PERCENTS.split() + _FURTHER_PERCENTS.split() * bool(self.vertices):
            share = Support.parse(f"{percent}%")
            if share.count(population) >= least:
                steps.setdefault(share.count(population), share.amount)
        return steps

    def row(self, share: Fraction, figures: list[Figure], overhead: float) -> dict[str, Any]:
        """`overhead` is the seconds that any run takes, which do not grow with the graphs."""
        population = self.vertices or self.graphs
        support = None if population is None else Support(share, True).count(population)
        row: dict[str, Any] = {"share": float(share), "support": support}
        estimates = {} if self.read_all else {"support": "estimate"}
        names = "patterns", "seconds", "closed_patterns", "closed_seconds"
        for name, (value, kind) in zip(names, figures, strict=True):
            if self.is_sample and kind == "exact":
                kind = "estimate"
            if name.endswith("seconds"):
                left_out = (self.graphs or self.graphs_read) / self.graphs_mined - 1
                row[name] = value + max(0, value - overhead) * left_out
                kind = "at least" if self.graphs is None else kind
            else:
                row[name] = round(value)
            if kind != "exact":
                estimates[name] = kind
        return row | {"estimates": estimates}
