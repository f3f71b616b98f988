"""Each fragment of the gallery, highlighted in a few molecules of each class."""

from __future__ import annotations

from html import escape
from itertools import groupby
from typing import TYPE_CHECKING

from oofsg.base.graph import Graph
from oofsg.drawing.highlight import SharedMolecule
from oofsg.report.attachments import usual_stubs
from oofsg.writers.as_smarts import has_smarts

if TYPE_CHECKING:
    from oofsg.report.cards import Card
    from oofsg.results.examples import Example
    from oofsg.results.view import RunView

_MOST_CLASSES = 6
# A page of a thousand cards must stay at a few megabytes.
_FEW_CARDS, _EACH_OF_FEW, _EACH_OF_MANY = 100, 3, 2
_MOST_ATOMS = 200  # a larger molecule takes seconds to lay out, and cannot be read at this size


class Molecules:
    """Has nothing to show unless the run is of molecules."""

    def __init__(self, run: RunView, ids: list[int]) -> None:
        self._measured = run.measured
        self._drawn: dict[tuple[int, int], SharedMolecule] = {}
        self._examples: dict[int, list[Example]] = {}
        # The focus first, and then the largest.
        focus = run.settings["focus"]
        self._classes = sorted(run.classes, key=lambda name: (name != focus, -run.classes[name]))
        if ids and has_smarts(run):
            each = _EACH_OF_FEW if len(ids) <= _FEW_CARDS else _EACH_OF_MANY
            self._examples = run.examples(ids, self._classes[:_MOST_CLASSES], each)

    def __bool__(self) -> bool:
        return bool(self._examples)

    def of(self, card: Card) -> str:
        rows = []
        found = self._examples.get(card.id, [])
        for name, some in groupby(found, self._heading):
            figures = "".join(self.figure(example, card) for example in some)
            rows.append(f"<div><h3>{escape(name)}</h3>{figures}</div>")
        return f'<div class="molecules">{"".join(rows)}</div>' if rows else ""

    def stubs(self, card: Card) -> tuple[int, ...]:
        return usual_stubs(card.edges, self._examples.get(card.id, []))

    def definitions(self) -> str:
        """The drawings that the cards so far refer to."""
        drawings = "".join(molecule.definition for molecule in self._drawn.values())
        return f'<svg id="drawings"><defs>{drawings}</defs></svg>' if drawings else ""

    def _heading(self, example: Example) -> str:
        return (example.graph.graph_class or "") if self._classes else ""

    def figure(self, example: Example, card: Card) -> str:
        place, graph, atoms = example
        if len(graph.vertex_labels) > _MOST_ATOMS:
            drawing = f"<span>{len(graph.vertex_labels):,} atoms: too large to draw</span>"
        else:
            if place not in self._drawn:
                name = f"m{len(self._drawn)}"
                self._drawn[place] = SharedMolecule(name, graph.vertex_labels, graph.edges)
            bonds = [(atoms[a], atoms[b]) for a, b, _ in card.edges]
            drawing = self._drawn[place].marked(atoms, bonds)
        return f"<figure>{drawing}{caption(graph, measured=self._measured)}</figure>"


def caption(graph: Graph, *, measured: bool) -> str:
    value = f": {float(graph.graph_class):g}" if measured and graph.graph_class else ""
    return f"<figcaption>{escape(graph.name)}{value}</figcaption>"
