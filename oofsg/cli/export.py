"""oofsg export"""

import click


@click.command("export")
@click.option("--store", "path", required=True, metavar="DIR", help="The store to read.")
@click.option(
    "-o",
    "--output",
    default="-",
    metavar="FILE|URI",
    help="Where to write; the extension chooses the format. Default: standard output.",
)
@click.option("--to", metavar="NAME", help="tve, jsonl, csv, parquet, graphml, dot or smarts.")
@click.option("--run", "run_id", type=int, metavar="ID", help="The run. Default: the latest.")
@click.option("--where", is_flag=True, help="List the graphs that contain each pattern.")
@click.option("--graphs", is_flag=True, help="Write the stored graphs, not patterns.")
def command(
    path: str, output: str, to: str | None, run_id: int | None, where: bool, graphs: bool
) -> None:
    """Write a run's patterns, or the stored graphs.

    \b
    Examples:
      oofsg export --store work.oofsg -o patterns.csv --where
      oofsg export --store work.oofsg --graphs -o graphs.jsonl.gz
    """
    from oofsg import Store

    if graphs and (where or run_id is not None):
        raise click.UsageError("--graphs writes no patterns, so leave out --where and --run.")
    with Store(path, read_only=True) as store:
        if graphs:
            store.export_graphs(output, to=to)
            return
        run = store.run(run_id)
        run.export(output, to=to, where=where)
        if not run.finished:
            click.echo(f"Run {run.id} is unfinished, so patterns may be missing.", err=True)
