"""Which shortcut is allowed when, and why not otherwise. Nothing else decides that.

Whether an allowed shortcut also pays is for the code that takes it to judge.
"""

from collections.abc import Callable
from dataclasses import fields, replace
from enum import Enum, auto

from oofsg import _kernel
from oofsg.base.graph import unpack
from oofsg.base.quick_dataclass import dataclass
from oofsg.chemistry.open_atoms import LISTS, OPEN
from oofsg.kinds.kind import Kind
from oofsg.kinds.registry import PLAIN_KINDS
from oofsg.spec.by_class import shuffles_classes
from oofsg.spec.settings import Settings


class Shortcut(Enum):
    PRUNING = auto()  # do not grow a pattern that is below the minimum support
    WHOLE_CENSUS = auto()  # count the occurrences of all small patterns in one pass
    COUNTING_BY_SEARCH = auto()  # in a match, count occurrences without listing them
    TWINS = auto()  # use vertices that can be swapped in one order only
    SKIPPING = auto()  # leave a graph once all that is asked for is found in it
    WILDCARDS = auto()  # let the count find the types of a step, in place of listing them
    STORED_INSTANCES = auto()  # start a level from the instances of the one before
    FEWER_TYPES = auto()  # leave out of a network the types of edge that no pattern of a level has
    SUBPATTERN_FILTER = auto()  # reject a candidate that has a rare part
    BLANKETS = auto()  # do not grow what cannot lead to a closed pattern
    WHOLE_BLANKETS = auto()  # count every edge that a pattern lacks, which tells if it is closed
    PAST_LIMITS = auto()  # prune as if there were no size limit
    DESCENT = auto()  # then find the patterns at the limits among the parts of larger ones
    CLOSURES = auto()  # where labels prove unique, go from one closed pattern to the next
    FORECAST = auto()  # count the candidates of many levels in one pass
    PIECES = auto()  # mine closed patterns of any connectivity, and cut them up at the end
    REUSE = auto()  # add the counts of new graphs to those that an earlier run kept
    FROM_QUERY = auto()  # for --containing, grow outwards from the query
    HIGHER_THRESHOLD = auto()  # for --top, search above the minimum support
    TAKING_APART = auto()  # find a pattern's supergraphs among the exact parts of the next level
    LOOK_AHEAD = auto()  # go straight to the maximal patterns
    BOUND_BY_SIZE = auto()  # in a look-ahead, skip what cannot be among the K largest
    RISING_SUPPORT = auto()  # for --max-p with no -s, raise the support as the tests multiply
    SCORE_BOUND = auto()  # for --by score, search only for what can be among the best
    SIEVE = auto()  # remove from a finished level the patterns that a stage finds hopeless
    SUBTREES = auto()  # find all that grows from a rare pattern at once, ahead of the level loop
    ONE_BAND = auto()  # let subtrees go to their ends before the level above them is whole


@dataclass(frozen=True)
class Case:
    """A piece of work: its run's settings, and what is wanted of each graph."""

    settings: Settings
    blanket: bool = False  # whether the run is pruning by blankets
    detail: _kernel.Detail = _kernel.Detail.graphs
    from_query: bool = False  # whether the run is growing outwards from a query
    in_every_graph: bool = False  # whether the minimum support is that of all graphs


def _is_limited(settings: Settings) -> bool:
    """--min-edges, --min-vertices and --max-support are no limits in this sense. They only hide
    patterns from the result, which are still grown and still count as supergraphs."""
    return (settings.max_edges, settings.max_vertices, settings.shape) != (None, None, "any")


# The look-ahead ignores these bounds, and its result is dropped if a pattern there breaks one. If
# all the maximal or the largest patterns keep them, then the bounds do not change which those are.
_CHECKED_AHEAD = "max_degree", "max_diameter"
# It allows for the first of these settings. The others only hide patterns from its result, and the
# second kind never hide a pattern while they show one of its parts.
_KNOWN_AHEAD = (
    *("min_support", "directed", "canonical", "rings", "min_edges", "focus", "top", "by"),
    *_CHECKED_AHEAD,
)
_SPARING_SUPERGRAPHS = "delta", "min_vertices", "max_support", "containing"
_HIDING = "max_complement", "max_p", "cover"


def has_only(settings: Settings, *names: str) -> bool:
    """Whether every other setting has its default."""
    return settings == replace(Settings(1), **{name: getattr(settings, name) for name in names})


def wants_only_maximal(case: Case) -> bool:
    """If all patterns have the same support, any supergraph replaces its parts. And the largest of
    those that are shown is maximal, unless it can be shown while a supergraph is hidden."""
    settings = case.settings
    if settings.delta == "1" or (settings.delta is not None and case.in_every_graph):
        return True
    the_largest = settings.by == "size" and settings.top == 1
    return the_largest and has_only(settings, *_KNOWN_AHEAD, *_SPARING_SUPERGRAPHS)


def _has_exact_query(settings: Settings) -> bool:
    query = settings.containing and next(unpack(settings.containing))
    return bool(query and query.edges and not query.name.startswith((OPEN, LISTS)))


def _has_pieces(kind: Kind) -> bool:
    if kind.bounds:
        return kind.bounds.given() == ["min_degree"] and kind.demand is None
    return kind.demands.connectivity > 1


def judges_by_the_next_level(case: Case) -> bool:
    """Whether the count of a pattern's own extensions tells for good if it is closed."""
    kind = case.settings.kind
    is_final = not (allows(Shortcut.PAST_LIMITS, case) or kind.grows_by_leaps or kind.bounds)
    return is_final and allows(Shortcut.WHOLE_BLANKETS, case)


# Under these, a corrected p-value allows for the patterns that were left before they acted.
_COUNTING_TESTS = "max_complement", "cover", "distinct"


def _is_corrected(settings: Settings) -> bool:
    return settings.max_p is not None or shuffles_classes(settings)


def _bound_moves(case: Case) -> bool:
    """Whether what the next level must reach depends on all of the levels before it."""
    moving = Shortcut.HIGHER_THRESHOLD, Shortcut.RISING_SUPPORT, Shortcut.SCORE_BOUND
    return any(allows(shortcut, case) for shortcut in moving)


# Subtrees are searched before the levels above them are whole, by rules that know of one threshold
# and of nothing else that may end a branch. These settings are known to leave it at that. Any
# other, once it is given, sends the run to the joins.
_KNOWN_TO_SUBTREES = {
    *("min_support", "directed", "canonical", "shape", "rings", "min_connectivity"),
    *("min_edges", "max_edges", "min_vertices", "max_vertices", "max_support"),
    *("focus", "max_complement", "max_p", "cover", "containing", "delta", "top", "by"),
    *("distinct", "adjust_for", "strata", "shuffles", "seed"),
    *("min_degree", "max_degree", "max_diameter", "min_density"),
}


def _steers_the_search(settings: Settings) -> bool:
    others = (field for field in fields(settings) if field.name not in _KNOWN_TO_SUBTREES)
    return any(getattr(settings, field.name) != field.default for field in others)


def _may_rise(case: Case) -> bool:
    return not case.settings.support_measure.falls_with_size


_UNSOUND: dict[Shortcut, dict[str, Callable[[Case], bool]]] = {
    Shortcut.PRUNING: {"a pattern can be commoner than its parts": _may_rise},
    Shortcut.WHOLE_CENSUS: {
        "the measure is no sum over sets of vertices": lambda case: (
            not case.settings.support_measure.counts_sets
        ),
        "few sets are cliques or meet a demand, and growth finds those sooner": lambda case: (
            case.settings.kind.grows_by_vertex or case.settings.kind.demand is not None
        ),
    },
    Shortcut.COUNTING_BY_SEARCH: {
        "the kind has its own meaning of an occurrence": lambda case: (
            type(case.settings.kind) not in PLAIN_KINDS
        ),
    },
    Shortcut.TWINS: {
        "swapping two vertices changes their order": lambda case: case.settings.kind.ordered,
        "the images of the other twins would be lost": lambda case: (
            case.detail == _kernel.Detail.embeddings
        ),
    },
    Shortcut.SKIPPING: {
        "the other instances are wanted too": lambda case: case.detail != _kernel.Detail.graphs,
    },
    Shortcut.WILDCARDS: {
        "the measure looks only for what it is asked about": lambda case: (
            not case.settings.support_measure.has_instances
        ),
        "the kind's joins cannot come upon a step": lambda case: (
            not case.settings.kind.has_wildcards
        ),
    },
    Shortcut.STORED_INSTANCES: {
        "the kind's instances are not rows": lambda case: not case.settings.kind.has_rows,
        "the measure counts each level afresh": lambda case: (
            not case.settings.support_measure.stores_instances
        ),
    },
    Shortcut.FEWER_TYPES: {
        "tiles are laid out once for all levels": lambda case: (
            case.settings.support_measure.has_instances
        ),
        "an edge of a frequent pattern may be in none of the level before": lambda case: (
            not allows(Shortcut.SUBPATTERN_FILTER, case)
        ),
    },
    Shortcut.SUBPATTERN_FILTER: {
        "the parts of such a pattern are not all in the level before": lambda case: (
            not case.settings.kind.keeps_subpatterns
        ),
        "a pruned level lacks frequent patterns": lambda case: (
            case.blanket or case.from_query or case.settings.kind.demand is not None
        ),
        "a part may be out of bounds": lambda case: not case.settings.kind.bounds.hold_for_parts,
    },
    Shortcut.BLANKETS: {
        "patterns that are not closed are wanted": lambda case: case.settings.delta is None,
        "codes that begin with a query are not canonical": lambda case: case.from_query,
        # In an induced pattern, a later vertex may touch the new one in some graphs only. In an
        # embedded tree, it may lie above or below the new one in some graphs only.
        "a step that extends every instance need not extend those of a larger pattern": (
            lambda case: not case.settings.kind.has_forced_steps
        ),
        "occurrences that were disjoint may share the new edge": lambda case: (
            not case.settings.support_measure.has_forced_steps
        ),
        "a larger path need not end where the forced edge starts": lambda case: (
            case.settings.shape == "path"
        ),
        "the limits leave nothing but single edges or loops": lambda case: (
            min(case.settings.size_limits) < 2
        ),
    },
    Shortcut.WHOLE_BLANKETS: {
        "the search is not pruning": lambda case: not case.blanket,
        "the kind cannot count every extension": lambda case: not case.settings.kind.has_blanket,
        "the measure looks only for what it is asked about": lambda case: (
            not case.settings.support_measure.has_instances
        ),
    },
    # A forced edge may break a size limit or a bound, so a search that prunes must ignore them.
    Shortcut.PAST_LIMITS: {
        "the search is not pruning": lambda case: not case.blanket,
        "there is no size limit": lambda case: (
            (case.settings.max_edges, case.settings.max_vertices) == (None, None)
            and (not case.settings.kind.bounds or allows(Shortcut.PIECES, case))
        ),
    },
    Shortcut.DESCENT: {
        "the next smaller pattern that meets the demand may lie many levels down": lambda case: (
            case.settings.kind.grows_by_leaps
        ),
    },
    Shortcut.TAKING_APART: {
        "the next larger pattern may lie many levels up": lambda case: (
            case.settings.kind.grows_by_leaps
        ),
        "a rarer supergraph may be there only with more specific labels": lambda case: (
            case.settings.kind.has_general_labels and case.settings.delta != "0"
        ),
    },
    Shortcut.CLOSURES: {
        "the search is not pruning": lambda case: not case.blanket,
        "a pattern of the kind is not just a set of edges": lambda case: (
            not case.settings.kind.has_blanket
        ),
        "a closure may have any shape": lambda case: case.settings.shape != "any",
        "a closure need not meet the demand": lambda case: (
            case.settings.kind.demand is not None and not allows(Shortcut.PIECES, case)
        ),
    },
    Shortcut.FORECAST: {
        "a sample's supports do not scale to the whole": lambda case: (
            not case.settings.support_measure.counts_graphs
        ),
        "the kind asks more of a pattern than a support": lambda case: (
            not case.settings.kind.has_forecast
        ),
        "a forecast cannot hold a wildcard for every step": lambda case: case.settings.kind.ordered,
        "cliques are found by a search of their own": lambda case: (
            case.settings.kind.grows_by_vertex
        ),
        "what a blanket prunes depends on every graph": lambda case: case.blanket,
        "which patterns are too general depends on every graph": lambda case: (
            case.settings.kind.has_general_labels
        ),
        "the threshold moves from level to level": _bound_moves,
    },
    Shortcut.PIECES: {
        "no blanket tells which patterns are closed": lambda case: (
            not allows(Shortcut.WHOLE_BLANKETS, case)
        ),
        "a piece within the limits may be closed only there": lambda case: _is_limited(
            case.settings
        ),
        "a pattern falls into pieces only for its connectivity or its least degree alone": (
            lambda case: not _has_pieces(case.settings.kind)
        ),
        "a cut may open a ring": lambda case: bool(case.settings.kind.demands.rings),
    },
    Shortcut.REUSE: {
        "this measure's counts do not add up over imports": lambda case: (
            not case.settings.support_measure.counts_graphs
        ),
        "no counts are kept for this kind of pattern": lambda case: (
            not case.settings.kind.keeps_counts
        ),
        "what --closed, --maximal and --delta prune depends on every graph": lambda case: (
            case.blanket
        ),
        "under --top the support moves from level to level": lambda case: allows(
            Shortcut.HIGHER_THRESHOLD, case
        ),
        "the support that it searches at depends on every graph": lambda case: (
            case.settings.finds_support or allows(Shortcut.SCORE_BOUND, case)
        ),
    },
    Shortcut.RISING_SUPPORT: {
        "the support is given": lambda case: not case.settings.finds_support,
        "only the end shows which patterns are tested": lambda case: (
            case.settings.delta is not None
        ),
    },
    Shortcut.SCORE_BOUND: {
        "patterns are not chosen by their scores": lambda case: case.settings.by != "score",
        "rarer supergraphs decide which patterns stay": lambda case: (
            case.settings.delta not in (None, "0")
        ),
        "the correction counts every frequent pattern": lambda case: _is_corrected(case.settings),
        # A pattern's own blanket finds that supergraph all the same. Lone vertices have none.
        "a supergraph with the same support in the focus may have a far lower score": lambda case: (
            case.settings.delta is not None
            and case.settings.focus is not None
            and not (judges_by_the_next_level(case) and case.settings.min_edges > 0)
        ),
        "the number of tests would depend on which search wins the race": lambda case: (
            case.settings.delta is not None
            and case.settings.focus is not None
            and any(getattr(case.settings, name) is not None for name in _COUNTING_TESTS)
        ),
        "a pattern with a low score may show that one with a high score is too general": (
            lambda case: case.settings.kind.has_general_labels and case.settings.focus is not None
        ),
    },
    Shortcut.SIEVE: {
        "a child may be in graphs that do not count for its parent": lambda case: (
            not case.settings.kind.counts_on_the_way
        ),
        "cliques are found by a search of their own": lambda case: (
            case.settings.kind.grows_by_vertex
        ),
    },
    Shortcut.FROM_QUERY: {
        "there is no query of exact labels with an edge": lambda case: (
            not _has_exact_query(case.settings)
        ),
        "the kind has its own order of steps": lambda case: not case.settings.kind.grows_anywhere,
        "a landed pattern has no room for a support beyond 64 bits": _may_rise,
        "a greedy count depends on the code": lambda case: (
            case.settings.support_measure.approximate
        ),
    },
    Shortcut.SUBTREES: {
        "only a breadth-first code inherits its parent's later steps": lambda case: (
            case.settings.canonical != "bfs"
        ),
        "cliques are found by a search of their own": lambda case: (
            case.settings.kind.grows_by_vertex
        ),
        "what a blanket prunes depends on every instance": lambda case: case.blanket,
        "codes that begin with a query are not breadth-first": lambda case: case.from_query,
        "the threshold moves from level to level": _bound_moves,
        "the kind, the measure or a selection may steer the search": lambda case: (
            _steers_the_search(case.settings)
        ),
    },
    Shortcut.ONE_BAND: {
        "any level may show that another way of searching is quicker": lambda case: (
            (case.settings.containing, case.settings.delta, case.settings.top) != (None, None, None)
        ),
    },
    Shortcut.HIGHER_THRESHOLD: {
        "a pattern can be commoner than its parts": _may_rise,
        "the best are not the commonest": lambda case: case.settings.by != "support",
        "every frequent pattern is wanted": lambda case: case.settings.top is None,
        "rarer supergraphs decide which patterns stay": lambda case: (
            case.settings.delta not in (None, "0")
        ),
        "the correction counts every frequent pattern": lambda case: _is_corrected(case.settings),
    },
    Shortcut.LOOK_AHEAD: {
        "it finds plain connected patterns of any size, counted in graphs": lambda case: (
            not has_only(case.settings, *_KNOWN_AHEAD, *_SPARING_SUPERGRAPHS, *_HIDING)
        ),
        "it finds no lone vertices": lambda case: case.settings.min_edges == 0,
        "patterns that are not maximal are wanted": lambda case: (
            not wants_only_maximal(case) and not allows(Shortcut.BOUND_BY_SIZE, case)
        ),
    },
    Shortcut.BOUND_BY_SIZE: {
        "patterns of any size are wanted": lambda case: case.settings.by != "size",
        "one of the largest may be hidden": lambda case: (
            not has_only(case.settings, *_KNOWN_AHEAD, "delta")
        ),
        "the second largest may be replaced by the largest": lambda case: (
            case.settings.delta is not None and case.settings.top != 1
        ),
    },
}


def objection(shortcut: Shortcut, case: Case) -> str | None:
    """The first reason against a shortcut, if there is one."""
    return next((reason for reason, holds in _UNSOUND[shortcut].items() if holds(case)), None)


def allows(shortcut: Shortcut, case: Case) -> bool:
    return objection(shortcut, case) is None
