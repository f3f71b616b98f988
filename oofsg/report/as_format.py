"""The report as the output format `html`. `writers/targets.py` says what a format has.

The pages are loaded only when one is written, as they need NumPy and the drawings.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from oofsg.results.view import RunView

if TYPE_CHECKING:
    from oofsg.writers.compression import HierarchyView

NO_GRAPH_LISTS = "A report lists no graphs. Leave out --where, or write a .csv file."


def write_run(run: RunView | HierarchyView, stream: BinaryIO, where: bool) -> None:
    if isinstance(run, RunView):
        from oofsg.report.page import write_report

        write_report(run, stream)
    else:
        from oofsg.report.hierarchy import write_hierarchy

        write_hierarchy(run.hierarchy, stream)
