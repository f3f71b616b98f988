"""The shortcuts for large inputs, forced on small ones. None may change a result."""

import contextlib
import random
from collections import Counter
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
from cases import collections, examples, found, mine
from mixed.limits import limited
from oofsg import _kernel
from oofsg.mining import attempt, forecast, race, sampling


@contextlib.contextmanager
def eager_forecasts():
    """With a sample this small, many guesses are wrong."""
    with mock.patch.multiple(forecast, LEAST_IN_SAMPLE=2, LARGEST_SHARE=1, DEVIATIONS=[0, 0]):
        yield


@pytest.mark.long
@examples(15)
@given(
    st.lists(collections(), min_size=3, max_size=5),
    st.integers(3, 6),
    st.sampled_from(["undirected", "directed"]),
    st.sampled_from([{}, {}, {"max_edges": 4}, {"shape": "tree"}, {"delta": 0, "max_edges": 5}]),
    st.booleans(),
)
def test_a_forecast_changes_no_result(parts, support, mode, wanted, tight):
    graphs = [graph for part in parts for graph in part]
    with eager_forecasts():
        run = mine(graphs, support, mode, tight=tight, **wanted)
    assert found(run) == brute_force.mine(graphs, support, mode, **wanted)


@pytest.mark.parametrize("labels", [3, 14])  # the second makes candidates wildcards
def test_a_good_forecast_spares_the_later_passes(labels):
    choice = random.Random(labels).choice
    kinds = [
        (
            [str(choice(range(labels))) for _ in range(60)],
            [(choice(range(at)), at, "x") for at in range(1, 60)],
        )
        for _ in range(3)
    ]
    graphs = [kind for kind in kinds for _ in range(20)]
    plain = mine(graphs, 10, max_edges=4, tight=False)
    with (
        mock.patch.multiple(forecast, LEAST_IN_SAMPLE=5, LARGEST_SHARE=1),
        mock.patch("oofsg.execution.budget.HEAVY", 1),
    ):
        quick = mine(graphs, 10, max_edges=4, tight=False)
    assert b"".join(quick._view.text()) == b"".join(plain._view.text())
    assert all(level.instances for level in plain.levels)
    assert [level.instances for level in quick.levels[2:]] == [0, 0]


def test_a_sample_is_drawn_from_every_shard():
    """Inputs are often sorted. Here each shard is small, and has a label of its own."""
    graphs = [([f"L{at // 20}"] * 2, [(0, 1, "x")]) for at in range(400)]
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 80):
        stored = mine(graphs, 1, tight=False)._stored
    shards, threads = stored.collection.shards, stored.matcher.threads
    sample, drawn = sampling.draw(shards, 0.1, stored.tiling, threads, threads)
    (block,) = stored.blocks()
    plan = _kernel.Plan.to_match(block.patterns, 0, len(block.patterns), b"")
    limits = stored.tiling.limits(_kernel.StopFlag())
    holders = Counter()
    for tiles in sample:
        table = _kernel.HitTable(0, 20, drawn)
        table.mark(tiles, plan, limits)
        starts = memoryview(table.part(0, 400)[0]).cast("I")
        holders.update({at: starts[at + 1] - starts[at] for at in range(20)})
    assert (len(shards), drawn) == (20, 40)
    assert holders == dict.fromkeys(range(20), 2)


@pytest.mark.long
def test_starting_again_with_pruning_changes_no_result():
    restarts = []

    @examples(15)
    @given(collections(), st.integers(1, 2), st.sampled_from(["0", "1/3", "1"]))
    def check(graphs, support, delta):
        with (
            limited(["late pruning"]),
            mock.patch.object(attempt, "change_turns", wraps=race.change_turns) as changes,
        ):
            run = mine(graphs, support, delta=delta)
        assert found(run) == brute_force.mine(graphs, support, "undirected", delta=delta)
        restarts.append(changes.called)

    check()
    assert any(restarts)


@pytest.mark.parametrize("many_graphs", [0, 500])
def test_pruning_visits_few_of_the_parts_of_a_shared_tree(many_graphs):
    tree = [str(at) for at in range(16)], [(at // 3, at + 1, "x") for at in range(15)]
    with mock.patch("oofsg.mining.blankets.MANY_GRAPHS", many_graphs):
        closed = mine([tree] * 2, 2, closed=True, tight=False)
    assert [len(pattern.edges) for pattern in closed] == [15]
    assert (
        sum(level.frequent for level in closed.levels)
        < 40
        < 2000
        < len(mine([tree] * 2, 2, tight=False))
    )
