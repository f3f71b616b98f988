"""The short table that `oofsg motifs` prints, with the most surprising pattern first."""

from collections.abc import Iterator

from oofsg.base.graph import MISSING_LABEL
from oofsg.base.units import plural
from oofsg.cli.pattern_table import aligned, edge_list
from oofsg.readers.core.plugin import printable
from oofsg.results.motifs import Ranked, most_surprising
from oofsg.results.stored_run import StoredRun
from oofsg.results.view import RunView

_HEADINGS = "id", "occurrences", "at random", "z", "p", "pattern"
_MOST_ROWS = 30


def lines(run: StoredRun) -> Iterator[str]:
    rows = [_row(each) for each in most_surprising(RunView(run), _MOST_ROWS)]
    yield from aligned([_HEADINGS, *rows] if rows else [])
    if left := run.size - len(rows):
        yield f"And {plural(left, 'pattern')} less surprising. -o patterns.csv writes them all."


def legend(run: StoredRun) -> str:
    networks = plural(run.settings.random_networks, "random network")
    return f"At random: the mean and standard deviation in {networks} with the same degrees."


def _row(ranked: Ranked) -> tuple[str, ...]:
    pattern, chance = ranked
    z_score = "-" if chance.z_score is None else f"{chance.z_score:,.1f}"
    labels = pattern.vertex_labels
    if len(labels) <= 26 and set(labels) == {MISSING_LABEL}:
        labels = tuple(chr(ord("a") + at) for at in range(len(labels)))
    text = edge_list(labels, pattern) + (f" ({name})" if (name := ranked.name) else "")
    numbers = str(pattern.id), f"{pattern.support:,}", chance.at_random(), z_score
    return *numbers, f"{chance.p_value:.2g}", printable(text)
