"""Help for a command with many options.

`--help` shows the few options that a beginner needs, and names the topics of the others.
`--help TOPIC` shows the options of one topic, and `--help all` shows every option.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import click

from oofsg.base.options import Group, chosen, declared
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources

ALL = "all"
_FIRST = "Options"
_ASKED = "oofsg.help"  # Under this key, the context keeps the word that followed --help.


class _Topic(NamedTuple):
    title: str
    names: list[str]  # An option belongs to the first topic that names it.


def _topics() -> dict[str, _Topic]:
    def of(group: Group, *others: str) -> _Topic:
        return _Topic(group.value, [*others, *chosen(Request, group), *chosen(ReadOptions, group)])

    return {
        "kinds": of(Group.KIND, "directed", "undirected"),
        "measures": of(Group.MEASURE),
        "size": of(Group.SIZE),
        "fewer": of(Group.FEWER),
        "scores": of(Group.BY_CLASS),
        "output": of(Group.OUTPUT, "output", "to", "where"),
        "classes": of(Group.CLASSES),
        "molecules": of(Group.MOLECULES),
        "neo4j": of(Group.NEO4J),
        "reading": _Topic("Reading any input", list(declared(ReadOptions))),
        "limits": _Topic("Limits and machines", list(declared(Resources))),
    }


class GroupedCommand(click.Command):
    """`first` names the options of its short help. By default those are all but the ones for
    reading and for limits. An option that has no topic is always among them."""

    def __init__(self, *arguments: Any, first: Iterable[str] | None = None, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self._first = None if first is None else list(first)
        self._help = click.Option(
            ["-h", "--help"],
            is_flag=False,
            flag_value="",
            metavar="[TOPIC]",
            is_eager=True,
            expose_value=False,
            callback=self._show_help,
            help="Show this message, or the options of a topic.",
        )

    def get_help_option(self, ctx: click.Context) -> click.Option:
        return self._help

    def help_on(self, ctx: click.Context, topic: str) -> str:
        """Any word that is not a topic gives the short help, as it may be the name of an input."""
        ctx.meta[_ASKED] = topic
        section = self._sections(ctx).get(topic)
        if section is None:
            return self.get_help(ctx)
        formatter = ctx.make_formatter()
        _write(formatter, ctx, *section)
        return formatter.getvalue().rstrip("\n")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections, first = self._sections(ctx), self._first_flags(ctx)
        _write(formatter, ctx, _FIRST, first)
        further = {
            topic: (title, rest)
            for topic, (title, flags) in sections.items()
            if (rest := [flag for flag in flags if flag not in first])
        }
        if ctx.meta.get(_ASKED) == ALL:
            for title, flags in further.values():
                _write(formatter, ctx, title, flags)
        elif further:
            with formatter.section(f"More options, with --help TOPIC or --help {ALL}"):
                formatter.write_dl([(topic, title) for topic, (title, _) in further.items()])

    def _show_help(self, ctx: click.Context, _: click.Parameter, topic: str | None) -> None:
        if topic is not None and not ctx.resilient_parsing:
            click.echo(self.help_on(ctx, topic), color=ctx.color)
            ctx.exit()

    def _flags(self, ctx: click.Context) -> dict[str, click.Option]:
        flags = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        return {str(flag.name): flag for flag in flags if not flag.hidden}

    def _sections(self, ctx: click.Context) -> dict[str, tuple[str, list[click.Option]]]:
        """The title and the flags of each topic that the command has."""
        left, sections = self._flags(ctx), {}
        for topic, (title, names) in _topics().items():
            if flags := [left.pop(name) for name in names if name in left]:
                sections[topic] = title, flags
        return sections

    def _first_flags(self, ctx: click.Context) -> list[click.Option]:
        flags = self._flags(ctx)
        if self._first is None:
            shared = {*declared(ReadOptions), *declared(Resources)}
            return [flag for name, flag in flags.items() if name not in shared]
        placed = {name for topic in _topics().values() for name in topic.names}
        names = [*self._first, *(name for name in flags if name not in placed)]
        return [flags[name] for name in dict.fromkeys(names)]


def _write(
    formatter: click.HelpFormatter, ctx: click.Context, title: str, flags: list[click.Option]
) -> None:
    with formatter.section(title):
        formatter.write_dl([row for flag in flags if (row := flag.get_help_record(ctx))])
