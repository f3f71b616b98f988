"""The opening of a report with random networks: the motifs, each with some of its occurrences."""

from __future__ import annotations

from dataclasses import replace
from html import escape
from typing import TYPE_CHECKING

from oofsg.base.units import plural
from oofsg.drawing.picture import svg
from oofsg.report.cards import Card, card, short_name
from oofsg.results.motifs import Ranked, most_surprising

if TYPE_CHECKING:
    from oofsg.results.view import RunView

_MOST_SHOWN, _OCCURRENCES = 12, 3
_LEVEL = 0.01  # as in Milo et al. (2002)


class Motifs:
    """It gathers what it needs at once, and draws only after matching has given its memory back."""

    def __init__(self, run: RunView) -> None:
        self._run = run
        self._level = max(_LEVEL, 1 / (run.random_networks + 1))
        ranked = most_surprising(run, _MOST_SHOWN + 1) if run.random_networks else []
        motifs = [each for each in ranked if each.chance.p_value <= self._level]
        self._has_more = len(motifs) > _MOST_SHOWN
        self._shown = [
            (each, card(each.pattern, run), each.pattern.some_places(_OCCURRENCES))
            for each in motifs[:_MOST_SHOWN]
        ]

    def __len__(self) -> int:
        return len(self._shown)

    def html(self) -> str:
        if not self._run.random_networks or not len(self._run):
            return ""
        title = plural(len(self), "motif") if self._shown else "No motif"
        if self._has_more:
            title = f"The {len(self)} most surprising motifs"
        items = (self._item(rank, *each) for rank, each in enumerate(self._shown, 1))
        return (
            f'<div id="findings"><h2>{title}</h2><p>A motif is commoner than in '
            f"{plural(self._run.random_networks, 'random network')} in which each vertex keeps its "
            f"degrees, with p ≤ {self._level:.2g}. The p-values are not corrected for the number "
            f"of patterns.</p><ol>{''.join(items)}</ol></div>"
        )

    def _item(
        self, rank: int, motif: Ranked, own: Card, places: list[tuple[str, tuple[str, ...]]]
    ) -> str:
        pattern, chance = motif
        drawing = svg(own, own.drawing, molecule=self._run.molecules)
        figures = []
        for graph, vertices in places:
            named = replace(own, vertex_labels=tuple(map(short_name, vertices)))
            caption = f"<figcaption>{escape(graph)}</figcaption>" * (self._run.graph_count > 1)
            figures.append(f"<figure>{svg(named, own.drawing, molecule=False)}{caption}</figure>")
        z_score = "" if chance.z_score is None else f"<b>z = {chance.z_score:,.1f}</b>. "
        return (
            f'<li id="motif{rank}" data-pattern="{own.id}"><h3><b>{rank}</b>'
            f"{motif.name.capitalize() or f'Pattern #{own.id}'}</h3>"
            f'<div class="pattern"><figure>{drawing}</figure></div><div class="evidence">'
            f"<p>{z_score}It has {plural(pattern.support, 'occurrence')}, against "
            f"{chance.at_random()} at random; p = {chance.p_value:.2g}. "
            "<span>Some of them, with the ids of their vertices:</span></p>"
            f'<div class="examples">{"".join(figures)}</div></div><div class="folded">'
            f"<details><summary>Pattern #{own.id} as text</summary>{own.details}</details>"
            "</div></li>"
        )
