import json
import shlex
from collections.abc import Iterator
from typing import Any

import click

import oofsg
from oofsg.base.options import flag_of
from oofsg.cli import options

_LEVEL = "  {edges:5} {candidates:12,} {instances:15,} {patterns:11,} {seconds:9.2f}"


@click.command("status")
@options.store
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@options.memory
def command(store: str, as_json: bool, memory: str | None) -> None:
    """Show a store's graphs, runs, levels and disk use.

    It works beside a running miner.

    \b
    Example:
      oofsg status --store work.oofsg
    """
    from oofsg.readers.core.plugin import printable

    with oofsg.Store(store, read_only=True, memory=memory) as opened:
        status = opened.status()
    lines = map(printable, _lines(status))  # Classes, labels and paths are the user's text.
    click.echo(json.dumps(status, indent=2) if as_json else "\n".join(lines))


def _lines(status: dict[str, Any]) -> Iterator[str]:
    from oofsg.base.units import plural, show_size

    disk = {name: show_size(size) for name, size in status["disk"].items()}
    graphs, shards = plural(status["graphs"], "graph"), plural(status["shards"], "shard")
    yield f"{status['path']}: {graphs} in {shards}"
    yield f"disk: {disk['total']} (graphs {disk['graphs']}, instances {disk['instances']})"
    if status["writer"]:
        yield f"in use by {status['writer']}"
    if classes := [f"{name} ({size:,})" for name, size in status["classes"].items()]:
        yield f"classes: {_some(classes)}"
    if status["has_values"]:
        yield "the graphs have measured values"
    imports = {f"import {number}": added for number, added in enumerate(status["imports"], 1)}
    for title, added in {**imports, "unfinished import": status["unfinished_import"]}.items():
        if added:
            yield f"{title}: {plural(added['graphs'], 'graph')} from {_some(added['sources'])}"
    for run in status["runs"]:
        state = "finished" if run["finished"] else "unfinished (partial)"
        if run["must_be_mined_again"]:
            state = "must be mined again (it counted graphs with no class as another class)"
        yield ""
        yield (
            f"run {run['id']}: {state}, {plural(run['patterns'], 'pattern')} in the first "
            f"{plural(run['graphs'], 'graph')}"
        )
        yield "  " + " ".join(_flags(run["settings"]))
        yield f"  {'edges':>5} {'candidates':>12} {'instances':>15} {'patterns':>11} {'seconds':>9}"
        yield from (_LEVEL.format(**level) for level in run["levels"])
        if not run["finished"] and not status["writer"]:
            words = ["oofsg", "resume", "--store", status["path"], "--run", str(run["id"])]
            yield f"  To go on: {shlex.join(words)} -o patterns.txt"


def _some(names: list[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")


def _flags(settings: dict[str, Any]) -> Iterator[str]:
    from oofsg.report.settings import as_typed
    from oofsg.spec.settings import Settings

    yield f"-s {settings['min_support']}"
    for name, value in as_typed(settings).items():
        if name != "min_support" and value != getattr(Settings, name, None):
            yield flag_of(name) + ("" if value is True else f" {value}")
