"""Finds graphs of each class that hold a pattern, with one embedding in each, for drawings."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from oofsg import _kernel
from oofsg.base.graph import Graph, pack, places_in
from oofsg.base.masks import EVERY
from oofsg.matching.embeddings import Replay
from oofsg.matching.matcher import Hits
from oofsg.results.block import LoadedBlock
from oofsg.results.stored_run import StoredRun
from oofsg.shards.parts import ShardRef

Place = tuple[int, int]
"""A shard's number, and a graph's index in it."""


class Example(NamedTuple):
    place: Place
    graph: Graph
    vertices: list[int]  # the graph's vertex at each of the pattern's positions


def examples(
    run: StoredRun, ids: list[int], classes: Sequence[str], each: int
) -> dict[int, list[Example]]:
    """By id: the first `each` graphs of each of these classes, or of all if none is named.

    Taking the first makes patterns share their graphs, and so a page its drawings.
    """
    found: dict[int, list[Example]] = {}
    graphs: dict[Place, Graph] = {}
    for block, numbers in run.holding(ids):
        indexes = {number: block.indexes[number - block.ref.first_id] for number in numbers}
        places = _first_holders(run, block, list(indexes.values()), classes, each)
        _load(run, {place for some in places.values() for place in some} - graphs.keys(), graphs)
        for number, index in indexes.items():
            replay = Replay(run.tiling, block.patterns, index)
            found[number] = [
                Example(place, graphs[place], replay.first_embedding(_tiles(run, graphs[place])))
                for place in places[index]
            ]
    return found


def _first_holders(
    run: StoredRun, block: LoadedBlock, indexes: list[int], classes: Sequence[str], each: int
) -> dict[int, list[Place]]:
    groups = range(len(classes) or 1)
    numbers = {name: group for group, name in enumerate(classes)}
    first: defaultdict[tuple[int, int], list[Place]] = defaultdict(list)
    mask, lock = np.zeros(len(block.patterns), np.uint8), threading.Lock()
    mask[indexes] = 1

    def keep(shard: ShardRef, parts: Iterator[Hits]) -> None:
        names = shard.load().classes()
        group_of = np.array([numbers.get(name, -1 if classes else 0) for name in names])
        for hits in parts:
            for index, part in hits.runs():
                holders = hits.graphs[part]
                for group in groups:
                    some = holders[group_of[holders] == group][:each].tolist()
                    with lock:
                        places = first[index, group] + [(shard.number, graph) for graph in some]
                        first[index, group] = sorted(places)[:each]

    for among in run.matcher.ranges(block.likely_hits, mask.tobytes()):
        run.matcher.scan(block.patterns, among, mask.tobytes(), keep)
    return {at: [place for group in groups for place in first[at, group]] for at in indexes}


def _load(run: StoredRun, places: set[Place], graphs: dict[Place, Graph]) -> None:
    for number in {number for number, _ in places}:
        shard = run.collection.shards[number].load()
        classes = shard.classes()
        for at in (at for other, at in places if other == number):
            vertices = shard.vertex_ids(at), shard.vertex_labels(at)
            graphs[number, at] = Graph(
                shard.name(at), *vertices, shard.edges(at), classes[at], places_in(shard, at)
            )


def _tiles(run: StoredRun, graph: Graph) -> _kernel.Tiles:
    return run.tiling.tiles(_kernel.Shard(pack([graph])), EVERY, _kernel.Detail.embeddings)
