"""The HTML card that shows one pattern in the report's gallery, with its drawing and statistics.

page.js sorts and filters the cards by their `data-` attributes, so the two must agree on those.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import TYPE_CHECKING, NamedTuple

from oofsg.base.brackets import bracket_text
from oofsg.base.graph import Edge
from oofsg.base.units import plural
from oofsg.drawing.picture import svg
from oofsg.writers.as_smarts import has_smarts, smarts_of

if TYPE_CHECKING:
    from oofsg.results.view import PatternView, RunView

_CLASS_COLOURS = ["#3b74d9", "#e8873a", "#2fa37c", "#c9508f", "#8466cf", "#b39b22", "#3aa7c4"]
_MAX_BARS = 6
_PLACES = 3
_MOST_LETTERS = 400
_ELEMENT_ID = re.compile(r"\d+:[0-9a-f-]{36}:(\d+)")


class Effect(NamedTuple):
    size: float  # an odds ratio, or a difference of means
    text: str
    class_name: str | None
    p_value: float
    p_adjusted: float


@dataclass(frozen=True)
class Card:
    """All of a card but its drawings, which wait until matching has given its memory back."""

    id: int
    vertex_labels: tuple[str, ...]
    edges: tuple[Edge, ...]
    directed: bool
    drawing: str
    effect: Effect | None
    above: str  # the HTML above the drawing, and so on
    shares: str  # its support, in all and by class
    below: str
    details: str
    names: tuple[str, ...] = ()  # of the vertices of one occurrence
    mean_distances: tuple[float, ...] | None = None  # of a geometric pattern

    def html(self, molecules: str, *, molecule: bool, stubs: Sequence[int] = ()) -> str:
        figure = f"<figure>{svg(self, self.drawing, molecule=molecule, stubs=stubs)}</figure>"
        pattern = f"{self.above}{figure}{self.shares}{self.below}</div>"
        if self.names:
            named = svg(replace(self, vertex_labels=self.names), self.drawing, molecule=False)
            molecules += f'<figure class="named">{named}</figure>'
        return f"{pattern}{molecules}{self.details}</article>\n"


def card(pattern: PatternView, run: RunView) -> Card:
    data: dict[str, object] = {
        "id": pattern.id,
        "support": pattern.support,
        "size": len(pattern.edges),
        "labels": json.dumps(
            sorted(set(pattern.vertex_labels)) + sorted({label for _, _, label in pattern.edges})
        ),
    }
    means = pattern.mean_distances
    size = (
        plural(len(pattern.vertex_labels), "point") if means else plural(len(pattern.edges), "edge")
    )
    if not pattern.edges and len(pattern.vertex_labels) > 1:
        size = plural(len(pattern.vertex_labels), "vertex")
    about = f"#{pattern.id} · {size}"
    share = min(pattern.support, 2**63) / run.population
    p_value, bars = "", bar(share)
    if run.classes:
        shares = [pattern.class_supports[name] / size for name, size in run.classes.items()]
        data["commonest"] = json.dumps([i for i, s in enumerate(shares) if s == max(shares)])
        bars = _class_bars(pattern, run, shares)
    if pattern.p_value is not None:
        data["p"] = pattern.p_value
        p_value = f'<span class="p">p {_p_value(pattern.p_value)}</span>'
    below = ""
    if effect := _effect(pattern):
        data["effect"] = effect.size
        below += f'<p class="effect">{escape(effect.text)}</p>'
    rank, adds = pattern.cover
    if rank is not None and adds is not None:
        data["rank"] = rank
        below += f'<p class="effect">choice {rank:,} adds {plural(adds, "graph")}</p>'
    if turn := pattern.finding[0]:
        data["rank"] = turn
    if run.scored and (score := pattern.score) is not None:
        data["score"] = score
        below += f'<p class="effect">score {score:,.1f}</p>'
    if chance := pattern.chance:
        data["surprise"] = -chance.place(pattern.support)[1]
        z_score = "" if chance.z_score is None else f"; <b>z = {chance.z_score:,.1f}</b>"
        below += f'<p class="effect">{chance.at_random()} at random{z_score}</p>'
    attributes = " ".join(f'data-{name}="{escape(str(value))}"' for name, value in data.items())
    above = (
        f'<article id="p{pattern.id}" tabindex="0" {attributes}><div class="pattern">'
        f'<p class="about"><span>{about}</span>{p_value}</p>'
    )
    support = (
        f'<p class="support"><span><b>{pattern.support:,}</b> of {run.population:,}</span>'
        f"<span>{percent(share)}</span></p>{bars}"
    )
    if not run.measure.falls_with_size:  # Such a support is a share of nothing.
        support = f'<p class="support"><span><b>{pattern.support:,}</b> times</span></p>'
    shape = run.drawn_labels(pattern.vertex_labels), pattern.edges, pattern.directed
    places = [] if run.measure.counts_graphs and not means else pattern.some_places(_PLACES)
    below += _places(places, with_graph=run.graph_count > 1)
    names = tuple(map(short_name, places[0][1])) if places and not means else ()
    texts = above, support, below, _details(pattern, run)
    return Card(pattern.id, *shape, run.kind.drawing, effect, *texts, names, means)


def _places(places: list[tuple[str, tuple[str, ...]]], *, with_graph: bool) -> str:
    """The ids of each occurrence's vertices, in the order of the pattern's positions."""
    items = []
    for graph, vertices in places:
        where = f"{graph}: " * with_graph
        whole, short = (where + ", ".join(ids) for ids in (vertices, map(short_name, vertices)))
        items.append(
            f'<li title="{escape(whole[:_MOST_LETTERS])}">{escape(short[:_MOST_LETTERS])}</li>'
        )
    return f'<ul class="places">{"".join(items)}</ul>' if items else ""


def short_name(name: str) -> str:
    """An IRI is known by its last part, and so is the element id of a Neo4j node."""
    if node := _ELEMENT_ID.fullmatch(name):
        return f"…:{node[1]}"
    return re.split("[/#]", name.rstrip("/#"))[-1] if "://" in name else name


def _effect(pattern: PatternView) -> Effect | None:
    p_value, p_adjusted, (mean, other) = pattern.p_value, pattern.p_adjusted, pattern.means
    if p_value is None or p_adjusted is None:
        return None
    if odds := pattern.odds:
        ratio, low, high = (f"{each:,.0f}" if each >= 10 else f"{each:.2g}" for each in odds[:3])
        text = f"odds ratio {ratio} ({low} to {high}) for {odds.class_name}"
        return Effect(odds.ratio, text, odds.class_name, p_value, p_adjusted)
    if mean is None or other is None:
        return None
    return Effect(mean - other, f"mean {mean:.4g}, without {other:.4g}", None, p_value, p_adjusted)


def bar(share: float, class_index: int | None = None) -> str:
    style = f"width:{share:.1%}"
    if class_index is not None:
        style += f";background:{_CLASS_COLOURS[class_index % len(_CLASS_COLOURS)]}"
    return f'<span class="bar"><i style="{style}"></i></span>'


def _class_bars(pattern: PatternView, run: RunView, shares: list[float]) -> str:
    """A bar for each class, or for those where the pattern is commonest if there are many."""
    names = list(run.classes)
    shown = sorted(sorted(range(len(names)), key=lambda index: -shares[index])[:_MAX_BARS])
    rows = []
    for index in shown:
        name = names[index]
        count = f"{pattern.class_supports[name]:,} of {run.classes[name]:,}"
        rows.append(
            f'<span title="{escape(name)}">{escape(name)}</span>{bar(shares[index], index)}'
            f'<span title="{count}">{percent(shares[index])}</span>'
        )
    return f'<div class="shares">{"".join(rows)}</div>'


def _details(pattern: PatternView, run: RunView) -> str:
    """What is seen only when the card is enlarged."""
    facts = {"Code": pattern.code}
    if run.kind.has_brackets:
        facts["Brackets"] = bracket_text(pattern.vertex_labels, pattern.edges)
    if pattern.mean_distances:
        pairs = zip(pattern.edges, pattern.mean_distances, strict=True)
        facts["Mean distances"] = ", ".join(f"{a}–{b}: {mean:g}" for (a, b, _), mean in pairs)
    if has_smarts(run):
        facts["SMARTS"] = smarts_of(pattern)
    if pattern.parent_id is not None:
        facts["Parent"] = f"#{pattern.parent_id}"
    if pattern.p_adjusted is not None:
        facts["Adjusted p"] = f"{pattern.p_adjusted:.3g}"
    rows = (f"<dt>{name}</dt><dd>{escape(text)}</dd>" for name, text in facts.items())
    return f"<dl>{''.join(rows)}</dl>"


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    if 0 < share < 0.01:
        return f"{share:.1%}" if share >= 0.001 else "&lt;0.1%"
    return "&gt;99%" if 0.99 < share < 1 else f"{share:.0%}"


def _p_value(value: float) -> str:
    if value == 0:
        return "&lt; 1e-300"  # too small for a float
    return f"= {value:.2g}" if value >= 0.001 else f"= {value:.1e}".replace("e-0", "e-")
