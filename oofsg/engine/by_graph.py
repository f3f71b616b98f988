"""Which graphs hold which patterns. Graphs are told by their index, as names may repeat."""

from collections.abc import Iterator
from dataclasses import replace

from oofsg.engine.holders import Holders, by_index
from oofsg.engine.matching import Matcher
from oofsg.engine.results import Results


def occurrences(results: Results) -> Iterator[tuple[int, int]]:
    """Pairs of a graph's index in the store and a pattern's id."""
    first_graph = 0
    for shard in results.collection.shards:
        alone = replace(results.collection, shards=[shard])
        matcher = Matcher(results.search, alone, results.lookup.threads)
        for view in results.views():
            ids = {index: number for number, index in enumerate(view.indexes, view.ref.first_id)}
            for among in matcher.ranges(view.supports, view.mask):
                holders = Holders(matcher, view.patterns, among, view.mask, False, by_index)
                for index in among:
                    for graphs, _ in holders.pieces(index):
                        yield from ((first_graph + graph, ids[index]) for graph in graphs)
        first_graph += shard.graphs
