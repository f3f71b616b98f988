"""Translates the options of `oofsg motifs` and `oofsg.motifs` into those of `mine`."""

from numbers import Integral
from typing import Any

from oofsg.base.errors import UsageError

SIZE, SHUFFLES = 3, 1000
"""The defaults of `oofsg motifs`."""


def options_for(size: object, shuffles: object) -> dict[str, Any]:
    if not isinstance(size, Integral) or int(size) < 3:
        raise UsageError(
            f"--size must be a whole number of at least 3, not {size!r}: random networks have the "
            "same single links as the real one."
        )
    if shuffles is None:
        raise UsageError(
            "motifs takes a number for shuffles. To count only, call mine with "
            "measure='occurrences'."
        )
    limits = {"min_vertices": size, "max_vertices": size}
    return {"measure": "occurrences", "induced": True, "linear": False, **limits}
