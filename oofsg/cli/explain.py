import dataclasses
from typing import TYPE_CHECKING, Any

import click

from oofsg.base.options import Group, chosen
from oofsg.cli import options
from oofsg.cli.as_mine import mine_command
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.cli.startup import loading_quickly
from oofsg.spec.by_class import EXPLAINING_DISTINCT, EXPLAINING_MAX_P
from oofsg.spec.request import Request

if TYPE_CHECKING:
    from oofsg.results.stored_run import StoredRun

_FIRST = "class_column", "value_column", "max_p", "distinct", "adjust_for", "output", "time_limit"


@click.command("explain", cls=GroupedCommand, first=_FIRST)
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option(
    "--max-p",
    default=EXPLAINING_MAX_P,
    metavar="P",
    help=f"The risk of any chance finding.  [default: {EXPLAINING_MAX_P}]",
)
@click.option(
    "--distinct",
    default=EXPLAINING_DISTINCT,
    metavar="K",
    help=f"Most findings.  [default: {EXPLAINING_DISTINCT}]",
)
@options.flags(Request, *chosen(Request, "adjust_for", "shuffles", "seed", Group.SIZE, Group.KIND))
@options.output_to("Write the findings here, and not as a table: .html draws them.")
@options.optional_store
@options.reading
@options.running
@click.pass_context
def command(
    context: click.Context, /, inputs: tuple[str, ...], store: str | None, **flags: Any
) -> None:
    """Find what sets the classes apart, or goes with a measured value.

    It gives a few significant patterns that each add to those before them. It chooses the support
    and the largest size by itself, and prints the `oofsg mine` command that gives the same.

    \b
    Examples:
      oofsg explain assay.csv --class-column active
      oofsg explain series.sdf --value-column pIC50 --adjust-for size -o findings.html
    """
    options.require_graphs(inputs, store)
    with loading_quickly():
        from oofsg.api.keywords import picked
        from oofsg.cli.session import Session

    session = Session(flags)
    options.settle_direction(flags)
    request = dataclasses.replace(picked(Request, flags), explaining=True)
    run = session.mine(inputs, store, request)
    if not flags["quiet"]:
        click.echo(f"The same as: {_as_mine(context, run)}", err=True)


def _as_mine(context: click.Context, run: "StoredRun") -> str:
    given = context.params
    settled = {
        "max_p": given["max_p"],
        "distinct": given["distinct"],
        "rings": given["rings"] or run.settings.rings,
        "max_edges": run.most_edges or given["max_edges"],
    }
    return mine_command(context, chosen=settled)
