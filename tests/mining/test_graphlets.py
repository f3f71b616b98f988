"""The formulas for small patterns in unlabelled networks."""

import itertools
import math
from collections import Counter
from random import Random
from unittest import mock

import numpy as np
import pytest

import oofsg
from brute_force import distinct_edges
from brute_force.motifs import census
from cases import found, mine, records
from oofsg import _kernel
from oofsg.measures.occurrences import formulas
from runs import stopping_at, text

SIZES = {"undirected": 5, "directed": 4}


def unlabelled(vertices, pairs):
    return ["0"] * vertices, [(a, b, "0") for a, b in pairs]


def drawn(seed, vertices, density, hubs=0):
    """Edges may repeat in the other direction. The hubs have an edge to most vertices."""
    random, pairs = Random(seed), itertools.permutations(range(vertices), 2)
    return unlabelled(
        vertices, [(a, b) for a, b in pairs if random.random() < (0.9 if a < hubs else density)]
    )


def counted(graphs, mode, **options):
    options = {"max_vertices": SIZES[mode], "tight": False} | options
    return mine(graphs, 1, mode, measure="occurrences", **options)


def with_formulas(*turns):
    """The tasks have them, or lack the memory for them, in turn."""
    turn, count = itertools.cycle(turns), formulas.count_with_formulas

    def perhaps(workplace, *arguments):
        without = mock.Mock(wraps=workplace, stop=workplace.stop, beside_network=lambda *_: [])
        return count(workplace if next(turn) else without, *arguments)

    return mock.patch("oofsg.measures.occurrences.members.count_with_formulas", perhaps)


def without_a_search():
    return mock.patch.object(_kernel, "occurrences_in_network", side_effect=AssertionError)


@pytest.mark.parametrize("mode", SIZES)
@pytest.mark.parametrize("density", [0.15, 0.3, 0.55])
def test_induced_counts_are_those_of_brute_force(mode, density):
    graph = drawn(1, 11, density)
    expected = {}
    for size in range(2, SIZES[mode] + 1):
        expected |= census(graph, mode, size)
    with without_a_search():
        assert found(counted([graph], mode, induced=True)) == expected


@pytest.mark.parametrize("mode", SIZES)
@pytest.mark.parametrize("options", [{}, {"induced": True}, {"shape": "clique"}])
def test_they_agree_with_the_general_count(mode, options):
    graphs = [drawn(2, 14, 0.35), drawn(3, 45, 0.01, hubs=2), drawn(4, 20, 0.1, hubs=3)]
    with without_a_search():
        by_formulas = counted(graphs, mode, **options)
    with with_formulas(False):
        assert text(by_formulas) == text(counted(graphs, mode, **options))
    if mode == "undirected" and "shape" not in options:
        assert len(by_formulas) == 1 + 2 + 6 + 21


@pytest.mark.long
@pytest.mark.parametrize("mode", SIZES)
def test_a_vertex_may_have_more_higher_neighbours_than_a_word_has_bits(mode):
    graph = drawn(5, 70, 0.85)
    matrix, pairs = np.zeros((70, 70), np.int64), list(itertools.permutations(range(4), 2))
    matrix[tuple(zip(*(edge[:2] for edge in graph[1]), strict=True))] = 1
    sets = np.array(list(itertools.combinations(range(70), 4))).T
    bits = sum(matrix[sets[a], sets[b]] << at for at, (a, b) in enumerate(pairs))
    expected = Counter()
    for edges, count in zip(*np.unique(bits, return_counts=True), strict=True):
        shape = unlabelled(4, [pair for at, pair in enumerate(pairs) if edges >> at & 1])
        expected.update(dict.fromkeys(census(shape, mode, 4), int(count)))
    assert found(counted([graph], mode, induced=True, min_vertices=4, max_vertices=4)) == expected


def test_a_complete_graph_has_every_pattern_in_every_place():
    run = counted([unlabelled(70, itertools.combinations(range(70), 2))], "undirected")
    for pattern in run:
        size, edges = len(pattern.vertex_labels), {frozenset(edge[:2]) for edge in pattern.edges}
        copies = {
            frozenset(frozenset(order[end] for end in edge) for edge in edges)
            for order in itertools.permutations(range(size))
        }
        assert pattern.support == math.comb(70, size) * len(copies)
    assert len(run) == 30


@pytest.mark.long
def test_counts_pass_64_bits_and_hubs_cost_no_pairs_of_neighbours():
    leaves = 125_000
    graph = unlabelled(leaves + 2, [(hub, 2 + at) for hub in (0, 1) for at in range(leaves)])
    with without_a_search():
        run = counted([graph], "undirected", induced=True, min_vertices=5)
    expected = [2 * math.comb(leaves, 4), math.comb(leaves, 3)]
    assert [pattern.support for pattern in run] == expected
    assert expected[0] > 2**64


@pytest.mark.parametrize("turns", [(True,), (True, False), (False, True, True)])
def test_tasks_may_pause_and_may_differ_in_having_the_formulas(turns):
    """Trees of five edges have six vertices, so the search counts some candidates of a plan."""
    graph, options = drawn(6, 9, 0.25), {"max_vertices": None, "max_edges": 5, "threads": 1}
    with with_formulas(False):
        expected = text(counted([graph], "undirected", **options))
    with (
        with_formulas(*turns),
        mock.patch("oofsg.engine.tuning.SLICE_SECONDS", 0),
        mock.patch("oofsg.measures.occurrences.members._ROWS_IN_A_SMALL_RANGE", 8),
    ):
        assert text(counted([graph], "undirected", **options)) == expected


def test_a_count_that_paused_goes_on_in_another_process(tmp_path):
    graph, stops = drawn(7, 30, 0.15), 0
    options = {"measure": "occurrences", "induced": True, "max_vertices": 5}
    with (
        mock.patch("oofsg.engine.tuning.SLICE_SECONDS", 0),
        oofsg.Store(tmp_path / "s", threads=1) as store,
    ):
        store.add(records([(graph[0], distinct_edges(graph, "undirected"))]))
        while stops < 50:
            try:
                with stopping_at(8):
                    run = store.mine(1, directed=False, **options)
                break
            except oofsg.Stopped:
                stops += 1
        assert 4 < stops < 50
        assert text(run) == text(counted([graph], "undirected", induced=True))


@pytest.mark.parametrize("edge", [(0, 0, "0"), (0, 1, "other")])
def test_a_loop_or_a_second_label_leaves_it_to_the_search(edge):
    labels, edges = drawn(8, 8, 0.3)
    graph = labels, [*edges, edge]
    run = counted([graph], "undirected", induced=True, min_vertices=4, max_vertices=4)
    assert found(run) == census(graph, "undirected", 4)
