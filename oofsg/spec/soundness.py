"""Which shortcut is allowed when, and why not otherwise. Nothing else decides that.

Whether an allowed shortcut also pays is for the code that takes it to judge.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from oofsg import _kernel
from oofsg.base.graph import unpack
from oofsg.chemistry.open_atoms import OPEN
from oofsg.spec.settings import Settings


class Shortcut(Enum):
    TWINS = auto()  # use vertices that can be swapped in one order only
    SKIPPING = auto()  # leave a graph once all that is asked for is found in it
    WILDCARDS = auto()  # let the count find the types of a step, in place of listing them
    STORED_INSTANCES = auto()  # start a level from the instances of the one before
    FEWER_TYPES = auto()  # leave out of a network the types of edge that no pattern of a level has
    SUBPATTERN_FILTER = auto()  # reject a candidate that has a rare part
    BLANKETS = auto()  # do not grow what cannot lead to a closed pattern
    FORECAST = auto()  # count the candidates of many levels in one pass
    PIECES = auto()  # mine closed patterns of any connectivity, and cut them up at the end
    REUSE = auto()  # add the counts of new graphs to those that an earlier run kept
    FROM_QUERY = auto()  # for --containing, grow outwards from the query
    HIGHER_THRESHOLD = auto()  # for --top, search above the minimum support
    RISING_SUPPORT = auto()  # for --max-p with no -s, raise the support as the tests multiply
    SCORE_BOUND = auto()  # for --by score, search only for what can be among the best
    SIEVE = auto()  # remove from a finished level the patterns that a stage finds hopeless


@dataclass(frozen=True)
class Case:
    """A piece of work: its run's settings, and what is wanted of each graph."""

    settings: Settings
    blanket: bool = False  # whether the run is pruning by blankets
    detail: _kernel.Detail = _kernel.Detail.graphs
    from_query: bool = False  # whether the run is growing outwards from a query


def _is_limited(settings: Settings) -> bool:
    """--min-edges, --min-vertices and --max-support are no limits in this sense. They only hide
    patterns from the result, which are still grown and still count as supergraphs."""
    return (settings.max_edges, settings.max_vertices, settings.shape) != (None, None, "any")


def _has_exact_query(settings: Settings) -> bool:
    query = settings.containing and next(unpack(settings.containing))
    return bool(query and query.edges and query.name != OPEN)


def _is_corrected(settings: Settings) -> bool:
    return settings.max_p is not None or settings.shuffles is not None


def _bound_moves(case: Case) -> bool:
    """Whether what the next level must reach depends on all of the levels before it."""
    moving = Shortcut.HIGHER_THRESHOLD, Shortcut.RISING_SUPPORT, Shortcut.SCORE_BOUND
    return any(allows(shortcut, case) for shortcut in moving)


_UNSOUND: dict[Shortcut, dict[str, Callable[[Case], bool]]] = {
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
    },
    Shortcut.BLANKETS: {
        "patterns that are not closed are wanted": lambda case: case.settings.delta is None,
        "codes that begin with a query are not canonical": lambda case: case.from_query,
        "the kind cannot count every extension": lambda case: not case.settings.kind.has_blanket,
        "the new vertex may have fewer images than any other": lambda case: (
            not case.settings.support_measure.counts_graphs
        ),
        "the edge that every instance has may break a limit": lambda case: _is_limited(
            case.settings
        ),
    },
    Shortcut.FORECAST: {
        "a sample's supports do not scale to the whole": lambda case: (
            not case.settings.support_measure.counts_graphs
        ),
        "a forecast cannot hold a wildcard for every step": lambda case: case.settings.kind.ordered,
        "cliques are found by a search of their own": lambda case: (
            case.settings.kind.grows_by_vertex
        ),
        "what a blanket prunes depends on every graph": lambda case: case.blanket,
        "the threshold moves from level to level": _bound_moves,
    },
    Shortcut.PIECES: {
        "only closed patterns are wanted of them": lambda case: not case.blanket,
        "no connectivity is asked for": lambda case: case.settings.kind.demands.connectivity == 1,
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
        "a greedy count depends on the code": lambda case: (
            case.settings.support_measure.approximate
        ),
    },
    Shortcut.HIGHER_THRESHOLD: {
        "the best are not the commonest": lambda case: case.settings.by != "support",
        "every frequent pattern is wanted": lambda case: case.settings.top is None,
        "rarer supergraphs decide which patterns stay": lambda case: (
            case.settings.delta not in (None, "0")
        ),
        "the correction counts every frequent pattern": lambda case: _is_corrected(case.settings),
    },
}


def objection(shortcut: Shortcut, case: Case) -> str | None:
    """The first reason against a shortcut, if there is one."""
    return next((reason for reason, holds in _UNSOUND[shortcut].items() if holds(case)), None)


def allows(shortcut: Shortcut, case: Case) -> bool:
    return objection(shortcut, case) is None
