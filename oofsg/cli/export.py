from typing import Any

import click

from oofsg.cli import options, terminal


@click.command("export")
@options.store
@options.output
@click.option("--run", "run_id", type=int, metavar="ID", help="The run.  [default: the latest]")
@click.option("--graphs", is_flag=True, help="Write the stored graphs, not patterns.")
@options.resources
def command(
    store: str,
    output: str,
    to: str | None,
    run_id: int | None,
    where: bool,
    graphs: bool,
    **limits: Any,
) -> None:
    """Write a run's patterns, or the stored graphs.

    -o also takes a Neo4j URI; there --where links the patterns to the nodes that they were mined
    from.

    \b
    Examples:
      oofsg export --store work.oofsg -o patterns.csv --where
      oofsg export --store work.oofsg --graphs -o graphs.jsonl.gz
      oofsg export --store work.oofsg -o bolt://localhost:7687 --where
    """
    from oofsg import Store
    from oofsg.base.units import plural

    if graphs and (where or run_id is not None):
        raise click.UsageError("--graphs writes no patterns, so leave out --where and --run.")
    with Store(store, read_only=True, **limits) as opened, terminal.spared(output) as shown:
        if graphs:
            opened.export_graphs(output, to=to)
        else:
            run = opened.run(run_id)
            if not run.finished:
                message = "is unfinished, so patterns may be missing, or dropped later."
                click.echo(f"Run {run.id} {message}", err=True)
            run.export(output, to=to, where=where)
            if output != "-":
                terminal.remark(f"wrote run {run.id}, of {plural(len(run), 'pattern')}")
    if shown.cut:
        click.echo(terminal.CUT, err=True)
