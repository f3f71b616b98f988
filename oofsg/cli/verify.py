import click

import oofsg
from oofsg.cli import options


@click.command("verify")
@options.store
@options.memory
def command(store: str, memory: str | None) -> None:
    """Check every block of a store.

    It names each damaged run or import and the way out, and then exits with status 1.

    \b
    Example:
      oofsg verify --store work.oofsg
    """
    with oofsg.Store(store, read_only=True, memory=memory) as opened:
        click.echo(f"{opened.path} is whole. Blocks checked: {opened.verify():,}")
