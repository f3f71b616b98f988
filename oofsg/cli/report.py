"""oofsg report"""

import click

from oofsg.cli import options


@click.command("report")
@options.store
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@click.option("--run", "run_id", type=int, metavar="ID", help="The run.  [default: the latest]")
def command(store: str, output: str, run_id: int | None) -> None:
    """Draw a run's patterns on one HTML page that works offline.

    \b
    Example:
      oofsg report --store work.oofsg -o report.html
    """
    from oofsg import Store

    with Store(store, read_only=True) as opened:
        opened.run(run_id).report(output)
