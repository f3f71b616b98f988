"""Help for a command with many options: grouped by purpose, with a beginner's first."""

import click

from oofsg.base.options import Group, chosen, declared
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources


def _titled(options: type) -> dict[str, str]:
    """Each title that these options are declared under, with their names."""
    names = {group.value: " ".join(chosen(options, group)) for group in Group}
    return {title: listed for title, listed in names.items() if listed}


# An option goes under the first title that names it.
_MINING = {
    "To begin with": "min_support output max_edges closed store quiet help",
    **_titled(Request),
    Group.KIND.value: " ".join(chosen(Request, "directed", "undirected", Group.KIND)),
    Group.OUTPUT.value: " ".join(chosen(Request, "to", "where", Group.OUTPUT)),
}
_SHARED = {
    **_titled(ReadOptions),
    "Reading": " ".join(declared(ReadOptions)),
    "Limits and machines": " ".join(declared(Resources)),
}


class GroupedCommand(click.Command):
    """Its own options come first, and then those for reading and for limits."""

    def groups(self, names: list[str]) -> dict[str, str]:
        shared = " ".join(_SHARED.values()).split()
        return {"Options": " ".join(name for name in names if name not in shared), **_SHARED}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        flags = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        records = (
            ("help" if "--help" in f.opts else f.name, f.get_help_record(ctx)) for f in flags
        )
        left = {str(name): record for name, record in records if record}
        for title, names in self.groups(list(left)).items():
            if rows := [left.pop(name) for name in names.split() if name in left]:
                with formatter.section(title):
                    formatter.write_dl(rows)


class MiningCommand(GroupedCommand):
    def groups(self, names: list[str]) -> dict[str, str]:
        return {**_MINING, **_SHARED, "Other options": " ".join(names)}
