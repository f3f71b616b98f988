"""Help for a command with many options: grouped by purpose, with a beginner's first."""

import click

from oofsg.base.options import declared
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Resources

# An option goes under the first title that names it.
_MINING = {
    "To begin with": "min_support output max_edges closed store quiet help",
    "Kind of pattern": "directed undirected linear shape induced rings min_connectivity trees "
    "embedded",
    "One large graph": "measure approximate",
    "Fewer patterns": "min_edges min_vertices max_vertices max_support maximal delta top cover "
    "containing",
    "Choosing by class or value": "focus max_complement max_p",
    "Output": "to where canonical",
}
_SHARED = {
    "Reading classes and values": "class_column classes class_from value_column threshold",
    "Reading molecules and proteins": "smiles_column atom_labels largest_fragment residue_labels "
    "contacts cutoff min_separation",
    "Reading Neo4j": "graph_property query exported_from",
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
