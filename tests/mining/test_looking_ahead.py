"""The look-ahead for --maximal and --by size, against the definition and the level loop."""

import contextlib
import itertools
import os
from random import Random
from unittest import mock

import pytest

import brute_force
import oofsg
import random_graphs
from cases import found, mine, records
from molecule_series import series
from oofsg import _kernel
from oofsg.mining.selection import ahead
from runs import molecules, stopping_at, text

SEEDS = range(round(20 * float(os.environ.get("OOFSG_EXAMPLES", 1))))
FAMILIES = [
    random_graphs.variants,
    lambda random: random_graphs.variants(random, bushy=True),
    random_graphs.tangles,
    random_graphs.ring_systems,
    random_graphs.multigraphs,
]


def always(**others):
    return mock.patch.multiple(ahead, FIRST_STEPS=10**15, **others)


def never():
    return mock.patch.object(ahead.Ahead, "applies", lambda _: False)


@contextlib.contextmanager
def counting_steps():
    """Yields a list, which gets the steps taken in all at the end of each turn."""
    steps, take_turn = [], ahead.Ahead._take_turn

    def counted(stage, search):
        finished = take_turn(stage, search)
        steps.append(search.steps)
        return finished

    with mock.patch.object(ahead.Ahead, "_take_turn", counted):
        yield steps


def rows(patterns):
    return [(pattern.code, pattern.support) for pattern in patterns]


def largest(run, top):
    return sorted(sorted(run, key=lambda each: -len(each.edges))[:top], key=lambda each: each.id)


def written(tmp_path, smiles):
    pytest.importorskip("rdkit")
    (tmp_path / "series.smi").write_text("\n".join(smiles) + "\n")
    return tmp_path / "series.smi"


@pytest.mark.long
def test_maximal_patterns_are_those_of_the_definition():
    for seed in SEEDS:
        random = Random(seed)
        graphs = random.choice(FAMILIES)(random)
        mode, support = random.choice(["undirected", "directed"]), random.randint(1, len(graphs))
        rings = random.choice([None, None, (3, 4), (3, 6)])
        with always():
            run = mine(graphs, support, mode, maximal=True, rings=rings)
        assert found(run) == brute_force.mine(graphs, support, mode, delta="1", rings=rings), seed
        assert run._stored.leapt or not run


@pytest.mark.long
def test_near_copies_give_the_output_of_the_level_loop():
    for seed in SEEDS:
        random = Random(seed)
        graphs = random_graphs.near_copies(random, size=12)
        asked = graphs, random.randint(2, len(graphs)), random.choice(["undirected", "directed"])
        options = {
            "rings": random.choice([None, None, "3-5"]),
            "canonical": random.choice(["bfs", "dfs"]),
            "min_edges": random.choice([1, 1, 1, 6]),
            "tight": False,
        }
        with never():
            every, maximal = mine(*asked, **options), mine(*asked, maximal=True, **options)
        with always():
            assert text(mine(*asked, maximal=True, **options)) == text(maximal), seed
            for top in 1, random.choice([2, 5, 40]):
                run = mine(*asked, top=top, by="size", **options)
                assert rows(run) == rows(largest(every, top)), seed


@pytest.mark.long
def test_bounds_give_the_output_of_the_level_loop():
    leapt = set()
    for seed in SEEDS:
        random = Random(seed)
        graphs = random.choice(FAMILIES)(random)
        asked = graphs, random.randint(2, max(2, len(graphs)))
        options = {random.choice(["max_degree", "max_diameter"]): random.randint(2, 5)}
        for wanted in {"maximal": True}, {"top": 1, "by": "size"}, {"top": 4, "by": "size"}:
            with never():
                every = mine(*asked, maximal="maximal" in wanted, tight=False, **options)
            with mock.patch.multiple(ahead, FIRST_STEPS=random.choice([3000, 10**15])):
                run = mine(*asked, tight=False, **wanted, **options)
            assert rows(run) == rows(largest(every, wanted.get("top"))), seed
            leapt.add(run._stored.leapt)
    assert leapt == {False, True}


@pytest.mark.parametrize(
    ("bound", "edges", "leaps"),
    [({"max_degree": 3}, 3, True), ({"max_degree": 2}, 2, False), ({"max_diameter": 1}, 1, False)],
)
def test_its_result_is_dropped_only_if_it_breaks_a_bound(bound, edges, leaps):
    star = list("HAAA"), [(0, leaf, "x") for leaf in (1, 2, 3)]
    run = oofsg.mine(records([star, star]), 2, maximal=True, **bound)
    assert ([len(each.edges) for each in run], run._stored.leapt) == ([edges], leaps)


@pytest.mark.parametrize(
    "options",
    [
        {"closed": True},
        {"maximal": True},
        {"max_edges": 4},
        {"induced": True},
        {"measure": "mni", "max_edges": 3},
        {"linear": True, "max_edges": 3},
        {"min_vertices": 4, "max_support": 4},
        {"min_edges": 0},
        {"containing": records([(["N", "C"], [(0, 1, "x")])])},
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("top", [1, 6])
def test_the_largest_are_those_of_the_full_result(options, top):
    graphs = records(molecules(12, size=9))
    with never():
        expected = rows(largest(oofsg.mine(graphs, 3, **options), top))
    assert rows(oofsg.mine(graphs, 3, top=top, by="size", **options)) == expected != []


@pytest.mark.parametrize("wanted", [{"maximal": True}, {"top": 3, "by": "size"}], ids=" ".join)
def test_a_run_that_is_stopped_again_and_again_ends_the_same(tmp_path, wanted):
    graphs = records(random_graphs.near_copies(Random(3), size=20))
    expected = text(oofsg.mine(graphs, 2, **wanted))
    with oofsg.Store(tmp_path) as store:
        store.add(graphs)
    for stops in itertools.count():
        stopping = contextlib.suppress(oofsg.Stopped), stopping_at(3), always(SLICE_STEPS=10_000)
        with oofsg.Store(tmp_path) as store, stopping[0], stopping[1], stopping[2]:
            assert text(store.mine(2, **wanted)) == expected
            break
        assert stops < 500
    assert stops > 5


@pytest.mark.parametrize(("pairs", "room"), [(600, 10**8), (1, 1000)])
def test_graphs_that_it_cannot_hold_are_left_to_the_level_loop(pairs, room):
    edges = [(2 * at, 2 * at + 1, "x") for at in range(pairs + 1)] + [(1, 2, "x")]
    with always(_MOST_BYTES=room):
        run = mine([(["a"] * (2 * pairs + 2), edges)] * 2, 2, top=1, by="size", tight=False)
    assert not run._stored.leapt
    assert [len(pattern.edges) for pattern in run] == [3]


@pytest.mark.parametrize(
    ("family", "size", "support", "bonds", "most_steps"),
    [
        ("30-mers", 2, 2, 225, 1e6),
        ("30-mers", 10, 8, 210, 5e6),
        ("20-mers", 100, 100, 95, 15e6),
        ("taxanes", 10, 10, 66, 4e6),
        ("macrolides", 10, 8, 51, 2e6),
        ("steroids", 2, 2, 30, 25e6),
    ],
)
def test_the_core_of_a_series_takes_few_steps(tmp_path, family, size, support, bonds, most_steps):
    with counting_steps() as steps, always():
        run = oofsg.core(written(tmp_path, series(family, size)), support)
    assert [(len(each.edges), each.support >= support) for each in run] == [(bonds, True)]
    assert steps[-1] < most_steps


@pytest.mark.parametrize("wanted", [{"maximal": True}, {"closed": True}], ids=" ".join)
def test_the_parts_of_a_shared_core_are_not_visited(tmp_path, wanted):
    run = oofsg.mine(written(tmp_path, series("30-mers", 2)), "100%", **wanted)
    assert len(run[-1].edges) == 225
    assert sum(level.candidates for level in run.levels[1:]) == 0


@pytest.mark.parametrize(
    ("name", "bonds"),
    [
        ("vancomycin_pair", 109),
        ("glp1_pair", 238),
        ("cyclosporins", 84),
        ("cyclodextrin_pair", 84),
        ("glucan_pair", 72),
        ("substance_p_three", 95),
    ],
)
def test_a_molecule_that_is_part_of_the_others_is_found_at_once(data, name, bonds):
    pytest.importorskip("rdkit")
    with counting_steps() as steps:
        run = oofsg.mine(data.parent / "cases" / "narrow" / f"{name}.smi", "100%", maximal=True)
    assert [(len(each.edges), each.support) for each in run] == [(bonds, run.graph_count)]
    assert run._stored.leapt
    assert steps[-1] < 5e6


def test_it_has_only_its_allowance_where_the_levels_are_easy():
    with counting_steps() as steps, mock.patch.object(ahead, "SHARE", 0):
        run = oofsg.mine(records(molecules(400)), 40, maximal=True)
    assert not run._stored.leapt
    assert ahead.FIRST_STEPS <= steps[-1] < 1.1 * ahead.FIRST_STEPS


def test_a_damaged_state_is_refused():
    graphs = records(random_graphs.near_copies(Random(3), size=20))
    stored = oofsg.mine(graphs, 2, max_edges=1)._stored
    tiling, stop = stored.tiling, _kernel.StopFlag()
    gathered = _kernel.LookAhead.graphs_of(tiling.tiles(stored.collection.shards[0].load(), b""))

    def started(saved):
        limits = {"min_support": 2, "min_edges": 1, "top": 2, "room": 10**7}
        search = _kernel.LookAhead(tiling.alphabet, None, _kernel.Form.bfs, **limits)
        assert search.add(gathered)
        search.start(saved)
        return search

    first = started(b"")
    assert first.advance(10**9, 30_000, stop) == _kernel.Halt.paused
    saved, refused = first.save(), 0
    for at in range(8, len(saved)):
        try:
            search = started(saved[:at] + bytes([saved[at] ^ 0x15]) + saved[at + 1 :])
            search.advance(100_000, 100_000, stop)
        except _kernel.BadData:
            refused += 1
    assert refused > len(saved) / 2
