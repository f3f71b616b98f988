"""Flags that several commands share."""

from collections.abc import Callable

import click

from oofsg.cli.read_options import Command


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


store = click.option("--store", metavar="DIR", required=True, help="The store.")
quiet = click.option("-q", "--quiet", is_flag=True, help="Print only warnings and errors.")

orientation = together(
    click.option("--directed", is_flag=True, help="Edges run from source to target."),
    click.option("--undirected", is_flag=True, help="Ignore a direction that the format declares."),
    click.option("--linear", is_flag=True, help="Vertices keep the order of the input."),
)

resources = together(
    click.option("--threads", type=int, metavar="N", help="Threads.  [default: every core]"),
    click.option("--memory", metavar="SIZE", help="Peak memory.  [default: half of what is free]"),
)

time_limit = click.option("--time-limit", metavar="TIME", help="Stop after this long, such as 2h.")

running = together(
    resources,
    click.option("--disk", metavar="SIZE", help="For instances.  [default: half of what is free]"),
    time_limit,
    click.option("--cluster", metavar="ADDRESS", help="Count on this Dask scheduler's workers."),
    quiet,
)

output = together(
    click.option("-o", "--output", metavar="FILE", default="-", help="Write patterns here."),
    click.option("--to", metavar="NAME", help="Output format.  [default: by extension]"),
    click.option("--where", is_flag=True, help="List the graphs that hold each pattern."),
)


def direction(directed: bool, undirected: bool, linear: bool) -> bool | None:
    """The API's `directed`, from the three flags."""
    if directed + undirected + linear > 1:
        raise click.UsageError("Give only one of --directed, --undirected and --linear.")
    return directed if directed or undirected else None
