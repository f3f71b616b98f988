"""--trees: rooted trees, in graphs that are forests."""

from collections.abc import Iterator
from typing import Any

from oofsg import _kernel
from oofsg.kinds.kind import Kind


class Trees(Kind):
    """Subtrees whose edges are edges of the graph. `siblings` is "ordered" or "unordered"."""

    title = "tree"
    requirement = "be one tree"
    has_blanket = keeps_counts = keeps_subpatterns = has_rows = False
    drawing = "tree"
    shows_molecules = has_images = False
    has_brackets = True

    def __init__(self, siblings: str) -> None:
        super().__init__()
        self.kernel = _kernel.Kind[f"{siblings}_trees"]
        self._siblings = siblings

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return cls(options.trees) if options.trees else None

    def refusals(self, request: Any) -> Iterator[str]:
        if request.linear:
            yield "--linear is an alternative to --trees; --trees ordered keeps siblings in order"
        if request.directed is False:
            yield "edges run from parent to child. For unrooted trees, give --shape tree instead"
        if request.induced:
            yield "--induced adds nothing, as subtrees are induced unless --embedded is given"
        if request.rings is not None or request.shape == "clique":
            yield f"{'--shape clique' if request.rings is None else '--rings'} needs cycles"
        if request.min_connectivity is not None:
            yield "--min-connectivity needs cycles, as any edge cuts a tree in two"
        if request.canonical is not None:
            yield "--canonical has no choice, as the code of a tree is its pre-order"
        if request.measure != "graphs":
            yield f"--trees counts graphs. For --measure {request.measure}, give --directed instead"

    def direction(self, directed: bool | None) -> _kernel.Direction:
        return _kernel.Direction.down

    def description(self, directed: bool) -> str:
        return f"{self._siblings} trees"

    def dot_layout(self, vertices: int, link: str) -> list[str]:
        return ["ordering=out;"]

    def beyond_cypher(self) -> str | None:
        return "the order of siblings in --trees ordered" if self._siblings == "ordered" else None


class EmbeddedTrees(Trees):
    """Subtrees whose edges stand for downward paths.

    The census counts the labels first, and then pairs only the frequent ones with their
    descendants, because a deep tree would otherwise cost the square of its size.
    """

    census_passes = ("single edges", "single paths")
    has_forced_steps = False
    drawing = "tree of paths"

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return super().asked_for(options) if options.embedded else None

    def direction(self, directed: bool | None) -> _kernel.Direction:
        return _kernel.Direction.down_paths

    def later_census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        frequent: bytes,
        share: tuple[int, int],
        room: int = 2**62,
    ) -> bytes:
        return _kernel.path_census(shard, mask, frequent, *share)

    def description(self, directed: bool) -> str:
        return f"{super().description(directed)}, embedded: a dashed edge is a downward path"

    def beyond_cypher(self) -> str:
        return super().beyond_cypher() or "the paths of --embedded"
