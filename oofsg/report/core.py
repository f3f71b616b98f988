"""The report's section on the common core, which is the largest pattern of a run with --by size.

The core is drawn large. For molecules it is also highlighted in those that hold it, up to a limit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from typing import TYPE_CHECKING

from oofsg.base.units import plural
from oofsg.drawing import chemistry
from oofsg.drawing.canvas import Canvas
from oofsg.drawing.highlight import SharedMolecule
from oofsg.drawing.picture import svg
from oofsg.report.cards import card
from oofsg.writers.as_smarts import has_smarts

if TYPE_CHECKING:
    from oofsg.results.examples import Example
    from oofsg.results.view import RunView

_MOST_MOLECULES = 200
# The time to lay a molecule out grows as the square of its atoms. This sum takes some ten seconds.
_MOST_SQUARES = 1_000_000
_ATOMS_OF_A_WIDE_ONE = 90  # From here on, a molecule gets a whole row.

_STYLE = """<style>
#core { margin-top: 8px; padding: 16px 20px; }
#core h2 { font-size: 18px; }
#core > figure { height: auto; margin: 16px 0; }
#core > figure svg { width: 100%; height: auto; max-height: 440px; }
#core > div {
  display: grid; gap: 12px; margin-top: 12px; padding-top: 12px; border-top: 1px solid var(--line);
  grid-template-columns: repeat(auto-fill, minmax(min(var(--width), 100%), 1fr));
}
#core > div figure { display: block; height: auto; text-align: center; break-inside: avoid; }
#core > div svg { width: 100%; height: auto; max-height: 260px; }
#core > svg { position: absolute; width: 0; height: 0; }
#core ~ #gallery article:only-child .molecules { display: none; }
</style>"""


class Core:
    """Finds its examples at once, but draws them only after matching has freed its memory."""

    def __init__(self, run: RunView) -> None:
        self._run = run
        self._examples: list[Example] = []
        self._pattern = None
        if run.settings["by"] == "size" and len(run):
            of_its_size = next(level.patterns for level in reversed(run.levels) if level.patterns)
            self._pattern = pattern = run[len(run) - of_its_size]
            self._card = card(pattern, run)
            if has_smarts(run):
                self._examples = run.examples([pattern.id], [], _MOST_MOLECULES)[pattern.id]

    def html(self) -> str:
        run, pattern = self._run, self._pattern
        if pattern is None:
            return ""
        examples = list(_within_the_limit(self._examples))
        units = ("atom", "bond", "molecule") if run.molecules else ("vertex", "edge", "graph")
        sizes = plural(len(pattern.vertex_labels), units[0]), plural(len(pattern.edges), units[1])
        if run.kind.takes_points:
            sizes = (
                plural(len(pattern.vertex_labels), "point"),
                plural(len(pattern.edges), "distance"),
            )
        facts = f"Pattern #{pattern.id} has {sizes[0]} and {sizes[1]}."
        if run.measure.counts_graphs:
            facts += f" It is in {pattern.support:,} of {plural(run.graph_count, units[2])}."
        if 0 < len(examples) < pattern.support:
            facts += f" Below, it is marked in the first {len(examples):,} of them."
        title = "The common core" if run.finished else "The largest shared pattern so far"
        if examples:
            drawings = self._among_molecules(examples)
        else:
            drawing = svg(self._card, run.kind.drawing, molecule=run.molecules)
            drawings = f"<figure>{drawing}</figure>"
        return f'{_STYLE}<section id="core"><h2>{title}</h2><p>{facts}</p>{drawings}</section>'

    def _among_molecules(self, examples: list[Example]) -> str:
        """The core lies as it does in the first molecule, and the others are turned to match."""
        pattern, canvas = self._pattern, Canvas()
        assert pattern is not None
        core: list[complex] = []
        figures, definitions = [], []
        for number, (_, graph, atoms) in enumerate(examples):
            spots = chemistry.laid_out(len(graph.vertex_labels), graph.edges, with_care=True)
            core = core or [spots[atom] for atom in atoms]
            spots = _turned_onto(spots, atoms, core)
            drawn = SharedMolecule(f"core{number}", graph.vertex_labels, graph.edges, spots)
            marked = drawn.marked(atoms, [(atoms[a], atoms[b]) for a, b, _ in pattern.edges])
            definitions.append(drawn.definition)
            figures.append(
                f"<figure>{marked}<figcaption>{escape(graph.name)}</figcaption></figure>"
            )
        chemistry.draw(canvas, pattern.vertex_labels, pattern.edges, spots=core)
        width = "100%" if len(core) >= _ATOMS_OF_A_WIDE_ONE else f"{140 + 3 * len(core)}px"
        return (
            f'<figure>{canvas.svg()}</figure><div style="--width:{width}">{"".join(figures)}</div>'
            f"<svg><defs>{''.join(definitions)}</defs></svg>"
        )


def _within_the_limit(examples: list[Example]) -> Iterator[Example]:
    squares = 0
    for example in examples:
        squares += len(example.graph.vertex_labels) ** 2
        if squares <= _MOST_SQUARES:
            yield example


def _turned_onto(
    spots: Sequence[complex], atoms: Sequence[int], core: Sequence[complex]
) -> list[complex]:
    """The spots, turned and perhaps mirrored so that those of the atoms lie most like the core."""
    centre = sum(core) / len(core)

    def agreement(points: Sequence[complex]) -> complex:
        pairs = zip(atoms, core, strict=True)
        return sum((goal - centre) * points[atom].conjugate() for atom, goal in pairs)

    best = max(spots, [spot.conjugate() for spot in spots], key=lambda each: abs(agreement(each)))
    turn = agreement(best) or 1
    return [spot * turn / abs(turn) for spot in best]
