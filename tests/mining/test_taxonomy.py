"""--taxonomy: held to the definition, and to the work that its pruning saves."""

import random
import warnings
from pathlib import Path
from unittest import mock

import pytest
from rdkit import Chem

import oofsg
import random_graphs
from brute_force import Kind, Oracle
from brute_force.taxonomy import count_of_occurrences, draw_taxonomy
from cases import counting_by, cramped, mine, records
from commands import oofsg_command, totals
from mixed.limits import layout, limited
from runs import molecules, stopping_at, text

pytestmark = pytest.mark.filterwarnings("ignore::oofsg.InputWarning")

HALIDES = Path(__file__).parents[2] / "examples" / "halides.csv"
HETERO = {"N": "hetero", "O": "hetero", "y": "x"}


def supports(run):
    return {(each.vertex_labels, each.edges): each.support for each in run}


def edges(*triples):
    """A graph of one edge for each."""
    return [([a, b], [(0, 1, link)]) for a, link, b in triples]


def compare(graphs, kind, least, method="mixed", **options):
    options["max_edges"] = kind.depth
    expected = Oracle(graphs).mine(kind, least, **options)
    given = {name: getattr(kind, name) for name in ("rings", "trees", "taxonomy")}
    with counting_by(method):
        run = mine(graphs, least, kind.mode, **given, **options)
        found = {kind.form((each.vertex_labels, each.edges)): each for each in run}
        assert len(found) == len(run)
        assert {form: each.support for form, each in found.items()} == {
            form: each.support for form, each in expected.items()
        }
        if "measure" not in options:
            assert list(run.matches()) == [
                (each.id, f"g{at}", count_of_occurrences(own, kind))
                for form, each in found.items()
                for at, own in expected[form].where.items()
            ]


FAMILIES = [
    (random_graphs.variants, Kind("undirected", depth=3), {"min_edges": 0}),
    (random_graphs.named, Kind("directed", depth=3), {"delta": "0"}),
    (random_graphs.stars, Kind("undirected", depth=3), {"delta": "1"}),
    (random_graphs.ring_systems, Kind("undirected", rings="all"), {}),
    (random_graphs.multigraphs, Kind("undirected", depth=3), {"measure": "mni"}),
    (random_graphs.forests, Kind("directed", trees="ordered"), {}),
    (random_graphs.forests, Kind("directed", trees="unordered"), {"min_edges": 0}),
]


@pytest.mark.parametrize(
    "seed", [*range(7), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(7, 42))]
)
def test_it_finds_what_the_definition_does(seed):
    chance, (family, kind, options) = random.Random(seed), FAMILIES[seed % len(FAMILIES)]
    graphs = family(chance)
    kind = kind._replace(taxonomy=draw_taxonomy(chance, graphs))
    compare(graphs, kind, 2, chance.choice(["join", "mixed", "search", "solver"]), **options)


def test_a_label_is_as_specific_as_its_support_allows():
    taxonomy = {"F": "halogen", "Cl": "halogen", "halogen": "hetero", "O": "hetero"}
    graphs = edges(("C", "x", "F"), ("C", "x", "Cl"), ("C", "x", "Cl"))
    found = mine(graphs, 1, "directed", taxonomy=taxonomy)
    assert {each.vertex_labels[each.edges[0][1]]: each.support for each in found} == {
        "F": 1,
        "Cl": 2,
        "halogen": 3,
    }


def test_parallel_edges_that_match_alike_are_one_occurrence():
    graphs = [(["A", "B"], [(0, 1, "double"), (0, 1, "triple")]), *edges(("A", "multiple", "B"))]
    run = mine(graphs, 2, taxonomy={"double": "multiple", "triple": "multiple"})
    assert list(run.matches()) == [(0, "g0", 1), (0, "g1", 1)]
    assert len(list(run[0].embeddings())) == 2


def test_one_edge_never_holds_two_parallel_ones():
    graphs = [(["A", "B"], [(0, 1, "double"), (0, 1, "other")]), *edges(("A", "triple", "B"))]
    run = mine(graphs, 1, taxonomy={"double": "multiple", "triple": "multiple"})
    assert {frozenset(edge[2] for edge in each.edges): each.support for each in run} == {
        frozenset({"double"}): 1,
        frozenset({"triple"}): 1,
        frozenset({"other"}): 1,
        frozenset({"multiple"}): 2,
        frozenset({"double", "other"}): 1,
    }
    query = records([(["A", "B"], [(0, 1, "double"), (1, 0, "multiple")])])
    with pytest.raises(oofsg.UsageError, match="both can match one edge"):
        list(oofsg.find(query, records(graphs), taxonomy={"double": "multiple"}))


def candidates(run):
    return sum(level.candidates for level in run.levels)


def chains():
    """Each label is common, but a few in a row tell the place, and so all the other labels."""
    labels = list("aaababbbaabbabab")
    return [(labels, [(at, at + 1, "x") for at in range(len(labels) - 1)])] * 2


@pytest.mark.parametrize(
    ("options", "method"),
    [({}, "join"), ({}, "search"), ({"trees": "ordered"}, "join"), ({"measure": "mni"}, "join")],
)
def test_pinned_patterns_do_not_grow(options, method):
    options |= {"taxonomy": {"a": "any", "b": "any"}, "max_edges": 8, "tight": False}
    with counting_by(method):
        pruned = mine(chains(), 2, "directed", **options)
        with mock.patch("oofsg.mining.selection.too_general.TooGeneral._pinned", return_value=()):
            whole = mine(chains(), 2, "directed", **options)
    assert text(pruned) == text(whole) != b""
    assert 4 * candidates(pruned) < candidates(whole)


def test_a_label_with_one_child_in_the_graphs_costs_nothing():
    taxonomy = {"a": "letter", "letter": "thing", "c": "letter", "x": "link"}
    plain, general = (mine(chains(), 2, max_edges=4, taxonomy=each) for each in (None, taxonomy))
    assert (supports(general), candidates(general)) == (supports(plain), candidates(plain))


def test_a_level_is_compared_in_parts_where_memory_is_short():
    graphs, stage = molecules(12, 8), "oofsg.mining.selection.too_general"
    whole = supports(mine(graphs, 4, taxonomy=HETERO, max_edges=3, tight=False))
    with (
        mock.patch.multiple(stage, _LEAST_ROOM=1, _BYTES_PER_PATTERN=10**8 // 2),
        mock.patch("oofsg.execution.budget.Budget.free", return_value=10**9),
    ):
        assert supports(mine(graphs, 4, taxonomy=HETERO, max_edges=3, tight=False)) == whole
    assert any("hetero" in labels for labels, _ in whole)


def test_a_graph_in_pieces_is_pruned_only_where_its_tiles_fit():
    options = {"measure": "mni", "max_edges": 6, "taxonomy": {"a": "any", "b": "any"}}
    with limited([], layout(1000, 20)):
        pruned = mine(chains(), 2, **options)
        with mock.patch("oofsg.mining.selection.too_general.as_rows", return_value=0):
            whole = mine(chains(), 2, **options)
    assert text(pruned) == text(whole) != b""
    assert candidates(pruned) < candidates(whole)


def test_the_run_keeps_its_taxonomy(tmp_path):
    graphs, path = records(molecules(12, 8)), tmp_path / "labels.csv"
    path.write_text("N,hetero\nO,hetero\ny,x\n")
    expected = text(oofsg.mine(graphs, 4, taxonomy=HETERO, max_edges=4))
    with pytest.raises(oofsg.Stopped), cramped(), stopping_at(12):
        oofsg.mine(graphs, 4, taxonomy=path, max_edges=4, store=tmp_path / "store")
    path.unlink()
    with oofsg.Store(tmp_path / "store") as store:
        run = store.resume()
        assert (text(run), run.settings["taxonomy"]) == (expected, "labels.csv")
        general = next(each for each in run if sorted(each.vertex_labels) == ["C", "hetero"])
        other = records(edges(("C", "y", "O"), ("C", "y", "S")))
        assert list(run.matches(other, patterns=[general.id])) == [(general.id, "g0", 1)]


def test_lone_vertices_have_the_images_of_their_descendants():
    graphs = edges(("N", "x", "O"))
    run = mine(graphs, 2, measure="mni", min_edges=0, max_edges=0, taxonomy=HETERO)
    assert [(each.vertex_labels, list(each.images())) for each in run] == [
        (("hetero",), [(0, "g0", "v0"), (0, "g0", "v1")])
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"induced": True},
        {"linear": True},
        {"shape": "clique"},
        {"trees": "ordered", "embedded": True},
        {"measure": "edge-disjoint"},
    ],
)
def test_other_kinds_and_measures_are_refused(options):
    with pytest.raises(oofsg.UsageError, match="--taxonomy goes only with"):
        oofsg.mine(records(edges(("N", "x", "O"))), 1, taxonomy=HETERO, **options)


def test_a_taxonomy_of_other_labels_is_doubted():
    graphs = records(edges(("N", "x", "O")))
    with pytest.warns(oofsg.InputWarning, match="changes nothing"):
        oofsg.mine(graphs, 1, taxonomy={"n": "hetero"})
    with warnings.catch_warnings(action="error"):
        oofsg.mine(graphs, 1, taxonomy=HETERO)


def test_any_halogen_is_found():
    options = {"class_column": "active", "focus": 1, "max_complement": 0, "closed": True}
    assert len(oofsg.mine(HALIDES, 4, **options)) == 0
    (pattern,) = oofsg.mine(HALIDES, 4, taxonomy="elements", rings="all", **options)
    assert sorted(pattern.vertex_labels) == [*"CCCCCCCNO", "halogen"]
    assert list(pattern.graph_ids()) == ["f", "cl", "br", "i"]


def test_explain_names_a_group_of_elements():
    chains = ["C" * length for length in range(1, 6)]
    ends = ["F", "Cl", "Br", "I", "O", "N", "S", "C"]
    smiles = [chain + end for chain in chains for end in ends]
    graphs = list(map(Chem.MolFromSmiles, smiles))
    (finding,) = oofsg.explain(graphs, classes=list("aaaabbbb") * 5, taxonomy="elements")
    assert (sorted(finding.vertex_labels), finding.points_to) == (["C", "halogen"], "a")


@pytest.mark.long
@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("data/molecules/cdk2.sdf -s 14 --taxonomy cases/survey/elements.csv", (147, 3957)),
        (
            "data/programs/small_classes.txt -s 18 --directed "
            "--taxonomy data/programs/node_types.csv",
            (512, 14355),
        ),
    ],
)
def test_known_results(words, expected, data):
    result = oofsg_command("mine", *words.split(), "--max-edges", 3, cwd=data.parent)
    assert totals(result.stdout) == expected
