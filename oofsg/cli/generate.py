from typing import Any

import click


@click.command("generate")
@click.option("-o", "--output", metavar="FILE", default="-", help="[default: standard output]")
@click.option("-n", "--graphs", type=int, default=1000, show_default=True, help="Graphs to write.")
@click.option("--vertices", metavar="N[-M]", default="30-50", show_default=True, help="In a graph.")
@click.option("--edges", metavar="N[-M]", default="30-50", show_default=True, help="In a graph.")
@click.option("--vertex-labels", type=int, default=20, show_default=True, help="Distinct labels.")
@click.option("--edge-labels", type=int, default=5, show_default=True, help="Distinct labels.")
@click.option("--patterns", type=int, default=40, show_default=True, help="Patterns to plant.")
@click.option("--pattern-edges", type=int, help="Edges in each.  [default: 8, or what fits]")
@click.option("--linear", is_flag=True, help="Mostly short-range edges, as in contact maps.")
@click.option("--one-graph", is_flag=True, help="One large graph of --edges N, for --measure mni.")
@click.option("--seed", type=int, default=0, show_default=True, help="Picks the random graphs.")
def command(output: str, **recipe: Any) -> None:
    """Write seeded synthetic graphs with planted patterns.

    \b
    Example:
        oofsg generate -n 50000 --seed 1 -o graphs.txt
        oofsg generate --one-graph --edges 5000000 -o network.txt
    """
    from oofsg import generate

    generate(output, **recipe)
