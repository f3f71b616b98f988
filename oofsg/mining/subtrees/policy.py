"""When subtrees pay, and how far ahead they go. None of it changes a result."""

from collections.abc import Sequence

from oofsg.progress.events import Level

ALWAYS = False
"""Tests set this, to search subtrees however small the run."""

# Joins leave their counts to a later run, and so get the runs that end before those fill their
# room. Such a run is told by how many candidates the latest growth would give in so many levels.
_LEVELS_FORESEEN = 4
LEAST_CANDIDATES = 20_000  # Joins count fewer in a few hundredths of a second.

# A band is the levels that one round of tasks goes through. It is to have about this many patterns,
# or this many times those of its roots: a new band costs a tenth of a small one, and a stopped run
# has whole levels only up to the band's start.
LEAST_IN_A_BAND = 2_000_000
_BAND_PER_ROOT = 16
_MOST_LEVELS = 64


def is_large(levels: Sequence[Level], room: int) -> bool:
    """Whether a run with these finished levels will have more candidates than it could keep."""
    total = sum(level.candidates for level in levels)
    if len(levels) >= 3:
        growth = min(_growth(levels), _growth(levels[:-1]))
        total += int(sum(levels[-1].candidates * growth**at for at in range(1, _LEVELS_FORESEEN + 1)))
    return total > max(room, LEAST_CANDIDATES)


def band_size(levels: Sequence[Level], most_patterns: int | None) -> int:
    """How many patterns may be found ahead of the level that is being mined."""
    size = max(LEAST_IN_A_BAND, _BAND_PER_ROOT * levels[-1].frequent)
    if most_patterns is None:
        return size
    return min(size, most_patterns - sum(level.patterns for level in levels))


def band_depth(levels: Sequence[Level], size: int) -> int:
    """The levels that hold so many patterns, if growth goes on fading as it has."""
    growth = _growth(levels)
    fading = min(1.0, growth / _growth(levels[:-1]))
    expected, total = float(levels[-1].frequent), 0.0
    for depth in range(_MOST_LEVELS):
        growth = 1 + (growth - 1) * fading
        expected *= growth
        if (total := total + expected) > size:
            return max(1, depth)
    return _MOST_LEVELS


def _growth(levels: Sequence[Level]) -> float:
    if len(levels) < 2:
        return 4.0  # as molecules begin
    return max(1, levels[-1].frequent) / max(1, levels[-2].frequent)
