"""The scikit-learn transformer, and `oofsg.read`, which feeds it."""

import pickle
import re
import tempfile
from pathlib import Path

import networkx
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC
from sklearn.utils import estimator_checks

import oofsg
from oofsg.sklearn import SubgraphFeatures

PAGE = Path(__file__).parents[2] / "docs" / "where-and-classes.md"
GRAPHS = [
    make(size) for size in range(4, 12) for make in (networkx.cycle_graph, networkx.star_graph)
]
CLASSES = ["ring", "star"] * 8


@pytest.fixture(autouse=True)
def nothing_is_left_behind(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setenv("TMPDIR", str(scratch))
    yield
    assert not list(scratch.glob("oofsg*"))


@pytest.mark.long
def test_the_example_in_the_docs(data, monkeypatch):
    (example,) = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)
    monkeypatch.chdir(data / "tu")
    exec(example, names := {})
    assert len(names["graphs"]) == 188
    assert names["scores"].mean() > 0.75  # always guessing the larger class gives 125 / 188
    assert len(names["weights"]) == names["model"][1].n_features_in_


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_no_attributes_set_in_init",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
        "check_valid_tag_types",
    ],
)
def test_the_checks_of_scikit_learn_that_need_no_numeric_input(check):
    getattr(estimator_checks, check)("SubgraphFeatures", SubgraphFeatures())


def test_it_agrees_with_a_run_before_and_after_pickling(tmp_path):
    settings = {"min_support": 3, "max_edges": 5, "closed": True}
    run = oofsg.mine(GRAPHS, **settings, store=tmp_path / "store")
    features = SubgraphFeatures(**settings, counts=True)
    assert (features.fit_transform(iter(GRAPHS)) != run.features(counts=True)).nnz == 0
    unseen = [networkx.empty_graph(2), networkx.complete_graph(5)]
    for fitted in features, pickle.loads(pickle.dumps(features)):
        assert (fitted.transform(unseen) != run.features(unseen, counts=True)).nnz == 0
        assert fitted.get_feature_names_out().tolist() == [pattern.code for pattern in run]
    with pytest.raises(NotFittedError):
        clone(features).transform(unseen)


@pytest.mark.long
def test_cross_validation_in_other_processes():
    model = make_pipeline(SubgraphFeatures(max_edges=3, threads=1), SVC())
    assert cross_val_score(model, GRAPHS, CLASSES, cv=2, n_jobs=2).tolist() == [1, 1]


def test_classes_come_from_y():
    features = SubgraphFeatures(1.0, focus="star", max_complement=0)
    matrix = features.fit_transform(GRAPHS, np.array(CLASSES))
    assert matrix.toarray().tolist() == [[0, 0], [1, 1]] * 8  # stars of three and four leaves
    with pytest.raises(oofsg.UsageError, match="Give them as y"):
        features.fit(GRAPHS)


def test_a_fit_that_finds_nothing_or_fails():
    with pytest.warns(oofsg.InputWarning, match="no pattern"):
        assert SubgraphFeatures(99).fit(GRAPHS).transform(GRAPHS).shape == (16, 0)
    with pytest.raises(oofsg.UsageError):
        SubgraphFeatures().fit([*GRAPHS, 3])


def test_read_keeps_ids_labels_and_parallel_edges(tmp_path):
    (path := tmp_path / "g.txt").write_text(
        "t # one\nv 7 C\nv 3 N\ne 3 7 x\ne 7 3 x\nt # two\nv a C\nv b C\ne a b x\ne a b y\n"
    )
    one, two = oofsg.read(path, classes=["p", None])
    assert (one.graph, two.graph) == ({"name": "one", "class": "p"}, {"name": "two"})
    assert list(one.nodes(data="label")) == [("7", "C"), ("3", "N")]
    assert (type(one), list(one.edges(data="label"))) == (networkx.Graph, [("7", "3", "x")])
    assert list(two.edges(data="label")) == [("a", "b", "x"), ("a", "b", "y")]
    directed = next(oofsg.read(path, directed=True))
    assert sorted(directed.edges) == [("3", "7"), ("7", "3")]
