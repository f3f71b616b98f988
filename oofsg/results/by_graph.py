"""Lists every pair of a graph and a pattern that it holds, one shard at a time.

A graph is identified by its index in the store, because names may repeat.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from oofsg.matching.graph_lists import GraphLists, by_number, numbers_in
from oofsg.matching.matcher import Matcher
from oofsg.matching.sweeps import Chosen, sweeps
from oofsg.results.stored_run import StoredRun


def occurrences(run: StoredRun) -> Iterator[tuple[int, int]]:
    """Pairs of a graph's index in the store and a pattern's id."""
    first_graph = 0
    for shard in run.collection.shards:
        alone = replace(run.collection, shards=[shard])
        matcher = Matcher(run.tiling, alone, run.matcher.threads)
        blocks = (
            Chosen(block.patterns, block.indexes, block.likely_hits) for block in run.blocks()
        )
        first_id = 0
        for patterns in sweeps(matcher, blocks):
            lists = GraphLists(matcher, patterns, partial(by_number, first_graph))
            for index in range(len(patterns)):
                for piece in lists.pieces(index):
                    yield from ((graph, first_id + index) for graph in numbers_in(piece))
            first_id += len(patterns)
        first_graph += shard.graphs
