"""Rounds scores, and converts between a score and its p-value.

A score is Cochran, Mantel and Haenszel's statistic, which follows χ² with one degree of freedom.
"""

import math

DIGITS = 10  # of a score. The rest is rounding, which must not break a tie.


def rounded(score: float) -> float:
    return float(f"{score:.{DIGITS}g}")


def p_value_of(score: float) -> float:
    """On χ² with one degree of freedom."""
    return math.erfc(math.sqrt(score / 2))


def least_score(p_value: float) -> float:
    """The least score whose p-value is at most this."""
    if p_value >= 1:
        return 0.0
    low, high = 0.0, 2000.0  # Beyond that, a p-value is 0 in floating point.
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if p_value_of(middle) <= p_value else (middle, high)
    return high
