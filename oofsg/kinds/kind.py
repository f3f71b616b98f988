"""What the engine may ask of a kind of pattern.

`Kind` gives the answers for connected subgraphs, and each other kind overrides those that differ.
How its patterns grow, and which code is canonical, is in its half of the kernel: see
`kernel/pattern/kind.h`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.graph import Graph
from oofsg.base.masks import EVERY, both
from oofsg.kinds.bounds import Bounds
from oofsg.kinds.demands import Demands

if TYPE_CHECKING:
    from oofsg.base.taxonomy import Taxonomy

Graphs = TypeVar("Graphs", _kernel.Shard, _kernel.VertexBlock)
Load = Callable[[], _kernel.Shard | _kernel.VertexBlock]

# These options only choose among patterns by their supports, sizes and graphs. So the kinds that
# refuse every option that they do not list can all allow these.
CHOOSING_OPTIONS = (
    *("min_support", "max_support", "min_edges", "min_vertices", "max_vertices"),
    *("closed", "maximal", "delta", "top", "by", "cover", "containing", "focus", "max_complement"),
    *("max_p", "distinct", "adjust_for", "shuffles", "seed"),
)


class CountedPlan(NamedTuple):
    plan: _kernel.Plan
    tally: _kernel.Tally
    rules: _kernel.Rules
    threshold: int


class Kind:
    """Connected subgraphs, not necessarily induced."""

    kernel = _kernel.Kind.connected
    title = "connected"
    requirement = "be connected"  # It completes "A graph that is to be a pattern must".
    canonical = "bfs"  # This is the form of its codes, unless another is asked for.
    census_passes: tuple[str, ...] = ("single edges",)

    # These are the facts from which `spec/soundness.py` tells which shortcuts are allowed.
    has_wildcards = True  # Its joins can come upon extensions by themselves.
    ordered = False  # The order of the vertices is part of a pattern.
    has_forced_steps = True  # A count can tell which steps extend every instance.
    has_blanket = True  # Its kernel half can count every edge that a pattern lacks.
    keeps_subpatterns = True  # A pattern less an edge is a pattern too, if it is connected.
    grows_by_vertex = False  # The next larger pattern has another vertex with all its edges.
    counts_on_the_way = True  # A code's support counts every graph that holds a longer code.
    has_rows = True  # Its instances are rows, which can be stored.
    has_forecast = True  # Its counts in a sample tell which candidates the whole input will have.
    holders_have_its_edges = True  # A graph that holds a pattern has it as a subgraph.
    levels_are_sizes = True  # The patterns of a level are all larger than those before it.
    lists_parts = False  # Its coder lists the patterns within one, which lie in several levels.
    has_general_labels = False  # A level lacks the frequent patterns that are far too general.
    takes_points = False  # It mines sets of points, and not graphs with edges.
    has_second_plans = False  # A count may call for another before its candidates are pruned.

    # These tell the writers and the report how to show its patterns.
    drawing = "links"  # It names one of the styles in `drawing/picture.py`.
    shows_molecules = True  # In undirected molecules its patterns are fragments, with a SMARTS.
    has_brackets = False  # Its patterns can be written as nested brackets.
    has_images = True  # The vertices that each position maps to can be listed.
    has_lone_vertices = True  # --min-edges 0 adds patterns of one vertex.
    level_unit = "edge", "edges"  # The number of a level counts these.
    limit_option = "max_edges"  # Set to the number of a level, it ends a run about there.
    taxonomy: "Taxonomy | None" = None  # It says which other labels those of its patterns match.

    bounds = Bounds()  # `registry.py` sets them for the kinds that take any.

    def __init__(self, demands: Demands | None = None) -> None:
        self.demands = demands or Demands()
        self.demand = self.demands.for_kernel()

    @classmethod
    def asked_for(cls, options: Any) -> "Kind | None":
        """The kind, if these options choose it. They are a `Request` or `Settings`."""
        return cls(Demands.of(options))

    def refusals(self, request: Any) -> Iterator[str]:
        """Why options of this `Request` have no meaning for the kind."""
        if (request.min_connectivity or 1) > 1 and request.shape in ("tree", "path"):
            yield f"a {request.shape} falls apart without any edge, whatever --min-connectivity"
        if (request.min_degree or 0) > 1 and request.shape in ("tree", "path"):
            yield f"a {request.shape} has a vertex with only one neighbour, whatever --min-degree"

    def query_refusal(self, edges: int) -> str | None:
        """Why --containing cannot take a graph with so many edges."""
        return None

    def narrowing_options(self) -> Mapping[str, object]:
        """The options that make a pattern more than a subgraph, each with its value when off."""
        return self.demands.narrowing_options() | dict.fromkeys(self.bounds.given())

    @property
    def grows_by_leaps(self) -> bool:
        """Whether the next larger pattern of the kind may lie any number of levels further on."""
        return self.demand is not None

    @property
    def parts_keep_bounds(self) -> bool:
        """Whether the parts of a pattern that keeps the run's bounds keep them too."""
        return self.bounds.hold_for_parts

    @property
    def grows_anywhere(self) -> bool:
        """Whether any connected order of a pattern's edges leads to it through other patterns."""
        return self.keeps_subpatterns and self.demand is None

    @property
    def keeps_counts(self) -> bool:
        """Whether a run can leave its counts to a later one over more graphs."""
        return not self.demands.narrowing_options()

    def direction(self, directed: bool | None) -> _kernel.Direction:
        return _kernel.Direction.given if directed else _kernel.Direction.ignored

    def kernel_shape(self, shape: str) -> _kernel.Shape:
        """What the kernel must still ask of its patterns for them to have this --shape."""
        return _kernel.Shape[shape]

    def last_level(self, max_edges: int | None) -> int | None:
        """The level beyond which no pattern is within the run's limits, if that is known."""
        return max_edges

    def level_text(self, level: int) -> str:
        """The size of a level's patterns, such as `3 edges`."""
        return f"{level:,} {self.level_unit[level != 1]}"

    def census_threshold(self, threshold: int) -> int:
        """The support that a label or a single edge needs to be in a pattern with this support."""
        return threshold

    def most_vertices(self, edges: int) -> int:
        """A number of vertices that no pattern of the kind with so many edges exceeds."""
        return 2 * edges + 2

    def prepared(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> _kernel.Shard:
        """The shard as every count and match is to see it."""
        return self.bounds.pruned(self.demand.prepared(shard, stop) if self.demand else shard, stop)

    def matched(self, graphs: Graphs) -> Graphs:
        """Prepared graphs in which patterns are to be found, and which are no patterns."""
        return graphs

    def alphabet(self, census: bytes, direction: _kernel.Direction) -> _kernel.Alphabet:
        return _kernel.Alphabet(census, direction, self.kernel)

    def for_queries(self, queries: Sequence[bytes], directed: bool) -> "Kind":
        """The kind with which to match these shards, whose own labels are then the census."""
        return self

    def spread(self, alphabet: _kernel.Alphabet, load: Load) -> float:
        """How many times the usual memory it takes to lay out the piece that `load` gives."""
        return 1

    def in_census(self, shard: _kernel.Shard, direction: _kernel.Direction) -> list[_kernel.Shard]:
        """The shards whose rows, together, are the census of one that is prepared."""
        return [shard]

    def later_census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        frequent: bytes,
        share: tuple[int, int],
        room: int = 2**62,
        stop: _kernel.StopFlag | None = None,
    ) -> bytes:
        """The rows of a second pass of the census, given the frequent rows of the first.

        It raises `_kernel.Overflow` if they would take more than `room` bytes.
        """
        return b""

    def second_plan(self, counted: CountedPlan, first: int, most_nodes: int) -> _kernel.Plan | None:
        """What must be counted too before the children of the parents from `first` on are known.

        The plan covers as many of them as about `most_nodes` allow, and replaces the first there.
        """
        return None

    def pruned(self, alphabet: _kernel.Alphabet, counted: CountedPlan) -> _kernel.Pruned:
        """The frequent children of a plan that needs no second one."""
        return _kernel.prune(
            alphabet, counted.plan, counted.tally, counted.rules, counted.threshold
        )

    def vertex_block(
        self, piece: _kernel.Shard | _kernel.VertexBlock, stop: _kernel.StopFlag
    ) -> _kernel.VertexBlock:
        """A piece as a search of the network is to see it."""
        if isinstance(piece, _kernel.Shard):
            piece = _kernel.VertexBlock(self.prepared(piece, stop))
        return self.matched(piece)

    def require_no_whole_graphs(self) -> None:
        """Refuse a graph that is so large that it is only ever read a piece at a time."""
        if flag := self._needs_whole_graphs():
            raise UsageError(
                f"{flag} must see a whole graph at once, and this one is so large that it is "
                f"searched from disk. Leave {flag} out, or take a part of the graph."
            )

    def lone_vertices(self, block: _kernel.VertexBlock, label: str) -> list[int]:
        """The vertices of a block that hold the pattern of one vertex with this label."""
        return block.labelled(label, False)

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        """A mask of a level's patterns that are of this kind, and not just on the way to one."""
        within = self.bounds.for_kernel().kept_by(patterns) if self.bounds else EVERY
        return both(within, self.demand.met_by(patterns) if self.demand else EVERY)

    def replacing(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        """A mask of those that can replace their parts under --closed, --maximal and --delta."""
        return self.reported(edges, patterns)

    def edges_of_parts(self, edges: int) -> int:
        """The size of the largest patterns within one of this size."""
        return edges - 1

    def as_pattern(self, query: Graph) -> Graph:
        """The pattern that a graph stands for, where a user gives one to look for."""
        return query

    def description(self, directed: bool) -> str:
        """How a report speaks of its patterns."""
        return "directed" if directed else "undirected"

    def dot_layout(self, vertices: int, link: str) -> list[str]:
        """The statements that make Graphviz keep an order that is part of a pattern."""
        return []

    def beyond_cypher(self) -> str | None:
        """What a Cypher query cannot say of its patterns."""
        return "which edges lie on rings, as --rings does" if self.demands.rings else None

    def _needs_whole_graphs(self) -> str | None:
        return "--rings" if self.demands.rings else None
