"""Each option is declared once. Signatures, flags and stored settings must agree with that."""

import dataclasses
import inspect
import runpy
from pathlib import Path

import networkx
import pytest
from click.testing import CliRunner

import oofsg
from oofsg.api.keywords import OPTIONS
from oofsg.base.options import Group, chosen, declared
from oofsg.cli import cli
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources
from oofsg.spec.settings import DERIVED, Settings

FINDING, READING = declared(Request).keys(), declared(ReadOptions).keys()
PREVIEWED = chosen(Request, Group.KIND, Group.MEASURE, Group.SIZE)
FUNCTIONS = {
    oofsg.mine: FINDING | READING | declared(Resources).keys(),
    oofsg.preview: READING | {*PREVIEWED, "threads", "memory", "time_limit"},
    oofsg.read: READING | {"directed"},
    oofsg.Store.add: READING | {"directed", "linear", "time_limit", "cluster"},
    oofsg.Store.mine: FINDING | {"cutoff", "time_limit", "max_patterns", "cluster"},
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


@pytest.fixture(scope="module")
def generator():
    return runpy.run_path(Path(__file__).parents[2] / "scripts" / "keywords.py")


def test_the_generated_keywords_are_current(generator):
    assert [path.name for path, _ in generator["stale_files"]()] == [], "run `make reference`"


def test_a_function_takes_groups_of_options_but_for_those_it_spells_out(generator):
    left_out = "-min_vertices -min_degree -max_degree -max_diameter -min_density"
    start = f"def f(\n    max_edges=3,\n    # Generated keywords: SIZE shape {left_out}\n"
    end = "    # End of generated keywords.\n): ...\n"
    assert generator["regenerated"](f"{start}    gone: int = 0,\n{end}") == (
        f"{start}    min_edges: int = 1,\n    max_vertices: int | None = None,\n"
        f'    shape: str = "any",\n{end}'
    )


def test_the_command_has_a_flag_for_every_keyword():
    flags = {parameter.name for parameter in cli.get_command(None, "mine").params}
    assert flags >= FUNCTIONS[oofsg.mine]


def test_every_option_that_decides_a_result_is_stored():
    stored = {field.name for field in dataclasses.fields(Settings)}
    assert stored - set(DERIVED) == FINDING - {"closed", "maximal"}  # both are kept as a delta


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


def test_an_error_that_names_a_flag_has_a_note_with_the_keyword():
    with pytest.raises(oofsg.UsageError) as refusal:
        oofsg.mine([networkx.path_graph(2)], 1, max_edges=-1)
    assert str(refusal.value).startswith("--max-edges takes")
    assert refusal.value.__notes__ == ["In Python, --max-edges is `max_edges=`."]


def test_a_run_notes_the_keywords_of_its_methods():
    run = oofsg.mine([networkx.path_graph(2)], 1)
    with pytest.raises(oofsg.UsageError, match="In Python, --to is `to=`"):
        run.export("-", to="nothing")
    with pytest.raises(oofsg.UsageError, match="In Python, --images is `images=`"):
        next(run.matches(images=True, limit=1))


def test_a_command_leaves_out_the_note_on_keywords():
    result = CliRunner().invoke(cli, ["preview", __file__, "--max-edges", "-1"])
    assert "--max-edges takes" in result.output
    assert "max_edges" not in result.output
