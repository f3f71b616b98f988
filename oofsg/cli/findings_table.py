"""The short table that `oofsg explain` prints: a row for each finding, in the order of choice."""

from collections.abc import Iterator
from contextlib import suppress

from oofsg.api.pattern import Pattern
from oofsg.base.errors import Error
from oofsg.chemistry.atoms import ANY_ELEMENT, ATOMIC_NUMBERS, atom_of
from oofsg.cli.pattern_table import aligned, edge_list
from oofsg.readers.core.plugin import printable
from oofsg.results.scores import p_value_of
from oofsg.results.stored_run import StoredRun
from oofsg.results.view import RunView

_HEADINGS = "rank", "points to", "graphs", "with", "without", "new graphs", "score", "p", "pattern"


def lines(run: StoredRun) -> Iterator[str]:
    rows = [_HEADINGS, *(row for _, row in sorted(_rows(run)))] if run.size else []
    return aligned(rows, to_the_left=1)


def legend(run: StoredRun) -> str:
    what = "mean value of" if run.collection.measured else "share of that class among"
    return (
        f"With and without: the {what} the graphs that hold a finding, and the rest. "
        "New graphs, score and p: what it adds to the findings above it."
    )


def _rows(run: StoredRun) -> Iterator[tuple[int, tuple[str, ...]]]:
    for view in RunView(run):
        rank, finding = view.finding
        assert rank is not None and finding is not None
        _, holders, others = view.contrast(finding)
        cells = (
            *(str(rank), finding.points_to, f"{view.support:,}", holders, others),
            *(f"{finding.new_graphs:,}", f"{finding.score:.1f}", _p_value(finding.score)),
            _name(Pattern(view)),
        )
        yield rank, tuple(map(printable, cells))


def _p_value(score: float) -> str:
    return f"{p_value:.0e}" if (p_value := p_value_of(score)) else "<1e-300"


def _name(pattern: Pattern) -> str:
    """A pattern in one line. A SMILES has only `*` for the general labels of a taxonomy."""
    with suppress(Error):  # A SMILES needs RDKit.
        if smiles := pattern.smiles:
            elements = {atom_of(label).element for label in pattern.vertex_labels}
            general = elements - {*ATOMIC_NUMBERS, ANY_ELEMENT}
            if len(general) < 2:
                return smiles + "".join(f" (* is {label})" for label in general)
    return pattern.brackets or edge_list(pattern.vertex_labels, pattern)
