"""Parses and formats sizes, times, supports and other values as users write them, such as `5%`.

Shares are kept as exact fractions, so that rounding never moves a minimum support.
"""

import math
import os
import re
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from oofsg.base.errors import UsageError
from oofsg.base.quick_dataclass import dataclass

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_SECONDS = {"ms": 0.001, "": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def parse_size(size: int | str) -> int:
    """Bytes, from a number or text such as `256MB` (powers of 1000) or `4GiB` (of 1024)."""
    found = re.fullmatch(rf"{_NUMBER}\s*(?:([kmgt])(i?))?b?", _spelt_out(size).strip().lower())
    if not found:
        raise UsageError(f"{size!r} is not a size. Write it as 256MB or 4GiB.")
    power = " kmgt".index(found[2] or " ")
    return int(Fraction(found[1]) * (1024 if found[3] else 1000) ** power)


def _spelt_out(amount: object) -> str:
    """A number with no exponent, or else the text."""
    is_real = isinstance(amount, Real) and not isinstance(amount, Integral)
    return f"{plain_real(amount):f}" if is_real else str(amount)


def show_size(size: float) -> str:
    """A size to about three digits, which `parse_size` reads."""
    for power, unit in ((4, "TB"), (3, "GB"), (2, "MB"), (1, "kB")):
        if size >= 0.9995 * 1000**power:
            return f"{size / 1000**power:.3g}{unit}"
    return f"{size:.0f}B"


def parse_time(time: float | str) -> float:
    """Seconds, from a number or text such as `90s`, `10m` or `1h30m`."""
    text = _spelt_out(time).lower().replace(" ", "")
    part = rf"{_NUMBER}(ms|min|[smhd]|$)"
    if re.fullmatch(f"(?:{part})+", text):
        seconds = sum(float(number) * _SECONDS[unit] for number, unit in re.findall(part, text))
        if seconds > 0:
            return seconds
    raise UsageError(f"{time!r} is not a time. Write it as 90s, 10m or 2h.")


def show_time(seconds: float) -> str:
    """A rough time, in the largest unit of which it is at least two."""
    for size, unit in (86400, "days"), (3600, "h"), (60, "min"):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s"


def parse_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise UsageError(f"Give a path, as a str or a Path, not {type(path).__name__}.")
    return os.fsdecode(path)


def parse_run(run: object) -> int:
    if not isinstance(run, Integral):
        raise UsageError(f"A run is named by its id, a whole number, not by {run!r}.")
    return int(run)


def exact(number: object) -> Fraction | None:
    """The number as it was written, so that 0.1 is one tenth. None if it is no number."""
    text = str(number).strip()
    if not re.fullmatch(rf"[+-]?{_NUMBER}([eE][+-]?\d{{1,3}}|/0*[1-9]\d*)?", text):
        return None
    try:
        return Fraction(text)
    except ValueError:
        return None


def plain_real(number: Any) -> float:
    """A store can hold no NumPy value. The 0.1 of its short floats stays 0.1, as it was written."""
    return float(exact(number) or number)


def plain_whole(value: Any) -> Any:
    """A whole number of NumPy's as an int, and anything else as it is."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def checked_limit(limit: object) -> int | None:
    if limit is None:
        return None
    if isinstance(limit, bool) or not isinstance(limit, Integral) or int(limit) < 1:
        raise UsageError(f"--limit must be a whole number of at least 1, not {limit!r}.")
    return min(int(limit), 2**62)


def plural(count: int, noun: str) -> str:
    nouns = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else nouns}"


@dataclass(frozen=True)
class Support:
    """A number of graphs, or a share of them."""

    amount: Fraction
    is_share: bool

    @classmethod
    def parse(cls, support: object, *, least: int = 1) -> "Support":
        """`17` is a count; `5%` and `0.05` are shares. So `1` is one graph and `1.0` is all."""
        text = str(support).strip()
        amount = exact(text.removesuffix("%"))
        if amount is not None:
            is_share = not (isinstance(support, Integral) or text.isdigit())
            amount /= 100 if text.endswith("%") else 1
            if math.ceil(amount) >= least and 0 <= amount <= (1 if is_share else 10**18):
                return cls(amount, is_share)
        raise UsageError(
            f"{support!r} is not a support. Give a number of graphs, such as 17, "
            "or a share of them, such as 5% or 0.05."
        )

    def count(self, graphs: int) -> int:
        """The least number of graphs that reaches this support."""
        return max(1, math.ceil(self.amount * graphs)) if self.is_share else int(self.amount)

    def cap(self, graphs: int) -> int:
        """The largest number of graphs that stays within this support."""
        return math.floor(self.amount * graphs) if self.is_share else int(self.amount)
