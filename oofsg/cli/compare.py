import json
from typing import Any

import click

from oofsg.cli import options
from oofsg.cli.grouped_help import GroupedCommand


@click.command("compare", cls=GroupedCommand)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@click.option(
    "-s", "--support", "min_support", metavar="SUPPORT", required=True, help="17, 5% or 0.05."
)
@click.option("--max-edges", type=int, metavar="N", help="Stop at patterns of this size.")
@click.option("--directed/--undirected", default=None, help="[default: as the format says]")
@click.option(
    "--engine",
    "engines",
    multiple=True,
    type=click.Choice(["oofsg", "sqlite", "duckdb"]),
    help="Run this engine; may be repeated.  [default: all that are installed]",
)
@click.option("--threads", type=int, metavar="N", help="Threads for each engine.")
@click.option("--memory", metavar="SIZE", help="Memory for each engine, such as 2GB.")
@click.option("--time-limit", metavar="TIME", help="Time for each engine, such as 90s.")
@click.option("--label-only", is_flag=True, help="Also group by labels, and count the mistakes.")
@click.option("--show-sql", is_flag=True, help="Print the SQL statements that were run.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@options.reading
def command(inputs: tuple[str, ...], engines: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Time oofsg against DB-FSG in SQL, and check that they agree.

    \b
    Example:
        oofsg compare compounds.txt -s 10% --max-edges 5
    """
    from oofsg import Error, Stopped, compare
    from oofsg.cli.comparison_text import lines

    result = compare(inputs, engines=engines or None, **flags)
    click.echo(json.dumps(result, indent=2) if as_json else "\n".join(lines(result)))
    if result["agree"] is False:
        raise Error("The engines disagree. That is a bug in oofsg; please report it.")
    for engine in result["engines"]:
        if engine["status"] == "failed":
            raise Error(f"{engine['name']} failed: {engine['message']}")
    if all(engine["status"] == "time limit" for engine in result["engines"]):
        raise Stopped("No engine finished. Raise --time-limit or -s, or lower --max-edges.")
