"""Pruning for --closed, --maximal and --delta changes no result, and leaves little work."""

import contextlib
import os
import warnings
from random import Random
from unittest import mock

import pytest

import brute_force
import oofsg
import random_graphs
from cases import found, mine, records
from mixed.limits import limited
from oofsg.mining.selection.cover import Cover
from runs import stopping_at

SEEDS = range(round(6 * float(os.environ.get("OOFSG_EXAMPLES", "1"))))
AT_ONCE = {"oofsg.mining.race.LEAST_LEVEL": 0, "oofsg.mining.blankets.TO_TRY": 0}


def rows(run):
    return [(each.vertex_labels, each.edges, each.support, each.parent_id) for each in run]


def work(run):
    return sum(level.candidates for level in run.levels)


def unpruned(graphs, support, **options):
    never = {"oofsg.mining.blankets.MANY_GRAPHS": 0, "oofsg.mining.race.LEAST_LEVEL": 10**9}
    with limited([], never):
        return mine(graphs, support, tight=False, **options)


def near_copies(random, size, labels, cycles, count):
    """Each copy of a tree with some more edges has lost a few, or has another label somewhere."""
    own = random.choices(labels, k=size) if labels else [f"L{at}" for at in range(size)]
    reach = random.choice([2, 3, size])
    pairs = [(random.randrange(max(0, at - reach), at), at) for at in range(1, size)]
    pairs += [(random.randrange(size), random.randrange(size)) for _ in range(cycles)]
    edges = [(a, b, random.choice("xxxxy")) for a, b in pairs]
    return [
        (
            [label if random.random() < 0.96 else f"{label}'" for label in own],
            [edge for edge in edges if random.random() < 0.92],
        )
        for _ in range(count)
    ]


def wheel(spokes, labels=None):
    rim = [(at, at % spokes + 1, "x") for at in range(1, spokes + 1)]
    own = labels or [f"L{at}" for at in range(spokes + 1)]
    return own, rim + [(0, at, "x") for at in range(1, spokes + 1)]


def big_tree(size, labels):
    random = Random(size)
    edges = [(random.randrange(max(0, at - 6), at), at, "x") for at in range(1, size)]
    return random.choices(labels, k=size), edges


def draw(random, question):
    """Graphs that are too large for brute force, and a question about them."""
    labels = random.choice(["A", "AB", "AAB", "ABCD", "ABCDEFGHIJ", None, None])
    cycles = 0 if "trees" in question else random.randint(0, 4)
    graphs = near_copies(random, random.randint(6, 13), labels, cycles, random.randint(2, 6))
    options = question | {"delta": random.choice(["0", "0", "0", "1/3", "1"])}
    if "trees" not in question:
        options |= {"directed": random.random() < 0.3, "canonical": random.choice(["bfs", "dfs"])}
    for name, share in {"max_edges": 0.4, "max_vertices": 0.35}.items():
        options |= {name: random.randint(3, 13)} if random.random() < share else {}
    options |= {"min_edges": 0} if random.random() < 0.2 else {}
    if "measure" in question and random.random() < 0.3:
        graphs[0] = joined(graphs[0], graphs.pop(), random.random() < 0.5)
    return graphs, random.randint(1, max(1, len(graphs) - 1)), options


def joined(first, second, by_an_edge):
    shift = len(first[0])
    edges = first[1] + [(a + shift, b + shift, label) for a, b, label in second[1]]
    return first[0] + second[0], edges + [(0, shift, "x")] * by_an_edge


QUESTIONS = [
    {},
    {"shape": "tree"},
    {"measure": "mni"},
    {"measure": "mni", "shape": "tree"},
    {"trees": "ordered"},
    {"trees": "unordered"},
]


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda each: "-".join(each.values()) or "plain")
@pytest.mark.long
def test_pruning_changes_no_row(question):
    saved = 0
    for seed in SEEDS:
        graphs, support, options = draw(Random(f"{question}{seed}"), question)
        plain = unpruned(graphs, support, **options)
        with limited([], AT_ONCE | {"oofsg.mining.race.FREE_WORK": 10**12}):
            pruned = mine(graphs, support, tight=seed % 4 == 0, **options)
        assert rows(pruned) == rows(plain), (seed, options)
        sizes = [sum(level.frequent for level in run.levels) for run in (pruned, plain)]
        saved += sizes[0] < sizes[1]
    assert saved >= len(SEEDS) // 2


@pytest.mark.parametrize("options", [{}, {"max_edges": 4}, {"max_vertices": 4}])
def test_closures_give_what_the_definition_does(options):
    for seed in SEEDS:
        random = Random(seed)
        graphs, mode = random_graphs.named(random), random.choice(["directed", "undirected"])
        wanted = options | {"delta": random.choice(["0", "0", "1/3", "1"])}
        with limited(["early pruning"]):
            run = mine(graphs, 2, mode, **wanted)
        assert found(run) == brute_force.mine(graphs, 2, mode, **wanted), seed


def test_a_closure_takes_one_step():
    graphs = near_copies(Random(1), 120, None, 80, 6)
    run = mine(graphs, 2, closed=True, tight=False)
    assert max(len(pattern.edges) for pattern in run) > 100
    assert work(run) < 30 * len(run)


@pytest.mark.parametrize(
    ("options", "patterns"),
    [
        ({"max_edges": 40}, 1),
        ({"max_edges": 28}, 1),
        ({"max_edges": 26}, 28 * 27 // 2),
        ({"max_vertices": 14}, 15),
        ({"measure": "mni"}, 1),
    ],
    ids=str,
)
@pytest.mark.parametrize("memory_for_closures", [0, 0.3])
def test_the_parts_of_a_shared_wheel_are_not_visited(options, patterns, memory_for_closures):
    with mock.patch("oofsg.mining.closures.MEMORY_SHARE", memory_for_closures):
        run = mine([wheel(14)] * 2, 2, closed=True, tight=False, **options)
    assert [pattern.support for pattern in run] == [2] * patterns
    assert work(run) < 200_000


@pytest.mark.parametrize(
    "options",
    [{"trees": "ordered"}, {"trees": "unordered"}, {"measure": "mni"}, {"shape": "tree"}],
    ids=str,
)
def test_the_parts_of_a_shared_tree_are_not_visited(options):
    run = mine([big_tree(60, "ABCDEF")] * 2, 2, maximal=True, tight=False, **options)
    assert [len(pattern.edges) for pattern in run] == [59]
    assert work(run) < 300_000


@pytest.mark.parametrize("labels", [None, "ABC" * 5])
@pytest.mark.long
def test_a_low_limit_costs_little_more_than_it_does_alone(labels):
    graphs = near_copies(Random(2), 15, labels, 14, 8)
    with mock.patch("oofsg.mining.race.FREE_WORK", 0):
        closed = mine(graphs, 2, closed=True, max_edges=6, tight=False)
    assert rows(closed) == rows(unpruned(graphs, 2, closed=True, max_edges=6))
    assert work(closed) < 2 * work(mine(graphs, 2, max_edges=6, tight=False))


def test_pruning_stands_aside_where_every_pattern_is_closed():
    random = Random(3)
    graphs = [random_graphs.random_forest(random, 30, "ab") for _ in range(200)]
    with mock.patch("oofsg.mining.race.FREE_WORK", 5000):
        closed = mine(graphs, 12, closed=True, tight=False)
    assert rows(closed) == rows(unpruned(graphs, 12, closed=True))
    assert work(closed) < 1.3 * work(mine(graphs, 12, tight=False))


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        (None, {}),
        (None, {"max_vertices": 8}),
        ("ABCD", {"max_edges": 9}),
        ("ABCD", {"measure": "mni", "max_vertices": 8}),
    ],
    ids=str,
)
@pytest.mark.long
def test_a_run_that_stops_anywhere_gives_the_same_rows(labels, options, tmp_path):
    graphs = near_copies(Random(4), 10, labels, 3, 4)
    options = options | {"delta": "1/4", "min_edges": 0}
    with oofsg.Store(tmp_path) as store:
        store.add(records(graphs))
    run, stops = None, 0
    with limited(["early pruning", "tiny selection"]), warnings.catch_warnings(action="ignore"):
        while run is None:
            with oofsg.Store(tmp_path) as store, contextlib.suppress(oofsg.Stopped), stopping_at(3):
                run = rows(store.mine(2, **options))
            stops += 1
            assert stops < 200, "it gains no ground"
    assert stops > 5
    assert run == rows(unpruned(graphs, 2, **options))


def test_levels_that_were_cut_down_to_the_limits_do_not_grow_again(tmp_path):
    graphs = near_copies(Random(4), 10, "ABCD", 3, 4)
    options = {"closed": True, "max_edges": 6, "cover": 3}
    stopped = mock.patch.object(Cover, "finish", side_effect=oofsg.Stopped("Stopped."))
    with limited(["early pruning"]):
        with oofsg.Store(tmp_path) as store, stopped, pytest.raises(oofsg.Stopped):
            store.add(records(graphs))
            store.mine(2, **options)
        with oofsg.Store(tmp_path) as store:
            with mock.patch("oofsg.mining.generating.CandidateGenerator.generate") as generate:
                generate.side_effect = AssertionError("a level is grown")
                run = store.resume()
            assert run.levels[-1].edges == 6
            assert rows(run) == rows(unpruned(graphs, 2, **options))
