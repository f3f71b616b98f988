"""The flags that say how to read an input: one for each field of `ReadOptions`."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

_OPTIONS = [
    click.option("--format", metavar="NAME", help="Input format.  [default: by content]"),
    click.option("--encoding", metavar="NAME", help="Text encoding.  [default: by content]"),
    click.option("--vertex-label", metavar="ATTR", help="Attribute or column of vertex labels."),
    click.option("--edge-label", metavar="ATTR", help="Attribute or column of edge labels."),
    click.option(
        "--ignore-labels",
        type=click.Choice(["vertex", "edge", "all"]),
        help="Read these labels as 0, to mine by structure.",
    ),
    click.option("--class-column", metavar="NAME", help="Column or attribute of graph classes."),
    click.option("--skip-invalid", is_flag=True, help="Skip broken graphs, and list them."),
]


def read_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
