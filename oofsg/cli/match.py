import itertools
import re
from collections.abc import Iterator
from typing import Any

import click
from click.core import ParameterSource

from oofsg.cli import match_output, options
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
@match_output.flags
@options.reading
@options.resources
@options.quiet
def command(inputs: tuple[str, ...], store: str, run: int | None, **flags: Any) -> None:
    """Find where a run's patterns occur, in the inputs or else in the run's own graphs.

    A table has a row for each pattern and graph that holds it, with the number of distinct
    occurrences; after --measure mni it has the --images. A .npz or .mtx file is a sparse matrix
    of graphs by patterns, or with --orbits of vertices by orbits. A .pdb file has the occurrences
    of --geometric patterns, superposed.

    \b
    Examples:
      oofsg match --store work.oofsg --patterns 12 --embeddings
      oofsg match --store network.oofsg --patterns 3 --limit 100
      oofsg match --store work.oofsg new.sdf -o features.npz
    """
    from oofsg.api.matching import open_matches
    from oofsg.api.open_store import OpenStore
    from oofsg.spec.request import Resources

    output = match_output.MatchOutput(flags, store, inputs)
    patterns, limits = flags.pop("patterns"), Resources(flags.pop("threads"), flags.pop("memory"))
    # An option that is left out is as it was at the import, which may not be its default.
    source_of = click.get_current_context().get_parameter_source
    reading = {name: flags[name] for name in flags if source_of(name) != ParameterSource.DEFAULT}
    with OpenStore(store, limits, writable=False) as opened:
        stored = opened.run(run)
        output.write(
            lambda shown: open_matches(
                stored, inputs or None, reading, patterns=patterns, progress=shown
            ),
            "Are the labels spelled as in the store's graphs?",
        )
