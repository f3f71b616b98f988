"""What a run looks for."""

from dataclasses import dataclass
from fractions import Fraction

from oofsg import _kernel

MAX_EDGES = _kernel.MAX_EDGES


@dataclass(frozen=True)
class Settings:
    """Everything that decides a run's result, resolved against its graphs. Stored with the run."""

    min_support: int
    directed: bool = False
    linear: bool = False
    canonical: str = "bfs"
    min_edges: int = 1
    max_edges: int | None = None
    max_vertices: int | None = None
    shape: str = "any"
    delta: str | None = None  # a fraction; 0 is closed and 1 is maximal
    top: int | None = None
    containing: bytes | None = None  # a shard of one graph
    focus: str | None = None
    max_complement: int | None = None
    max_p: float | None = None

    @property
    def mode(self) -> _kernel.Mode:
        return mode_of(self.directed, self.linear)

    @property
    def form(self) -> _kernel.Form:
        return _kernel.Form[self.canonical]

    @property
    def may_prune(self) -> bool:
        """Whether blanket pruning is sound: it assumes that any supergraph may be reported."""
        limited = self.max_edges is not None or self.max_vertices is not None
        return self.delta is not None and not (limited or self.linear or self.shape != "any")

    @property
    def closes_in(self) -> bool:
        """Whether --top may search above the minimum support without changing the result."""
        return self.top is not None and self.delta in (None, "0") and self.max_p is None

    def tolerance(self) -> Fraction:
        """The share of a pattern's support at which a supergraph replaces it."""
        return 1 - Fraction(self.delta or 0)


def mode_of(directed: bool | None, linear: bool) -> _kernel.Mode:
    return _kernel.Mode["linear" if linear else "directed" if directed else "undirected"]
