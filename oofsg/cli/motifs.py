from typing import Any

import click

from oofsg.cli import options
from oofsg.cli.as_mine import mine_command
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.cli.startup import loading_quickly
from oofsg.spec.motifs import SHUFFLES, SIZE, options_for
from oofsg.spec.request import Request

_FIRST = "shuffles", "seed", "directed", "min_support", "ignore_labels", "output", "time_limit"


@click.command("motifs", cls=GroupedCommand, first=("size", *_FIRST))
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option("--size", default=SIZE, metavar="K", help=f"Vertices of a motif.  [default: {SIZE}]")
@click.option(
    "--shuffles", default=SHUFFLES, metavar="N", help=f"Random networks.  [default: {SHUFFLES}]"
)
@options.flags(Request, "seed", "directed")
@click.option(
    "-s",
    "--support",
    "min_support",
    default="1",
    metavar="COUNT",
    help="Fewest occurrences.  [default: 1]",
)
@options.output_to("Write the patterns here, and not as a table: .html draws them.")
@options.optional_store
@options.reading
@options.running
@click.pass_context
def command(
    context: click.Context, /, inputs: tuple[str, ...], store: str | None, size: int, **flags: Any
) -> None:
    """Find the small subgraphs that are commoner than by chance.

    It counts every induced pattern of --size vertices, in the input and in random networks in which
    each vertex keeps its degrees. It prints the `oofsg mine` command that gives the same, and takes
    that command's flags for reading and limits.

    \b
    Examples:
      oofsg motifs regulation.txt --directed
      oofsg motifs network.graphml --size 4 --ignore-labels all -o motifs.html
    """
    options.require_graphs(inputs, store)
    with loading_quickly():
        from oofsg.api.keywords import picked
        from oofsg.cli import motifs_table
        from oofsg.cli.session import Session

    flags |= options_for(size, flags["shuffles"])
    session = Session(flags, motifs_table)
    options.settle_direction(flags)
    session.mine(inputs, store, picked(Request, flags))
    if not flags["quiet"]:
        click.echo(f"The same as: {_as_mine(context)}", err=True)


def _as_mine(context: click.Context) -> str:
    given, size = context.params, str(context.params["size"])
    words = ["-s", given["min_support"], "--measure", "occurrences", "--induced"]
    words += ["--min-vertices", size, "--max-vertices", size, "--shuffles", str(given["shuffles"])]
    return mine_command(context, words, spelt_out=("size", "shuffles", "min_support"))
