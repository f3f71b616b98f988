"""--trees: patterns that are rooted trees, in graphs that are forests.

A pattern's edge stands for one edge, or with --embedded for a downward path. With --whole-subtrees,
a pattern is a vertex with all its descendants.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from oofsg import _kernel
from oofsg.base.masks import both
from oofsg.base.units import plural
from oofsg.kinds.bounds import Bounds
from oofsg.kinds.kind import Kind

_ANY_LENGTH = 2**32 - 1  # This is the kernel's number for no limit.


class Trees(Kind):
    """Subtrees whose edges are edges of the graph. `siblings` is "ordered" or "unordered"."""

    title = "tree"
    requirement = "be one tree"
    has_blanket = keeps_counts = keeps_subpatterns = has_rows = False
    drawing = "tree"
    shows_molecules = has_images = False
    has_brackets = parts_keep_bounds = True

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
        if (request.min_degree or 0) > 1:
            yield "a leaf has only one neighbour, whatever --min-degree"
        if request.canonical is not None:
            yield "--canonical has no choice, as the code of a tree is its pre-order"
        if request.measure not in ("graphs", "occurrences"):
            yield (
                f"--trees counts graphs or occurrences. For --measure {request.measure}, "
                "give --directed instead"
            )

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

    def __init__(self, siblings: str, max_levels: int | None) -> None:
        super().__init__(siblings)
        self._max_levels = max_levels
        self._longest_path = min(max_levels or _ANY_LENGTH, _ANY_LENGTH)
        # Without a limit, a part may lack an inner vertex, whose parent then gets its children.
        self.parts_keep_bounds = max_levels is not None

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return cls(options.trees, options.max_levels) if options.embedded else None

    def narrowing_options(self) -> Mapping[str, object]:
        own = {"max_levels": None} if self._max_levels else {}
        return {**own, **super().narrowing_options()}

    def alphabet(self, census: bytes, direction: _kernel.Direction) -> _kernel.Alphabet:
        alphabet = super().alphabet(census, direction)
        alphabet.longest_path = self._longest_path
        return alphabet

    def direction(self, directed: bool | None) -> _kernel.Direction:
        return _kernel.Direction.down_paths

    def later_census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        frequent: bytes,
        share: tuple[int, int],
        room: int = 2**62,
        stop: _kernel.StopFlag | None = None,
    ) -> bytes:
        return _kernel.path_census(shard, mask, frequent, *share, self._longest_path, room)

    def description(self, directed: bool) -> str:
        path = (
            f"a downward path of at most {plural(self._max_levels, 'edge')}"
            if self._max_levels
            else "a downward path"
        )
        return f"{super().description(directed)}, embedded: a dashed edge is {path}"

    def beyond_cypher(self) -> str:
        return super().beyond_cypher() or "the paths of --embedded"


class WholeSubtrees(Trees):
    """A vertex with everything below it: a clade in a phylogeny, or a clone in code.

    Such patterns do not grow from one another, so `mining/selection/whole_subtrees.py` finds them.
    """

    has_forced_steps = has_lone_vertices = False
    grows_by_leaps = True

    def __init__(self, siblings: str, *, only_paths: bool) -> None:
        super().__init__(siblings)
        self.kernel = _kernel.Kind[f"{siblings}_whole_subtrees"]
        self._only_paths = only_paths

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        if not options.whole_subtrees:
            return None
        return cls(options.trees, only_paths=options.shape == "path")

    def refusals(self, request: Any) -> Iterator[str]:
        yield from super().refusals(request)
        if request.embedded:
            yield "--whole-subtrees leaves out no vertex, so --embedded has none to skip"
        if request.min_edges == 0:
            yield "a whole subtree has at least one edge, whatever --min-edges"

    def narrowing_options(self) -> Mapping[str, object]:
        return {"whole_subtrees": False, **super().narrowing_options()}

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        mask = super().reported(edges, patterns)
        if self._only_paths:
            return both(mask, Bounds(max_degree=2).for_kernel().kept_by(patterns))
        return mask

    def description(self, directed: bool) -> str:
        return f"whole subtrees of {super().description(directed)}"

    def beyond_cypher(self) -> str:
        return super().beyond_cypher() or "that nothing else lies below, as --whole-subtrees does"
