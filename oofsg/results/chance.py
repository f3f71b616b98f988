"""How a pattern's support compares with its occurrences in a run's random networks.

A block keeps exact sums for its reported patterns, so the statistics do not depend on the order in
which the networks were counted, or on where a run was interrupted.
"""

import math
from collections.abc import Iterable
from decimal import Context, Decimal
from typing import NamedTuple

from oofsg_storage.blocks import InlineBlock

_DIGITS = Context(prec=30)  # Counts may be too large for a float, even where their ratio is not.


class Sums(NamedTuple):
    """Of one pattern's occurrences, over some random networks."""

    total: int
    squares: int
    at_least: int  # the networks in which it is as common as in the real one, or commoner


class Chance(NamedTuple):
    """Its fields are named as the columns are. A value that does not exist is None."""

    random_mean: float | None
    random_sd: float | None
    z_score: float | None
    p_value: float

    @classmethod
    def of(cls, support: int, sums: Sums, networks: int) -> "Chance":
        """The real network counts as one more sample, so a p-value is never 0."""
        mean, sd, z_score = _DIGITS.divide(sums.total, networks), None, None
        if networks > 1:
            spread = networks * sums.squares - sums.total**2
            sd = _DIGITS.sqrt(_DIGITS.divide(spread, networks * (networks - 1)))
        if sd:
            z_score = _DIGITS.divide(_DIGITS.divide(support * networks - sums.total, networks), sd)
        return cls(_real(mean), _real(sd), _real(z_score), (sums.at_least + 1) / (networks + 1))

    def place(self, support: int) -> tuple[float, float]:
        """A key that sorts the most surprising pattern first."""
        if self.z_score is not None or self.random_mean is None:
            return self.p_value, -(self.z_score or 0)
        return self.p_value, self.random_mean - min(support, 2**1000)

    def at_random(self) -> str:
        """Such as `7.5 ± 3.1`."""
        return " ± ".join(_rounded(each) for each in self[:2] if each is not None)

    def as_remark(self) -> str:
        """For a format that has no columns."""
        pairs = zip(self._fields, self, strict=True)
        return " ".join(f"{name}={'' if value is None else value}" for name, value in pairs)


def stored(sums: Iterable[Sums]) -> bytes:
    return "".join(f"{total:x} {squares:x} {more:x}\n" for total, squares, more in sums).encode()


def sums_in(block: InlineBlock) -> list[Sums]:
    return [Sums(*(int(word, 16) for word in line.split())) for line in block.read().splitlines()]


def _real(number: Decimal | None) -> float | None:
    return None if number is None or math.isinf(value := float(number)) else value


def _rounded(value: float) -> str:
    if 0 < value < 0.095:
        return f"{value:.1g}"
    return f"{value:,.1f}" if value < 10_000 else f"{value:,.0f}"
