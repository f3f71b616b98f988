"""--measure vertex-disjoint and edge-disjoint, and --approximate."""

import itertools
import random
from array import array
from unittest import mock

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
import random_graphs
from cases import examples, found, mine, records
from commands import oofsg_command, totals, write_graphs
from oofsg.measures.disjoint import packing_program, solver
from runs import stopping_at, text

MEASURES = ["vertex-disjoint", "edge-disjoint"]
both_measures = pytest.mark.parametrize("measure", MEASURES)
randoms = st.randoms(use_true_random=True)


def plain(graph):
    return ["A"] * len(graph), [(a, b, "x") for a, b in graph.edges]


def tangled(vertices=36, edges=130, seed=1):
    return plain(networkx.gnm_random_graph(vertices, edges, seed=seed))


@pytest.mark.long
@examples(25)
@given(randoms)
def test_a_single_edge_has_the_size_of_a_maximum_matching(random):
    size = 2 * random.randint(20, 150)
    graph = networkx.random_regular_graph(3, size, seed=random)
    graph.remove_edges_from(random.sample(list(graph.edges), size // 8))
    (edge,) = mine([plain(graph)], 1, measure="vertex-disjoint", max_edges=1)
    assert edge.support == len(networkx.max_weight_matching(graph))


@pytest.mark.long
@both_measures
def test_the_solver_agrees_with_a_program_of_all_triangles(measure):
    optimize = pytest.importorskip("scipy.optimize")
    graph = networkx.gnm_random_graph(*{"v": (60, 250), "e": (22, 105)}[measure[0]], seed=2)
    triangles = [each for each in networkx.enumerate_all_cliques(graph) if len(each) == 3]
    items = graph.edges if measure == "edge-disjoint" else [[vertex] for vertex in graph]
    holds = [[set(item) <= set(each) for each in triangles] for item in items]
    limits = optimize.LinearConstraint(holds, ub=1)
    best = round(-optimize.milp([-1] * len(triangles), constraints=limits, integrality=1).fun)

    def support(least):
        asked = {"shape": "clique", "min_vertices": 3, "max_vertices": 3}
        return [each.support for each in mine([plain(graph)], least, measure=measure, **asked)]

    assert (support(1), support(best), support(best + 1)) == ([best], [best], [])


@pytest.mark.parametrize("dives", [0, 4])
@examples(40)
@given(randoms)
def test_the_program_finds_the_largest_packing_if_it_is_needed(dives, random):
    items = range(random.randint(4, 14))
    sets = [random.sample(items, random.randint(2, 3)) for _ in range(random.randint(2, 22))]
    starts = array("I", [0, *itertools.accumulate(map(len, sets))]).tobytes()
    flat, chosen = array("I", itertools.chain(*sets)).tobytes(), b"\1".ljust(len(sets), b"\0")
    best, needed = brute_force.largest_packing(map(frozenset, sets)), random.randint(0, 6)
    with mock.patch.object(packing_program, "_DIVES", dives):
        size = packing_program.largest_packing(starts, flat, chosen, len(sets), needed)
    assert size == best if best >= needed else size < needed


def test_a_crowd_of_occurrences_that_bounds_do_not_settle():
    """Every path of three edges has two of the 5 hubs, which no single position shows."""
    graph = networkx.complete_bipartite_graph(5, 70)
    run = mine([plain(graph)], 2, measure="vertex-disjoint", shape="path", max_edges=3, tight=False)
    assert [each.support for each in run] == [5, 5, 2]


def test_a_hub_is_settled_by_bounds_though_its_stars_are_countless():
    stars = [plain(networkx.star_graph(leaves)) for leaves in (300, 200)]
    for measure, expected in zip(
        MEASURES, (lambda _: 2, lambda k: 300 // k + 200 // k), strict=True
    ):
        run = mine(stars, 2, measure=measure, max_edges=9, tight=False)
        assert [each.support for each in run] == [expected(k) for k in range(1, 10)]


def test_a_frequent_edge_may_have_a_rare_end():
    star = ["hub", *"LLLL"], [(0, leaf, "x") for leaf in range(1, 5)]
    run = mine([star], 3, measure="edge-disjoint", min_edges=0)
    assert [(sorted(each.vertex_labels), each.support) for each in run] == [
        (["L"], 4),
        (["L", "hub"], 4),
    ]


@both_measures
def test_many_graphs_add_up(measure):
    graphs = [*random_graphs.multigraphs(random.Random(5)), plain(networkx.wheel_graph(6))]
    once = brute_force.mine(graphs, 1, "undirected", measure=measure, max_edges=3)
    run = mine(graphs * 700, 1, measure=measure, max_edges=3, tight=False)
    assert found(run) == {form: 700 * support for form, support in once.items()}


@both_measures
def test_approximate_supports_are_lower_bounds_whatever_the_threads(measure):
    graphs, asked = [tangled(30, 60)], {"measure": measure, "max_edges": 3}
    exact = found(mine(graphs, 2, **asked))
    with mock.patch.object(solver.Solvers, "solve", side_effect=AssertionError):
        runs = [mine(graphs, 2, approximate=True, threads=count, **asked) for count in (1, 3)]
    assert text(runs[0]) == text(runs[1])
    assert len(runs[0]) > 3
    assert all(2 <= support <= exact[form] for form, support in found(runs[0]).items())


@pytest.mark.parametrize("to", ["txt", "csv", "jsonl", "graphml", "dot", "parquet", "html"])
def test_every_output_says_that_it_is_approximate(to, tmp_path):
    for approximate in True, False:
        run = mine([tangled(9, 9)], 2, measure=MEASURES[0], approximate=approximate, max_edges=1)
        path = tmp_path / f"out.{to}"
        run.report(path) if to == "html" else run.export(path)
        said = b"greedy lower" if to == "html" else b"approximate"
        assert (said in path.read_bytes()) == approximate


@both_measures
def test_a_run_that_keeps_stopping_ends_the_same(measure, tmp_path):
    graphs, asked = records([tangled(14, 24)]), {"measure": measure, "max_edges": 3}
    with mock.patch("oofsg.engine.tuning.SLICE_SECONDS", 0):
        for stops in itertools.count():
            try:
                with stopping_at(2 + stops // 2):
                    run = oofsg.mine(graphs, 2, store=tmp_path, **asked)
                break
            except oofsg.Stopped:
                continue
    assert stops > 2
    assert text(run) == text(oofsg.mine(graphs, 2, **asked))


@pytest.mark.long
@pytest.mark.parametrize(
    ("size", "limit", "said"),
    [
        ((900, 3000), ["--time-limit", "5s"], "time"),
        ((900, 60000), ["--memory", "130MB"], "memory"),
    ],
)
def test_a_support_that_cannot_be_settled_stops_the_run(size, limit, said, tmp_path):
    path = write_graphs(tmp_path / "in.txt", [tangled(*size)])
    words = ["mine", path, "-s", "2", "--measure", "edge-disjoint", "--max-edges", "3"]
    stopped = oofsg_command(*words, *limit, "--store", tmp_path / "store", status=3)
    assert f"{said} limit" in stopped.stderr
    assert "support of (0,1,A,x,A)(" in stopped.stderr
    assert "--approximate" in stopped.stderr
    assert stopped.stdout == ""
    assert "approximate: supports are" in oofsg_command(*words, "--approximate").stderr


@pytest.mark.parametrize(
    "asked",
    [
        {"measure": "graphs", "approximate": True},
        {"measure": "mni", "approximate": True},
        {"linear": True},
        {"trees": "ordered"},
        {"induced": True},
        {"rings": "5-6"},
        {"min_connectivity": 2},
        {"cover": 2},
    ],
)
def test_options_that_do_not_go_together(asked):
    with pytest.raises(oofsg.UsageError, match=f"--{[*asked][-1].replace('_', '-')}"):
        oofsg.mine(records([tangled()]), 2, **{"measure": "edge-disjoint"} | asked)


@pytest.mark.long
def test_a_cluster_gives_the_local_output(tmp_path):
    pytest.importorskip("distributed")
    from loopback_cluster import LoopbackCluster

    graphs = records([tangled(30, 60), tangled(12, 20)])
    with LoopbackCluster(tmp_path, workers=2) as cluster:
        for measure in MEASURES:
            asked = {"measure": measure, "max_edges": 3, "min_edges": 0}
            remote = oofsg.mine(graphs, 3, cluster=cluster.client, **asked)
            assert text(remote) == text(oofsg.mine(graphs, 3, **asked)) != b""


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("sample.g", "-s 2 --measure vertex-disjoint --directed", (6, 25)),
        ("sample.g", "-s 2 --measure edge-disjoint --directed", (16, 55)),
        ("citeseer.lg", "-s 20 --measure vertex-disjoint --max-edges 2", (40, 1010)),
        ("citeseer.lg", "-s 20 --measure edge-disjoint --max-edges 2", (92, 2492)),
    ],
)
def test_known_results(name, flags, expected, data):
    assert totals(oofsg_command("mine", data / "single" / name, *flags.split()).stdout) == expected
