from typing import Any

import click

from oofsg.cli import options
from oofsg.cli.grouped_help import GroupedCommand


@click.command("import", cls=GroupedCommand)
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@options.store
@options.orientation
@options.reading
@options.resources
@options.time_limit
@options.cluster
@options.quiet
def command(inputs: tuple[str, ...], store: str, **flags: Any) -> None:
    """Add graphs to a store, all or none.

    An input is a file, a folder, - for standard input, or a Neo4j URI. Earlier runs stay as they
    are, and cover only the graphs that were there.

    \b
    Example:
      oofsg import first.sdf second.sdf --store work.oofsg
    """
    from oofsg.api.keywords import picked
    from oofsg.cli.session import Session
    from oofsg.ingest.input import Input
    from oofsg.readers.core.options import ReadOptions

    session = Session(flags)
    options.settle_direction(flags)
    source = Input(inputs, picked(ReadOptions, flags), flags["directed"], flags["linear"])
    with session.open(store, inputs) as opened:
        opened.add(source, session.clock, session.resources.cluster)
