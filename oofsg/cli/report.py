"""oofsg report"""

import click


@click.command("report")
@click.option("--store", "path", required=True, metavar="DIR", help="The store to read.")
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@click.option("--run", "run_id", type=int, metavar="ID", help="The run. Default: the latest.")
def command(path: str, output: str, run_id: int | None) -> None:
    """Draw a run's patterns on one HTML page that works offline.

    \b
    Example:
      oofsg report --store work.oofsg -o report.html
    """
    from oofsg import Store

    with Store(path, read_only=True) as store:
        store.run(run_id).report(output)
