"""The report's scatter plot of each pattern's effect against its p-value.

The effect is an odds ratio for classes, or a difference of means for measured values. Each point
links to its pattern's card.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from oofsg.report.cards import Card, Effect

_WIDTH, _HEIGHT = 900, 260
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 886, 14, 218
_LEAST_P = 1e-300  # a float holds little that is smaller
_LEVEL = 0.05  # of the corrected p-value, below which a point is coloured
_TICKS = 7


def effect_plot(cards: Sequence[Card], *, measured: bool) -> str:
    effects = {card.id: card.effect for card in cards if card.effect}
    if not effects:
        return ""
    xs = [each.size if measured else math.log10(each.size) for each in effects.values()]
    ys = [-math.log10(max(each.p_value, _LEAST_P)) for each in effects.values()]
    margin = 0.05 * (max(0, *xs) - min(0, *xs)) or 1
    low, high, top = min(0, *xs) - margin, max(0, *xs) + margin, 1.08 * max(2, *ys)

    def across(x: float) -> str:
        return f"{_LEFT + (x - low) / (high - low) * (_RIGHT - _LEFT):.1f}"

    def up(y: float) -> str:
        return f"{_BOTTOM - y / top * (_BOTTOM - _TOP):.1f}"

    parts = []
    for x in _ticks(low, high) if measured else _ratio_ticks(low, high):
        parts.append(
            f'<path class="{"grid" if x else "zero"}" d="M{across(x)},{_TOP}V{_BOTTOM}"/>'
            f'<text x="{across(x)}" y="{_BOTTOM + 16}">{x if measured else 10**x:g}</text>'
        )
    for y in _ticks(0, top, least_step=1):
        parts.append(
            f'<path class="grid" d="M{_LEFT},{up(y)}H{_RIGHT}"/><text class="y" x="{_LEFT - 6}" '
            f'y="{up(y)}">{f"1e-{y:g}" if y else 1}</text>'
        )
    for (number, effect), x, y in zip(effects.items(), xs, ys, strict=True):
        side = "chance" if effect.p_adjusted > _LEVEL else "more" if x > 0 else "less"
        parts.append(
            f'<a href="#p{number}" class="{side}" tabindex="-1"><circle cx="{across(x)}" '
            f'cy="{up(y)}" r="5"/><title>#{number}: {escape(effect.text)}, '
            f"p = {effect.p_value:.2g}</title></a>"
        )
    axis = _axis(list(effects.values()), measured)
    return (
        '<section id="plot"><h2>Effect and significance</h2>'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}">{"".join(parts)}'
        f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_HEIGHT - 5}">{escape(axis)}</text>'
        f'<text transform="translate(11 {(_TOP + _BOTTOM) / 2}) rotate(-90)">p-value</text></svg>'
        f"<p>A click on a point opens its pattern. Coloured points have a corrected p-value of at "
        f"most {_LEVEL}.</p></section>"
    )


def _axis(effects: list[Effect], measured: bool) -> str:
    if measured:
        return "mean with the pattern, less the mean without it"
    names = {effect.class_name for effect in effects}
    which = f"class {names.pop()}" if len(names) == 1 else "the class that differs most"
    return f"odds ratio for {which}"


def _ticks(low: float, high: float, least_step: float = 0) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten."""
    rough = max((high - low) / _TICKS, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _ratio_ticks(low: float, high: float) -> list[float]:
    """On a logarithmic axis: powers of ten, with 2 and 5 between them if there is room."""
    factors = (1, 2, 5) if high - low < _TICKS / 2 else (1,)
    powers = range(math.floor(low), math.ceil(high) + 1)
    ticks = (power + math.log10(factor) for power in powers for factor in factors)
    return [tick for tick in ticks if low <= tick <= high]
