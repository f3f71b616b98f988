"""Geometric patterns by their definition, in exact arithmetic.

A set of points is `(labels, places)`, and a place is `(x, y, z, conformer)`. A pattern is a
complete graph whose edge labels are windows such as `3..5`.
"""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

from brute_force.graphs import form
from brute_force.selection import Oracle


def window_label(window, step):
    return f"{window * step:g}..{(window + 2) * step:g}"


def windows_between(one, other, step, cutoff):
    """The numbers of the windows that hold the distance. There are none beyond the cutoff."""
    squared = sum((Fraction(a) - Fraction(b)) ** 2 for a, b in zip(one[:3], other[:3], strict=True))
    if one[3] != other[3] or squared > Fraction(str(cutoff)) ** 2:
        return []
    steps = math.isqrt(math.floor(squared / Fraction(str(step)) ** 2))
    return [window for window in (steps - 1, steps) if window >= 0]


def subsets(places, step, cutoff, most_points=math.inf):
    """Each set of points that are all within the cutoff, with its pairs and their windows."""
    pairs = itertools.combinations(range(len(places)), 2)
    windows = {(a, b): windows_between(places[a], places[b], step, cutoff) for a, b in pairs}
    level = [(point,) for point in range(len(places))]
    while level and len(level[0]) < most_points:
        level = [
            (*some, point)
            for some in level
            for point in range(some[-1] + 1, len(places))
            if all(windows[other, point] for other in some)
        ]
        for some in level:
            own = itertools.combinations(range(len(some)), 2)
            yield some, {(a, b): windows[some[a], some[b]] for a, b in own}


class PointOracle(Oracle):
    """Its `graphs` have the labels and no edges, and `places` has the rest."""

    def __init__(self, clouds, step, cutoff, classes=None, most_points=math.inf):
        super().__init__([(labels, []) for labels, _ in clouds], classes)
        self.places = [places for _, places in clouds]
        self.step, self.cutoff, self._most_points = step, cutoff, most_points

    def mine(self, kind, min_support=None, *, geometric=None, cutoff=None, **options):
        """Near-copies count as supergraphs, and are dropped afterwards."""
        assert "max_p" not in options, "its tests would count the near-copies"
        assert (geometric, cutoff) in ((None, None), (self.step, self.cutoff))
        supports = self._supports(kind, "graphs", options.get("focus"))
        return {
            pattern: found
            for pattern, found in super().mine(kind, min_support, **options).items()
            if not self._is_near_copy(pattern, supports)
        }

    def _is_near_copy(self, pattern, supports):
        labels, edges = pattern

        def moved(at, by):
            a, b, label = edges[at]
            window = round(float(label.split("..")[0]) / self.step) + by
            changed = *edges[:at], (a, b, window_label(window, self.step)), *edges[at + 1 :]
            return supports.get(form((labels, changed), "undirected"), 0)

        own = supports[pattern]
        return any(moved(at, -1) >= own or moved(at, 1) > own for at in range(len(edges)))

    def _where(self, kind):
        """An occurrence is a set of points with one of its windows chosen for each pair."""
        found, known = defaultdict(dict), {}
        for at, ((labels, _), places) in enumerate(zip(self.graphs, self.places, strict=True)):
            cloud = labels, tuple(places)
            if cloud not in known:
                known[cloud] = self._occurrences(labels, places)
            for pattern, own in known[cloud].items():
                found[pattern][at] = own
        return found

    def _occurrences(self, labels, places):
        found = defaultdict(list)
        for some, windows in subsets(places, self.step, self.cutoff, self._most_points):
            for chosen in itertools.product(*windows.values()):
                pairs = zip(windows, chosen, strict=True)
                edges = [(a, b, window_label(window, self.step)) for (a, b), window in pairs]
                found[form(([labels[point] for point in some], edges), "undirected")].append(some)
        return found

    def _parts(self, pattern, kind, kind_of_parts):
        labels, edges = pattern
        parts = set()
        for size in range(2, len(labels) + 1):
            for some in itertools.combinations(range(len(labels)), size):
                own = [(some.index(a), some.index(b), x) for a, b, x in edges if {a, b} <= {*some}]
                parts.add(form(([labels[point] for point in some], own), "undirected"))
        return parts
