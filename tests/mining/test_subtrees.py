"""Subtrees of rare patterns, forced on small inputs, must give the joins' results exactly."""

import math
import os
import random
import warnings
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
import random_graphs
from cases import collections, counting_by, examples, found, mine, records, tangles
from mixed.limits import SUBTREES, limited
from oofsg import _kernel
from oofsg.mining.subtrees import samples
from oofsg.mining.subtrees.flat_shards import FlatShards, Room
from runs import molecules, stopping_at, text, watching_subtrees

multigraphs = st.randoms(use_true_random=True).map(random_graphs.multigraphs)
inputs = collections() | collections(bushy=True) | tangles() | multigraphs
WANTED = [
    {},
    {},
    {"max_edges": 4},
    {"max_vertices": 4},
    {"shape": "tree"},
    {"shape": "path"},
    {"rings": "3-5"},
    {"min_connectivity": 2},
    {"min_edges": 3, "max_support": 2},
]


def everything(run):
    return text(run), [pattern.parent for pattern in run]


def patterns_in(results):
    return sum(brood.size for found in results for brood in found.broods)


@examples(15)
@given(
    inputs,
    st.integers(1, 2),
    st.sampled_from(["undirected", "directed"]),
    st.sampled_from(WANTED),
    st.sampled_from(["portable", "avx2", "avx512"]),
)
@pytest.mark.long
def test_every_way_finds_the_same_patterns(graphs, support, mode, wanted, vectors):
    joined = mine(graphs, support, mode, tight=False, **wanted)
    if wanted.keys() <= {"max_edges", "max_vertices", "shape"}:
        assert found(joined) == brute_force.mine(graphs, support, mode, **wanted)
    for way in SUBTREES:
        with limited([way]), mock.patch.dict("os.environ", OOFSG_VECTORS=vectors):
            assert everything(mine(graphs, support, mode, **wanted)) == everything(joined)


@pytest.fixture(scope="module")
def joined():
    return mine(molecules(60), 4, tight=False)


@pytest.mark.parametrize("vectors", ["portable", "avx2", "avx512"])
def test_subtrees_find_all_but_the_single_edges(joined, vectors, monkeypatch):
    monkeypatch.setenv("OOFSG_VECTORS", vectors)
    with limited(["subtrees"]), watching_subtrees() as results:
        run = mine(molecules(60), 4, tight=False)
    assert _kernel.widest_vectors().value <= _kernel.Vectors[vectors].value
    assert everything(run) == everything(joined)
    assert patterns_in(results) == len(run) - run.levels[0].patterns > 300
    assert [level.frequent for level in run.levels] == [level.frequent for level in joined.levels]


def test_an_unknown_width_of_vectors_is_refused(monkeypatch):
    monkeypatch.setenv("OOFSG_VECTORS", "wide")
    with pytest.raises(oofsg.UsageError, match="avx512, avx2 or portable"):
        mine(molecules(2), 2)


@pytest.mark.parametrize("way", SUBTREES[1:])
@pytest.mark.long
def test_subtrees_and_joins_share_a_run(joined, way):
    with limited([way]), watching_subtrees() as results:
        run = mine(molecules(60), 4)
    assert everything(run) == everything(joined)
    assert patterns_in(results) > 0


@pytest.mark.parametrize("vectors", ["portable", "avx512"])
def test_a_guess_finds_most_patterns_and_leaves_the_rest_open(vectors, monkeypatch):
    monkeypatch.setenv("OOFSG_VECTORS", vectors)
    graphs = molecules(600)
    with limited(["guessed subtrees"]), watching_subtrees() as results:
        run = mine(graphs, 12, tight=False)
    assert everything(run) == everything(mine(graphs, 12, tight=False))
    ahead = sum(brood.size for found in results for brood in found.broods if brood.depth > 2)
    assert patterns_in(results) == len(run) - run.levels[0].patterns > ahead > len(run) / 2


def test_a_sample_that_lacks_a_whole_family_loses_none_of_it():
    """The only two graphs with these labels are seldom both in the sample, and often neither."""
    chain = list("PQRSTU"), [(at, at + 1, "x") for at in range(5)]
    for others in range(4, 10):
        graphs = [chain, *molecules(others, size=6), chain]
        with limited(["badly guessed subtrees"]):
            assert found(mine(graphs, 2, tight=False)) == brute_force.mine(graphs, 2, "undirected")


def test_many_graphs_in_little_memory_are_guessed_at_by_themselves():
    """Without a guess, each task would read all graphs for the sake of a few roots."""
    graphs, tasks = molecules(300) * 20, []
    for least_rows in samples.ROWS_PER_SPACE, math.inf:
        with (
            limited(["subtrees"]),
            mock.patch.object(Room, "of", lambda *_: Room(500_000, 300_000)),
            mock.patch.object(samples, "ROWS_PER_SPACE", least_rows),
            watching_subtrees() as results,
        ):
            tasks.append((text(mine(graphs, 400, tight=False)), len(results)))
    assert tasks[0][0] == tasks[1][0]
    assert tasks[0][1] < 0.75 * tasks[1][1]


def test_the_general_canonical_test_can_stand_in(joined):
    with limited(["subtrees"]), counting_by("solver"):
        assert everything(mine(molecules(60), 4, tight=False)) == everything(joined)


@pytest.mark.parametrize("size", [33, 70, 300, 1100])
def test_graphs_of_any_size_and_degree(size):
    """Above 256 vertices the loops are portable, and above 1,024 the joins take over."""
    graphs = molecules(3, size, seed=size)
    for _, edges in graphs:
        edges += [(size - 1, at, "z") for at in random.Random(size).sample(range(size - 1), 19)]
    joined = mine(graphs, 3, tight=False, max_edges=4)
    with limited(["subtrees"]), watching_subtrees() as results:
        assert everything(mine(graphs, 3, tight=False, max_edges=4)) == everything(joined)
    assert set(results) == {None} if size > 1024 else patterns_in(results) > 100


def test_crowded_instances_go_back_to_the_search():
    """A hub with 30 like branches has 30! embeddings."""
    edges = [(0, at, "x") for at in range(1, 31)] + [(at, at + 30, "x") for at in range(1, 31)]
    graphs = [(["H"] + ["A"] * 30 + ["B"] * 30, edges)] * 2
    with limited(["subtrees"]), watching_subtrees() as results:
        run = mine(graphs, 2, tight=False, max_edges=12)
    assert everything(run) == everything(mine(graphs, 2, tight=False, max_edges=12))
    assert 0 < patterns_in(results) < len(run) / 2


@pytest.mark.parametrize(
    "wanted",
    [{"closed": True}, {"top": 9}, {"canonical": "dfs"}, {"induced": True}, {"shape": "clique"}],
)
def test_other_searches_stay_with_the_joins(wanted):
    with limited(["subtrees"]), watching_subtrees() as results:
        assert len(mine(molecules(20), 4, tight=False, **wanted))
    assert results == []


def test_a_stopped_run_has_whole_levels_and_goes_on(joined, tmp_path):
    whole, stops = [level.frequent for level in joined.levels], 0
    with oofsg.Store(tmp_path) as store:
        store.add(records(molecules(60)))
    for _ in range(200):
        with limited(["tiny subtrees"]), oofsg.Store(tmp_path, threads=1) as store:
            try:
                with stopping_at(8):
                    assert everything(store.mine(4)) == everything(joined)
                break
            except oofsg.Stopped:
                stops += 1
                levels = [level.frequent for level in store.run().levels]
                assert levels == whole[: len(levels)]
    assert 2 < stops < 200


def test_max_patterns_stops_where_the_joins_would(tmp_path):
    stopped_with = []
    for way in [], ["subtrees"]:
        with limited(way), oofsg.Store(tmp_path / str(len(way))) as store:
            store.add(records(molecules(60)))
            with pytest.raises(oofsg.Stopped, match="--max-patterns 200"):
                store.mine(2, max_patterns=200)
            stopped_with.append(text(store.run()))
    assert stopped_with[0] == stopped_with[1]


@pytest.mark.parametrize(("disk", "from_file"), [("1GB", True), (0, False)])
def test_graphs_that_do_not_stay_in_memory_are_copied(joined, disk, from_file):
    """They wait in a file, or with no disk to spare are laid out again."""
    read, from_disk = FlatShards._read, []

    def noted(*arguments):
        from_disk.append(graphs := read(*arguments))
        return graphs

    with (
        limited(["subtrees"]),
        mock.patch.object(Room, "of", lambda *_: Room(10**6, 0)),
        mock.patch.object(FlatShards, "_read", noted),
    ):
        assert everything(mine(molecules(60), 4, disk=disk)) == everything(joined)
    assert {graphs is not None for graphs in from_disk} == {from_file}


def test_a_damaged_file_of_graphs_costs_only_time(joined):
    with (
        limited(["subtrees"]),
        mock.patch.object(Room, "of", lambda *_: Room(10**6, 0)),
        mock.patch("oofsg.mining.subtrees.flat_shards.os", pwrite=os.pwrite) as system,
    ):
        system.pread.side_effect = lambda _, size, __: bytes(size)
        assert everything(mine(molecules(60), 4)) == everything(joined)
    assert system.pread.called


def test_damaged_flat_graphs_are_refused(joined):
    stored = joined._stored
    alphabet, chance = stored.tiling.alphabet, random.Random(1)
    tiles = stored.tiling.tiles(stored.collection.shards[0].load(), b"")
    sound = _kernel.FlatGraphs.of_tiles(alphabet, tiles).save()
    roots = next(stored.blocks()).patterns
    rules = _kernel.Rules(_kernel.Form.bfs, _kernel.Shape.any, 99, False, True, True)
    limits, refused = _kernel.SubtreeLimits(4, 3, 10**4, 9, 10**4, 10**4, 99), 0
    for trial in range(300):
        data = bytearray(sound)
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        try:
            graphs = _kernel.FlatGraphs(alphabet, bytes(data))
        except _kernel.BadData:
            refused += 1
            continue
        space, stop = _kernel.SubtreeSpace(10**6), _kernel.StopFlag()
        explorer = _kernel.Explorer(alphabet, rules, limits, space, graphs.most_vertices, stop)
        explorer.add_roots(roots, 0, len(roots))
        if trial % 2:
            explorer.add_graphs(graphs.sample(alphabet, 0.5))
            explorer.guess(2, 1, 10**6)
        explorer.copy_graphs(graphs)
        assert explorer.finish()
    assert 150 < refused < 300


def test_a_large_run_takes_subtrees_by_itself_and_leaves_its_first_counts(tmp_path):
    graphs = molecules(200, size=28)
    with oofsg.Store(tmp_path) as store, watching_subtrees() as results:
        store.add(records(graphs[:-2]))
        assert len(store.mine(3)) > patterns_in(results) > 5000
        store.add(records(graphs)[-2:])
        with mock.patch("oofsg.progress.events.Progress.say") as say:
            grown = text(store.mine(3))
    assert "reusing run 1" in say.call_args_list[0].args[0]
    with mock.patch("oofsg.mining.subtrees.choosing.Subtrees.grow"):
        assert grown == text(mine(graphs, 3, tight=False))


def test_many_types_go_to_subtrees_sooner_if_no_later_run_could_use_the_counts(tmp_path):
    oofsg.generate(tmp_path / "graphs.txt", 2000, seed=6)
    wanted, outcomes = {"min_support": "4%", "directed": True, "max_edges": 2}, []
    for store in tmp_path / "store", None:
        with watching_subtrees() as results:
            run = oofsg.mine(tmp_path / "graphs.txt", store=store, **wanted)
        outcomes.append((text(run), bool(results)))
    assert outcomes == [(outcomes[0][0], False), (outcomes[0][0], True)]


@pytest.mark.long
def test_a_run_that_explodes_still_warns_and_finishes_levels(tmp_path):
    star = ["hub", *map(str, range(40))], [(0, at, "x") for at in range(1, 41)]
    with (
        oofsg.Store(tmp_path) as store,
        mock.patch("oofsg.mining.subtrees.pacing.UNBANDED_PATTERNS", 20_000),
        mock.patch("oofsg.mining.growth._MANY_PATTERNS", 50_000),
        warnings.catch_warnings(action="error"),
        watching_subtrees() as results,
    ):
        store.add(records([star] * 2))
        with pytest.raises(oofsg.InputWarning, match="levels keep multiplying"):
            store.mine(2)
    assert 90_000 < patterns_in(results) < 3_000_000
