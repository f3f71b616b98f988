import itertools
import re
import sys
from collections.abc import Iterator
from typing import Any

import click
from click.core import ParameterSource

from oofsg.cli import options, terminal
from oofsg.cli.grouped_help import GroupedCommand


def _ids(_: click.Context, __: click.Parameter, lists: tuple[str, ...]) -> Iterator[int] | None:
    ranges = []
    for part in ",".join(lists).split(",") if lists else ():
        found = re.fullmatch(r"\s*(\d{1,18})(?:-(\d{1,18}))?\s*", part)
        ids = range(int(found[1]), int(found[2] or found[1]) + 1) if found else None
        if not ids:
            raise click.BadParameter(f"{part!r} is not an id or a range. Write them as 3,10-19.")
        ranges.append(ids)
    return itertools.chain(*ranges) if ranges else None


@click.command("match", cls=GroupedCommand)
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@options.store
@click.option("--run", type=int, metavar="ID", help="The run.  [default: the latest]")
@click.option(
    "--patterns", metavar="IDS", multiple=True, callback=_ids, help="Only these, such as 3,10-19."
)
@click.option("--embeddings", is_flag=True, help="A row for each embedding, with its vertices.")
@click.option("--limit", type=int, metavar="N", help="Embeddings, at most N for each pattern.")
@click.option("--images", is_flag=True, help="A row for each position and vertex that it maps to.")
@click.option("--counts", is_flag=True, help="In a matrix, occurrences in place of 1.")
@click.option("-o", "--output", metavar="FILE", default="-", help="Write matches here.")
@click.option("--to", metavar="NAME", help="csv, jsonl, npz or mtx.  [default: by extension]")
@options.reading
@options.resources
@options.quiet
def command(inputs: tuple[str, ...], store: str, run: int | None, **flags: Any) -> None:
    """Find where a run's patterns occur, in the inputs or else in the run's own graphs.

    A table has a row for each pattern and graph that holds it, with the number of distinct
    occurrences; after --measure mni it has the --images. A .npz or .mtx file is a sparse matrix
    of graphs by patterns.

    \b
    Examples:
      oofsg match --store work.oofsg --patterns 12 --embeddings
      oofsg match --store network.oofsg --patterns 3 --limit 100
      oofsg match --store work.oofsg new.sdf -o features.npz
    """
    from oofsg.api.matching import open_matches
    from oofsg.api.open_store import OpenStore
    from oofsg.base.overlap import check_apart
    from oofsg.base.units import checked_limit, plural
    from oofsg.progress.display import Lines, display
    from oofsg.progress.events import Progress
    from oofsg.spec.request import Resources
    from oofsg.writers.matches import checked_format, rows_wanted, write_matches

    output, quiet, patterns = flags.pop("output"), flags.pop("quiet"), flags.pop("patterns")
    limit, counts = checked_limit(flags.pop("limit")), flags.pop("counts")
    rows = rows_wanted(embeddings=flags.pop("embeddings"), limit=limit, images=flags.pop("images"))
    limits = {name: flags.pop(name) for name in ("threads", "memory")}
    to = checked_format(output, flags.pop("to"), rows)
    check_apart(output, store=store, inputs=[*inputs, flags["classes"]])
    if to == "npz" and output == "-" and sys.stdout.isatty():
        raise click.UsageError("npz is not text. Name a file with -o.")
    # An option that is left out is as it was at the import, which may not be its default.
    source_of = click.get_current_context().get_parameter_source
    reading = {name: flags[name] for name in flags if source_of(name) != ParameterSource.DEFAULT}
    bars = not (output == "-" and sys.stdout.isatty())
    progress = Progress() if quiet else display() if bars else Lines()
    with OpenStore(store, Resources(**limits), writable=False) as opened:
        stored = opened.run(run)
        try:
            with (
                open_matches(
                    stored, inputs or None, reading, patterns=patterns, progress=progress
                ) as matches,
                terminal.spared(output) as shown,
            ):
                write_matches(matches, output, to, rows, limit=limit, counts=counts)
        finally:
            progress.end()
    if shown.cut:
        click.echo(terminal.CUT, err=True)
        return
    graphs, size = matches.shape
    summary = f"found {matches.found:,} of {plural(size, 'pattern')} in {plural(graphs, 'graph')}"
    hint = ". Are the labels spelled as in the store's graphs?" * (size > 0 and not matches.found)
    progress.say(summary + hint)
