"""A number from NumPy, as a grid search or a frame gives it, serves wherever Python's does."""

import numpy as np
import pytest

import oofsg
from recorded import INPUTS

pytestmark = [
    pytest.mark.filterwarnings("ignore::oofsg.InputWarning"),
    pytest.mark.parametrize(
        "kinds", [(np.int64, np.float64), (np.uint32, np.float32)], ids=["wide", "narrow"]
    ),
]

GRAPHS, CLASSES = INPUTS / "graphs.txt", INPUTS / "classes.csv"
LIMITS = {"threads": 1, "memory": 2 * 10**9, "time_limit": 600.5}
SIZES = {"min_edges": 1, "max_edges": 2, "min_vertices": 2, "max_vertices": 3}


def converted(value, kinds):
    if isinstance(value, tuple):
        return tuple(converted(each, kinds) for each in value)
    kind = {int: kinds[0], float: kinds[1], bool: np.bool_}.get(type(value))
    return kind(value) if kind else value


def assert_alike(kinds, outcome, **keywords):
    expected = outcome(**keywords)
    assert expected
    # The texts are compared, as they differ if a NumPy value has got into a result.
    assert repr(outcome(**{k: converted(v, kinds) for k, v in keywords.items()})) == repr(expected)


def mined(graphs, **keywords):
    run = oofsg.mine(graphs, **keywords)
    assert len(run) > 0
    return run.settings, run.classes, [(each.code, each.support) for each in run]


@pytest.mark.parametrize(
    "keywords",
    [
        {"min_support": 12, "max_support": 20, "disk": 10**8, "max_patterns": 500, **LIMITS},
        {
            "min_support": 0.3,
            "max_support": 0.9,
            "delta": 0.1,
            "memory": 2e9,
            "disk": 1e16,
            **SIZES,
        },
        {"top": 6, "cover": 2, "closed": True, "directed": True},
        {"min_support": 5, "rings": (3, 4), "min_connectivity": 2, "max_edges": 4},
        {"min_support": 10, "max_p": 0.05, "classes": CLASSES},
        {"min_support": 0.5, "focus": "looped", "max_complement": 1, "classes": CLASSES},
    ],
    ids=lambda keywords: " ".join(keywords),
)
@pytest.mark.long
def test_in_mine(kinds, keywords):
    assert_alike(kinds, mined, graphs=GRAPHS, **keywords)


def test_in_reading(kinds, tmp_path):
    pytest.importorskip("rdkit")
    pytest.importorskip("gemmi")
    (table := tmp_path / "table.csv").write_text("name,smiles,pki\na,CO,0.1\nb,CN,0.05\n")
    columns = {"id_column": 1, "smiles_column": 2, "value_column": 3, "threshold": 0.1}
    assert_alike(kinds, mined, graphs=table, min_support=1, **columns)
    contacts = {"cutoff": 5.6, "min_separation": 2, "max_edges": 1}
    assert_alike(kinds, mined, graphs=INPUTS / "helices.pdb", min_support=1, **contacts)


def test_in_a_store(kinds, tmp_path_factory):
    def outcome(one, two, instant, **limits):
        path = tmp_path_factory.mktemp("store")
        with oofsg.Store(path) as store:
            for graphs in GRAPHS, list(oofsg.read(INPUTS / "more.txt")):
                store.add(graphs)
        with oofsg.Store(path, **limits) as store:
            seen = [store.drop_import(one), store.add(oofsg.read(INPUTS / "more.txt"))]
            with pytest.raises(oofsg.Stopped):
                store.mine(two, max_edges=two, time_limit=instant)
            store.resume(one)
            run = store.run(one)
            seen += [run[two].id, *run[one].embeddings(two), *run.matches(patterns=two, limit=one)]
            store.drop(one)
        return seen

    assert_alike(kinds, outcome, one=1, two=2, instant=1e-6, threads=1, memory=10**9, disk=0)


def test_in_generate(kinds, tmp_path):
    def outcome(**keywords):
        oofsg.generate(tmp_path / "made.txt", **keywords)
        return (tmp_path / "made.txt").read_text()

    recipe = {"vertex_labels": 3, "edge_labels": 2, "patterns": 2, "pattern_edges": 2, "seed": 7}
    assert_alike(kinds, outcome, graphs=3, vertices=(6, 8), edges=7, linear=True, **recipe)
    assert_alike(kinds, outcome, vertices=30, edges=60, one_graph=True, **recipe)


def test_in_compress_and_preview(kinds):
    def compressed(**keywords):
        return list(oofsg.compress(INPUTS / "more.txt", **keywords))

    def previewed(**keywords):
        return [row["patterns"] for row in oofsg.preview(INPUTS / "more.txt", **keywords)["rows"]]

    assert_alike(kinds, compressed, iterations=2, top=2, beam=3, min_edges=1, max_edges=2, **LIMITS)
    assert_alike(kinds, previewed, **SIZES, **LIMITS)


def test_in_compare(kinds):
    def outcome(**keywords):
        result = oofsg.compare(INPUTS / "more.txt", engines=["sqlite"], **keywords)
        levels = [level["patterns"] for level in result["engines"][0]["levels"]]
        return levels, [result[name] for name in keywords]

    assert_alike(kinds, outcome, min_support=2, max_edges=2, **LIMITS)
