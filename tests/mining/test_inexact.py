"""--missing-edges, --quasi-clique and --induced --unconnected, against their definitions."""

import itertools
import pickle
import re
from random import Random
from unittest import mock

import pytest

import oofsg
import random_graphs
from brute_force import Kind, Oracle
from brute_force.inexact import Inexact
from cases import counting_by, mine, records
from commands import oofsg_command, totals, write_graphs
from oofsg import _kernel
from oofsg.execution import tasks
from runs import molecules, stopping_at, text

MISSING = {"missing_edges": 1, "max_edges": 3}
GROUPS = {"quasi_clique": 0.5, "max_vertices": 4}
PIECES = {"induced": True, "unconnected": True, "max_vertices": 3}
KINDS = [MISSING, GROUPS, PIECES]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=["missing", "groups", "pieces"])


def graph(labels, pairs):
    return list(labels), [(int(a), int(b), "x") for a, b in pairs.split()]


def supports(run):
    return {("".join(sorted(each.vertex_labels)), len(each.edges)): each.support for each in run}


def small_graphs(random, most_vertices):
    families = random_graphs.tangles, random_graphs.named, random_graphs.multigraphs
    families += random_graphs.variants, lambda own: random_graphs.variants(own, bushy=True)
    while True:
        graphs = random.choice(families)(random)[:4]
        if max(len(labels) for labels, _ in graphs) <= most_vertices:
            return graphs


def check(graphs, least, mode, inexact, **options):
    """Supports, occurrences and embeddings. Returns the number of patterns."""
    kind = Kind(mode, inexact=inexact)
    expected = Oracle(graphs).mine(kind, least, **options)
    own = {name: value for name, value in zip(inexact._fields[:3], inexact, strict=False) if value}
    run = mine(graphs, least, mode, induced=inexact.unconnected, **own, **options)
    found = {kind.form((each.vertex_labels, each.edges)): each for each in run}
    assert len(found) == len(run)
    assert {form: each.support for form, each in found.items()} == {
        form: each.support for form, each in expected.items()
    }
    assert list(run.matches()) == [
        (pattern.id, f"g{at}", len(matches))
        for form, pattern in found.items()
        for at, matches in expected[form].where.items()
    ]
    for form, pattern in list(found.items())[-2:]:
        listed = list(pattern.embeddings())
        assert len(listed) == len(set(listed))
        assert {(name, frozenset(ids)) for name, ids in listed} == {
            (f"g{at}", frozenset(f"v{vertex}" for vertex in match.embeddings[0]))
            for at, matches in expected[form].where.items()
            for match in matches
        }
        for name, ids in listed:
            labels = graphs[int(name[1:])][0]
            assert tuple(labels[int(each[1:])] for each in ids) == pattern.vertex_labels
    return len(run)


def seeds(quick, more):
    return [range(quick), pytest.param(range(quick, more), marks=pytest.mark.long)]


@pytest.mark.parametrize("some", seeds(3, 20), ids=["few", "more"])
def test_missing_edges_follow_the_definition(some):
    total = 0
    for random in map(Random, some):
        graphs, missing = small_graphs(random, 6), random.choice([1, 1, 2])
        total += check(
            graphs,
            random.randint(1, len(graphs)),
            random.choice(["undirected", "undirected", "directed"]),
            Inexact(missing_edges=missing, most_edges=6 - missing),
            max_edges=6 - missing,
            edge_support=random.randint(1, 2),
            delta=random.choice([None, None, "0", "1/3"]),
        )
    assert total > 5 * len(some)


@pytest.mark.parametrize("some", seeds(6, 30), ids=["few", "more"])
def test_quasi_cliques_follow_the_definition(some):
    total = 0
    for random in map(Random, some):
        labels = random.choice(["A", "AB", "AABC", "ABCDEFGH"])
        pairs, density = list(itertools.combinations(range(9), 2)), random.choice([12, 18, 24])
        graphs = [
            (random.choices(labels, k=9), [(*each, "x") for each in random.sample(pairs, density)])
            for _ in range(3)
        ]
        total += check(
            graphs,
            random.randint(1, 2),
            "undirected",
            Inexact(quasi_clique=random.choice(["1/2", "3/5", "3/4", "1"])),
            max_vertices=random.randint(4, 6 if len(labels) < 3 else 9),
            delta=random.choice([None, None, "0", "1"]),
        )
    assert total > 5 * len(some)


@pytest.mark.parametrize("some", seeds(5, 30), ids=["few", "more"])
def test_unconnected_patterns_follow_the_definition(some):
    total = 0
    for random in map(Random, some):
        graphs = small_graphs(random, 8)
        total += check(
            graphs,
            random.randint(1, 2),
            random.choice(["undirected", "directed"]),
            Inexact(unconnected=True, most_vertices=7),
            max_vertices=7,
            min_edges=random.choice([0, 1, 1, 2]),
            delta=random.choice([None, None, "0"]),
        )
    assert total > 5 * len(some)


def test_equal_pieces_are_counted_once():
    pieces = graph("A" * 9, "01 23 45 67 78")
    assert check(
        [pieces], 1, "undirected", Inexact(unconnected=True, most_vertices=7), max_vertices=7
    )


def test_a_triangle_that_no_graph_has_whole():
    graphs = [graph("ABC", "01 12"), graph("ABC", "12 02"), graph("ABC", "01 02")]
    assert len(mine(graphs, 3, missing_edges=1)) == 0
    found = supports(mine(graphs, 3, missing_edges=1, edge_support=2, closed=True))
    assert found == {("ABC", 3): 3}


def test_the_pairs_of_labels_are_counted_in_shares_that_fit():
    edges = itertools.combinations(range(12), 2)
    graphs, sizes = records([(list("ABCDEFGHIJKL"), [(*ends, "x")]) for ends in edges]), []

    def noted(*arguments, take=_kernel.end_census):
        sizes.append(len(rows := take(*arguments)))
        return rows

    with (
        mock.patch.multiple(tasks, LEAST_CENSUS_LETTERS=1000, _CENSUS_COPIES=10**15),
        mock.patch.object(_kernel, "end_census", noted),
    ):
        run = oofsg.mine(graphs, 1, missing_edges=1, max_edges=1)
    assert [each.support for each in run] == [66] * 66
    assert max(sizes) <= 1000 < sum(sizes)


def test_an_edge_must_be_present_in_a_match_of_the_whole_pattern():
    # The edge from A to B is in three graphs, but only one of those has a C.
    graphs = [graph("ABC", "01 12"), graph("ABC", "12"), graph("AB", "01"), graph("AB", "01")]
    assert supports(mine(graphs, 2, missing_edges=1)) == {("AB", 1): 4, ("BC", 1): 2}
    assert supports(mine(graphs, 2, missing_edges=1, edge_support=1))["ABC", 2] == 2


def test_a_quasi_clique_can_be_frequent_though_none_of_its_pairs_is():
    graphs = [graph(labels, "01 12 23 30") for labels in ("ABCD", "ABDC", "ACBD")]
    assert supports(mine(graphs, 3, quasi_clique="2/3", max_vertices=4)) == {("ABCD", 0): 3}


@each_kind
def test_large_graphs_give_the_same_patterns(kind):
    graphs = molecules(6, size=8)
    padded = [(labels + ["P"] * 40 * (at % 5), edges) for at, (labels, edges) in enumerate(graphs)]
    found = {p.key: p.support for p in mine(padded, 3, **kind) if "P" not in p.vertex_labels}
    assert found == {pattern.key: pattern.support for pattern in mine(graphs, 3, **kind)}
    assert len(found) >= 5


@each_kind
def test_a_stopped_run_resumes_to_the_same_text(kind, tmp_path):
    graphs, options = records(molecules(12, size=8)), kind | {"closed": True}
    expected, stops = text(oofsg.mine(graphs, 4, **options)), 0
    with oofsg.Store(tmp_path, threads=1) as store, counting_by("slices"):
        store.add(graphs)
        while True:
            try:
                with stopping_at(4 + 4 * stops):
                    run = store.mine(4, **options)
                break
            except oofsg.Stopped:
                stops += 1
        assert stops > 1
        assert text(run) == expected


def test_codes_and_keys_name_the_vertices_without_edges():
    pair, other = graph("ABCC", "01"), graph("CBAC", "12")
    runs = [mine([each], 1, induced=True, unconnected=True) for each in (pair, other)]
    assert runs[0][-1].code == "(0,1,A,x,B)(C)(C)"
    assert len({pattern.key for pattern in runs[0]}) == len(runs[0]) == 8
    assert [pattern.key for pattern in runs[0]] == [pattern.key for pattern in runs[1]]


@each_kind
def test_fragments_get_no_smarts_or_cypher(kind, tmp_path):
    pytest.importorskip("rdkit")
    (tmp_path / "in.smi").write_text("CCO\nCCN\nOCCN\n")
    run = oofsg.mine(tmp_path / "in.smi", 2, **kind)
    copy = pickle.loads(pickle.dumps(run[-1]))
    assert run[-1].smarts is copy.smarts is copy.smiles is None
    assert copy._repr_svg_().startswith("<svg")
    for name, words in ("smarts", "match exactly and in one piece"), ("cypher", "cannot say"):
        with pytest.raises(oofsg.UsageError, match=words):
            run.export(tmp_path / "out", to=name)


@each_kind
def test_the_report_draws_patterns_and_findings(kind, tmp_path):
    graphs = [graph("ABCD", "01 12 02 23"), graph("ABCD", "01 12 23"), graph("ADE", "01 12")] * 6
    run = mine(graphs, 6, classes=list("aab") * 6, distinct=1, **kind)
    run.report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    (card,) = re.findall(r"<article.*?</article>", page, re.DOTALL)
    assert all(f">{label}</text>" in card for label in run[0].vertex_labels)
    assert 'id="finding1"' in page


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"edge_support": 2}, "--edge-support needs --missing-edges"),
        ({"missing_edges": 1, "edge_support": "many"}, "is not a support"),
        ({"missing_edges": 1, "min_support": None, "top": 3}, "give --edge-support or -s"),
        ({"missing_edges": 1, "measure": "mni"}, "--measure mni cannot go with it"),
        ({"missing_edges": 1, "shape": "clique"}, "give --quasi-clique instead"),
        ({"quasi_clique": 0.4, "max_vertices": 4}, "a share from 0.5 to 1"),
        ({"quasi_clique": "nan", "max_vertices": 4}, "a share from 0.5 to 1"),
        ({"quasi_clique": 0.5}, "give --max-vertices"),
        (GROUPS | {"max_edges": 3}, "have no edges"),
        (GROUPS | {"containing": records([graph("AB", "01")])}, "a graph of one vertex"),
        (GROUPS | {"missing_edges": 1}, "--missing-edges cannot go with it"),
        ({"unconnected": True}, "add --induced"),
        (PIECES | {"rings": "all"}, "--rings cannot go with it"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(oofsg.UsageError, match=words):
        oofsg.mine(records([graph("AB", "01")]), **{"min_support": 1} | options)


def test_the_command_matches_patterns_in_other_graphs(tmp_path):
    mined = write_graphs(tmp_path / "mined.txt", [graph("ABC", "01 12 02")])
    other = write_graphs(tmp_path / "other.txt", [graph("ABC", "01"), graph("CAB", "01 12")])
    store = ["--store", tmp_path / "store"]
    result = oofsg_command("mine", mined, "-s", "1", "--missing-edges", "1", "--closed", *store)
    assert totals(result.stdout) == (1, 1)
    assert oofsg_command("match", other, *store).stdout.splitlines()[1:] == ['0,"1",1']
