"""The public `Pattern`: one pattern of a run, with its support, statistics and occurrences."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from oofsg.api.open_store import OpenStore
from oofsg.base.brackets import bracket_text
from oofsg.base.code_text import code_text
from oofsg.base.errors import InputWarning, StoreError, UsageError
from oofsg.base.networkx_graphs import as_networkx
from oofsg.base.units import checked_limit
from oofsg.chemistry.fragment import Fragment
from oofsg.chemistry.rdkit_fragment import mol_of, smiles_of
from oofsg.engine.query import canonical_key
from oofsg.results.view import PatternView
from oofsg.spec.request import Resources
from oofsg.spec.settings import Settings
from oofsg.writers.as_smarts import MOLECULES, chemistry_of, why_smarts_match_more

if TYPE_CHECKING:
    import networkx

_PICKLED: tuple[str, ...] = "parent_id", "class_supports", "p_value", "p_adjusted"
_PICKLED += "odds_ratio", "odds_interval", "odds_class", "mean_with", "mean_without"
# A pickle of release 1.1 lacks these.
_ADDED_LATER = (
    *("score", "rank", "points_to", "new_graphs"),
    *("random_mean", "random_sd", "z_score", "mean_distances"),
)
_PICKLED += "cover_rank", "graphs_added", *_ADDED_LATER


class GraphIds:
    """The ids of a pattern's graphs, read as they are needed."""

    def __init__(self, read: Callable[[], Iterator[str]], count: int) -> None:
        self._read = read
        self._count = count

    def __iter__(self) -> Iterator[str]:
        return self._read()

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        first = [repr(name) for name, _ in zip(self, range(20), strict=False)]
        return f"[{', '.join(first)}{', ...' * (self._count > len(first))}]"


class Pattern:
    """A frequent subgraph. Runs make these.

    Attributes:
        id: Its place in the run, from 0.
        support: The number of graphs that contain it, or with `measure="mni"` its fewest images.
        vertex_labels: The label at each position.
        edges: `(source, target, label)`, between positions, in the order of the code.
        directed, linear, trees, embedded: As its run is.
        molecule: Whether the labels are atoms and bond names.

    A pickled pattern keeps all its attributes but `parent`. For that, and for where it occurs, it
    opens its store again.
    """

    _chemistry: Mapping[str, Any] = {}  # right for pickles from before there was any
    _smarts_doubt: str | None = None  # likewise
    trees: str | None = None
    embedded = False
    _shows_molecules = True
    _drawing: str | None = None
    _geometry: Mapping[str, Any] = {}  # the step and cutoff of a geometric run

    def __init__(self, view: PatternView) -> None:
        self._view = view
        self.id = view.id
        self.support = view.support
        self.vertex_labels = view.vertex_labels
        self.edges = view.edges
        self.directed = view.directed
        self.linear = view.linear
        self.trees, self.embedded = view.run.settings.trees, view.run.settings.embedded
        self.molecule = view.run.collection.molecules
        kind = view.run.settings.kind
        self._shows_molecules, self._drawing = kind.shows_molecules, kind.drawing
        self._origin = view.run.store_path, view.run.store_id, view.run.id
        if view.run.collection.points:
            settings = view.run.settings
            self._geometry = {"geometric": settings.geometric, "cutoff": settings.cutoff}
        if self.molecule:
            self._chemistry = chemistry_of(view)
            induced, imports = view.run.settings.induced, [view.run.read_options()]
            self._smarts_doubt = why_smarts_match_more(view.rings, induced, imports)

    @property
    def code(self) -> str:
        """The canonical code in this run, whose graphs decide the order of labels."""
        return code_text(self.vertex_labels, self.edges)

    @property
    def brackets(self) -> str | None:
        """With `trees`: the tree as text, such as `(VERB :obj (NOUN))`."""
        return bracket_text(self.vertex_labels, self.edges) if self.trees else None

    @property
    def windows(self) -> tuple[tuple[float, float], ...] | None:
        """With `geometric`: for each of the edges, its least distance and the least beyond it."""
        if not self._geometry:
            return None
        from oofsg.base.windows import window_ends

        return tuple(window_ends(label) for _, _, label in self.edges)

    @cached_property
    def mean_distances(self) -> tuple[float, ...] | None:
        """With `geometric`: for each of the edges, its mean length in all embeddings."""
        return self._view.mean_distances

    @cached_property
    def key(self) -> str:
        """The same text for the same pattern in any run, on any graphs."""
        return canonical_key(self.vertex_labels, self.edges, self._settings)

    @cached_property
    def parent_id(self) -> int | None:
        """The id of the largest reported pattern whose code begins this one's, if there is one."""
        return self._view.parent_id

    @property
    def parent(self) -> "Pattern | None":
        number = self.parent_id
        return None if number is None else Pattern(PatternView.by_id(self._view.run, number))

    @cached_property
    def class_supports(self) -> dict[str, int]:
        """The support in each class; empty if the graphs have none."""
        return self._view.class_supports

    @cached_property
    def p_value(self) -> float | None:
        """Fisher's exact test of one class against the others, or Mann and Whitney's of values.
        With random networks: the share of those and the real one that have it as often or more."""
        return self._view.p_value

    @cached_property
    def p_adjusted(self) -> float | None:
        """The p-value corrected for all tests of the run: by Bonferroni's rule, or `shuffles`."""
        return self._view.p_adjusted

    @cached_property
    def odds_ratio(self) -> float | None:
        """The odds of holding it in `odds_class`, over those in the other classes."""
        return self._view.odds and self._view.odds.ratio

    @cached_property
    def odds_interval(self) -> tuple[float, float] | None:
        """The 95% confidence interval of the odds ratio."""
        return self._view.odds and (self._view.odds.low, self._view.odds.high)

    @cached_property
    def odds_class(self) -> str | None:
        """The class that the odds ratio and the p-value are of."""
        return self._view.odds and self._view.odds.class_name

    @cached_property
    def mean_with(self) -> float | None:
        """With `value_column`: the mean value of the graphs that contain it."""
        return self._view.means[0]

    @cached_property
    def mean_without(self) -> float | None:
        """Likewise of the other graphs."""
        return self._view.means[1]

    @cached_property
    def cover_rank(self) -> int | None:
        """With `cover`: the turn in which it was taken, from 1."""
        return self._view.cover[0]

    @cached_property
    def graphs_added(self) -> int | None:
        """With `cover`: the graphs that contain it and no pattern taken before it."""
        return self._view.cover[1]

    @cached_property
    def score(self) -> float | None:
        """Cochran, Mantel and Haenszel's statistic for the classes or values. It is taken within
        the strata of `adjust_for`, and with `distinct` at the pattern's turn."""
        return self._view.score

    @cached_property
    def rank(self) -> int | None:
        """With `distinct`: the turn in which it was picked, from 1."""
        return self._view.finding[0]

    @cached_property
    def points_to(self) -> str | None:
        """With `distinct`: the class that it goes with at its turn, `not` and a class that it
        avoids, or `higher` or `lower` for values."""
        finding = self._view.finding[1]
        return None if finding is None else finding.points_to

    @cached_property
    def new_graphs(self) -> int | None:
        """With `distinct`: the graphs that contain it and no pattern picked before it."""
        finding = self._view.finding[1]
        return None if finding is None else finding.new_graphs

    @cached_property
    def random_mean(self) -> float | None:
        """With `measure="occurrences"` and `shuffles`: its mean support in the random networks."""
        return self._view.chance and self._view.chance.random_mean

    @cached_property
    def random_sd(self) -> float | None:
        """Likewise the standard deviation of that sample."""
        return self._view.chance and self._view.chance.random_sd

    @cached_property
    def z_score(self) -> float | None:
        """By how many of those its support exceeds the mean; None if all random networks agree."""
        return self._view.chance and self._view.chance.z_score

    def graph_ids(self) -> GraphIds:
        """The graphs that contain it, as the input named them and in the input's order."""
        self._view.run.settings.support_measure.require_graph_lists("graph_ids()")
        return GraphIds(self._view.graph_ids, self.support)

    def occurrences(self) -> Iterator[tuple[str, int]]:
        """Each of those graphs, and how many distinct subgraphs of it are this pattern."""
        return self._view.occurrences()

    def embeddings(self, limit: int | None = None) -> Iterator[tuple[str, tuple[str, ...]]]:
        """The embeddings, or the first `limit`: the graph, and each position's vertex id.

        An occurrence has one embedding for each symmetry of the pattern.
        """
        return self._view.embeddings(checked_limit(limit))

    def images(self) -> Iterator[tuple[int, str, str]]:
        """Each position with each vertex that it maps to in some embedding: its graph and id."""
        return self._view.images()

    def to_networkx(self) -> "networkx.Graph":
        """A graph with `label` attributes: directed if the run is, a multigraph if it must be."""
        labels = self.vertex_labels
        graph = as_networkx(range(len(labels)), labels, self.edges, self.directed)
        graph.graph["support"] = self.support
        for (a, b, _), mean in zip(self.edges, self.mean_distances or (), strict=False):
            graph.edges[a, b]["mean_distance"] = mean
        return graph

    @property
    def smarts(self) -> str | None:
        """SMARTS that matches wherever it occurs; None unless it is of undirected molecules.

        It warns if it can match elsewhere too, as with `rings="5-6"` but not with `rings="all"`.
        """
        if self._fragment and self._smarts_doubt:
            warnings.warn(self._smarts_doubt, InputWarning, stacklevel=2)
        return self._fragment.smarts() if self._fragment else None

    @property
    def smiles(self) -> str | None:
        """The canonical SMILES of `to_rdkit()`, or None likewise. To search, use `smarts`."""
        return smiles_of(self._fragment) if self._fragment else None

    def to_rdkit(self) -> Any:
        """An RDKit molecule with an atom for each position, and the property `support`.

        It is sanitised unless that would fail or change a bond, as for part of an aromatic ring.
        """
        if self._fragment is None:
            raise UsageError(f"to_rdkit() needs {MOLECULES}. Use to_networkx().")
        mol, _ = mol_of(self._fragment)
        if self.support < 2**31:
            mol.SetIntProp("support", self.support)
        else:
            mol.SetProp("support", str(self.support))
        return mol

    @property
    def _settings(self) -> Settings:
        """As much of its run's settings as a pickled pattern knows."""
        return Settings(
            1,
            self.directed,
            self.linear,
            trees=self.trees,
            embedded=self.embedded,
            **self._geometry,
        )

    @property
    def _fragment(self) -> Fragment | None:
        if not self.molecule or self.directed or self.linear or not self._shows_molecules:
            return None
        return Fragment(self.vertex_labels, self.edges, **self._chemistry)

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {name: getattr(self, name) for name in _PICKLED}
        return {name: value for name, value in state.items() if name != "_view"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(dict.fromkeys(_ADDED_LATER) | state)

    @cached_property
    def _view(self) -> PatternView:
        """Reached only by a pattern that was unpickled."""
        path, store_id, run_id = self._origin
        way_out = "To keep where a pickled pattern occurs, mine with store= and keep that folder."
        try:
            store = OpenStore(path, Resources(), writable=False)
            run = store.run(run_id) if store.id == store_id else None
        except StoreError as error:
            raise StoreError(f"The store of this pattern is gone: {error} {way_out}") from error
        view = PatternView.by_id(run, self.id) if run and self.id < run.size else None
        if view is None or Pattern(view) != self:
            raise StoreError(f"{path} no longer holds this pattern. {way_out}")
        return view

    def _identity(self) -> tuple[object, ...]:
        kind = self.directed, self.linear, self.trees, self.embedded
        return self.vertex_labels, self.edges, self.support, *kind

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pattern) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _repr_svg_(self) -> str:
        from oofsg.drawing.picture import svg

        return svg(self, self._drawing or self._settings.kind.drawing, molecule=self.molecule)

    def __repr__(self) -> str:
        return f"<Pattern {self.id}: {self.code}, support {self.support}>"
