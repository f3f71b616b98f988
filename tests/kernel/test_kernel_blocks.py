"""Blocks that pass their checksum but are wrong inside must not crash the kernel.

CI runs this under AddressSanitizer, which is what gives it teeth.
"""

import contextlib
import random

import pytest

from cases import METHODS, MODES, counting_by, records
from oofsg import _kernel
from oofsg.base.graph import pack
from oofsg.engine.tiling import Tiling
from oofsg.spec.settings import Settings
from random_graphs import named
from runs import molecules


def garbled(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randrange(len(data))
        data[at] = chance.choice([0, 1, 2, 255, data[at] ^ 1, chance.randrange(256)])
    return bytes(data[: chance.choice([None] * 9 + [chance.randrange(len(data))])])


def search(mode, form, blanket, harm):
    """Three levels, with every block passed through `harm` on its way."""
    graphs = molecules(4, size=7) + molecules(1, size=140)
    rules = _kernel.Rules(form, _kernel.Shape.any, 99, blanket, True, True)
    shard = _kernel.Shard(harm("shard", pack(records(graphs))))
    settings = Settings(1, **MODES[mode])
    census = harm("census", _kernel.census(shard, b"", settings.direction, 0, 1))
    tiling = Tiling(settings, census, blanket)
    alphabet, tiles = tiling.alphabet, tiling.tiles(shard, b"")
    limits = tiling.limits(_kernel.StopFlag(), 10_000)
    patterns, stored = (
        _kernel.Patterns.of_types(alphabet, 0, min(6, alphabet.edge_types), rules),
        None,
    )
    for _ in range(3):
        patterns = _kernel.Patterns(alphabet, harm("patterns", patterns.save()))
        size = min(8, len(patterns))
        patterns.text(0, size, b"", 0, b"")
        supergraphs = _kernel.Supergraphs(alphabet, form, False, 1.0, True)
        supergraphs.wait_for(patterns, b"")
        supergraphs.take_apart(patterns, 0, size, b"", _kernel.StopFlag())
        to_match = _kernel.Plan.to_match(patterns, 0, min(1, size), b"")
        _kernel.match(tiles, to_match, _kernel.Detail.occurrences, limits, len)
        known = _kernel.SubpatternFilter(size)
        if mode != "linear":
            known.add(patterns)
        plan = _kernel.Plan.generate(alphabet, patterns, 0, size, rules, known, 999, 8)
        plan, frames = _kernel.Plan(alphabet, harm("plan", plan.save())), []
        done = _kernel.count(tiles, plan, limits, None, None, stored, frames.append, 2**30)
        tally, paused = done.tally, _kernel.count(tiles, plan, limits, 0)
        if paused.searches_left:
            _kernel.count(tiles, plan, limits, 1, harm("remainder", paused.remainder))
        stored = [harm("instances", frame) for frame in frames]
        tally = _kernel.Tally(harm("tally", tally.save()))
        patterns = _kernel.prune(alphabet, plan, tally, rules, 2).children


@pytest.mark.parametrize(
    "block", ["shard", "census", "patterns", "plan", "instances", "tally", "remainder"]
)
@pytest.mark.long
def test_a_garbled_block_is_refused_or_harmless(block):
    chance, refused, trials = random.Random(block), 0, 400

    def harm(name, data):
        return garbled(data, chance) if name == block and chance.random() < 0.6 else data

    for _ in range(trials):
        mode, form = chance.choice(list(MODES)), chance.choice(list(_kernel.Form))
        refused += 1
        method = chance.choice(list(METHODS))
        with contextlib.suppress(_kernel.BadData, _kernel.Overflow), counting_by(method):
            search(mode, form, mode != "linear" and chance.random() < 0.3, harm)
            refused -= 1
    assert 0 < refused < trials


def test_garbled_edge_sets_and_places_are_refused_or_harmless():
    chance, refused, trials = random.Random(1), 0, 300
    shard, settings = _kernel.Shard(pack(records(named(chance)))), Settings(1)
    tiling = Tiling(settings, _kernel.census(shard, b"", settings.direction, 0, 1))
    listed = _kernel.list_edge_sets(tiling.tiles(shard, b""))
    for trial in range(trials):
        edges, place = _kernel.EdgeSets(tiling.alphabet), chance.choices(range(4), k=trial % 4)
        try:
            edges.add(garbled(listed, chance) if trial % 3 else listed)
            edges.finish()
            search = _kernel.ClosureSearch(edges, settings.form, 1, (9, 9), 10**6, place)
            search.more(10**6, _kernel.StopFlag())
        except _kernel.BadData:
            refused += 1
    assert 0 < refused < trials
