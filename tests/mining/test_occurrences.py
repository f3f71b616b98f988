"""--measure occurrences, by a census of sets and by levels, against the definition."""

import contextlib
import csv
import itertools
import json
import math
from collections import Counter
from random import Random
from unittest import mock

import pytest

import brute_force
import oofsg
import random_graphs
from cases import form_of, mine, records
from mixed.limits import limited
from runs import molecules, stopping_at, text

WAYS = {
    "census": [],
    "census from disk": ["census on disk", "network on disk", "many ranges", "slices"],
    "levels": ["no whole census"],
    "levels from disk": ["no whole census", "network on disk", "many ranges", "slices"],
}
FAMILIES = random_graphs.tangles, random_graphs.multigraphs, random_graphs.stars


def counted(graphs, mode="undirected", **options):
    return mine(graphs, None, mode, tight=False, measure="occurrences", **options)


def supports(run):
    return {form_of(pattern): pattern.support for pattern in run}


def star(leaves, links=0):
    """The first leaves are joined in so many pairs."""
    edges = [(0, leaf, "x") for leaf in range(1, leaves + 1)]
    return ["a"] * (leaves + 1), edges + [(2 * at + 1, 2 * at + 2, "x") for at in range(links)]


def network(size, edges, labels="a", seed=0):
    random = Random(seed)
    pairs = random.sample(list(itertools.permutations(range(size), 2)), edges)
    return random.choices(labels, k=size), [(*pair, "x") for pair in pairs]


def support_of_star(run, leaves):
    (found,) = (
        pattern.support
        for pattern in run
        if len(pattern.edges) == len(pattern.vertex_labels) - 1 == leaves
        and max(Counter(end for edge in pattern.edges for end in edge[:2]).values()) == leaves
    )
    return found


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("way", WAYS)
def test_supports_are_those_of_the_definition(way, induced):
    for seed, family in enumerate(FAMILIES):
        graphs, mode = family(Random(seed))[:2], ("directed", "undirected")[(seed + induced) % 2]
        options = {"induced": induced, "min_edges": 0, "max_vertices": 5 if induced else 4}
        options |= {"max_edges": 3} if "levels from" in way else {}
        with limited(WAYS[way]):
            found = supports(counted(graphs, mode, **options))
        assert found == brute_force.mine(graphs, 1, mode, measure="occurrences", **options)


@pytest.mark.parametrize(
    "options",
    [
        {"induced": True, "max_vertices": 6},
        {"max_vertices": 5},
        {"mode": "directed", "induced": True, "max_vertices": 4},
        {"mode": "directed", "max_edges": 3, "shape": "tree"},
    ],
    ids=str,
)
def test_the_census_and_the_levels_give_the_same_run(options):
    graphs = [network(14, 40, "a" if options.get("max_vertices") == 6 else "aaaab")]
    by_census = counted(graphs, **options)
    with limited(["no whole census"]):
        by_levels = counted(graphs, **options)
    assert not any(level.candidates for level in by_census.levels[1:])
    assert by_levels.levels[2].candidates
    assert text(by_census) == text(by_levels)
    assert [each.parent_id for each in by_census] == [each.parent_id for each in by_levels]


def test_dense_sets_hand_their_numbers_down():
    graphs, options = [network(6, 24, "aab")], {"max_vertices": 4, "max_edges": 9}
    by_census = counted(graphs, "directed", **options)
    with limited(["no whole census"]):
        assert text(counted(graphs, "directed", **options)) == text(by_census)
    assert len(by_census[-1].edges) == 9


def test_a_rare_pattern_still_grows():
    run = mine([star(6)], 10, measure="occurrences", max_edges=6)
    assert [(len(each.edges), each.support) for each in run] == [(2, 15), (3, 20), (4, 15)]
    assert [len(each.edges) for each in counted([star(6)], max_edges=6, top=2)] == [2, 3]


def test_the_leaves_of_a_hub_are_not_listed():
    """An induced star has at most one leaf of each joined pair."""
    run = counted([star(2000, links=30)], induced=True, shape="tree", max_vertices=9)
    expected = sum(math.comb(30, some) * 2**some * math.comb(1940, 8 - some) for some in range(9))
    assert support_of_star(run, 8) == expected > 2**64
    assert sum(level.instances for level in run.levels) < 10**6


@pytest.mark.parametrize(("mode", "most"), [("undirected", 6), ("directed", 5)])
def test_the_few_spokes_that_others_touch_are_set_apart(mode, most):
    labels, edges = network(30, 22, "aaaaab", seed=most)
    edges += [(hub, at, "x") for hub, step in ((7, 1), (20, 2)) for at in range(1, 26, step)]
    graphs, options = [(labels, edges)], {"induced": True, "max_vertices": most}
    by_census = counted(graphs, mode, **options)
    with limited(["no whole census"]):
        assert text(counted(graphs, mode, **options)) == text(by_census)


def test_a_census_is_declined_at_a_large_hub():
    run = counted([star(5000)], induced=True, max_vertices=5)
    assert support_of_star(run, 4) == math.comb(5000, 4)
    assert sum(level.instances for level in run.levels) < 10**6


@pytest.mark.long
def test_counts_beyond_64_bits_reach_every_output(tmp_path):
    pandas = pytest.importorskip("pandas")
    expected = [2 * math.comb(300, leaves) for leaves in range(1, 17)]
    with oofsg.Store(tmp_path / "store") as store:
        store.add(records([star(300)] * 2))
        with limited(["many ranges", "checkpoints"]):
            store.mine(measure="occurrences", max_edges=16)
    with oofsg.Store(tmp_path / "store") as store:
        run = store.run()
        for extension in "txt", "csv", "jsonl", "parquet", "graphml", "dot", "cypher", "html":
            run.export(tmp_path / f"out.{extension}")
        assert [each.support for each in run] == list(run.to_pandas()["support"]) == expected
        assert list(run[15].occurrences()) == [("g0", expected[15] // 2), ("g1", expected[15] // 2)]
        assert sum(count for *_, count in run.matches(patterns=15)) == expected[15] > 2**80
    with open(tmp_path / "out.csv") as file:
        assert [int(row["support"]) for row in csv.DictReader(file)] == expected
    lines = (tmp_path / "out.jsonl").read_text().splitlines()
    assert [json.loads(line)["support"] for line in lines] == expected
    assert list(map(int, pandas.read_parquet(tmp_path / "out.parquet")["support"])) == expected
    for extension in "txt", "graphml", "dot", "cypher", "html":
        assert str(expected[15]) in (tmp_path / f"out.{extension}").read_text()


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize("way", ["census", pytest.param("levels", marks=pytest.mark.long)])
def test_a_count_resumes_in_its_middle_with_other_memory(way, tmp_path):
    graphs, options = [network(9, 22, "ab")], {"induced": True, "max_vertices": 4}
    expected, run, stops = text(counted(graphs, **options)), None, 0
    with oofsg.Store(tmp_path / "store") as store:
        store.add(records(graphs))
    while run is None:
        stops += 1
        memory = ["census on disk", "network on disk"] * (stops % 2)
        with (
            oofsg.Store(tmp_path / "store") as store,
            limited([*WAYS[way], "slices", *memory]),
            contextlib.suppress(oofsg.Stopped),
            stopping_at(12 if way == "census" else 120),
        ):
            run = text(store.mine(measure="occurrences", **options))
    assert run == expected
    assert stops > 2


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("method", ["search", "solver"])
def test_matches_are_counted_without_a_join(method, induced):
    """The search counts pattern by pattern, and with the solver a census counts the small ones."""
    for seed, family in enumerate(FAMILIES[:2]):
        graphs, mode = family(Random(seed + 5)), ("directed", "undirected")[(seed + induced) % 2]
        run = mine(graphs[:1], 1, mode, tight=False, induced=induced, max_edges=5)
        define = brute_force.induced_subgraphs if induced else brute_force.subgraphs
        expected = [
            (pattern.id, f"g{at}", count)
            for pattern in run
            for at, graph in enumerate(graphs)
            if (count := define(graph, mode)[form_of(pattern)])
        ]
        with limited([method]):
            assert list(run.matches(records(graphs))) == expected


def test_a_match_at_a_hub_with_cycles_lists_no_leaves():
    """No two leaves are twins, and a list of the stars would have over 10 to the 20 rows."""
    labels, edges = star(1000)
    wheel = labels, edges + [(at, at % 1000 + 1, "x") for at in range(1, 1001)]
    assert list(oofsg.find(records([star(9)]), records([wheel]))) == [(0, "g0", math.comb(1000, 9))]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Give a size limit"),
        ({"max_edges": 3, "closed": True}, "have no meaning"),
        ({"max_edges": 3, "min_support": "5%"}, "a share of nothing"),
        ({"max_edges": 3, "cover": 2}, "--cover is not available"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(oofsg.UsageError, match=words):
        oofsg.mine(records([star(3)]), measure="occurrences", **options)


def test_a_kind_that_is_not_listed_is_refused():
    class Novel(oofsg.kinds.kind.Kind):
        title = "novel"

    with (
        mock.patch("oofsg.kinds.registry.KINDS", (Novel,)),
        pytest.raises(oofsg.UsageError, match="novel patterns cannot be counted"),
    ):
        counted([star(3)], max_edges=2)


@pytest.mark.long
def test_a_cluster_counts_the_same(tmp_path):
    pytest.importorskip("distributed")
    from loopback_cluster import LoopbackCluster

    graphs = molecules(40)
    with LoopbackCluster(tmp_path, workers=2) as cluster, limited(["many ranges"]):
        for options in {"induced": True, "max_vertices": 4}, {"max_edges": 5, "shape": "path"}:
            alone = counted(graphs, **options)
            assert len(alone) > 100
            assert text(counted(graphs, cluster=cluster.client, **options)) == text(alone)
