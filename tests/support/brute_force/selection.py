"""Which patterns a run reports, and with which supports."""

import functools
import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple

from brute_force import inexact
from brute_force.graphs import has_shape, holds_together
from brute_force.occurrences import Kind, as_reported, frozen, occurrences, support
from brute_force.significance import fisher, mann_whitney
from brute_force.taxonomy import more_general, too_general


class Found(NamedTuple):
    support: int  # in the focus class, if there is one
    where: dict  # its occurrences, by the number of each graph that has any


def count_of(given, population, rounding):
    """A count, or a percentage as text."""
    return rounding(Fraction(given[:-1]) * population / 100) if isinstance(given, str) else given


class Oracle:
    """Some graphs, each with a class, a number or None. It keeps what one question shows."""

    def __init__(self, graphs, classes=None):
        self.graphs = list(map(frozen, graphs))
        self.classes = classes or [None] * len(graphs)
        self.sizes = Counter(each for each in self.classes if each is not None)
        for name in "_where", "_supports", "_parts", "_edge_support":
            setattr(self, name, functools.cache(getattr(self, name)))

    def population(self, measure="graphs", focus=None):
        if measure != "graphs":
            return sum(len(labels) for labels, _ in self.graphs)
        return len(self.graphs) if focus is None else self.sizes[focus]

    def mine(
        self,
        kind,
        min_support=None,
        *,
        measure="graphs",
        min_edges=1,
        max_edges=math.inf,
        min_vertices=1,
        max_vertices=math.inf,
        max_support=math.inf,
        shape="any",
        min_connectivity=1,
        delta=None,
        containing=None,
        focus=None,
        max_complement=None,
        max_p=None,
        edge_support=None,
    ):
        """Each pattern as `Found`, before --top and --cover, whose ties go by the codes."""
        supports, where = self._supports(kind, measure, focus), self._where(kind)
        population = self.population(measure, focus)
        least = max(1, count_of(min_support or 1, population, math.ceil))
        most = count_of(max_support, population, math.floor)
        kept = [
            pattern
            for pattern, own in supports.items()
            if own >= least
            and len(pattern[0]) <= max_vertices
            and len(pattern[1]) <= max_edges
            and (shape == "any" or has_shape(pattern, shape))
            and (min_connectivity == 1 or holds_together(pattern, min_connectivity))
            and as_reported(pattern, kind)
        ]
        if kind.has_pieces:
            kept = [each for each in kept if len(each[0]) > 1 or min_edges == 0]
            min_edges = 0 if min_edges == 1 else min_edges
        elif kind.inexact:
            of_edges = max(1, count_of(edge_support or least, population, math.ceil))
            kept = [each for each in kept if self._edge_support(each, kind, focus) >= of_edges]
        dropped = too_general(kept, supports, kind)
        if delta is not None:
            best, share = {}, 1 - Fraction(delta)
            for larger in sorted(kept, key=supports.get):
                parts = self._parts(larger, kind, kind) - {larger} - more_general(larger, kind)
                best |= dict.fromkeys(parts, supports[larger])
            kept = [
                each for each in kept if each not in best or best[each] < share * supports[each]
            ]
        query = containing and kind.form(containing)
        kept = [
            pattern
            for pattern in kept
            if len(pattern[1]) >= min_edges
            and pattern not in dropped
            and len(pattern[0]) >= min_vertices
            and supports[pattern] <= most
            and (not query or query in self._parts(pattern, kind, kind.plain()))
        ]
        if max_p is not None:
            kept = [each for each in kept if self._adjusted(where[each], focus, len(kept)) <= max_p]
        if max_complement is not None:
            allowed = count_of(max_complement, self.sizes.total() - population, math.floor)
            others = {at for at, name in enumerate(self.classes) if name not in (None, focus)}
            kept = [each for each in kept if len(others.intersection(where[each])) <= allowed]
        return {as_reported(each, kind): Found(supports[each], where[each]) for each in kept}

    def _where(self, kind):
        if kind.inexact:
            return inexact.where(self.graphs, kind.inexact, kind.mode)
        found = defaultdict(dict)
        for at, graph in enumerate(self.graphs):
            for pattern, own in occurrences(graph, kind).items():
                found[pattern][at] = own
        return found

    def _supports(self, kind, measure, focus):
        return {
            pattern: support(
                measure, [own for at, own in where.items() if focus in (None, self.classes[at])]
            )
            for pattern, where in self._where(kind).items()
        }

    def _edge_support(self, pattern, kind, focus):
        where = self._where(kind)[pattern]
        counted = [own for at, own in where.items() if focus in (None, self.classes[at])]
        return inexact.least_edge_support(pattern, counted)

    def _parts(self, pattern, kind, kind_of_parts):
        """What lies within a pattern is what lies within any one of its occurrences."""
        if kind.inexact:
            return inexact.parts(pattern, kind_of_parts.inexact, kind.mode)
        if kind.taxonomy:  # An occurrence may have more specific labels than the pattern.
            return set(occurrences(frozen(as_reported(pattern, kind)), kind_of_parts))
        at, (whole, *_) = next(iter(self._where(kind)[pattern].items()))
        other_vertices, other_edges = ~whole.vertices, ~whole.edges
        return {
            part
            for part, own in occurrences(self.graphs[at], kind_of_parts).items()
            for vertices, edges, _ in own
            if not (edges & other_edges or vertices & other_vertices)
        }

    def _adjusted(self, where, focus, patterns):
        """Bonferroni's p-value of a pattern that is in these graphs."""
        held = Counter(self.classes[at] for at in where if self.classes[at] is not None)
        if isinstance(next(iter(self.sizes)), float):
            values = mann_whitney([*held.elements()], [*(self.sizes - held).elements()])
            return min(1, values * patterns)
        tested = [focus] if focus else [*self.sizes][: 1 if len(self.sizes) == 2 else None]
        totals = held.total(), self.sizes.total()
        least = min(fisher(held[name], self.sizes[name], *totals) for name in tested)
        return min(1, least * patterns * len(tested))


def mine(graphs, min_support, mode, *, induced=False, rings=None, **options):
    """Each reported pattern's form, and its support. An option that is None is not given."""
    given = {name: value for name, value in options.items() if value is not None}
    found = Oracle(graphs).mine(Kind(mode, induced, rings), min_support, **given)
    return {pattern: each.support for pattern, each in found.items()}
