"""Bounds on a pattern's degrees, diameter and density, which any connected kind may be given.

They are tests of the pattern's simple undirected graph. A pattern that breaks one is hidden, and
the kernel stops growing it as soon as no larger one can keep them: see `bounds_check.h` there.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from oofsg import _kernel
from oofsg.base.units import exact

_NONE = 2**32 - 1  # This is the kernel's number for no bound.
_LARGEST_DENOMINATOR = 2**62


class Bounds(NamedTuple):
    """Each bound is None unless its option was given."""

    min_degree: int | None = None
    max_degree: int | None = None
    max_diameter: int | None = None
    min_density: Fraction | None = None
    spares_graphs: bool = False  # Random networks must be drawn from the graphs as they are.

    @classmethod
    def of(cls, options: Any) -> "Bounds":
        """Those of a `Request` or of `Settings`. A least value of 0 asks for nothing."""
        density = None if options.min_density is None else exact(options.min_density)
        least = options.min_degree or None
        spares = options.shuffles is not None and options.measure != "graphs"
        return cls(least, options.max_degree, options.max_diameter, density or None, spares)

    def __bool__(self) -> bool:
        return any(self[:-1])

    def given(self) -> list[str]:
        """The names of the options."""
        return [name for name, value in zip(self._fields, self[:-1], strict=False) if value]

    @property
    def hold_for_parts(self) -> bool:
        """Whether every part of a pattern that keeps them keeps them too."""
        return self.given() in ([], ["max_degree"])

    def for_kernel(self, max_edges: int | None = None) -> _kernel.Bounds:
        density = self.min_density or Fraction(0)
        whole = min(density.denominator, _LARGEST_DENOMINATOR)
        most, diameter, edges = (
            min(each or _NONE, _NONE) for each in (self.max_degree, self.max_diameter, max_edges)
        )
        degrees = min(self.min_degree or 0, _NONE), most
        return _kernel.Bounds(degrees, diameter, (int(density * whole), whole), edges)

    def most_vertices(self, max_edges: int, *, of_trees: bool) -> int:
        """A number of vertices that no pattern within the bounds and with so few edges exceeds."""
        if not self.min_density:
            return _NONE
        by_edges = (math.isqrt(8 * int(max_edges / self.min_density) + 1) + 1) // 2
        by_degree = int((self.max_degree or _NONE) / self.min_density) + 1
        return min(by_edges, by_degree, int(2 / self.min_density) if of_trees else _NONE, _NONE)

    def pruned(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> _kernel.Shard:
        """The shard without the edges that no pattern within the bounds can use."""
        if (self.min_degree or 0) < 2 or self.spares_graphs:
            return shard
        return self.for_kernel().cores(shard, stop)
