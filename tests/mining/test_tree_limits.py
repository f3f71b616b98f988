"""Rooted trees: known results, extreme shapes, and what is refused."""

import shlex
from math import comb

import networkx
import pytest

import oofsg
from cases import TREE_KINDS, kind_id, records
from commands import oofsg_command, totals

every_kind = pytest.mark.parametrize("kind", TREE_KINDS, ids=kind_id)

SESSIONS, TREEBANK = "trees/us1924.asc", "trees/en_pud-ud-test.conllu"
KNOWN = [  # by brute force, SLEUTH or TreeMiner
    (SESSIONS, "-s 81 --trees ordered", 119, 18551),
    (SESSIONS, "-s 81 --trees unordered", 167, 23368),
    (SESSIONS, "-s 81 --trees ordered --embedded", 306, 45261),
    (SESSIONS, "-s 81 --trees unordered --embedded", 502, 66675),
    (SESSIONS, "-s 24 --trees unordered --embedded", 24977, 824262),
    (TREEBANK, "-s 50 --trees ordered", 407, 46114),
    (TREEBANK, "-s 50 --trees unordered", 419, 48221),
    (TREEBANK, "-s 200 --trees unordered --embedded --max-edges 3", 257, 83323),
    (TREEBANK, "-s 20 --trees ordered --ignore-labels edge", 4809, 214909),
    (TREEBANK, "-s 100 --trees ordered --embedded --ignore-labels edge", 11897, 1794006),
    ("programs/classes.txt.xz", "-s 87 --trees unordered", 1449, 144037),
]


@pytest.mark.long
@pytest.mark.parametrize(("name", "flags", "patterns", "supports"), KNOWN)
def test_known_result(data, name, flags, patterns, supports):
    result = oofsg_command("mine", data / name, *shlex.split(flags))
    assert totals(result.stdout) == (patterns, supports)


def star(leaves):
    return ["r", *"a" * leaves], [(0, leaf + 1, "0") for leaf in range(leaves)]


def chain(labels):
    return list(labels), [(at, at + 1, "0") for at in range(len(labels) - 1)]


@every_kind
def test_equal_leaves_do_not_multiply_the_work(kind):
    run = oofsg.mine(records([star(100), star(90), star(40)]), 2, **kind)
    assert [pattern.support for pattern in run] == [3] * 40 + [2] * 50
    assert dict(run[44].occurrences()) == {"g0": comb(100, 45), "g1": comb(90, 45)}
    assert len(set(run[89].embeddings(limit=3))) == 3


@pytest.mark.long
@every_kind
def test_a_star_of_a_thousand_leaves(kind):
    (largest,) = oofsg.mine(records([star(1000), star(1001)]), 2, closed=True, **kind)
    assert dict(largest.occurrences()) == {"g0": 1, "g1": 1001}


@every_kind
def test_a_deep_tree(kind):
    run = oofsg.mine(records([chain("a" * 10_000)]), 1, max_edges=6, **kind)
    assert len(run) == 6
    assert dict(run[5].occurrences()) == {"g0": comb(10_000, 7) if kind["embedded"] else 9994}


@pytest.mark.filterwarnings("ignore:Nearly every vertex label")
def test_the_census_pairs_only_frequent_labels():
    long = chain([str(at) for at in range(100_000)])
    run = oofsg.mine(records([long, chain(["5", "x", "99999"])]), 2, trees="ordered", embedded=True)
    assert [pattern.brackets for pattern in run] == ["(5 (99999))"]


@every_kind
@pytest.mark.parametrize(
    ("edges", "fault"),
    [
        ([(0, 2, "x"), (1, 2, "x")], '"v2" has two parents, "v0" and "v1"'),
        ([(1, 0, "x"), (1, 2, "x"), (2, 1, "x")], '"v1" lies on a cycle'),
        ([(1, 1, "x")], '"v1" has a loop'),
        ([(0, 1, "x"), (0, 1, "y")], '"v1" has two edges from "v0"'),
    ],
)
def test_a_graph_that_is_no_forest_is_named(kind, edges, fault):
    graphs = records([chain("ab"), (["p", "q", "r"], edges)])
    with pytest.raises(oofsg.InputError, match=f'Graph "g1" is no forest: vertex {fault}'):
        oofsg.mine(graphs, 2, **kind)


def test_unseen_graphs_and_queries_must_be_trees_too():
    cycle, trees = records([(["a", "b"], [(0, 1, "0"), (1, 0, "0")])]), records([chain("ab")])
    with pytest.raises(oofsg.InputError, match='"g0" is no forest'):
        oofsg.mine(trees, 1, trees="ordered").features(cycle)
    with pytest.raises(oofsg.InputError, match="--containing is no forest"):
        oofsg.mine(trees, 1, trees="ordered", containing=cycle)
    with pytest.raises(oofsg.UsageError, match="must be one tree"):
        oofsg.mine(
            trees, 1, trees="ordered", containing=records([(["a", "b", "c"], [(0, 1, "0")])])
        )


def test_a_repeated_edge_is_one_edge():
    with pytest.warns(oofsg.InputWarning, match="repeat"):
        run = oofsg.mine(
            records([(["a", "b"], [(0, 1, "0")] * 2)]), 1, trees="ordered", embedded=True
        )
    assert [list(pattern.occurrences()) for pattern in run] == [[("g0", 1)]]


@pytest.mark.filterwarnings("ignore:.*have no attribute")
def test_undirected_graphs_need_a_direction():
    with pytest.raises(oofsg.InputError, match="--directed takes each edge as it is written"):
        oofsg.mine([networkx.path_graph(3)], 1, trees="ordered")
    assert len(oofsg.mine([networkx.path_graph(3)], 1, trees="ordered", directed=True)) == 2


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"linear": True}, "--linear is an alternative"),
        ({"directed": False}, "from parent to child"),
        ({"induced": True}, "--induced adds nothing"),
        ({"rings": "5-6"}, "--rings needs cycles"),
        ({"min_connectivity": 2}, "--min-connectivity needs cycles"),
        ({"shape": "clique"}, "--shape clique needs cycles"),
        ({"canonical": "dfs"}, "--canonical has no choice"),
        ({"measure": "mni"}, "--trees counts graphs"),
        ({"trees": None, "embedded": True}, "--embedded is for rooted trees"),
    ],
)
def test_a_combination_with_no_meaning(options, why):
    with pytest.raises(oofsg.UsageError, match=why):
        oofsg.mine(records([chain("ab")]), 1, **{"trees": "ordered", **options})


def test_what_trees_lack_is_refused():
    (pattern,) = oofsg.mine(records([chain("CO")]), 1, trees="unordered")
    assert pattern.smarts is None
    with pytest.raises(oofsg.UsageError, match="Ask for the embeddings"):
        list(pattern.images())
