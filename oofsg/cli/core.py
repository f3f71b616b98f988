from typing import Any

import click

from oofsg.cli import mine, options
from oofsg.cli.as_mine import mine_command
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.spec.request import Request


@click.command(
    "core", cls=GroupedCommand, first=("min_support", "top", "rings", "output", "time_limit")
)
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option(
    "-s",
    "--support",
    "min_support",
    default="100%",
    metavar="SUPPORT",
    help="The graphs that must share it: 17, 80% or 0.8.  [default: 100%]",
)
@click.option("--top", default=1, metavar="K", help="The K largest.  [default: 1]")
@options.flags(Request, "rings", "directed", "geometric", "focus")
@options.output
@options.optional_store
@options.reading
@options.running
@click.pass_context
def command(context: click.Context, /, **flags: Any) -> None:
    """Find the largest structure that the graphs share.

    It is the connected pattern with the most edges, and it is exact. At --time-limit, the best so
    far is written and marked as partial. The summary gives the `oofsg mine` command that this
    stands for, which takes further options.

    \b
    Examples:
      oofsg core series.smi -o core.html
      oofsg core series.sdf -s 80% --rings 5-6 --time-limit 1m --to smarts
    """
    context.invoke(mine.command, **flags, by="size")
    if not flags["quiet"]:
        click.echo(f"The same as: {_as_mine(context)}", err=True)


def _as_mine(context: click.Context) -> str:
    words = ["-s", context.params["min_support"], "--top", str(context.params["top"])]
    return mine_command(context, [*words, "--by", "size"], spelt_out=("min_support", "top"))
