from typing import Any

import click

from oofsg.cli import options
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.cli.startup import loading_quickly
from oofsg.spec.request import Request

_FIRST = "min_support", "output", "max_edges", "closed", "top", "directed", "store", "memory"


@click.command("mine", cls=GroupedCommand, first=_FIRST)
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@options.finding
@options.output
@options.optional_store
@options.reading
@options.running
def command(inputs: tuple[str, ...], store: str | None, **flags: Any) -> None:
    """Find the frequent patterns in the inputs, or in a store.

    An input is a file, a folder, an archive, - for standard input, or a Neo4j URI. Start with a
    high -s, or let `oofsg preview` choose one. The same command on the same store resumes a run.

    \b
    Examples:
      oofsg mine compounds.sdf -s 5% --closed -o patterns.html
      oofsg mine network.graphml -s 100 --measure mni --max-edges 3
      oofsg mine graphs.txt.gz -s 100 --store work.oofsg --memory 256MB
    """
    options.require_graphs(inputs, store)
    with loading_quickly():
        from oofsg.api.keywords import picked
        from oofsg.cli.session import Session

    session = Session(flags)
    options.settle_direction(flags)
    session.mine(inputs, store, picked(Request, flags))
