"""--whole-subtrees, --max-levels, and the occurrences of every kind of rooted tree."""

import itertools
import random
import shlex
from math import comb

import pytest

import oofsg
from brute_force.trees import Forest, graph_of, holders, pattern_of
from cases import TREE_KINDS, cramped, records
from commands import oofsg_command, totals
from mixed.limits import limited
from random_graphs import random_forest
from runs import stopping_at, text

SIBLINGS = "ordered", "unordered"
LIMITED = [{"trees": each, "embedded": True, "max_levels": 2} for each in SIBLINGS]
WHOLE = [{"trees": each, "embedded": False, "whole_subtrees": True} for each in SIBLINGS]


def kinds(some):
    return pytest.mark.parametrize("kind", some, ids=lambda kind: "-".join(map(str, kind.values())))


def forests(seed, count, labels="aab"):
    chance = random.Random(seed)
    return [random_forest(chance, chance.randint(4, 9), labels, "x") for _ in range(count)]


def chain(labels):
    return list(labels), [(at, at + 1, "0") for at in range(len(labels) - 1)]


def star(leaves):
    return ["r", *"a" * leaves], [(0, leaf + 1, "0") for leaf in range(leaves)]


@kinds(LIMITED + WHOLE)
def test_supports_and_places_against_brute_force(kind):
    graphs = forests(1, 12, "aaaaaabz")
    known = {p: at for p, at in holders(graphs, kind).items() if len(at) > 1 and p[1]}
    with cramped():
        run = oofsg.mine(records(graphs), 2, **kind)
    assert {pattern_of(each): each.support for each in run} == {p: len(known[p]) for p in known}
    assert len(run) > 1
    for mined in itertools.islice(run, 25):
        where = known[pattern_of(mined)]
        assert list(mined.occurrences()) == [(f"g{at}", len(sets)) for at, sets in where.items()]
        assert sorted(mined.embeddings()) == sorted(
            (f"g{at}", tuple(f"v{vertex}" for vertex in images))
            for at, sets in where.items()
            for one in sets
            for images in Forest(graphs[at], **kind).embeddings(
                mined.vertex_labels, mined.edges, one
            )
        )


@kinds(TREE_KINDS + LIMITED + WHOLE)
def test_occurrences_against_brute_force(kind):
    graphs = forests(2, 8)
    counts = {p: sum(map(len, at.values())) for p, at in holders(graphs, kind).items()}
    expected = {p: n for p, n in counts.items() if n > 1 and 0 < len(graph_of(p)[1]) <= 4}
    run = oofsg.mine(records(graphs), 2, measure="occurrences", max_edges=4, **kind)
    assert {pattern_of(each): each.support for each in run} == expected != {}


@kinds(TREE_KINDS + LIMITED)
def test_occurrences_beyond_64_bits(kind):
    run = oofsg.mine(records([star(90), star(80)]), measure="occurrences", max_edges=40, **kind)
    assert [each.support for each in run] == [comb(90, n) + comb(80, n) for n in range(1, 41)]


@kinds(LIMITED)
def test_a_path_counts_the_levels_of_rare_vertices(kind):
    graphs = records([chain("axb"), chain("ayb"), chain("apqb"), chain("ab")])
    assert [(each.brackets, each.support) for each in oofsg.mine(graphs, 2, **kind)] == [
        ("(a (b))", 3)
    ]


@kinds(LIMITED)
def test_limited_paths_in_a_deep_tree(kind):
    run = oofsg.mine(records([chain("a" * 5000)]), measure="occurrences", max_edges=3, **kind)
    steps = [itertools.product((1, 2), repeat=edges) for edges in (1, 2, 3)]
    assert [each.support for each in run] == [sum(5000 - sum(it) for it in own) for own in steps]


@kinds(WHOLE)
def test_large_clades_need_no_candidates(kind):
    clade = list(map(str, range(600)))
    graph = clade, [((at - 1) // 2, at, "x") for at in range(1, 600)]
    run = oofsg.mine(records([graph] * 2), 2, **kind)
    assert len(run) == 300 and len(run[299].edges) == 599
    assert not any(level.candidates for level in run.levels)
    (largest,) = oofsg.mine(records([graph] * 2), 2, closed=True, **kind)
    assert largest.brackets == run[299].brackets


@kinds(WHOLE)
def test_hashes_that_collide_and_stops_change_nothing(kind, tmp_path):
    graphs, stops = records(forests(4, 30)), 0
    expected = text(oofsg.mine(graphs, 2, **kind))
    with cramped(), oofsg.Store(tmp_path, threads=1) as store:
        store.add(graphs)
        with limited(["colliding subtrees"]):
            while True:
                try:
                    with stopping_at(60):
                        assert text(store.mine(2, **kind)) == expected
                    break
                except oofsg.Stopped:
                    stops += 1
    assert stops > 1


def test_a_frequent_subtree_beyond_the_limit_is_not_dropped_silently():
    graphs = records([star(2001), star(2001), star(3), star(3)])
    with pytest.raises(oofsg.Error, match="give --max-edges 2000"):
        oofsg.mine(graphs, 2, **WHOLE[0])
    assert [len(each.edges) for each in oofsg.mine(graphs, 2, max_edges=2000, **WHOLE[0])] == [3]
    assert len(oofsg.mine(graphs[1:], 2, **WHOLE[0])) == 1


def test_find_takes_both_options():
    query, graphs = records([chain("ab")]), records([chain("xab"), chain("abc"), chain("axyb")])
    assert list(oofsg.find(query, graphs, **WHOLE[0])) == [(0, "g0", 1)]
    assert list(oofsg.find(query, graphs, **LIMITED[0])) == [(0, "g0", 1), (0, "g1", 1)]


@pytest.mark.parametrize(
    ("kind", "words"), [(WHOLE[1], "whole subtrees of unordered"), (LIMITED[0], "at most 2 edges")]
)
def test_a_report_says_which_kind_it_draws(tmp_path, kind, words):
    oofsg.mine(records([chain("abc")] * 2), 2, **kind).report(tmp_path / "trees.html")
    page = (tmp_path / "trees.html").read_text()
    assert words in page and "<svg" in page


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"trees": "ordered", "max_levels": 2}, "--max-levels is for embedded trees"),
        ({"whole_subtrees": True}, "--whole-subtrees is for rooted trees"),
        (WHOLE[0] | {"embedded": True}, "leaves out no vertex"),
        (WHOLE[0] | {"min_edges": 0}, "has at least one edge"),
    ],
)
def test_refusals(options, why):
    with pytest.raises(oofsg.UsageError, match=why):
        oofsg.mine(records([chain("ab")]), 1, **options)


CLASSES, TWO_LEVELS = "programs/small_classes.txt", "--embedded --max-levels 2 --max-edges 3"


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [  # by DendroPy's clades, and by brute force
        ("trees/whales.nwk", "-s 25 --trees unordered --whole-subtrees", (29, 4374)),
        (CLASSES, "-s 5 --trees ordered --whole-subtrees --measure occurrences", (35, 748)),
        (CLASSES, f"-s 12 --trees ordered {TWO_LEVELS}", (933, 18231)),
        (CLASSES, f"-s 24 --trees ordered {TWO_LEVELS} --measure occurrences", (1604, 237664)),
    ],
)
def test_known_result(data, name, flags, expected):
    assert totals(oofsg_command("mine", data / name, *shlex.split(flags)).stdout) == expected
