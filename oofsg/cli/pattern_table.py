"""Lays out a table for the terminal, whose rows each end in a pattern."""

from collections.abc import Iterator, Sequence

from oofsg.api.pattern import Pattern
from oofsg.base.graph import MISSING_LABEL
from oofsg.results.view import PatternView


def aligned(rows: Sequence[Sequence[str]], to_the_left: int | None = None) -> Iterator[str]:
    """Cells go to the right of their columns, but for those of the last and of `to_the_left`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for *cells, pattern in rows:
        pairs = enumerate(zip(cells, widths, strict=False))
        padded = (
            cell.ljust(width) if at == to_the_left else cell.rjust(width)
            for at, (cell, width) in pairs
        )
        yield "  ".join([*padded, pattern])


def edge_list(labels: Sequence[str], pattern: Pattern | PatternView) -> str:
    """Such as `Call -arg-> Name`. A label that several vertices have gets their positions."""
    shown = [labels.count(each) > 1 or pattern.linear for each in labels]
    names = [each + f"#{at}" * shown[at] for at, each in enumerate(labels)]
    labelled = any(label != MISSING_LABEL for _, _, label in pattern.edges)
    edges = (
        f"{names[a]} -{f'{label}-' * labelled}{'>' * pattern.directed} {names[b]}"
        for a, b, label in pattern.edges
    )
    return ", ".join(edges) or names[0]
