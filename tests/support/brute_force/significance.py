"""The two-sided tests behind --max-p."""

import functools
import math
from collections import Counter


def fisher(hits, members, holders, graphs):
    def ways(count):
        return math.comb(members, count) * math.comb(graphs - members, holders - count)

    no_likelier = (own for own in map(ways, range(holders + 1)) if own <= ways(hits))
    return sum(no_likelier) / math.comb(graphs, holders)


def mann_whitney(some, others):
    """Exact for a small side with no ties, and else normal, corrected for ties and continuity."""
    ties, pairs, count = Counter(some + others), len(some) * len(others), len(some + others)
    if not pairs or len(ties) == 1:
        return 1.0
    wins = sum((a > b) + (a == b) / 2 for a in some for b in others)
    wins = min(wins, pairs - wins)
    if len(ties) == count and min(len(some), len(others)) <= 8:
        orders = _orders(len(some), len(others), int(wins))
        return min(1.0, 2 * orders / math.comb(count, len(some)))
    tied = sum(equal**3 - equal for equal in ties.values()) / (count * (count - 1))
    deviation = math.sqrt(pairs / 12 * (count + 1 - tied))
    return min(1.0, math.erfc((pairs / 2 - wins - 0.5) / deviation / math.sqrt(2)))


@functools.cache
def _orders(some, others, wins):
    """Of the two sides' values, in which the first side wins at most so many pairs."""
    if wins < 0 or not (some and others):
        return int(wins >= 0)
    return _orders(some - 1, others, wins - others) + _orders(some, others - 1, wins)
