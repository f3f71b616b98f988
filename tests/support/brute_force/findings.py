"""Scores, and the corrections that find their own support, in exact arithmetic where they can be.

`outcomes` has a class, a number or None for each graph. A pattern is known by its `holders`, which
are the numbers of its graphs.
"""

import functools
import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction

from brute_force import significance

_MASK = 2**64 - 1
_fisher = functools.cache(significance.fisher)


class Outcomes:
    def __init__(self, outcomes, focus=None):
        self.known = {at: each for at, each in enumerate(outcomes) if each is not None}
        self.graphs = len(outcomes)
        self.sizes = Counter(self.known.values())
        self.measured = isinstance(next(iter(self.sizes)), float)
        names = sorted(self.sizes)
        self.tested = [focus] if focus else names[: 1 if len(names) == 2 or self.measured else None]

    @functools.cached_property
    def columns(self):
        """For each class that is tested, or for the ranks: each graph's y."""
        if not self.measured:
            return [
                {at: int(own == name) for at, own in self.known.items()} for name in self.tested
            ]
        values = list(self.known.values())
        below = {value: sum(other < value for other in values) for value in self.sizes}
        return [{at: below[v] + Fraction(self.sizes[v] + 1, 2) for at, v in self.known.items()}]

    def scorer(self, strata=None):
        """A function from holders to the score, its column, and whether T is above 0."""
        groups = defaultdict(list)
        for at in self.known:
            groups[strata[at] if strata else 0].append(at)

        @functools.cache
        def score(holders):
            found = [_score(column, groups.values(), holders) for column in self.columns]
            best = max(range(len(found)), key=lambda column: found[column][0])
            return found[best][0], best, found[best][1]

        return lambda holders: score(frozenset(holders))

    def p_value(self, holders, known=None):
        known = known or self.known
        held = Counter(known[at] for at in holders if at in known)
        if self.measured:
            return significance.mann_whitney([*held.elements()], [*(self.sizes - held).elements()])
        totals = held.total(), len(known)
        return min(_fisher(held[name], self.sizes[name], *totals) for name in self.tested)

    @functools.cached_property
    def least_p_values(self):
        """ψ, by support from 0 on."""
        least = [1.0]
        for support in range(1, self.graphs + 2):
            least.append(min([least[-1], *self._extreme_p_values(support)]))
        return least

    def tarone(self, supports, max_p):
        """The least s at which m(s) × ψ(s) ≤ P."""
        return next(
            s
            for s in itertools.count(1)
            if sum(each >= s for each in supports) * self.least_p_values[s] <= max_p
        )

    def minima(self, patterns, shuffles, seed):
        """The least p-value of any of the patterns, under each shuffle."""
        distinct = set(map(frozenset, patterns))
        return [
            min((self.p_value(holders, known) for holders in distinct), default=1.0)
            for known in (self.shuffled(seed, number) for number in range(shuffles))
        ]

    def shuffled(self, seed, number):
        """The classes take, in the order of their names, the places of a Fisher-Yates shuffle."""
        state = (next(_split_mix(seed)) + number) & _MASK
        numbers, order = _split_mix(next(_split_mix(state))), list(self.known)
        for at in range(len(order)):
            other = at + (next(numbers) * (len(order) - at) >> 64)
            order[at], order[other] = order[other], order[at]
        return dict(zip(order, sorted(self.known.values()), strict=True))

    def _extreme_p_values(self, support):
        if support > len(self.known):
            return []
        if self.measured:
            in_order = sorted(self.known, key=self.known.get)
            return [self.p_value(in_order[:support]), self.p_value(in_order[-support:])]
        return [
            _fisher(hits, self.sizes[name], support, len(self.known))
            for name in self.tested
            for hits in range(min(support, self.sizes[name]) + 1)
            if support - hits <= len(self.known) - self.sizes[name]
        ]


def significant(outcomes, tested, max_p, *, finds_support=False, shuffles=None, seed=0):
    """Of the patterns that could be `tested`, each with its holders: those that pass, and the
    highest p-value that would."""
    p_values = {form: outcomes.p_value(holders) for form, holders in tested.items()}
    if shuffles:
        minima = sorted(outcomes.minima(tested.values(), shuffles, seed))
        allowed = math.floor(Fraction(max_p) * (shuffles + 1)) - 1
        level = min([max_p, *(each * (1 - 1e-9) for each in minima[allowed : allowed + 1])])
        return {form for form in tested if p_values[form] <= level}, level
    least = outcomes.tarone(list(map(len, tested.values())), max_p) if finds_support else 0
    tested = [form for form, holders in tested.items() if len(holders) >= least]
    level = max_p / max(1, len(tested) * len(outcomes.tested))
    return {form for form in tested if p_values[form] <= level}, level


def chi_squared_p(score):
    return math.erfc(math.sqrt(score / 2))


def fifths(sizes):
    """Each graph's fifth by size. Equal sizes stay together, in the lower."""
    cuts = [sorted(sizes)[(len(sizes) - 1) * fifth // 5] for fifth in range(1, 5)]
    return [sum(size > cut for cut in cuts) for size in sizes]


def split(strata, holders):
    return [(stratum, at in holders) for at, stratum in enumerate(strata)]


def _score(y, groups, holders):
    total = variance = Fraction(0)
    for group in groups:
        size, held = len(group), [at for at in group if at in holders]
        if 0 < len(held) < size:
            whole = sum(y[at] for at in group)
            total += sum(y[at] for at in held) - Fraction(whole * len(held), size)
            squares = sum(y[at] ** 2 for at in group) - Fraction(whole**2, size)
            variance += Fraction(len(held) * (size - len(held)), size * (size - 1)) * squares
    return (total**2 / variance if variance else Fraction(0)), total > 0


def _split_mix(state):
    while True:
        bits = state = (state + 0x9E3779B97F4A7C15) & _MASK
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & _MASK
        yield bits ^ bits >> 31
