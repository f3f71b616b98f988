"""--min-degree, --max-degree, --max-diameter and --min-density: their results and their work."""

import itertools
import random
import shlex

import pytest

import brute_force
import oofsg
import random_graphs
from brute_force.bounds import keeps_bounds
from cases import form_of, found, mine, records
from commands import oofsg_command, totals
from mixed.limits import limited
from runs import molecules, watching_subtrees

BOUNDS = [
    {"min_degree": 2},
    {"max_degree": 2},
    {"max_diameter": 2},
    {"min_density": "2/3"},
    {"min_degree": 2, "max_degree": 3, "max_diameter": 2, "max_edges": 6},
]
every_bound = pytest.mark.parametrize("bounds", BOUNDS, ids=" ".join)


def candidates(run):
    return sum(level.candidates for level in run.levels)


@every_bound
@pytest.mark.parametrize("delta", [None, "0", "1"])
@pytest.mark.long
def test_against_brute_force(bounds, delta):
    chance, total = random.Random(f"{bounds} {delta}"), 0
    for family, canonical in (random_graphs.ring_systems, "bfs"), (random_graphs.tangles, "dfs"):
        graphs = family(chance)
        expected = brute_force.mine(graphs, 1, "undirected", delta=delta, **bounds)
        with limited(["early pruning"]):
            run = mine(graphs, 1, tight=False, delta=delta, canonical=canonical, **bounds)
        assert found(run) == expected
        total += len(expected)
    assert total


@every_bound
def test_subtrees_are_searched_and_count_fewer_candidates(bounds):
    graphs = molecules(60)
    with limited(["subtrees"]):
        plain = mine(graphs, 4, tight=False, max_edges=bounds.get("max_edges", 7))
        with watching_subtrees() as subtrees:
            run = mine(graphs, 4, tight=False, **{"max_edges": 7} | bounds)
    tests = {name: value for name, value in bounds.items() if name != "max_edges"}
    kept = [each for each in plain if keeps_bounds((each.vertex_labels, each.edges), **tests)]
    assert found(run) == {form_of(each): each.support for each in kept}
    assert any(each and each.broods for each in subtrees)
    assert candidates(run) < candidates(plain)


def test_a_least_degree_prunes_the_graphs():
    """Without its branches, which have 2**20 connected parts, the graph is a triangle."""
    labels = [*"abc", *map(str, range(20))]
    edges = [(0, 1, "x"), (1, 2, "x"), (2, 0, "x"), *((0, at, "x") for at in range(3, 23))]
    run = mine([(labels, edges)] * 2, 2, tight=False, min_degree=2)
    assert [len(each.edges) for each in run] == [3]
    assert candidates(run) < 30


def test_sparse_graphs_bound_the_size_of_dense_patterns():
    chain = list(map(str, range(40))), [(at, at + 1, "x") for at in range(39)]
    run = mine([chain] * 2, 2, tight=False, min_density=0.5)
    assert len(run) == 39 + 38 + 37
    assert max(level.edges for level in run.levels if level.frequent) == 3


@pytest.mark.parametrize(
    ("bounds", "sizes"),
    [
        ({"min_degree": 3}, [36]),
        ({"max_diameter": 2}, [2, 37]),
        ({"max_diameter": 5, "max_degree": 9}, [38]),
    ],
    ids=str,
)
def test_closed_patterns_are_still_pruned_for(bounds, sizes):
    """The clique has far too many parts to visit. A tail of two edges hangs from it."""
    edges = [(a, b, "x") for a, b in itertools.combinations(range(9), 2)]
    graph = list("abcdefghijk"), [*edges, (8, 9, "x"), (9, 10, "x")]
    run = mine([graph] * 2, 2, tight=False, closed=True, **bounds)
    assert [len(each.edges) for each in run] == sizes
    assert candidates(run) < 100_000


def test_random_networks_are_drawn_from_the_whole_graph():
    def triangle(**bounds):
        run = mine([graph], 1, measure="occurrences", max_edges=3, shuffles=20, **bounds)
        (own,) = (each for each in run if len(each.vertex_labels) == len(each.edges))
        return own.support, own.random_mean

    ring = [(0, 1, "x"), (1, 2, "x"), (2, 0, "x")]
    graph = ["a"] * 9, [*ring, *((at - 3, at, "x") for at in range(3, 9))]
    assert triangle(min_degree=2) == triangle() != (1, 1)


def test_loops_and_parallel_edges_are_no_neighbours():
    graph = ["a", "b"], [(0, 0, "x"), (0, 1, "x"), (1, 0, "y")]
    assert len(mine([graph], 1, min_degree=2)) == 0
    assert len(mine([graph], 1, min_degree=1, min_edges=0)) == 6
    assert len(mine([graph], 1, max_degree=1, max_diameter=1, min_density=1, min_edges=0)) == 9


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"linear": True, "max_degree": 2}, "linear search, which takes no --max-degree"),
        ({"shape": "tree", "min_degree": 2}, "only one neighbour"),
        ({"trees": "ordered", "min_degree": 2}, "only one neighbour"),
        ({"min_degree": 3, "max_degree": 2}, "is above --max-degree"),
        ({"min_density": 1.5}, "--min-density must be a number from 0 to 1"),
        ({"max_diameter": 0}, "--max-diameter takes a whole number from 1"),
    ],
)
def test_refusals(options, why):
    with pytest.raises(oofsg.UsageError, match=why):
        oofsg.mine(records(molecules(2)), 1, **options)


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [  # by NetworkX, on the result without the bounds
        ("gspan/ENZYMES_small", "-s 15 --max-edges 5 --min-degree 2", (26, 844)),
        (
            "gspan/ENZYMES_small",
            "-s 15 --max-edges 5 --max-diameter 2 --min-density 0.6",
            (40, 1599),
        ),
        ("relational/aarhus.txt", "-s 4 --max-edges 4 --max-degree 2 --max-diameter 2", (31, 127)),
    ],
)
@pytest.mark.long
def test_known_result(data, name, flags, expected):
    assert totals(oofsg_command("mine", data / name, *shlex.split(flags)).stdout) == expected
