"""The click flags that several commands share, as decorators.

Most are made from the options that `Request`, `ReadOptions` and `Resources` declare, so that a flag
and its Python keyword have the same default and help.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from oofsg.base.options import Group, Option, chosen, declared
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources

Command = TypeVar("Command", bound=Callable[..., Any])


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def flags(options: type, *wanted: str | Group) -> Callable[[Command], Command]:
    """A flag for each of these options and groups of a dataclass, or for all its options."""
    known = declared(options)
    each: list[Any] = [_flag(known[name]) for name in chosen(options, *wanted) or known]
    return together(*each)


def _flag(option: Option) -> Callable[[Command], Command]:
    words = [*(option.flags or [option.flag]), option.name]
    text = option.help + f"  [default: {option.shown_default}]" * bool(option.shown_default)
    if option.name == "directed":  # it has three values, and so two flags
        ignoring = "Ignore a direction that the format declares."
        return together(
            click.option(*words, is_flag=True, help=text),
            click.option("--undirected", is_flag=True, help=ignoring),
        )
    if bool in option.types:
        return click.option(*words, is_flag=True, help=text)
    kind = str if str in option.types or option.types[0] not in (int, float) else option.types[0]
    return click.option(
        *words,
        type=click.Choice(option.choices) if option.choices else kind,
        default=option.default,
        metavar=option.metavar,
        help=text,
    )


store = click.option("--store", metavar="DIR", required=True, help="The store.")
optional_store = click.option(
    "--store", metavar="DIR", help="Keep graphs and runs here.  [default: temporary]"
)
quiet = click.option("-q", "--quiet", is_flag=True, help="Print only warnings and errors.")
finding = flags(Request)
orientation = flags(Request, "directed", "linear")
reading = flags(ReadOptions)
resources = flags(Resources, "threads", "memory")
memory = flags(Resources, "memory")
time_limit = flags(Resources, "time_limit")
cluster = flags(Resources, "cluster")
running = together(flags(Resources), quiet)


def output_to(text: str) -> Callable[[Command], Command]:
    formats = "tve, jsonl, csv, parquet, graphml, dot, brackets, smarts, sdf, cypher or html."
    each: list[Any] = [
        click.option("-o", "--output", metavar="FILE", default="-", help=text),
        click.option("--to", metavar="NAME", help=f"{formats}  [default: by extension]"),
        click.option(
            "--where", is_flag=True, help="List each pattern's graphs; in Neo4j, link its nodes."
        ),
    ]
    return together(*each)


output = output_to("Write patterns here, as the extension says: .txt, .csv, or .html to draw them.")


def require_graphs(inputs: tuple[str, ...], store: str | None) -> None:
    if not inputs and store is None:
        raise click.UsageError("Name an input (- for standard input), or a store with --store.")


def settle_direction(given: dict[str, Any]) -> None:
    """Turn the three flags into the API's `directed` and `linear`."""
    directed, undirected = given["directed"], given.pop("undirected")
    if directed + undirected + given["linear"] > 1:
        raise click.UsageError("Give only one of --directed, --undirected and --linear.")
    given["directed"] = directed if directed or undirected else None
