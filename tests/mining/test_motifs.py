"""Random networks under --measure occurrences, and `oofsg motifs`."""

import csv
import io
import itertools
import json
import pickle
import re
import shlex
import statistics
from collections import Counter
from pathlib import Path
from random import Random

import pytest

import oofsg
from brute_force import distinct_edges
from brute_force.motifs import against_chance, census, equally_likely, what_is_kept
from cases import form_of, mine, records
from commands import oofsg_command, write_graphs
from drawn_networks import drawing_from, joined
from large_graphs import shrink
from mixed.limits import limited
from oofsg.base.errors import TooLittleMemoryError
from oofsg.mining.selection import random_networks
from runs import stopping_at

COLUMNS = "random_mean", "random_sd", "z_score", "p_value"


def drawn(seed, vertices, edges, labels="AB", edge_labels="xy", loops=True):
    random = Random(seed)
    ends = random.choices if loops else random.sample
    pairs = [ends(range(vertices), k=2) for _ in range(edges)]
    pairs += [pair[::-1] for pair in pairs[: edges // 4]]
    return random.choices(labels, k=vertices), [(*e, random.choice(edge_labels)) for e in pairs]


def plain(pairs, label="0"):
    edges = [(int(pair[0]), int(pair[1]), pair[2:] or label) for pair in pairs.split()]
    return ["0"] * (1 + max(max(edge[:2]) for edge in edges)), edges


def shuffled(graphs, mode, shuffles=1, **options):
    options = {"max_vertices": 2, "induced": True, "tight": False} | options
    return mine(graphs, 1, mode, measure="occurrences", shuffles=shuffles, **options)


def figures(pattern):
    return tuple(getattr(pattern, name) for name in COLUMNS)


def feed_forward_loops(count=8):
    """Each hangs from the one before it."""
    arcs = [(3 * at + a, 3 * at + b) for at in range(count) for a, b in ((0, 1), (0, 2), (1, 2))]
    arcs += [(3 * at - 1, 3 * at) for at in range(1, count)]
    return ["0"] * 3 * count, [(a, b, "0") for a, b in arcs]


@pytest.mark.parametrize("mode", ["undirected", "directed"])
@pytest.mark.parametrize(("vertices", "edges"), [(7, 25), (30, 90), (4200, 400)])
def test_a_random_network_keeps_what_it_must(mode, vertices, edges):
    """In the last, only the vertices with many links are in the matrix of bits."""
    graphs = [drawn(seed, min(vertices, 40), edges) for seed in range(2)]
    graphs.insert(1, (["A"] * vertices, []))
    draw, real = drawing_from(shuffled(graphs, mode), graphs), joined(graphs)
    first_graph, networks = len(graphs[0][0]), [draw(number) for number in range(10)]
    for network in networks:
        assert what_is_kept(network, mode) == what_is_kept(real, mode)
        assert network[1] == distinct_edges(network, mode)
        assert all((a < first_graph) == (b < first_graph) for a, b, _ in network[1])
    assert vertices < 30 or len({tuple(edges) for _, edges in networks}) == 10


@pytest.mark.parametrize(
    ("mode", "pairs"),
    [
        ("undirected", "01 02 12 23 34"),
        ("undirected", "01 23"),  # Every switch succeeds, so a chain could alternate.
        ("directed", "01 12 20"),  # No two links can be switched.
        ("directed", "01 12 23 30 02"),
        ("undirected", "01x 23x 02y 13y 03z 12z"),  # No pair is free.
    ],
)
def test_every_network_is_equally_likely(mode, pairs):
    graph, draws = plain(pairs), 1500
    draw = drawing_from(shuffled([graph], mode), [graph])
    seen = Counter(tuple(draw(number)[1]) for number in range(draws))
    assert set(seen) == set(equally_likely(graph, mode))
    assert len(seen) > 1
    each = draws / len(seen)
    assert all(abs(count - each) < 4 * each**0.5 for count in seen.values())


def test_the_chain_has_mixed():
    """Cliques in a ring, with hubs: far from random, and with many blocked moves."""
    cliques = [range(first, first + 6) for first in range(0, 60, 6)]
    pairs = [pair for clique in cliques for pair in itertools.combinations(clique, 2)]
    pairs += [(at, hub) for hub in (60, 61, 62) for at in range(hub - 60, 60 - hub % 2 * 20)]
    graph = ["0"] * 63, [(a, b, "0") for a, b in pairs]
    draw, real = drawing_from(shuffled([graph], "undirected"), [graph]), set(graph[1])

    def edges_kept(*rounds):
        return [len(real.intersection(draw(number, *rounds)[1])) for number in range(200)]

    early, usual, late = edges_kept(1), edges_kept(), edges_kept(100)
    error = statistics.stdev(late) * (2 / len(late)) ** 0.5
    assert abs(statistics.mean(usual) - statistics.mean(late)) < 3 * error
    assert statistics.mean(early) - statistics.mean(late) > 30 * error


@pytest.mark.parametrize("mode", ["undirected", "directed"])
@pytest.mark.parametrize("how", [{}, {"labels": "0", "edge_labels": "0", "loops": False}])
def test_the_statistics_are_those_of_brute_force(mode, how):
    graphs = [drawn(seed, 10, 14, **how) for seed in (1, 2)]
    run = shuffled(graphs, mode, 7, seed=5, max_vertices=4)
    draw = drawing_from(run, graphs)
    counts = [sum((census(draw(n), mode, k) for k in range(1, 5)), Counter()) for n in range(7)]
    assert any(pattern.z_score for pattern in run)
    for pattern in run:
        expected = against_chance(pattern.support, [each[form_of(pattern)] for each in counts])
        assert figures(pattern) == pytest.approx(expected)


def test_what_cannot_vary_has_no_z_score():
    run = shuffled([drawn(1, 12, 20)], "directed", 5, induced=False, min_edges=0, max_edges=1)
    assert {len(pattern.edges) for pattern in run} == {0, 1}
    assert all(figures(pattern) == (pattern.support, 0, None, 1) for pattern in run)
    once = shuffled([plain("01 12")], "directed")[0]
    assert figures(once) == (2, None, None, 1)


def test_the_sums_cannot_overflow():
    star = ["0"] * 301, [(0, leaf, "0") for leaf in range(1, 301)]
    (pattern,) = shuffled([star], "undirected", 3, min_vertices=14, max_vertices=14)
    assert pattern.support > 2**70
    assert figures(pattern) == (float(pattern.support), 0, None, 1)


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_only_the_seed_changes_the_result(tmp_path, monkeypatch):
    graphs = [drawn(3, 25, 60, labels="A", edge_labels="x")]
    options = {"measure": "occurrences", "induced": True, "max_vertices": 3, "shuffles": 40}

    def table(run):
        return [(pattern.key, figures(pattern)) for pattern in run]

    expected = table(mine(graphs, 1, "directed", threads=1, **options))
    assert table(mine(graphs, 1, "directed", threads=3, seed=0, **options)) == expected
    assert table(mine(graphs, 1, "directed", threads=1, seed=1, **options)) != expected
    with monkeypatch.context() as patch:
        shrink(patch)
        assert table(mine(graphs, 1, "directed", **options)) == expected
    assert set(table(mine(graphs, 9, "directed", top=5, **options))) < set(expected)

    reached = set()
    with oofsg.Store(tmp_path / "store", threads=1) as store:
        store.add(records(graphs))
        for _ in range(100):
            try:
                with stopping_at(4):
                    run = store.mine(1, directed=True, **options)
                break
            except oofsg.Stopped:
                assert all(figures(pattern) == (None,) * 4 for pattern in store.run())
                reached.add((store.run()._stored._record().steps_done or {}).get("random networks"))
        assert table(run) == expected
    assert len(reached - {None, 0, 40}) > 1


def test_too_little_memory_is_refused_with_the_amount_that_would_do(monkeypatch):
    monkeypatch.setattr(random_networks, "_PATTERN_BYTES", 10**9)
    with pytest.raises(TooLittleMemoryError, match=r"for random networks.*--memory \d+MB"):
        shuffled([plain("01 23")], "undirected", memory="400MB")


@pytest.mark.parametrize("options", [{"linear": True}, {"rings": "all"}, {"min_connectivity": 2}])
def test_kinds_that_switching_would_spoil_are_refused(options):
    with pytest.raises(oofsg.UsageError, match="--shuffles"):
        oofsg.mine([], 1, measure="occurrences", max_edges=2, shuffles=5, **options)


@pytest.mark.parametrize("options", [{"size": 2}, {"size": 3.5}, {"shuffles": None}])
def test_motifs_refuses_what_has_no_answer(options):
    with pytest.raises(oofsg.UsageError, match=next(iter(options))):
        oofsg.motifs([], **options)


def test_every_format_has_the_figures(tmp_path):
    run = oofsg.motifs(records([feed_forward_loops()]), shuffles=20, directed=True)
    expected = [figures(pattern) for pattern in run]
    assert [figures(pickle.loads(pickle.dumps(pattern))) for pattern in run] == expected

    def written(to):
        run.export(tmp_path / to, to=to)
        return (tmp_path / to).read_text()

    rows = list(map(json.loads, written("jsonl").splitlines()))
    assert [tuple(row[name] for name in COLUMNS) for row in rows] == expected
    rows = list(csv.DictReader(io.StringIO(written("csv"))))
    assert [tuple(float(row[name]) for name in COLUMNS) for row in rows] == expected
    assert all(f">{each[2]}</data>" in written("graphml") for each in expected)
    for to in "tve", "dot", "cypher":
        found = re.findall(" ".join(rf"{name}=(\S+)" for name in COLUMNS), written(to))
        assert [tuple(map(float, each)) for each in found] == expected
    assert [len(each.edges) for each in oofsg.read(tmp_path / "tve")] == [len(p.edges) for p in run]

    page = written("html")
    loop = max(run, key=lambda pattern: pattern.z_score)
    (motif,) = re.findall(r'<li id="motif.*?</li>', page, re.DOTALL)
    assert f'data-pattern="{loop.id}"' in motif
    assert "Feed-forward loop" in motif
    assert f"z = {loop.z_score:.1f}" in motif
    assert re.findall(r">v(\d+)<", motif)[:3] in map(list, itertools.permutations("012"))


def test_a_graph_that_is_stored_in_blocks_has_a_report(tmp_path, monkeypatch):
    shrink(monkeypatch)
    run = oofsg.motifs(records([feed_forward_loops()]), shuffles=20, directed=True)
    assert len(run._stored.collection.pieces) > 1
    run.report(tmp_path / "page.html")
    assert "Feed-forward loop" in (tmp_path / "page.html").read_text()


def test_the_command_prints_a_table_and_the_command_that_it_stands_for(tmp_path):
    path = write_graphs(tmp_path / "net.txt", [feed_forward_loops()])
    words = "motifs", path, "--directed", "--shuffles", 50, "--seed", 3
    result = oofsg_command(*words)
    heading, first, *_ = result.stdout.splitlines()
    assert heading.split() == ["id", "occurrences", "at", "random", "z", "p", "pattern"]
    assert re.fullmatch(r" *\d+ +8 +[\d.]+ ± [\d.]+ +[\d.]+ +0.02 .*\(feed-forward loop\)", first)
    command = shlex.split(result.stderr.splitlines()[-1].removeprefix("The same as: oofsg"))
    run = oofsg.motifs(path, directed=True, shuffles=50, seed=3)
    run.export(tmp_path / "patterns.txt")
    assert oofsg_command(*command).stdout == (tmp_path / "patterns.txt").read_text()


@pytest.mark.long
def test_a_cluster_gives_the_same(tmp_path):
    pytest.importorskip("distributed")
    from loopback_cluster import LoopbackCluster

    def table(**options):
        run = oofsg.motifs(records([feed_forward_loops()]), 5, shuffles=9, **options)
        return [(pattern, figures(pattern)) for pattern in run]

    with LoopbackCluster(tmp_path, workers=2) as cluster, limited(["many ranges"]):
        assert table(cluster=cluster.client) == table() != []


@pytest.mark.long
def test_the_motifs_of_e_coli(data):
    """Shen-Orr et al. (2002) and Milo et al. (2002) report them."""

    def best(size, shuffles):
        run = oofsg.motifs(data / "single/ecoli.txt", size, shuffles=shuffles, directed=True)
        return {pattern.support: pattern for pattern in run if pattern.p_value < 0.01}

    (loop,) = best(3, 1000).values()
    assert (loop.support, len(loop.edges)) == (40, 3)
    assert (loop.random_mean, loop.random_sd) == pytest.approx((7.5, 3.1), abs=0.3)
    bi_fan = best(4, 200)[203]
    assert sorted(Counter(source for source, _, _ in bi_fan.edges).values()) == [2, 2]
    assert bi_fan.z_score > 8
    printed = oofsg_command("motifs", data / "single/ecoli.txt", "--directed", "-q").stdout
    assert f"-q\n{printed}```" in (Path(__file__).parents[2] / "docs/motifs.md").read_text()
