from contextlib import suppress

import click

import oofsg
from oofsg.cli import options


@click.command("drop")
@options.store
@click.option("--run", type=int, metavar="ID", help="The run to remove.")
@click.option(
    "--import",
    "imported",
    type=int,
    metavar="ID",
    help="The import to take back, as `oofsg status` numbers it. No run may cover its graphs. "
    "An unfinished import has the number after the last.",
)
@options.memory
def command(store: str, run: int | None, imported: int | None, memory: str | None) -> None:
    """Remove a run or an import, and give its space back.

    \b
    Example:
      oofsg drop --store work.oofsg --run 2
    """
    from oofsg.base.units import plural

    if (run is None) == (imported is None):
        raise click.UsageError("Give either --run or --import.")
    oofsg.Store(store, read_only=True).close()  # opening to write would make a mistyped store
    with oofsg.Store(store, memory=memory) as opened:
        if run is not None:
            opened.drop(run)
            click.echo(f"dropped run {run}", err=True)
        elif imported is not None:
            graphs = plural(opened.drop_import(imported), "graph")
            moved = False
            with suppress(oofsg.StoreError):  # other damage may be left
                moved = imported <= len(opened.status()["imports"])
            later = "; the later imports have moved up by one" * moved
            click.echo(f"dropped import {imported}, of {graphs}{later}", err=True)
