"""--containing grows from its query, and gives just what filtering all patterns gives."""

import itertools
import random
from unittest import mock

import pytest

import oofsg
import random_graphs
from cases import mine, records
from oofsg.kinds.kind import Kind
from runs import molecules, stopping_at, text

OPTIONS = [
    {},
    {"canonical": "dfs", "min_edges": 0},
    {"shape": "path"},
    {"shape": "tree", "max_vertices": 5},
    {"closed": True},
    {"top": 7},
    {"measure": "mni"},
    {"measure": "edge-disjoint", "max_edges": 4},
]


def filtering():
    return mock.patch.object(Kind, "grows_anywhere", False)


def seen(run):
    return text(run), [pattern.parent_id for pattern in run]


def candidates(run):
    return sum(level.candidates for level in run.levels)


@pytest.mark.parametrize("seed", range(32))
@pytest.mark.long
def test_growing_from_the_query_equals_filtering(seed):
    chance, mode = random.Random(seed), ["undirected", "directed"][seed // 8 % 2]
    graphs = random_graphs.variants(chance, seed >= 16)
    options = {"max_edges": 6, "tight": seed % 3 == 0} | OPTIONS[seed % 8]
    parts = mine(graphs, 1, mode, tight=False, max_edges=3)
    for query in chance.choices(parts, k=2):
        with filtering():
            expected = seen(mine(graphs, 2, mode, containing=query, **options))
        assert seen(mine(graphs, 2, mode, containing=query, **options)) == expected


def test_symmetries_that_the_test_of_codes_cannot_settle():
    """Each of 7! orders of the legs spells the query, so repeats are found by their keys."""

    def spider(legs, length):
        firsts = [(0, 1 + leg * length, "x") for leg in range(legs)]
        rest = [(at, at + 1, "x") for at in range(1, legs * length) if at % length]
        return ["hub", *"abc"[:length] * legs], firsts + rest

    graphs, query = [spider(8, 3)] * 2, records([spider(7, 2)])
    with filtering():
        expected = seen(mine(graphs, 2, containing=query, tight=False))
    with mock.patch("oofsg.mining.spans._MOST_PATTERNS", 1):
        run = mine(graphs, 2, containing=query, tight=False)
    assert seen(run) == expected
    assert len(run) == 8 + 8 + 9  # The eighth leg is missing, one edge long, or longer.


def test_the_work_follows_the_answer():
    """The graphs share 2⁴⁰ stars, of which four hold the query."""

    def star(leaves):
        return ["hub", *map(str, range(leaves))], [(0, at + 1, "x") for at in range(leaves)]

    run = mine([star(40)] * 2, 2, containing=records([star(38)]), tight=False)
    assert [len(pattern.edges) for pattern in run] == [38, 39, 39, 40]
    assert candidates(run) < 200


def test_a_query_with_a_rare_edge_ends_at_once():
    rare = records([(["C", "N"], [(0, 1, "unknown")])])
    run = mine(molecules(20), 2, containing=rare, measure="mni", tight=False)
    assert (len(run), candidates(run)) == (0, 0)


@pytest.mark.parametrize(("labels", "returns"), [("CC", False), ("NOC", True)])
def test_a_large_result_gives_the_filter_a_trial(labels, returns, tmp_path):
    edges = [(a, b, "x") for a, b in itertools.pairwise(range(len(labels)))]
    keywords = {"containing": records([(list(labels), edges)]), "max_edges": 6}
    graphs, said = records(molecules(40)), []
    expected = seen(oofsg.mine(graphs, 2, **keywords))
    with (
        mock.patch("oofsg.mining.selection.containing.MANY_PATTERNS", 30),
        mock.patch("oofsg.mining.selection.containing.FILTER_GAIN", 3),
        mock.patch("oofsg.progress.events.Progress.say", said.append),
    ):
        for looks in itertools.count(4):
            try:
                with stopping_at(looks):
                    run = oofsg.mine(graphs, 2, store=tmp_path / "store", **keywords)
                break
            except oofsg.Stopped:
                continue
    assert seen(run) == expected
    assert any("filtering all" in line for line in said)
    assert any("growing from it again" in line for line in said) == returns
