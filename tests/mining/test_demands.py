"""--rings and --min-connectivity against brute force."""

import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import oofsg
from cases import collections, examples, form_of, mine, records, tangles

inputs = collections() | tangles()
modes = st.sampled_from(["undirected", "directed"])


@examples(10)
@given(inputs, inputs, modes)
def test_a_ring_bond_matches_only_ring_bonds_in_any_graphs(graphs, others, mode):
    run = mine(graphs, 1, mode, rings="3-5", tight=False)
    features = run.features(records(others), counts=True).toarray()
    for pattern in run:
        form = brute_force.form(brute_force.with_ring_marks(form_of(pattern), (3, 5)), mode)
        marked = (brute_force.with_ring_marks(graph, (3, 5)) for graph in others)
        counts = [brute_force.subgraphs(graph, mode)[form] for graph in marked]
        assert features[:, pattern.id].tolist() == counts
        assert len(list(pattern.graph_ids())) == pattern.support


@examples(20)
@given(inputs, modes)
@pytest.mark.long
def test_all_rings_are_those_of_the_definition(graphs, mode):
    run = mine(graphs, 1, mode, rings="all")
    found = {brute_force.form(form_of(pattern), mode): pattern.support for pattern in run}
    assert found == brute_force.mine(graphs, 1, mode, rings="all")


@pytest.mark.parametrize("canonical", ["bfs", "dfs"])
def test_all_rings_include_a_macrocycle(canonical):
    ring = [(at, (at + 1) % 70, "x") for at in range(70)]
    graphs = [(["C"] * 70 + ["O"], [*ring, (0, 70, "x")]), (["C"] * 3, ring[:2])]
    run = mine(graphs, 1, rings="all", canonical=canonical, tight=False)
    assert run.settings["rings"] == "all"
    assert [(len(p.edges), p.support) for p in run] == [(1, 1), (1, 1), (2, 1), (70, 1), (71, 1)]


def test_a_query_may_cut_a_ring():
    triangle = (list("ABCD"), [(0, 1, "x"), (1, 2, "x"), (2, 0, "x"), (2, 3, "x")])
    run = mine([triangle], 1, rings=3, containing=records([(list("AB"), [(0, 1, "x")])]))
    assert [len(pattern.edges) for pattern in run] == [3, 4]


def test_rings_are_found_in_a_dense_graph_that_has_only_even_ones():
    sides = (["A"] * 30 + ["B"] * 30, [(a, 30 + b, "x") for a in range(30) for b in range(30)])
    assert len(mine([sides], 1, rings="5-5", max_edges=1, tight=False)) == 1
    assert len(mine([sides], 1, rings="5-6", max_edges=1, tight=False)) == 0


def test_a_dense_module_is_found_without_its_subgraphs():
    chance, genes = random.Random(1), [f"gene{at}" for at in range(60)]
    module = [(a, b, "x") for a, b in itertools.combinations(range(16), 2) if (a + b) % 5]
    graphs = [
        (genes, module + [(at, chance.randrange(at), "x") for at in range(16, 60)])
        for _ in range(3)
    ]
    run = mine(graphs, 3, closed=True, min_connectivity=3, tight=False, time_limit=100)
    assert [(len(pattern.edges), pattern.support) for pattern in run] == [(len(module), 3)]


def test_smarts_match_the_supporting_molecules(tmp_path):
    chem = pytest.importorskip("rdkit.Chem")
    smiles = ["CCc1ccccc1", "C1CCCCC1", "CCCO", "c1ccc2CCCc2c1", "OC1CCCC1", "CCC1CCCCC1"]
    (tmp_path / "in.smi").write_text("".join(f"{text}\n" for text in smiles))
    run = oofsg.mine(tmp_path / "in.smi", 1, rings="all")
    assert len(run) > 10
    for pattern in run:
        query = chem.MolFromSmarts(pattern.smarts)
        mols = enumerate(map(chem.MolFromSmiles, smiles))
        matched = [str(at) for at, mol in mols if mol.HasSubstructMatch(query)]
        assert matched == list(pattern.graph_ids())


@pytest.mark.parametrize(
    "options",
    [
        *({"rings": sizes} for sizes in ("2-6", "6-5", "five", (5, 6, 7), "3-64", True)),
        {"rings": "5-6", "linear": True},
        {"min_connectivity": 2, "linear": True},
        {"min_connectivity": 2, "shape": "tree"},
        {"min_connectivity": 0},
    ],
    ids=str,
)
def test_demands_without_a_meaning(options):
    with pytest.raises(oofsg.UsageError, match=r"--rings|--min-connectivity"):
        oofsg.mine(records([(["A"], [])]), 1, **options)
