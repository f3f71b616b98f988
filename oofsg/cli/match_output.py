"""What `oofsg match` and `oofsg find` share: their flags for output, and writing it."""

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import click

from oofsg.cli import options, terminal

if TYPE_CHECKING:
    from oofsg.matching.matches import Matches
    from oofsg.progress.events import Progress

_FLAGS: list[Any] = [
    click.option("--embeddings", is_flag=True, help="A row for each embedding, with its vertices."),
    click.option("--limit", type=int, metavar="N", help="Embeddings, at most N for each pattern."),
    click.option(
        "--images", is_flag=True, help="A row for each position and vertex that it maps to."
    ),
    click.option("--orbits", is_flag=True, help="How often each vertex lies at each orbit."),
    click.option("--counts", is_flag=True, help="In a matrix, occurrences in place of 1."),
    click.option("-o", "--output", metavar="FILE", default="-", help="Write matches here."),
    click.option(
        "--to", metavar="NAME", help="csv, jsonl, npz, mtx or pdb.  [default: by extension]"
    ),
]
flags = options.together(*_FLAGS)


class MatchOutput:
    """It takes its own flags, and --quiet, out of those of the command, and checks them."""

    def __init__(self, given: dict[str, Any], store: str | None, inputs: Sequence[object]) -> None:
        from oofsg.base.overlap import check_apart
        from oofsg.base.units import checked_limit
        from oofsg.writers.matches import checked_format, rows_wanted

        self._output, self._quiet = given.pop("output"), given.pop("quiet")
        self._limit, self._counts = checked_limit(given.pop("limit")), given.pop("counts")
        self._rows = rows_wanted(
            embeddings=given.pop("embeddings"),
            limit=self._limit,
            images=given.pop("images"),
            orbits=given.pop("orbits"),
        )
        self._to = checked_format(self._output, given.pop("to"), self._rows)
        check_apart(self._output, store=store, inputs=[*inputs, given["classes"]])
        self._to_terminal = self._output == "-" and sys.stdout.isatty()
        if self._to == "npz" and self._to_terminal:
            raise click.UsageError("npz is not text. Name a file with -o.")

    def write(
        self, matching: "Callable[[Progress], AbstractContextManager[Matches]]", doubt: str
    ) -> None:
        """`doubt` is said if no pattern occurs."""
        from oofsg.base.units import plural
        from oofsg.progress.display import Lines, display
        from oofsg.progress.events import Progress
        from oofsg.writers.matches import write_matches

        progress = Progress() if self._quiet else Lines() if self._to_terminal else display()
        try:
            with matching(progress) as matches, terminal.spared(self._output) as shown:
                write_matches(
                    matches,
                    self._output,
                    self._to,
                    self._rows,
                    limit=self._limit,
                    counts=self._counts,
                )
        finally:
            progress.end()
        if shown.cut:
            click.echo(terminal.CUT, err=True)
            return
        graphs, size = matches.shape
        summary = (
            f"found {matches.found:,} of {plural(size, 'pattern')} in {plural(graphs, 'graph')}"
        )
        progress.say(summary + f". {doubt}" * (size > 0 and not matches.found))
