"""The section that opens a report with the distinct findings.

A finding is a pattern that tells most about the classes or values once the earlier findings are
allowed for. Each is shown in some example graphs, and with its near-copies, which are other
patterns that occur in much the same graphs.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from html import escape
from typing import TYPE_CHECKING

from oofsg.base.errors import TooLittleMemoryError
from oofsg.base.units import plural
from oofsg.drawing import in_context
from oofsg.drawing.picture import svg
from oofsg.report.attachments import usual_stubs
from oofsg.report.cards import Card, card, percent
from oofsg.report.molecules import Molecules, caption
from oofsg.results.scores import p_value_of
from oofsg.writers.as_smarts import has_smarts

if TYPE_CHECKING:
    from oofsg.results.examples import Example
    from oofsg.results.leading import Leading
    from oofsg.results.view import RunView
    from oofsg.results.wording import Contrast

MOST_SHOWN = 200
# The smallest of the examples that are looked at are drawn. Other graphs may be too large to hold.
_MOLECULES_SEEN, _MOLECULES_DRAWN, _GRAPHS_DRAWN = 12, 3, 2
_MOST_CLASSES = 4  # from which the examples of a finding that avoids a class are taken


@dataclass(frozen=True)
class _Shown:
    leading: Leading
    card: Card
    contrast: Contrast
    examples: list[Example]


class Findings:
    """It gathers what it needs at once, and draws only after matching has given its memory back."""

    def __init__(self, run: RunView) -> None:
        self._run = run
        self._molecules = has_smarts(run)
        self._noun = "molecule" if run.molecules else "graph"
        self.notice = ""
        try:
            found = run.leading()[:MOST_SHOWN]
        except TooLittleMemoryError as error:
            found, self.notice = [], f"This page opens with no distinct findings: {error}"
        by_classes: dict[tuple[str, ...], list[int]] = {}
        for each in found:
            by_classes.setdefault(self._classes_of(each.finding.points_to), []).append(each.id)
        examples: dict[int, list[Example]] = {}
        seen = _MOLECULES_SEEN if self._molecules else _GRAPHS_DRAWN
        for classes, ids in by_classes.items():
            examples |= run.examples(sorted(ids), classes, seen)
        views = [(each, run[each.id]) for each in found]
        self._shown = [
            _Shown(each, card(view, run), view.contrast(each.finding), examples[each.id])
            for each, view in views
        ]

    def __len__(self) -> int:
        return len(self._shown)

    def html(self, molecules: Molecules) -> str:
        if not self._shown:
            return ""
        items = (self._item(*each, molecules) for each in enumerate(self._shown, 1))
        stubs = " A grey stub shows where it most often goes on in the examples."
        return (
            f'<div id="findings"><h2>{plural(len(self), "distinct finding")}</h2><p>Each is the '
            f"pattern that tells most about the {'values' if self._run.measured else 'classes'} "
            f"once those above it are allowed for.{stubs * (self._run.kind.drawing == 'links')}</p>"
            f"<ol>{''.join(items)}</ol></div>"
        )

    def _classes_of(self, points_to: str) -> tuple[str, ...]:
        """The classes that a finding's examples come from. With none, they come from any graph."""
        classes = self._run.classes
        if points_to in classes:
            return (points_to,)
        others = (name for name in classes if f"not {name}" != points_to)
        return tuple(sorted(others, key=lambda name: -classes[name])[:_MOST_CLASSES])

    def _item(self, rank: int, shown: _Shown, molecules: Molecules) -> str:
        run, own, finding = self._run, shown.card, shown.leading.finding
        stubs = usual_stubs(own.edges, shown.examples)
        drawing = svg(own, own.drawing, molecule=run.molecules, stubs=stubs)
        smallest = sorted(shown.examples, key=lambda example: len(example.graph.vertex_labels))
        if self._molecules:
            figures = [molecules.figure(example, own) for example in smallest[:_MOLECULES_DRAWN]]
        else:
            figures = [self._in_context(example, own) for example in smallest[:_GRAPHS_DRAWN]]
        p_value = p_value_of(finding.score)
        adds = f"Score {finding.score:,.1f}, p {f'= {p_value:.0e}' if p_value else '&lt; 1e-300'}"
        if rank > 1:
            adds += f", beyond the findings above. It adds {plural(finding.new_graphs, self._noun)}"
        return (
            f'<li id="finding{rank}" data-pattern="{own.id}"><h3><b>{rank}</b>'
            f"{escape(self._direction(finding.points_to))}</h3>"
            f'<div class="pattern"><figure>{drawing}</figure>{own.shares}</div>'
            f'<div class="evidence"><p>{escape(self._contrast(shown.contrast))} '
            f"<span>{adds}.</span></p>"
            f'<div class="examples">{"".join(figures)}</div></div>'
            f'<div class="folded">{self._copies(shown.leading)}'
            f"<details><summary>Pattern #{own.id} as text</summary>{own.details}</details>"
            "</div></li>"
        )

    def _direction(self, points_to: str) -> str:
        if self._run.measured:
            return f"Goes with {points_to} values"
        if points_to in self._run.classes:
            return f"Points to class {points_to}"
        return f"Points away from class {points_to.removeprefix('not ')}"

    def _contrast(self, contrast: Contrast) -> str:
        name, holders, others = contrast
        if name is None:
            return f"The {self._noun}s with it have a mean of {holders}, against {others} without."
        return (
            f"Of the {self._noun}s with it, {holders} are in class {name}, "
            f"against {others} without."
        )

    def _in_context(self, example: Example, own: Card) -> str:
        labels = self._run.drawn_labels(example.graph.vertex_labels)
        graph = replace(example.graph, vertex_labels=labels)
        drawing = in_context.svg(own, own.drawing, graph, example.vertices)
        return f"<figure>{drawing}{caption(graph, measured=self._run.measured)}</figure>"

    def _copies(self, leading: Leading) -> str:
        run, count = self._run, leading.finding.copies
        if not count:
            return ""
        copies = [
            copy._replace(vertex_labels=run.drawn_labels(copy.vertex_labels))
            for copy in leading.copies
        ]
        figures = "".join(
            f"<figure>{svg(copy, run.kind.drawing, molecule=run.molecules)}<figcaption>in "
            f"{copy.support:,}, {percent(copy.overlap)} overlap</figcaption></figure>"
            for copy in copies
        )
        some = f"; the nearest {len(copies)} are drawn" * (count > len(copies))
        return (
            f"<details><summary>{count:,} near-{'copy' if count == 1 else 'copies'}, in much the "
            f"same {self._noun}s{some}</summary>"
            f'<div class="copies{" roomy" * (not self._molecules)}">{figures}</div></details>'
        )
