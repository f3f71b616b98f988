"""`oofsg find` and `oofsg.find`: matching with no run."""

import random

import networkx
import pytest

import oofsg
import random_graphs
from cases import MODES, TREE_KINDS, mine, records
from commands import oofsg_command, write_graphs

DRUGS = "examples/drugs.csv"


def assert_as_the_run_matches(run, graphs, kind):
    assert len(run)
    assert list(oofsg.find(run, graphs, **kind)) == list(run.matches())
    found = oofsg.find(run, graphs, embeddings=True, **kind)
    assert sorted(found) == sorted(run.matches(embeddings=True))
    assert (found.features(counts=True) != run.features(counts=True)).nnz == 0


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize(
    "kind",
    [*MODES.values(), {"induced": True}, {"induced": True, "directed": True}, {"rings": "all"}],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_run_is_found_where_it_matches(kind, seed):
    graphs = random_graphs.variants(random.Random(seed), False)
    run = mine(graphs, 1, tight=False, max_edges=4, **kind)
    assert_as_the_run_matches(run, records(graphs), kind)


@pytest.mark.parametrize("kind", TREE_KINDS)
def test_trees(kind):
    tree = list("abcbcb"), [(0, 1, "x"), (1, 2, "x"), (0, 3, "x"), (3, 4, "x"), (3, 5, "x")]
    assert_as_the_run_matches(mine([tree], 1, tight=False, **kind), records([tree]), kind)


def test_positions_are_those_of_the_query():
    graph = records([(list("abc"), [(0, 1, "x"), (1, 2, "y")])])
    query = records([(list("cab"), [(2, 0, "y"), (1, 2, "x")])])
    assert list(oofsg.find(query, graph, embeddings=True)) == [(0, "g0", ("v2", "v0", "v1"))]
    images = {place for *_, place in oofsg.find(query, graph, images=True)}
    assert images == {(0, "v2"), (1, "v0"), (2, "v1")}


@pytest.mark.parametrize(
    ("smiles", "smarts"), [("C(=O)O", "[#6](=[#8])-[#8]"), ("*C=O", "*-[#6]=[#8]"), ("Cl", "[#17]")]
)
def test_a_smiles_matches_as_in_rdkit(smiles, smarts):
    import pandas
    from rdkit import Chem

    wanted = Chem.MolFromSmarts(smarts)
    molecules = map(Chem.MolFromSmiles, pandas.read_csv(DRUGS)["smiles"])
    expected = [len(molecule.GetSubstructMatches(wanted)) for molecule in molecules]
    assert any(expected)
    assert oofsg.find(smiles, DRUGS).features(counts=True).toarray().ravel().tolist() == expected


@pytest.mark.long
def test_the_command(tmp_path):
    graphs = write_graphs(tmp_path / "graphs", [("aab", [(0, 2, "x"), (1, 2, "x")])] * 2)
    query = write_graphs(tmp_path / "query", [("ba", [(0, 1, "x")]), ("az", [(0, 1, "x")])])
    result = oofsg_command("find", query, graphs)
    assert result.stdout.splitlines() == ["pattern,graph,occurrences", '0,"0",2', '0,"1",2']
    assert "found 1 of 2 patterns in 2 graphs" in result.stderr
    assert "spelled" in oofsg_command("find", query, graphs, "--directed").stderr
    assert "also an input" in oofsg_command("find", query, graphs, "-o", query, status=2).stderr


@pytest.mark.parametrize(
    ("query", "keywords", "message"),
    [
        ([networkx.path_graph(2), networkx.empty_graph(2)], {}, "Pattern 1 .* must be connected"),
        ([], {}, "no pattern"),
        ("no such file", {}, "neither a file nor a SMILES"),
        (["*C", "CC"], {}, "only pattern"),
        ("*C", {"images": True}, "Images are not listed"),
    ],
)
def test_refusals(query, keywords, message):
    with pytest.raises(oofsg.Error, match=message):
        list(oofsg.find(query, DRUGS, **keywords))
