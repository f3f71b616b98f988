"""Lists the options that need the graphs' classes or values, and checks how they are combined."""

import math
from collections.abc import Iterable
from typing import Any

from oofsg.base.errors import UsageError
from oofsg.base.options import flag_of
from oofsg.base.units import exact
from oofsg.measures.registry import measure_for

EXPLAINING_MAX_P, EXPLAINING_DISTINCT = 0.05, 10
"""The defaults of `oofsg explain`."""

VALID_WAY = (
    "For valid p-values, leave out --focus and -s: --max-p then finds the support by itself, "
    "and tests both ways."
)


def flags_by_class(options: Any) -> list[str]:
    """Those of a `Request` or `Settings` that need classes or values."""
    names = "focus", "max_p", "distinct", "adjust_for"
    given = [flag_of(name) for name in names if getattr(options, name) is not None]
    return (
        given
        + ["--shuffles"] * shuffles_classes(options)
        + ["--by score"] * (options.by == "score")
    )


def shuffles_classes(options: Any) -> bool:
    """Under some measures, --shuffles asks for random networks instead."""
    if options.shuffles is None:
        return False
    return not (hasattr(options, "measure") and measure_for(options).has_random_networks)


def check_choice_by_class(request: Any) -> None:
    if request.explaining and None in (request.max_p, request.distinct):
        raise UsageError("explain takes numbers for max_p and distinct, and not None.")
    if request.by != "support" and request.top is None:
        raise UsageError(f"--by {request.by} says what --top goes by. Add --top K.")
    if request.distinct is not None and request.cover is not None:
        raise UsageError(
            "Give only one of --distinct and --cover: each picks a few in its own way."
        )
    values = request.adjust_for
    if isinstance(values, bytes) or not isinstance(values, Iterable | None):
        raise UsageError(f"--adjust-for takes `size` or the name of a column, not {values!r}.")
    if request.focus is not None and request.finds_support:
        raise UsageError(f"With --focus, --max-p cannot find a support. {VALID_WAY}")
    if shuffles_classes(request):
        _check_shuffles(request)


def _check_shuffles(request: Any) -> None:
    if request.focus is not None:
        raise UsageError(
            "--focus chooses patterns by the real classes, so --shuffles cannot correct for it. "
            "Leave --focus out."
        )
    if request.max_p is None:
        if request.min_support is None:
            raise UsageError("--shuffles needs -s or --max-p, to say which patterns are tested.")
        return
    max_p = exact(request.max_p) or 0
    if max_p * (request.shuffles + 1) < 1:
        enough = f"Give at least --shuffles {math.ceil(1 / max_p) - 1}" if max_p else "Raise it"
        raise UsageError(
            f"With --shuffles {request.shuffles}, no corrected p-value is as low as "
            f"--max-p {request.max_p}. {enough}."
        )
