from typing import Any

import click

from oofsg.cli import options
from oofsg.cli.read_options import read_options


@click.command("mine")
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option("-s", "--support", metavar="SUPPORT", help="Least graphs: 17, 5% or 0.05.")
@options.output
@click.option("--store", metavar="DIR", help="Keep graphs and runs here.  [default: temporary]")
@options.orientation
@click.option("--min-edges", type=int, default=1, metavar="N", help="0 adds lone vertices.")
@click.option("--max-edges", type=int, metavar="N", help="Largest pattern, in edges.")
@click.option("--max-vertices", type=int, metavar="N", help="Largest pattern, in vertices.")
@click.option(
    "--shape",
    type=click.Choice(["any", "tree", "path", "clique"]),
    default="any",
    help="Only patterns of this shape.",
)
@click.option("--closed", is_flag=True, help="Drop patterns with a supergraph as frequent.")
@click.option("--maximal", is_flag=True, help="Drop patterns with any frequent supergraph.")
@click.option("--delta", metavar="D", help="Between them: 0 is --closed, 1 is --maximal.")
@click.option("--top", type=int, metavar="K", help="Only the K most frequent; needs no -s.")
@click.option("--containing", metavar="FILE", help="Only patterns with this graph or SMILES.")
@click.option("--focus", metavar="CLASS", help="Count -s in this class alone.")
@click.option("--max-complement", metavar="SUPPORT", help="Most graphs outside the focus.")
@click.option("--max-p", type=float, metavar="P", help="Largest corrected p-value for classes.")
@click.option(
    "--canonical", type=click.Choice(["dfs", "bfs"]), help="Form of the codes.  [default: bfs]"
)
@read_options
@options.running
def command(inputs: tuple[str, ...], store: str | None, **flags: Any) -> None:
    """Find the frequent patterns in the inputs, or in a store.

    The same command on the same store resumes an unfinished run, and answers at once from a
    finished one.

    \b
    Examples:
      oofsg mine compounds.sdf -s 5% --closed -o patterns.csv
      oofsg mine graphs.txt.gz -s 100 --store work.oofsg --memory 256MB
    """
    if not inputs and store is None:
        raise click.UsageError("Name an input (- for standard input), or a store with --store.")
    from oofsg_storage.startup import import_quickly

    import_quickly()
    from oofsg._mining import split_options
    from oofsg.cli.session import Session

    session = Session.take_from(flags)
    flags["directed"] = options.direction(
        flags["directed"], flags.pop("undirected"), flags["linear"]
    )
    source, request = split_options(inputs, flags.pop("support"), flags)
    with session.open(store, inputs, also_read=(flags["classes"], flags["containing"])) as opened:
        session.deliver(opened._mine(source, request, session.clock, session.cluster))
