"""What a run may demand of its patterns besides their kind: whole rings, and edge connectivity.

Patterns still grow an edge at a time. Those on the way are kept but not reported, and the kernel
drops one as soon as it can no longer meet the demand: see `demand_check.h` there.
"""

import re
from numbers import Integral
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.quick_dataclass import dataclass

ALL_RINGS = "all"
"""As the sizes of rings: every cycle is one, however long."""

RingSizes = tuple[int, int] | str
"""The least and the most edges of a ring, or `ALL_RINGS`."""


def ring_sizes(given: object) -> RingSizes | None:
    """From `all`, `5-6`, `6` or a pair."""
    if given is None:
        return None
    if isinstance(given, str) and given.strip().lower() == ALL_RINGS:
        return ALL_RINGS
    is_pair = isinstance(given, tuple | list) and all(isinstance(each, Integral) for each in given)
    text = "-".join(map(str, given)) if is_pair else str(given)  # type: ignore[call-overload]
    found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-:]\s*(\d{1,9})\s*)?", text)
    least, most = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    if not 3 <= least <= most <= _kernel.LARGEST_RING:
        raise UsageError(
            "--rings takes all, or the sizes of the smallest and the largest ring, such as 5-6, "
            f"from 3 to {_kernel.LARGEST_RING}; not {given!r}."
        )
    return least, most


@dataclass(frozen=True)
class Demands:
    rings: RingSizes | None = None
    min_connectivity: int | None = None

    @classmethod
    def of(cls, options: Any) -> "Demands":
        """Those of a `Request` or of `Settings`."""
        return cls(ring_sizes(options.rings), options.min_connectivity)

    @property
    def connectivity(self) -> int:
        return min(self.min_connectivity or 1, _kernel.MAX_EDGES + 1)

    def narrowing_options(self) -> dict[str, None]:
        """The options that were given, each with its value when off."""
        return {name: None for name, value in vars(self).items() if value is not None}

    def for_kernel(self) -> _kernel.Demand | None:
        """None if every connected pattern meets them."""
        if self.rings is None and self.connectivity == 1:
            return None
        sizes = (3, _kernel.ANY_RING) if isinstance(self.rings, str) else self.rings
        return _kernel.Demand(sizes or (0, 0), self.connectivity)
