"""--linear: patterns whose vertices keep their order, whether they are connected or not."""

from collections.abc import Iterator
from typing import Any

from oofsg import _kernel
from oofsg.kinds.kind import Kind


class Linear(Kind):
    kernel = _kernel.Kind.linear
    title = "linear"
    requirement = "have no lone vertex"
    ordered = True
    has_forced_steps = False
    has_blanket = keeps_counts = keeps_subpatterns = False
    drawing = "arcs"
    shows_molecules = has_images = has_lone_vertices = False

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return cls() if options.linear else None

    def refusals(self, request: Any) -> Iterator[str]:
        if request.directed is not None:
            yield "--directed and --undirected are its alternatives"
        if request.shape != "any":
            yield "--shape is for connected patterns"
        if request.rings is not None or request.min_connectivity is not None or request.induced:
            yield "--rings, --min-connectivity and --induced are for connected patterns"
        if request.canonical is not None:
            yield "--canonical is for graphs whose vertices have no order"
        if request.min_edges == 0:
            yield "--min-edges 0 asks for lone vertices, which it has none of"

    def direction(self, directed: bool | None) -> _kernel.Direction:
        return _kernel.Direction.by_order

    def description(self, directed: bool) -> str:
        return "linear"

    def dot_layout(self, vertices: int, link: str) -> list[str]:
        row = f" {link} ".join(map(str, range(vertices)))
        return [f"{{ rank=same; {row} [style=invis]; }}"] * (vertices > 1)

    def beyond_cypher(self) -> str:
        return "the order of a linear pattern's vertices"
