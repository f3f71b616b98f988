import json
from collections.abc import Iterator
from typing import Any

import click

import oofsg
from oofsg.base.options import Group
from oofsg.base.units import plural, show_time
from oofsg.cli import options
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.spec.request import Request

_HEADINGS = {
    "support": "support",
    "patterns": "patterns",
    "seconds": "time",
    "closed_patterns": "closed",
    "closed_seconds": "time",
}
_MARKS = {"estimate": "~", "at least": "≥", None: ""}
_LINE = "{:>6} {:>10} {:>13} {:>10} {:>13} {:>10}"
_FIRST = "directed", "rings", "induced", "trees", "measure", "max_edges", "time_limit"


@click.command("preview", cls=GroupedCommand, first=_FIRST)
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@options.flags(Request, Group.KIND, Group.MEASURE, Group.SIZE)
@options.reading
@options.resources
@click.option("--time-limit", metavar="TIME", help="Take this long.  [default: 10s]")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(inputs: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Show how many patterns there are at falling supports, and how long they take.

    Use it to choose -s. ~ marks an estimate, and ≥ a run that did not finish.

    \b
    Example:
      oofsg preview compounds.sdf
    """
    options.settle_direction(flags)
    result = oofsg.preview(inputs, **flags)
    click.echo(json.dumps(result, indent=2) if as_json else "\n".join(_lines(result)))


def _lines(result: dict[str, Any]) -> Iterator[str]:
    yield _graphs(result)
    yield _LINE.format("-s", *_HEADINGS.values())
    for row in result["rows"]:
        yield _LINE.format(f"{100 * row['share']:g}%", *(_cell(row, name) for name in _HEADINGS))
    if any(row["estimates"] for row in result["rows"]):
        yield "~ is an estimate and ≥ a lower bound. A longer --time-limit measures more."
    if result["graphs"] == 1 and "vertices" not in result:
        yield "These supports count graphs. To count within one, give --measure mni."


def _graphs(result: dict[str, Any]) -> str:
    total, read, mined = result["graphs"], result["graphs_read"], result["graphs_mined"]
    if mined == total:
        vertices = result.get("vertices")
        return plural(total, "graph") + (f" of {plural(vertices, 'vertex')}" if vertices else "")
    sample = f"a random {mined:,} of " * (mined < read)
    if result["read_all"]:
        return f"Estimates from {sample}the {plural(read, 'graph')}"
    whole = f" of about {total:,}" if total else ", of an unknown number"
    return (
        f"Estimates from {sample}the first {plural(read, 'graph')}{whole}. "
        "They mislead if the input is sorted."
    )


def _cell(row: dict[str, Any], name: str) -> str:
    value, kind = row[name], row["estimates"].get(name)
    if value is None or (kind == "at least" and not value):
        return "?"
    if name.endswith("seconds"):
        return _MARKS[kind] + (f"{value:.2f} s" if value < 10 else show_time(value))
    return f"{_MARKS[kind]}{round(value, 2 - len(str(value))) if kind == 'estimate' else value:,}"
