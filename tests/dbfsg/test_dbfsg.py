"""DB-FSG finds what the main engine finds."""

import random
import sqlite3

import pytest

import oofsg
from oofsg.base.graph import Graph
from oofsg.dbfsg import statements
from oofsg.dbfsg.databases import DATABASES
from oofsg.dbfsg.labelling import Audit
from oofsg.dbfsg.loading import load
from oofsg.dbfsg.mining import Miner
from oofsg.dbfsg.trial import LimitReached
from oofsg.readers.core import batching
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.readers.reading import read


@pytest.fixture
def log():
    return []


@pytest.fixture
def mine(tmp_path, log):
    def mine(engine, source, support, directed=False, max_edges=None, key=None, columns=None):
        database = DATABASES[engine](str(tmp_path), 1, 10**9, log.append)
        if columns:
            database.connection.setlimit(sqlite3.SQLITE_LIMIT_COLUMN, columns)
        try:
            loaded = load(database, read([source], ReadOptions(), ReadLimits(1, 10**8, tmp_path)))
            miner = Miner(database, loaded.labels, directed, support, max_edges, key)
            return {key: n for level in miner.levels() for key, n in level.supports.items()}
        finally:
            database.close()

    return mine


@pytest.fixture(params=DATABASES)
def engine(request):
    pytest.importorskip({"sqlite": "sqlite3"}.get(request.param, request.param))
    return request.param


def exact(source, support, **settings):
    return {pattern.key: pattern.support for pattern in oofsg.mine(source, support, **settings)}


def graph(labels, *edges):
    return Graph("g", [str(i) for i in range(len(labels))], list(labels), list(edges))


def multigraph(rng, labels):
    """Few vertices, so that self-loops, two-way and parallel edges and repeats abound."""
    size = rng.randint(1, 5)
    ends = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 8))]
    return graph(rng.choices(labels, k=size), *((a, b, rng.choice("xxy")) for a, b in ends))


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.long
def test_random_multigraphs(mine, engine, directed, seed, monkeypatch):
    monkeypatch.setattr(batching, "SHARD_ROWS", 100)
    rng = random.Random(seed)
    graphs = [multigraph(rng, "AB"[: 1 + seed % 2]) for _ in range(40)]
    support = 1 + seed // 2
    expected = exact(graphs, support, directed=directed)
    assert len(expected) >= 15
    assert mine(engine, graphs, support, directed) == expected


@pytest.mark.parametrize(
    ("name", "support", "directed", "max_edges"),
    [("Chemical_340", 68, False, None), ("pdg_directed", 40, True, 3)],
)
@pytest.mark.long
def test_real_graphs(mine, engine, data, name, support, directed, max_edges):
    path = data / "gspan" / name
    expected = exact(path, support, directed=directed, max_edges=max_edges)
    assert len(expected) > 20
    assert mine(engine, path, support, directed, max_edges) == expected


def test_graphs_without_edges(mine, engine):
    assert mine(engine, [graph("A"), graph("AB")], 1) == {}


def test_labels_never_reach_a_statement(mine, engine, log):
    labels = ["'); DROP TABLE edge; --", '"é ?']
    graphs = [graph([*labels, labels[0]], (0, 1, labels[0]), (1, 2, labels[1]))]
    assert mine(engine, graphs, 1) == exact(graphs, 1)
    assert not any(label in statement for label in labels for statement in log)


def chain(edges):
    return graph([str(i) for i in range(edges + 1)], *((i, i + 1, "x") for i in range(edges)))


def test_many_edges_are_compared_in_nested_calls(mine, monkeypatch):
    monkeypatch.setattr(statements, "MAX_ARGUMENTS", 2)
    assert mine("sqlite", [chain(8)], 1) == exact([chain(8)], 1)


def test_the_column_limit_is_named(mine):
    with pytest.raises(LimitReached) as caught:
        mine("sqlite", [chain(12)], 1, columns=16)
    assert caught.value.status == "column limit"


def audited(mine, engine, graphs, support):
    audit = Audit(directed=False)
    return audit.findings(exact(graphs, support), mine(engine, graphs, support, key=audit.key))


def faults(findings):
    return [findings[name] for name in ("merged", "split", "miscounted", "missed", "spurious")]


def test_labels_merge_a_path_with_a_star(mine, engine):
    path = graph("AAAA", (0, 1, "x"), (1, 2, "x"), (2, 3, "x"))
    star = graph("AAAA", (0, 1, "x"), (0, 2, "x"), (0, 3, "x"))
    findings = audited(mine, engine, [path, path, star], 1)
    assert faults(findings) == [2, 0, 2, 0, 0]
    example = findings["examples"]["merged"]
    assert sorted(example["patterns"].values()) == [1, 2]
    assert list(example["groups"].values()) == [3]


def test_labels_make_two_rare_patterns_one_frequent_group(mine, engine):
    path = graph("AAAA", (0, 1, "x"), (1, 2, "x"), (2, 3, "x"))
    star = graph("AAAA", (0, 1, "x"), (0, 2, "x"), (0, 3, "x"))
    assert faults(audited(mine, engine, [path, star], 2)) == [0, 0, 0, 0, 1]


def test_labels_split_a_path_written_from_its_other_end(mine, engine):
    graphs = [graph("AAA", (0, 1, "x"), (1, 2, "y")), graph("AAA", (0, 1, "y"), (1, 2, "x"))]
    assert faults(audited(mine, engine, graphs, 2)) == [0, 1, 0, 1, 0]


def test_distinct_labels_on_a_path_are_enough(mine, engine):
    assert faults(audited(mine, engine, [chain(4), chain(3)], 1)) == [0] * 5
