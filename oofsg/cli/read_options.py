"""The flags that say how to read an input: one for each field of `ReadOptions`."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

_OPTIONS = [
    click.option("--format", metavar="NAME", help="Input format.  [default: by content]"),
    click.option("--encoding", metavar="NAME", help="Text encoding.  [default: by content]"),
    click.option("--vertex-label", metavar="ATTR", help="Attribute or column of vertex labels."),
    click.option("--edge-label", metavar="ATTR", help="Attribute or column of edge labels."),
    click.option(
        "--ignore-labels",
        type=click.Choice(["vertex", "edge", "all"]),
        help="Read these labels as 0, to mine by structure.",
    ),
    click.option("--class-column", metavar="NAME", help="Column or attribute of graph classes."),
    click.option("--classes", metavar="FILE", help="Table of graph names and their classes."),
    click.option("--id-column", metavar="NAME", help="Column or property that names the graphs."),
    click.option("--source-column", metavar="NAME", help="Column of an edge table's sources."),
    click.option("--target-column", metavar="NAME", help="Column of an edge table's targets."),
    click.option("--smiles-column", metavar="NAME", help="Column of SMILES, by heading or number."),
    click.option(
        "--residue-labels",
        type=click.Choice(["classes", "amino-acids"]),
        default="classes",
        help="Label a protein's residues by six classes or twenty letters.  [default: classes]",
    ),
    click.option(
        "--cutoff",
        type=float,
        default=5.0,
        metavar="DISTANCE",
        help="Join residues whose Cα atoms are this close, in Å.  [default: 5]",
    ),
    click.option(
        "--min-separation",
        type=int,
        default=1,
        metavar="N",
        help="Join only residues at least N apart in the chain.  [default: 1]",
    ),
    click.option("--graph-property", metavar="NAME", help="Neo4j: group nodes by this property."),
    click.option("--components", is_flag=True, help="Neo4j: read each connected component."),
    click.option("--query", metavar="CYPHER", help="Neo4j: read the edge rows of this query."),
    click.option("--exported-from", metavar="ID", help="Neo4j: read this store's exported graphs."),
    click.option("--skip-invalid", is_flag=True, help="Skip broken graphs, and list them."),
]


def read_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
