"""`oofsg.generate`, which writes random graphs with planted patterns as t/v/e text.

The same arguments must always give the same bytes.
"""

import os

from oofsg.base.compressed import compressed_output
from oofsg.base.errors import UsageError
from oofsg.base.units import plain_whole
from oofsg.synthetic.recipe import (
    DEFAULT_PATTERN_EDGES,
    Bounds,
    Recipe,
    check_number,
    largest_pattern,
    parse_bounds,
    sizes_of_one_graph,
)

_LARGEST_PLANTED = 1000  # edges of a pattern in one graph; no miner gets near that


def generate(
    target: str | os.PathLike[str],
    graphs: int = 1000,
    *,
    vertices: Bounds = (30, 50),
    edges: Bounds = (30, 50),
    vertex_labels: int = 20,
    edge_labels: int = 5,
    patterns: int = 40,
    pattern_edges: int | None = None,
    linear: bool = False,
    seed: int = 0,
    one_graph: bool = False,
) -> None:
    """Write random graphs as t/v/e text to a file, or to standard output for "-".

    The sizes default to those of Srichandan and Sunderraman's OO-FSG paper. Each graph holds one
    of `patterns` planted patterns, of `pattern_edges` edges (8, or as many as fit). Labels and
    planted patterns follow Zipf's law: the k-th is 1/k as common as the first. With `linear`,
    most edges join vertices that are close in order, as in a protein's contact map.

    With `one_graph`, it is one graph of `edges` edges (a million) and `vertices` vertices (a fifth
    of that), with skewed degrees and equally common labels. Planted copies cover half its vertices.

    The same arguments give the same bytes, and a smaller `graphs` gives the start of a larger.

        oofsg.generate("graphs.txt", 50_000, vertices=(30, 50), seed=1)
    """
    from oofsg.synthetic.one_graph import OneGraph
    from oofsg.synthetic.text import text_blocks

    graphs, vertices, edges, patterns, seed = map(
        plain_whole, (graphs, vertices, edges, patterns, seed)
    )
    vertex_labels, edge_labels, pattern_edges = map(
        plain_whole, (vertex_labels, edge_labels, pattern_edges)
    )
    check_number("the number of graphs", graphs, 1, 10**15)
    if one_graph:
        if linear or graphs not in (1, 1000):
            raise UsageError("--one-graph goes with neither --linear nor -n. Leave those out.")
        sizes = sizes_of_one_graph(vertices, edges)
        # The recipe is then that of the patterns, of which at least one copy must fit.
        edges = max(min(sizes[0] // 2 - 1, sizes[1] // 2, _LARGEST_PLANTED), 0)
        vertices = edges + 1
    vertices, edges = parse_bounds("vertices", vertices, 1), parse_bounds("edges", edges, 0)
    if pattern_edges is None:
        pattern_edges = min(DEFAULT_PATTERN_EDGES, largest_pattern(vertices, edges))
    recipe = Recipe(
        vertices, edges, vertex_labels, edge_labels, patterns, pattern_edges, linear, seed
    )
    with compressed_output(target) as output:
        for text in OneGraph(*sizes, recipe).text() if one_graph else text_blocks(recipe, graphs):
            output.write(text)
