"""Each option is declared once. Signatures, flags and stored settings must agree with that."""

import dataclasses
import inspect

import networkx
import pytest

import oofsg
from oofsg.api.keywords import OPTIONS
from oofsg.base.options import declared
from oofsg.cli import cli
from oofsg.cli.preview import PREVIEWED
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources
from oofsg.spec.settings import Settings

FINDING, READING = declared(Request).keys(), declared(ReadOptions).keys()
FUNCTIONS = {
    oofsg.mine: FINDING | READING | declared(Resources).keys(),
    oofsg.preview: READING | {*PREVIEWED, "threads", "memory", "time_limit"},
    oofsg.read: READING | {"directed"},
    oofsg.Store.add: READING | {"directed", "linear", "time_limit", "cluster"},
    oofsg.Store.mine: FINDING | {"time_limit", "max_patterns", "cluster"},
}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_an_editor_shows_every_keyword(function):
    parameters = dict(inspect.signature(function).parameters)
    parameters.pop("self", None)
    assert parameters.keys() & OPTIONS.keys() == FUNCTIONS[function]
    for name, parameter in parameters.items():
        assert parameter.kind != parameter.VAR_KEYWORD
        assert parameter.annotation is not parameter.empty
        assert name in function.__doc__
        assert name not in OPTIONS or parameter.default == OPTIONS[name].default


def test_the_command_has_a_flag_for_every_keyword():
    flags = {parameter.name for parameter in cli.get_command(None, "mine").params}
    assert flags >= FUNCTIONS[oofsg.mine]


def test_every_option_that_decides_a_result_is_stored():
    stored = {field.name for field in dataclasses.fields(Settings)}
    assert stored == FINDING - {"closed", "maximal"}  # both are kept as a delta


def test_the_transformer_has_the_same_defaults():
    pytest.importorskip("sklearn")
    from oofsg.sklearn import SubgraphFeatures

    defaults = SubgraphFeatures().get_params()
    del defaults["counts"], defaults["min_support"]
    assert defaults == {name: OPTIONS[name].default for name in defaults}


def test_a_misspelt_keyword_suggests_the_nearest(tmp_path):
    graphs = [networkx.path_graph(2)]
    with oofsg.Store(tmp_path) as store:
        for call, meant in (
            (lambda: oofsg.mine(graphs, 1, max_edge=2), "max_edges"),
            (lambda: oofsg.mine(graphs, min_suport=1), "min_support"),
            (lambda: oofsg.read(graphs, vertexlabel="a"), "vertex_label"),
            (lambda: store.add(graphs, class_col="a"), "class_column"),
            (lambda: store.mine(1, close=True), "closed"),
            (lambda: oofsg.mine(graphs, 1).features(graphs, edge_labels="a"), "edge_label"),
        ):
            with pytest.raises(oofsg.UsageError, match=f"Did you mean '{meant}'"):
                call()
