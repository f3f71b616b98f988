"""Writing runs and graphs to a real Neo4j server."""

import json
import shutil

import pytest

import oofsg
from oofsg.base.graph import Graph
from oofsg.readers.core import batching
from oofsg.writers.neo4j import loading
from runs import store_of

# Long, as the server takes half a minute to start.
pytestmark = [pytest.mark.long, pytest.mark.filterwarnings("ignore::oofsg.InputWarning")]


ODD = "`a` 'b' \"c\" $rows}) é\n"
GRAPHS = [
    Graph("twin", ["z", "10", "2"], ["B", ODD, "B"], [(2, 1, ODD), (0, 1, "x"), (1, 1, "y")], "p"),
    Graph("empty", [], [], []),
    Graph("twin", ["a", "b"], ["C", "C"], [(1, 0, "x"), (0, 1, "x"), (0, 1, "x")], ODD),
    Graph(ODD, [ODD, "b", "lone"], [ODD, "B", "C"], [(1, 0, "x"), (0, 0, "y")], "p"),
]


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(batching, "SHARD_ROWS", 8)
    monkeypatch.setattr(loading, "ROWS_AT_ONCE", 9)
    with oofsg.Store(tmp_path / "first") as opened:
        yield opened


def patterns(store):
    run = store.mine(1, max_edges=3)
    return [(each.code, list(each.graph_ids()), each.class_supports) for each in run]


@pytest.mark.parametrize("how", [{}, {"directed": True}, {"directed": False}, {"linear": True}])
def test_graphs_come_back_as_they_were(cypher, store, tmp_path, how):
    store.add(GRAPHS, **how)
    store.export_graphs(cypher.uri)
    store.mine(2).export(cypher.uri)
    with oofsg.Store(tmp_path / "second") as second:
        second.add(cypher.uri)
        assert list(second._store.collection()) == list(store._store.collection())
        assert (
            second._store.collection().common_traits() == store._store.collection().common_traits()
        )
        assert patterns(second) == patterns(store) != []


def test_molecules_stay_molecules(cypher, store):
    chem = pytest.importorskip("rdkit.Chem")
    store.add([chem.MolFromSmiles(smiles) for smiles in ("CCO", "CC=O")])
    store.export_graphs(f"{cypher.uri}/neo4j")
    assert oofsg.mine(cypher.uri, 2).molecules


@pytest.mark.parametrize("settings", [{}, {"closed": True}, {"min_edges": 0}])
def test_a_run_is_written_with_parents_and_graphs(cypher, store, settings):
    store.add(GRAPHS)
    run = store.mine(1, **settings)
    run.export(cypher.uri)
    written = cypher(
        """MATCH (p:OofsgPattern) OPTIONAL MATCH (p)-[:OOFSG_PARENT]->(parent)
           RETURN p.id, p.support, p.code, p.vertex_labels, parent.id, p.p_value,
               COLLECT { MATCH (p)-[:OOFSG_OCCURS_IN]->(g) RETURN g.name ORDER BY g.index }
           ORDER BY p.id"""
    )
    assert written == [
        (p.id, p.support, p.code, [*p.vertex_labels], p.parent_id, p.p_value, [*p.graph_ids()])
        for p in run
    ]
    twins = "MATCH (p {vertex_labels: ['C', 'C']})-[:OOFSG_OCCURS_IN]->(g) RETURN g.index"
    assert cypher(twins) == [(2,)]
    assert cypher("MATCH (r:OofsgRun) RETURN r.complete, r.patterns") == [(True, len(run))]


def test_a_repeat_changes_nothing_and_other_data_is_left_alone(cypher, store):
    cypher(
        "CREATE (:Graph {uid: $uid, name: 'twin'})-[:HAS]->(:Pattern {id: 0})", uid=store._store.id
    )
    mine = cypher.contents()
    store.add(GRAPHS)
    states = []
    for _ in range(2):
        store.mine(1).export(cypher.uri)
        store.export_graphs(cypher.uri)
        states.append(cypher.contents())
    assert states[0] == states[1] != mine
    assert oofsg.mine(cypher.uri, 1, components=True).graph_count == 1
    cypher("MATCH (n:Oofsg {store: $store}) DETACH DELETE n", store=store._store.id)
    assert cypher.contents() == mine


def test_stores_and_runs_stay_apart(cypher, store, tmp_path):
    with oofsg.Store(tmp_path / "second") as second:
        store.add(GRAPHS)
        second.add(GRAPHS[2:])
        runs = [store.mine(1), store.mine(2), second.mine(1)]
        for run in runs:
            run.export(cypher.uri)
            store_of(run).export_graphs(cypher.uri)
    counts = cypher("MATCH (p:OofsgPattern) RETURN p.store, p.run, count(*)")
    assert sorted(counts) == sorted((run._stored.store_id, run.id, len(run)) for run in runs)
    with pytest.raises(oofsg.InputError, match=f"--exported-from .*{second._store.id} .2 graphs"):
        oofsg.mine(cypher.uri, 1)
    assert oofsg.mine(cypher.uri, 1, exported_from=second._store.id[:8]).graph_count == 2


def test_a_store_may_grow_but_its_copy_may_not_differ(cypher, tmp_path):
    first, copy = tmp_path / "first", tmp_path / "copy"
    with oofsg.Store(first) as store:
        store.add(GRAPHS[:1])
        store.export_graphs(cypher.uri)
    shutil.copytree(first, copy)
    with oofsg.Store(first) as store, oofsg.Store(copy) as other:
        store.add(GRAPHS[2])
        other.add(GRAPHS[3])
        store.export_graphs(cypher.uri)
        before = cypher.contents()
        with pytest.raises(oofsg.Error, match="a copy of this store"):
            other.export_graphs(cypher.uri)
    assert cypher.contents() == before
    assert oofsg.mine(cypher.uri, 1).graph_count == 2


def test_a_deleted_part_is_noticed_and_a_repeat_restores_it(cypher, store):
    store.add(GRAPHS)
    store.export_graphs(cypher.uri)
    cypher("MATCH (v:OofsgVertex {id: '10'}) DETACH DELETE v")
    with pytest.raises(oofsg.InputError, match="exported graph 0: a part was added or deleted"):
        oofsg.mine(cypher.uri, 1)
    store.export_graphs(cypher.uri)
    assert list(oofsg.mine(cypher.uri, 1)._view.graphs()) == list(store._store.collection())


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"class_column": "kind"}, "odds_ratio odds_low odds_high odds_class"),
        ({"value_column": "size"}, "mean_with mean_without p_value"),
        ({"cover": 3}, "cover_rank graphs_added"),
    ],
)
def test_patterns_have_the_columns_of_a_table(cypher, options, names):
    cypher(
        """UNWIND range(1, 9) AS i
           CREATE ({label: i % 3, kind: i % 2, size: i * 1.5})-[:TO]->({label: 'x'})"""
    )
    run = oofsg.mine(cypher.uri, 1, components=True, vertex_label="label", **options)
    run.export(cypher.uri)
    written = cypher("MATCH (p:OofsgPattern) RETURN properties(p) ORDER BY p.id")
    table = run.to_pandas()
    assert len(table) == 3
    for name in names.split():
        assert [pattern[name] for (pattern,) in written] == list(table[name])


def test_an_export_by_release_1_can_be_repeated(cypher, store):
    store.add(GRAPHS)
    run = store.mine(1, cover=2)
    run.export(cypher.uri)
    settings = {name: value for name, value in run.settings.items() if name != "measure"}
    cypher("MATCH (r:OofsgRun) SET r.settings = $text", text=json.dumps(settings))
    cypher("MATCH (p:OofsgPattern) REMOVE p.cover_rank")
    run.export(cypher.uri)
    assert sorted(cypher("MATCH (p:OofsgPattern) RETURN p.cover_rank")) == [(1,), (2,)]
    cypher("MATCH (r:OofsgRun) SET r.settings = $text", text=json.dumps(settings | {"cover": 3}))
    with pytest.raises(oofsg.Error, match="a copy of this store"):
        run.export(cypher.uri)


def test_a_store_that_dropped_an_import_is_no_copy(cypher, store):
    def names(**options):
        return [graph.name for graph in oofsg.read(cypher.uri, **options)]

    store.add(GRAPHS[:2])
    store.add(GRAPHS[2])
    store.export_graphs(cypher.uri)
    before = names()
    store.drop_import(1)
    store.add(GRAPHS[3])
    store.export_graphs(cypher.uri)
    run = store.mine(1)
    run.export(cypher.uri)
    assert names() == [graph.name for graph in store._store.collection()] != before
    assert names(exported_from=f"{store._store.id[:8]}-0") == before
    linked = cypher("MATCH (p:OofsgPattern)-[:OOFSG_OCCURS_IN]->(g) RETURN p.id, g.name")
    assert sorted(linked) == sorted((each.id, name) for each in run for name in each.graph_ids())
