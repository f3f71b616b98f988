"""All four kinds of rooted tree against brute force, with the other options."""

import contextlib
import itertools
import os
import pickle
import random
from unittest import mock

import pytest

import oofsg
from brute_force.trees import (
    Forest,
    graph_of,
    holders,
    pattern_of,
)
from cases import TREE_KINDS, cramped, kind_id, records
from random_graphs import random_forest
from runs import stopping_at, text

SEEDS = range(max(1, round(3 * float(os.environ.get("OOFSG_EXAMPLES", "1")))))

pytestmark = pytest.mark.parametrize("kind", TREE_KINDS, ids=kind_id)


def forests(seed, count=7, largest=9):
    chance = random.Random(seed)
    labels = [("a", "x"), ("aab", "x"), ("aaabbcdefg", "xxy")][seed % 3]
    return [random_forest(chance, chance.randint(1, largest), *labels) for _ in range(count)]


def size(pattern):
    return len(graph_of(pattern)[1])


def supports(run):
    found = {pattern_of(pattern): pattern.support for pattern in run}
    assert len(found) == len(run)
    return found


def frequent(graphs, kind, least, min_edges=1):
    found = holders(graphs, kind).items()
    return {p: len(where) for p, where in found if len(where) >= least and size(p) >= min_edges}


@pytest.mark.parametrize("seed", SEEDS)
def test_where_patterns_occur(kind, seed):
    graphs, unseen = forests(seed, count=6), forests(seed + 300, count=4)
    known, elsewhere = holders(graphs, kind), holders(unseen, kind)
    with cramped() if seed % 2 else contextlib.nullcontext():
        run = oofsg.mine(records(graphs, "pqpqpq"), 2, min_edges=0, max_edges=5, **kind)
    counts = run.features(records(unseen), counts=True).toarray()
    assert len(run) > 1
    for mined in run:
        where = known[pattern_of(mined)]
        assert list(mined.graph_ids()) == [f"g{at}" for at in where]
        assert mined.class_supports["q"] == sum(at % 2 for at in where)
        assert list(mined.occurrences()) == [(f"g{at}", len(sets)) for at, sets in where.items()]
        there = elsewhere.get(pattern_of(mined), {})
        assert list(counts[:, mined.id]) == [len(there.get(at, ())) for at in range(4)]
        if len(mined.edges) < 5:
            assert sorted(mined.embeddings()) == sorted(
                (f"g{at}", tuple(f"v{vertex}" for vertex in images))
                for at, sets in where.items()
                for one in sets
                for images in Forest(graphs[at], **kind).embeddings(*graph_of_mined(mined), one)
            )


def graph_of_mined(mined):
    return mined.vertex_labels, mined.edges


@pytest.mark.parametrize("seed", SEEDS)
def test_runs_of_equal_leaves(kind, seed):
    chance = random.Random(seed)
    graphs = [
        (
            chance.choices("aaaaaab", k=11),
            [(chance.randrange(min(v, 3)), v, "x") for v in range(1, 11)],
        )
        for _ in range(3)
    ]
    assert supports(oofsg.mine(records(graphs), 1, **kind)) == frequent(graphs, kind, 1)


def test_many_labels_below_one_vertex(kind):
    """There are too many to list, so a wildcard finds them."""
    chance = random.Random(5)
    graphs = [
        (["a", "a", "a", *chance.choices("bcdefghijklmnopqrstuvwxyzABCDEF", k=3)], edges)
        for edges in [[(0, 1, "x"), (1, 2, "x"), (2, 3, "x"), (2, 4, "x"), (1, 5, "x")]] * 90
    ]
    assert supports(oofsg.mine(records(graphs), 2, **kind)) == frequent(graphs, kind, 2)


def test_a_forecast_changes_nothing(kind):
    graphs = forests(1, count=40) * 100
    expected = {p: 100 * n for p, n in frequent(graphs[:40], kind, 9).items()}
    answer = oofsg.mining.forecast.Forecast.answer
    with mock.patch("oofsg.mining.forecast.Forecast.answer", autospec=True) as answered:
        answered.side_effect = answer
        assert supports(oofsg.mine(records(graphs), 900, **kind)) == expected
    assert answered.called


def test_a_run_that_is_stopped_again_and_again(kind, tmp_path):
    graphs = records(forests(2, count=9))
    little_room = mock.patch("oofsg.mining.census.MOST_BYTES", 500)
    with cramped(), little_room, oofsg.Store(tmp_path / "store") as store:
        store.add(graphs)
        for stops in itertools.count():
            with contextlib.suppress(oofsg.Stopped), stopping_at(3 + stops):
                run = store.mine(2, closed=True, **kind)
                break
        assert stops > 3
        assert text(run) == text(oofsg.mine(graphs, 2, closed=True, **kind))


def test_keys_name_a_pattern_in_any_run_and_survive_pickling(kind):
    keys = {}
    for seed in 1, 4, 7:
        for mined in oofsg.mine(records(forests(seed)), 2, min_edges=0, max_edges=4, **kind):
            copy = pickle.loads(pickle.dumps(mined))
            assert (copy, copy.brackets) == (mined, mined.brackets)
            assert keys.setdefault(pattern_of(mined), copy.key) == copy.key == mined._view.key
    assert len(set(keys.values())) == len(keys) > 10
    assert list(copy.occurrences()) == list(mined.occurrences())
