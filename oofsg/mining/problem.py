"""Describes what one attempt at a run looks for, in which graphs, and by which shortcuts."""

from collections.abc import Sequence
from functools import cached_property

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import tuning
from oofsg.engine.graph_filter import GraphFilter
from oofsg.engine.tiling import Tiling
from oofsg.measures.measure import Measure
from oofsg.shards.collection import Collection
from oofsg.shards.parts import Part
from oofsg.spec.settings import MAX_EDGES, Settings
from oofsg.spec.soundness import Case, Shortcut, allows, judges_by_the_next_level


@dataclass(frozen=True)
class Problem:
    collection: Collection
    graph_filter: GraphFilter
    tiling: Tiling
    from_query: bool = False  # whether it grows only the patterns that hold --containing's graph
    most_vertices: int | None = None  # that the graphs leave a pattern within the run's bounds

    @property
    def settings(self) -> Settings:
        return self.tiling.settings

    @property
    def measure(self) -> Measure:
        return self.settings.support_measure

    @cached_property
    def parts(self) -> Sequence[Part]:
        return self.measure.parts(self.collection)

    @property
    def alphabet(self) -> _kernel.Alphabet:
        return self.tiling.alphabet

    @property
    def blanket(self) -> bool:
        return self.tiling.blanket

    @cached_property
    def tiling_to_match(self) -> Tiling:
        """The search's own, whose tiles are in the cache, unless those are laid out for pruning."""
        return self.tiling.without_blanket() if self.blanket else self.tiling

    @property
    def max_edges(self) -> int | None:
        """The last level to mine."""
        if self.allows(Shortcut.PAST_LIMITS):
            return None
        return self.settings.kind.last_level(self.settings.max_edges)

    @property
    def judges_by_the_next_level(self) -> bool:
        """Whether a level's closed patterns are all known once the next level is counted."""
        return judges_by_the_next_level(self._case)

    @property
    def rules(self) -> _kernel.Rules:
        settings, most = self.settings, 2 * MAX_EDGES + 2
        if settings.max_edges:
            most = min(most, settings.kind.most_vertices(settings.max_edges))
        vertices = min(settings.size_limits[1], most)
        if self.allows(Shortcut.PAST_LIMITS):
            vertices = 2 * MAX_EDGES + 2
        # A forced step may break a bound, so a pruning search ignores them.
        bounds = None if self.blanket else settings.kind.bounds
        if bounds:
            of_trees = bool(settings.trees) or settings.shape in ("tree", "path")
            within = bounds.most_vertices(settings.size_limits[0], of_trees=of_trees)
            vertices = min(vertices, within, self.most_vertices or vertices)
        shape = settings.kind.kernel_shape(settings.shape)
        wildcards = self.allows(Shortcut.WILDCARDS)
        blanket = self.allows(Shortcut.WHOLE_BLANKETS)
        rules = _kernel.Rules(settings.form, shape, vertices, blanket, wildcards, tuning.BACKTRACKS)
        if settings.kind.demand and not self.allows(Shortcut.PIECES):
            rules.demand = settings.kind.demand
        if bounds:
            rules.bounds = bounds.for_kernel(settings.max_edges)
        if self.from_query and (query := self.graph_filter.query):
            return _kernel.starting_from(rules, query.patterns, self.alphabet)
        return rules

    def allows(self, shortcut: Shortcut) -> bool:
        return shortcut in self._allowed

    @cached_property
    def _allowed(self) -> frozenset[Shortcut]:
        """Each level asks some twenty times, and a small run has little else to do."""
        case = self._case
        return frozenset(shortcut for shortcut in Shortcut if allows(shortcut, case))

    @property
    def _case(self) -> Case:
        return Case(self.settings, self.blanket, from_query=self.from_query)
