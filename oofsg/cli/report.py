from typing import Any

import click

from oofsg.cli import options


@click.command("report")
@options.store
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@click.option("--run", "run_id", type=int, metavar="ID", help="The run.  [default: the latest]")
@options.resources
def command(store: str, output: str, run_id: int | None, **limits: Any) -> None:
    """Draw a run's patterns on one HTML page that works offline.

    Without a store, `oofsg mine INPUT -s 5% -o report.html` writes the same page.

    \b
    Example:
      oofsg report --store work.oofsg -o report.html
    """
    from oofsg import Store

    with Store(store, read_only=True, **limits) as opened:
        opened.run(run_id).report(output)
