"""Tells the user when levels keep multiplying, while there is still time to ask for less."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from oofsg.base.errors import InputWarning
from oofsg.base.options import flag_of
from oofsg.progress.events import Level
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows

LEVELS_IN_A_TREND = 3

# Growth fades slowly, so a level this large that still grows this fast means millions of patterns.
_FACTOR = 1.4
_MANY_PATTERNS = 100_000
# Few patterns can be dear too, where their instances multiply. Times are noisier than counts.
_TIME_FACTOR = 1.8
_MANY_SECONDS = 3.0


def warn(levels: Sequence[Level], settings: Settings, pruning_pays: Callable[[], bool]) -> bool:
    """`levels` are the latest, and the last is under way. Returns whether it warned.

    `pruning_pays` tells whether --closed would save work, judged by the last finished level.
    """
    limit = getattr(settings, settings.kind.limit_option)
    if limit is not None and levels[-1].edges + 1 >= limit:
        return False
    # The level under way can only get larger, so it may show the trend already.
    trend = _trend(levels[-LEVELS_IN_A_TREND:]) or _trend(levels[:-1][-LEVELS_IN_A_TREND:])
    if trend:
        prunes = allows(Shortcut.PRUNING, Case(settings))
        ways = ["a higher -s" if prunes else "coarser labels"]
        ways.append(f"{flag_of(settings.kind.limit_option)} {levels[-1].edges}")
        if _would_prune_if_closed(settings) and pruning_pays():
            ways.append("--closed")
        if _would_search_higher_for_top(settings):
            ways.append("--top K")
        message = (
            f"levels keep multiplying: {trend}. This run may not end in useful time. "
            f"Ask for less with {', '.join(ways[:-1])} or {ways[-1]}, or bound it with "
            "--max-patterns or --time-limit."
            + " `oofsg preview` shows which supports are in reach."
            * prunes
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    return bool(trend)


def _would_prune_if_closed(settings: Settings) -> bool:
    closed = Case(replace(settings, delta="0"))
    return settings.delta is None and allows(Shortcut.BLANKETS, closed)


def _would_search_higher_for_top(settings: Settings) -> bool:
    top = Case(replace(settings, top=1))
    return settings.top is None and allows(Shortcut.HIGHER_THRESHOLD, top)


def _trend(levels: Sequence[Level]) -> str | None:
    if len(levels) < LEVELS_IN_A_TREND:
        return None
    which = f"levels {levels[0].edges} to {levels[-1].edges}"
    counts, times = [each.frequent for each in levels], [each.seconds for each in levels]
    if counts[-1] >= _MANY_PATTERNS and _multiplies(counts, _FACTOR):
        return f"{which} have {', then '.join(f'{count:,}' for count in counts)} patterns"
    if times[-1] >= _MANY_SECONDS and _multiplies(times, _TIME_FACTOR):
        return f"{which} took {', then '.join(f'{seconds:.1f} s' for seconds in times)}"
    return None


def _multiplies(figures: Sequence[float], factor: float) -> bool:
    return all(later >= factor * earlier > 0 for earlier, later in pairwise(figures))
