import os
import time
from typing import TYPE_CHECKING, Any

import click

import oofsg
from oofsg.base.units import plural
from oofsg.cli import options
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.cli.startup import loading_quickly
from oofsg.compression.options import CompressOptions
from oofsg.spec.request import Request

if TYPE_CHECKING:
    from oofsg.api.compressing import Compression


@click.command("compress", cls=GroupedCommand)
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@options.flags(CompressOptions)
@options.flags(Request, "directed")
@options.output_to("Write patterns here.")
@click.option("--contracted", metavar="FILE", help="Write the contracted graphs here.")
@click.option("--report", metavar="FILE", help="Draw the hierarchy in this HTML file.")
@options.reading
@options.resources
@options.time_limit
@options.quiet
def command(
    inputs: tuple[str, ...], output: str, contracted: str | None, report: str | None, **flags: Any
) -> None:
    """Find the patterns that compress the graphs best. It needs no support.

    A pattern's value is the graphs' size over that of the pattern and of the graphs with its
    occurrences contracted. The search is a heuristic. By default it makes 1 iteration with a beam
    of 16, and reports 3 patterns.

    \b
    Examples:
      oofsg compress network.txt
      oofsg compress compounds.sdf --iterations 5 --report hierarchy.html --contracted rest.txt
    """
    with loading_quickly():
        from oofsg.api.compressing import compress_with
        from oofsg.progress.display import display
        from oofsg.progress.events import Progress

    started, flags["linear"] = time.monotonic(), False
    options.settle_direction(flags)
    _check_targets(output, flags, contracted, report, [*inputs, flags["classes"]])
    if flags["iterations"] > 1:
        _refuse_chemical_formats(output, flags["to"])
    progress = Progress() if flags["quiet"] else display()
    try:
        result = compress_with(inputs, flags, progress)
    finally:
        progress.end()
    result.export(output, flags["to"], where=flags["where"])
    if contracted is not None:
        result.export_graphs(contracted)
    if report is not None:
        result.report(report)
    if not flags["quiet"]:
        click.echo(f"{_summary(result)} ({time.monotonic() - started:.2f} s)", err=True)
    if not result.finished:
        raise oofsg.Stopped("Stopped at the time limit. The best patterns until then are written.")


def _check_targets(
    output: str,
    flags: dict[str, Any],
    contracted: str | None,
    report: str | None,
    inputs: list[object],
) -> None:
    from oofsg.api.compressing import check_file
    from oofsg.writers.targets import check_graphs_target

    named = [os.path.realpath(each) for each in (output, contracted, report) if each is not None]
    if len(set(named)) < len(named):
        raise click.UsageError("Give -o, --contracted and --report different files.")
    check_file(output, flags["to"], inputs, where=flags["where"])
    if contracted is not None:
        check_file(contracted, None, inputs)
        check_graphs_target(contracted, None)
    if report is not None:
        check_file(report, "html", inputs)


def _refuse_chemical_formats(output: str, to: str | None) -> None:
    from oofsg.writers.targets import check_target

    try:
        check_target(output, to, molecules=False)
    except oofsg.UsageError:
        raise click.UsageError(
            "SMARTS and SDF cannot hold a contracted vertex. Give --iterations 1, or --to csv."
        ) from None


def _summary(result: "Compression") -> str:
    if not result:
        return "No pattern was found that occurs twice and makes the graphs smaller"
    return (
        f"{plural(len(result), 'pattern')} in {plural(result[-1].iteration, 'iteration')}; the "
        f"best has {plural(result[0].occurrences, 'occurrence')} and value {result[0].value:.4f}; "
        f"size {result.size:,} to {result.compressed_size:,}"
    )
