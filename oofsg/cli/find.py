from functools import partial
from typing import Any

import click

from oofsg.cli import match_output, options
from oofsg.cli.grouped_help import GroupedCommand
from oofsg.spec.request import Request


@click.command("find", cls=GroupedCommand, first=("directed", "induced", "output"))
@click.argument("patterns", metavar="QUERY")
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@match_output.flags
@options.flags(Request, "directed", "linear", "induced", "rings", "trees", "embedded")
@options.flags(Request, "max_levels", "whole_subtrees", "taxonomy", "geometric")
@options.reading
@options.resources
@options.quiet
def command(patterns: str, inputs: tuple[str, ...], **flags: Any) -> None:
    """Find where given patterns occur. QUERY is a file of graphs, a SMILES or a SMARTS.

    The patterns are numbered from 0, and so are the vertices of each, in the order of the query.
    A table has a row for each pattern and graph that holds it, with the number of distinct
    occurrences. A .npz or .mtx file is a sparse matrix of graphs by patterns.

    \b
    Examples:
      oofsg find "C(=O)N" compounds.sdf
      oofsg find adder.txt circuit.txt --directed --embeddings
    """
    from oofsg.api.finding import open_found

    options.settle_direction(flags)
    output = match_output.MatchOutput(flags, None, [patterns, *inputs])
    doubt = "Are the query's labels spelled as the input's are?"
    output.write(partial(open_found, patterns, inputs, flags), doubt)
