"""A program that uses every public name and keyword of the releases gets the results it got."""

import importlib
import inspect
import json
import pickle
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import networkx
import pytest

import observing
import oofsg
from recorded import (
    INPUTS,
    RELEASE_1_1,
    RELEASES,
    assert_as_recorded,
    assert_keeps,
    recording,
    written_files,
)
from scenarios import (
    CLUSTER,
    COMPRESSION,
    INSTANT,
    LIMITS,
    NEO4J,
    NEO4J_READINGS,
    OTHER_READINGS,
    PATIENT,
    PATTERN_FORMATS,
    PREVIEWS,
    READINGS,
    RECIPE,
    RESOURCES,
    SEARCHES,
    TREE_SEARCHES,
    engine_for,
    needs_extras,
)

pytestmark = [needs_extras, pytest.mark.filterwarnings("ignore::oofsg.InputWarning")]


class Call(NamedTuple):
    """A method is called on `store`, on its latest run, or on a compression of that input."""

    name: str
    arguments: Sequence[object]
    keywords: dict[str, object]
    store: str

    def __str__(self):
        given = [*map(repr, self.arguments), *(f"{k}={v!r}" for k, v in self.keywords.items())]
        return f"{self.name}({', '.join(given)})" + f" on {self.store}" * ("." in self.name)


def call(name, /, *arguments, on="drugs.oofsg", **keywords):
    return Call(name, arguments, keywords, on if "." in name else "")


def reading_calls():
    for number, (source, options) in enumerate(READINGS.items()):
        store = f"reading{number}.oofsg"
        yield call("mine", source, 3, max_edges=2, **options)
        yield call("read", source, **options)
        yield call("Store.add", source, on="new.oofsg", **options)
        yield call("Run.matches", source, on=store, **options)
        yield call("Run.features", source, on=store, **options)
        yield call(
            "compare",
            source,
            3,
            max_edges=2,
            directed=False,
            engines=[engine_for(options)],
            **options,
        )
        yield call("preview", source, max_edges=1, **PATIENT, **options)
        yield call("compress", source, max_edges=2, **options)
    for source, options in OTHER_READINGS:
        yield call("mine", source, 3, max_edges=2, **options)


SUCCEEDING = [
    *(call("mine", "graphs.txt", classes="classes.csv", **search) for search in SEARCHES),
    *(call("Store.mine", on="graphs.oofsg", **search) for search in SEARCHES),
    *reading_calls(),
    call("mine", graphs=["graphs.txt", "more.txt"], min_support=16, store="new.oofsg", **LIMITS),
    call("mine", "drugs.csv", 4, containing="C(=O)N", max_edges=3),
    call("mine", "arrows.jsonl", 4, classes=["a", "b"] * 3),
    call("mine", "more.txt", 3, classes={"m0": "a", "m1": "a", "m2": "b", "m3": "c"}),
    call("read", graphs="more.txt", directed=True),
    call("generate", "made.txt", 2),
    call("generate", "made.txt", 2, vertices=(5, 6), edges=7),
    call("generate", target="made.txt", **RECIPE),
    call(
        "compare",
        source="more.txt",
        min_support="75%",
        max_edges=3,
        engines=["oofsg", "sqlite"],
        label_only=True,
        show_sql=True,
        time_limit=3600,
        **RESOURCES,
    ),
    call("Store", "new.oofsg", disk=0, **RESOURCES),
    call("Store", path="drugs.oofsg", read_only=True),
    call("Store.add", "graphs.txt", "more.txt", on="new.oofsg", directed=True, time_limit="1h"),
    call("Store.add", "more.txt", on="stopped.oofsg", linear=True),
    call("Store.mine", 14, on="stopped.oofsg", time_limit=3600),
    call("Store.resume", on="stopped.oofsg"),
    call("Store.resume", 1, on="stopped.oofsg"),
    call("Store.resume", on="stopped.oofsg", run=1, time_limit="1h"),
    call("Store.run"),
    call("Store.run", 1),
    call("Store.run", id=1),
    call("Store.drop", 1),
    call("Store.drop", run=2),
    call("Store.export_graphs", "stored", "graphml"),
    call("Store.export_graphs", target="stored", to="tve"),
    *(call("Run.export", target="patterns", to=name, where=True) for name in PATTERN_FORMATS),
    call("Run.export", "patterns.csv.gz"),
    call("Run.report", "report.html"),
    call("Run.report", path="report.html"),
    call("Run.to_pandas"),
    call("Run.to_pandas", True),
    call("Run.to_pandas", where=True),
    call("Run.matches"),
    call("Run.matches", patterns=2),
    call("Run.matches", graphs="drugs.csv", patterns=[0, 2], embeddings=True),
    call("Run.features"),
    call("Run.features", graphs="drugs.csv", counts=True),
    *(call("mine", "trees.brackets", **search) for search in TREE_SEARCHES),
    *(call("Store.mine", on="trees.oofsg", **search) for search in TREE_SEARCHES),
    call("mine", "salts.csv", 2, max_edges=2, value_column="pki", max_p=1),
    call("mine", "more.txt", 4, max_patterns=1000, progress=True),
    *(
        call("preview", graphs=source, **options, **PATIENT, **RESOURCES)
        for source, options in PREVIEWS
    ),
    call(
        "compress",
        graphs="more.txt",
        directed=True,
        progress=True,
        **COMPRESSION,
        **PATIENT,
        **RESOURCES,
    ),
    call("generate", "made.txt", vertices=30, edges=50, one_graph=True),
    call("Store.add", "more.txt", on="new.oofsg", progress=True),
    call("Store.mine", 14, on="graphs.oofsg", max_patterns=1000, progress=True),
    call("Store.resume", on="stopped.oofsg", max_patterns=1000, progress=True),
    call("Store.drop_import", 1, on="twice.oofsg"),
    call("Store.drop_import", id=2, on="twice.oofsg"),
    call("Run.matches", patterns=[0, 2], embeddings=True, limit=3),
    call("Run.matches", on="images.oofsg", images=True),
    call("Run.export", "patterns.cypher", on="images.oofsg"),
    call("Compression.graphs", on="more.txt"),
    call("Compression.to_pandas", on="more.txt", where=True),
    call("Compression.export", on="more.txt", target="patterns", to="csv", where=True),
    call("Compression.export_graphs", on="more.txt", target="contracted", to="tve"),
    call("Compression.report", on="more.txt", path="report.html"),
]

FAILING = [
    (call("mine", "missing.txt", 2), "InputError"),
    (
        call("Store.add", "edges.csv", **READINGS["edges.csv"] | {"skip_invalid": False}),
        "InputError",
    ),
    (call("mine", "graphs.txt"), "UsageError"),
    (call("mine", "graphs.txt", 2, no_such_option=True), "UsageError"),
    (call("Store", "new.oofsg", memory="1MB"), "UsageError"),
    (call("Store", "missing.oofsg", read_only=True), "StoreError"),
    (call("Store.run", 9), "StoreError"),
    (call("Store.resume", on="stopped.oofsg", time_limit=INSTANT), "Stopped"),
    (call("mine", "graphs.txt", 2, max_patterns=3, store="new.oofsg"), "Stopped"),
    (call("Store.drop_import", 1), "StoreError"),
]

WITHOUT_A_SERVER = [
    *(
        call(name, NEO4J, *arguments, **options)
        for options in NEO4J_READINGS
        for name, *arguments in (
            ["mine", 2],
            ["compare", 2],
            ["read"],
            ["preview"],
            ["compress"],
            ["Store.add"],
            ["Run.matches"],
            ["Run.features"],
        )
    ),
    call("Run.export", NEO4J),
    call("Store.export_graphs", NEO4J),
    call("mine", "graphs.txt", 14, store="new.oofsg", cluster=CLUSTER),
    call("Store.mine", 14, on="graphs.oofsg", cluster=CLUSTER),
    call("Store.resume", on="stopped.oofsg", cluster=CLUSTER),
    call("Store.add", "graphs.txt", on="new.oofsg", cluster=CLUSTER),
]

TRANSFORMERS = [
    *(search for search in SEARCHES if not search.keys() & {"canonical", "containing", "measure"}),
    {"max_edges": 1, "counts": True, "directed": True, **RESOURCES},
    {"min_support": 14, "vertex_label": "lower", "edge_label": "upper"},
    {"min_support": 14, "max_edges": 2, "ignore_labels": "vertex"},
]
OTHER_TRANSFORMERS = [
    *(("trees.brackets", search) for search in TREE_SEARCHES),
    (
        "salts.csv",
        {
            "min_support": 2,
            "max_edges": 2,
            "atom_labels": "element,charge",
            "largest_fragment": True,
        },
    ),
]

INTERFACES = {release.name: recording("interface", release) for release in RELEASES}
for_each_release = pytest.mark.parametrize("interface", INTERFACES.values(), ids=INTERFACES)


def of_result(result):
    if isinstance(result, oofsg.Run):
        return observing.of_run(result)
    if isinstance(result, oofsg.Store):
        with result:
            return observing.of_status(result.status())
    if isinstance(result, Iterator):
        return [of_result(each) for each in result]
    if isinstance(result, networkx.Graph):
        return observing.of_networkx(result)
    if isinstance(result, dict):
        return (observing.of_preview if "rows" in result else observing.of_comparison)(result)
    if hasattr(result, "compressed_size"):
        return observing.of_compression(result)
    if hasattr(result, "toarray"):
        return observing.of_matrix(result)
    return observing.of_frame(result) if hasattr(result, "columns") else result


@pytest.fixture
def carry_out(workplace, closed_port):
    def with_port(value):
        return value.replace("PORT", closed_port) if value in (NEO4J, CLUSTER) else value

    def run(case):
        workplace(str(case))
        kind, _, name = case.name.rpartition(".")
        with ExitStack() as stack:
            if kind in ("Store", "Run"):
                store = stack.enter_context(oofsg.Store(case.store))
                owner = store.run() if kind == "Run" else store
            else:
                owner = oofsg.compress(case.store, **COMPRESSION) if kind else oofsg
            keywords = {key: with_port(value) for key, value in case.keywords.items()}
            result = getattr(owner, name)(*map(with_port, case.arguments), **keywords)
            seen = {"result": of_result(result)}
            if kind == "Store":
                seen["status"] = observing.of_status(store.status())
            if name == "add":
                store.export_graphs("stored.jsonl")
        written = written_files()
        return seen | {path.name: path.is_dir() or observing.of_file(path) for path in written}

    return run


@pytest.fixture
def drugs(workplace):
    workplace("drugs.oofsg")
    with oofsg.Store("drugs.oofsg") as store:
        yield store


@pytest.mark.long
@pytest.mark.parametrize("case", SUCCEEDING, ids=str)
def test_a_call_gives_what_it_gave(carry_out, case):
    assert_as_recorded("calls", str(case), carry_out(case))


@pytest.mark.parametrize(("case", "error"), FAILING, ids=str)
def test_a_call_raises_what_it_raised(carry_out, case, error):
    with pytest.raises(getattr(oofsg, error)):
        carry_out(case)


@pytest.mark.parametrize("case", WITHOUT_A_SERVER, ids=str)
def test_a_call_names_the_server_that_it_cannot_reach(carry_out, closed_port, case):
    with pytest.raises(oofsg.Error, match=f"127.0.0.1:{closed_port}"):
        carry_out(case)


@pytest.mark.parametrize("parameters", TRANSFORMERS, ids=str)
@pytest.mark.long
def test_a_transformer_gives_what_it_gave(parameters):
    from oofsg.sklearn import SubgraphFeatures

    graphs = list(oofsg.read(INPUTS / "graphs.txt", classes=INPUTS / "classes.csv"))
    classes = [graph.graph["class"] for graph in graphs]
    for graph in graphs:
        for _, vertex in graph.nodes(data=True):
            vertex["lower"] = vertex["label"].lower()
        for *_, edge in graph.edges(data=True):
            edge["upper"] = edge["label"].upper()
    transformer = SubgraphFeatures(**parameters)
    seen = {
        "fit_transform": observing.of_matrix(transformer.fit_transform(X=graphs, y=classes)),
        "transform": observing.of_matrix(
            transformer.fit(X=graphs, y=classes).transform(X=graphs[:3])
        ),
        "names": transformer.get_feature_names_out(input_features=None).tolist(),
        "parameters": transformer.get_params(),
    }
    assert_as_recorded("calls", f"SubgraphFeatures(**{parameters})", seen)


@pytest.mark.parametrize(("source", "parameters"), OTHER_TRANSFORMERS, ids=str)
def test_a_transformer_of_trees_or_smiles_gives_what_it_gave(source, parameters):
    from oofsg.sklearn import SubgraphFeatures

    graphs = observing.samples_in(RELEASE_1_1 / "inputs" / source)
    seen = observing.of_transformer(SubgraphFeatures(**parameters).fit(graphs), graphs)
    assert_as_recorded("calls", f"SubgraphFeatures(**{parameters}) on {source}", seen)


def test_a_transformer_works_in_a_pipeline():
    from sklearn.exceptions import NotFittedError
    from sklearn.pipeline import make_pipeline
    from sklearn.tree import DecisionTreeClassifier

    from oofsg.sklearn import SubgraphFeatures

    graphs, classes = [networkx.cycle_graph(3), networkx.path_graph(3)], ["ring", "chain"]
    with pytest.raises(NotFittedError):
        SubgraphFeatures().transform(graphs)
    model = make_pipeline(SubgraphFeatures(1), DecisionTreeClassifier()).fit(graphs, classes)
    assert model.predict([networkx.complete_graph(4), networkx.path_graph(5)]).tolist() == classes


@pytest.mark.parametrize("kind", ["networkx", "rdkit", "smiles frame", "edge frame"])
def test_python_objects_are_inputs(kind):
    import pandas
    from rdkit import Chem

    drugs = pandas.read_csv(INPUTS / "drugs.csv")
    graphs = {
        "networkx": (networkx.wheel_graph(size) for size in (4, 5)),
        "rdkit": [Chem.MolFromSmiles(text) for text in drugs.smiles],
        "smiles frame": drugs,
        "edge frame": pandas.DataFrame({"graph": [*"aabb"], "source": [0, 1] * 2, "target": 2}),
    }[kind]
    assert_as_recorded("calls", kind, observing.of_run(oofsg.mine(graphs, "80%", max_edges=3)))


def test_a_run_is_a_sequence_that_outlives_its_store(drugs):
    run = drugs.run(1)
    drugs.close()
    patterns = list(run)
    assert len(run) == len(patterns) > 4
    assert (run[0], run[-1], run[1:4]) == (patterns[0], patterns[-1], patterns[1:4])
    assert len({*patterns, *run}) == len(run)
    assert run[0] != run[1]
    with pytest.raises(IndexError):
        run[len(run)]


def test_a_pattern_tells_where_it_occurs(drugs):
    run = drugs.run(1)
    pattern = run[-1]
    assert isinstance(pattern, oofsg.Pattern)
    assert len(pattern.graph_ids()) == pattern.support
    assert pattern.parent == run[pattern.parent_id]
    assert "<svg" in pattern._repr_svg_()  # what a notebook calls
    assert {type(pattern.vertex_labels), type(pattern.edges), type(pattern.edges[0])} == {tuple}
    seen = {
        "embeddings": list(pattern.embeddings()),
        "networkx": observing.of_networkx(pickle.loads(pickle.dumps(pattern.to_networkx()))),
        "matches": list(run.matches(patterns=[pattern])),
        "containing": observing.of_run(drugs.mine(14, max_edges=4, containing=pattern)),
    }
    assert_as_recorded("calls", "pattern", seen)


def test_a_pattern_of_molecules_is_a_fragment(workplace):
    from rdkit import Chem

    run = oofsg.mine("salts.csv", 2, max_edges=6, rings="6", atom_labels="element,aromatic,charge")
    seen = [
        (
            each.smarts,
            each.smiles,
            Chem.MolToSmiles(each.to_rdkit()),
            list(each.embeddings(limit=1)),
        )
        for each in run
    ]
    # Release 1.1.0 wrote !@, for "in no ring", on bonds that may lie in a ring of another size.
    recorded = recording("calls", RELEASE_1_1)["fragments"]
    corrected = [[smarts.replace("!@", ""), *rest] for smarts, *rest in recorded]
    assert_keeps(corrected, json.loads(json.dumps(seen)), "fragments")


def test_a_function_is_told_of_progress(workplace):
    updates = []
    oofsg.mine("graphs.txt", 14, progress=updates.append)
    assert updates
    for update in updates:
        assert isinstance(update, oofsg.ProgressUpdate)
        assert isinstance(update.stage, str)
        assert update.done >= 0
        assert update.total is None or update.total >= 0
    assert oofsg.ProgressUpdate(stage="import", done=1, total=2).total == 2


def test_a_store_has_one_writer(drugs):
    assert Path(drugs.path).samefile("drugs.oofsg")
    assert drugs.verify() > 0
    with pytest.raises(oofsg.StoreError):
        oofsg.Store("drugs.oofsg")
    with oofsg.Store("drugs.oofsg", read_only=True) as reader, pytest.raises(oofsg.StoreError):
        reader.drop(1)
    drugs.close()
    with oofsg.Store("drugs.oofsg") as store:
        assert store.status()["writer"]


def test_a_script_can_be_run_again(workplace):
    with oofsg.Store("new.oofsg") as store:
        assert store.add("more.txt") == 4
    with oofsg.Store("new.oofsg") as store, pytest.warns(oofsg.InputWarning):
        assert store.add("more.txt") == 0


def test_a_stop_names_the_store_to_resume(workplace):
    with pytest.raises(oofsg.Stopped) as stop:
        oofsg.mine("graphs.txt", 14, store="new.oofsg", time_limit=INSTANT)
    with oofsg.Store(stop.value.path) as store:
        assert list(store.resume()) == list(oofsg.mine("graphs.txt", 14))


def test_an_import_that_was_stopped_resumes_without_a_run(workplace):
    with oofsg.Store("new.oofsg") as store:
        with pytest.raises(oofsg.Stopped):
            store.add("graphs.txt", time_limit=INSTANT)
        assert store.resume() is None
        assert store.status()["graphs"] == 24


def test_the_errors_keep_their_hierarchy():
    for error in oofsg.InputError, oofsg.UsageError, oofsg.StoreError, oofsg.Stopped:
        assert issubclass(error, oofsg.Error)
    assert issubclass(oofsg.Error, Exception)
    assert issubclass(oofsg.UsageError, ValueError)
    assert issubclass(oofsg.InputWarning, UserWarning)
    assert not issubclass(oofsg.InputWarning, oofsg.Error)
    assert oofsg.Stopped(message="stopped", path="work.oofsg").path == "work.oofsg"


@pytest.mark.parametrize("name", INTERFACES[RELEASE_1_1.name]["input formats"])
def test_every_released_input_format_is_known(name):
    with pytest.raises(oofsg.InputError, match="no such file"):  # An unknown one is refused sooner.
        next(oofsg.read("missing", format=name))


def program():
    """The text of what the calls do, without the tests of its own completeness."""
    own, _, _ = Path(__file__).read_text().partition("def program")
    return own + inspect.getsource(observing)


@for_each_release
@pytest.mark.parametrize("name", ["oofsg", "oofsg.sklearn"])
def test_every_released_name_is_exported_and_used(name, interface):
    module, released = importlib.import_module(name), interface["names"][name]
    assert set(released) <= set(module.__all__)
    assert all(callable(getattr(module, each)) for each in released)
    named = re.findall(r"(?:oofsg\.|from oofsg\.sklearn import )(\w+)", program())
    assert set(released) - {case.name for case in SUCCEEDING} - set(named) == set()


@for_each_release
def test_every_released_keyword_is_used(interface):
    transformers = [*TRANSFORMERS, *(parameters for _, parameters in OTHER_TRANSFORMERS)]
    used = defaultdict(set, SubgraphFeatures=set().union(*transformers))
    for case in [*SUCCEEDING, *WITHOUT_A_SERVER]:
        used[case.name] |= case.keywords.keys()
    released = interface["keywords"]
    unused = {name: set(keywords) - used[name] for name, keywords in released.items()}
    assert unused == {name: set() for name in released}


def test_every_released_choice_is_used():
    """So is every kind of pattern and every measure, as options choose those."""
    used = {(name, str(value)) for case in SUCCEEDING for name, value in case.keywords.items()}
    released = INTERFACES[RELEASE_1_1.name]["choices"]
    assert {(name, value) for name, values in released.items() for value in values} - used == set()


@for_each_release
def test_every_released_attribute_is_used(interface):
    listed = {
        "Run": observing.RUN_ATTRIBUTES,
        "Pattern": observing.PATTERN_ATTRIBUTES,
        "Compression": observing.COMPRESSION_ATTRIBUTES,
        "CompressingPattern": observing.COMPRESSING_ATTRIBUTES,
    }
    text = program()
    unused = [
        f"{kind}.{name}"
        for kind, names in interface["attributes"].items()
        for name in names
        if name not in listed.get(kind, ()) and not re.search(rf"\.{name}\b", text)
    ]
    assert unused == []
