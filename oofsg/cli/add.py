from typing import Any

import click

from oofsg.cli import options
from oofsg.cli.read_options import read_options


@click.command("import")
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@options.store
@options.orientation
@read_options
@options.resources
@options.time_limit
@options.quiet
def command(inputs: tuple[str, ...], store: str, **flags: Any) -> None:
    """Add graphs to a store, all or none.

    An input is a file, a folder, - for standard input, or a Neo4j URI. Earlier runs stay as they
    are, and cover only the graphs that were there.

    \b
    Example:
      oofsg import first.sdf second.sdf --store work.oofsg
    """
    from oofsg.cli.session import Session

    session = Session.take_from(flags)
    flags["directed"] = options.direction(
        flags["directed"], flags.pop("undirected"), flags["linear"]
    )
    with session.open(store, inputs) as opened:
        opened.add(*inputs, time_limit=session.time_limit, **flags)
