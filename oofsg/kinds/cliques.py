"""--shape clique: patterns with exactly one edge between every two vertices."""

import math
from typing import Any

from oofsg import _kernel
from oofsg.base.masks import both
from oofsg.kinds.kind import Kind


class Cliques(Kind):
    kernel = _kernel.Kind.cliques
    title = "clique"
    has_forced_steps = False
    has_blanket = keeps_counts = keeps_subpatterns = False
    grows_by_vertex = True

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return super().asked_for(options) if options.shape == "clique" else None

    def kernel_shape(self, shape: str) -> _kernel.Shape:
        return _kernel.Shape.any

    def most_vertices(self, edges: int) -> int:
        return (math.isqrt(8 * edges + 1) + 1) // 2

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        complete = (2 * edges == count * (count - 1) for count in patterns.vertex_counts())
        return both(bytes(complete), super().reported(edges, patterns))

    def edges_of_parts(self, edges: int) -> int:
        return edges - (math.isqrt(8 * edges + 1) - 1) // 2
