"""Results on public data, which exact arithmetic on plain runs gave."""

import csv
import os
import shlex
from pathlib import Path

import pytest

import oofsg
from commands import oofsg_command, totals


def known_rows():
    table = Path(os.environ.get("OOFSG_DATA", "missing")).parent / "cases" / "next.tsv"
    lines = table.read_text().splitlines() if table.exists() else []
    return [
        pytest.param(row, id=f"{row['input']} {row['flags']}")
        for row in csv.DictReader(lines, delimiter="\t")
        if row["topic"] == "findings"
    ]


def test_there_are_known_findings(data):
    assert known_rows()


@pytest.mark.long
@pytest.mark.parametrize("row", known_rows())
def test_known_result(row, data):
    result = oofsg_command("mine", data.parent / row["input"], *shlex.split(row["flags"]))
    assert totals(result.stdout) == (int(row["patterns"]), int(row["sum_of_supports"]))


@pytest.mark.long
def test_the_summary_states_the_support_the_tests_and_the_threshold(data):
    flags = data / "tu" / "MUTAG", "--max-p", 0.05, "--max-edges", 10, "--to", "csv"
    found, given = oofsg_command("mine", *flags), oofsg_command("mine", *flags, "-s", 11)
    assert "support 11, 5,928 tests, threshold p ≤ 8.43e-06" in found.stderr
    assert found.stdout == given.stdout
    assert found.stdout.count("\n") == 1 + 1289


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "column", "best", "tenth", "most_patterns"),
    [
        ("tu/MUTAG", None, 42.7237, 40.3552, 4000),
        ("molecules/BBBP.csv", "p_np", 423.7893, 367.0140, 2000),
        pytest.param(
            "molecules/HIV.csv", "HIV_active", 2233.6339, 1999.8127, 20_000, marks=pytest.mark.long
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_the_best_scores_need_no_support(data, name, column, best, tenth, most_patterns):
    if column:
        pytest.importorskip("rdkit")
    run = oofsg.mine(data / name, top=10, by="score", class_column=column)
    chi_squared = sorted(each.score * run.graph_count / (run.graph_count - 1) for each in run)
    assert (chi_squared[-1], chi_squared[0]) == pytest.approx((best, tenth), abs=1e-4)
    assert sum(level.frequent for level in run.levels) <= most_patterns


def test_size_alone_explains_mutag(data):
    options = {"max_p": 0.05, "max_edges": 10}
    with pytest.warns(oofsg.InputWarning, match="size alone explains.*--adjust-for size"):
        run = oofsg.mine(data / "tu" / "MUTAG", distinct=10, **options)
    assert [round(each.score, 2) for each in sorted(run, key=lambda p: p.rank)][:2] == [42.5, 32.97]
    for distinct in 10, None:
        assert not oofsg.mine(
            data / "tu" / "MUTAG", distinct=distinct, adjust_for="size", **options
        )


def test_shuffles_find_what_tarone_cannot(data):
    assert not oofsg.mine(data / "tu" / "PTC_MR", max_p=0.05)
    assert 1 <= len(oofsg.mine(data / "tu" / "PTC_MR", max_p=0.05, shuffles=1000)) <= 4


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_explain_finds_the_alerts_of_mutagens(data):
    pytest.importorskip("rdkit")
    run = oofsg.explain(data / "molecules" / "ames.csv", class_column=2)
    smiles = [each.smiles for each in sorted(run, key=lambda each: each.rank)]
    assert smiles[:2] == ["N=O", "c1ccc2ccccc2c1"]
    assert {"CC1CO1", "CCCl", "N=[N+]=N"} <= set(smiles)
    assert 0.75 < run.held_out < 0.85


@pytest.mark.long
@pytest.mark.parametrize("name", ["tu/IMDB-BINARY.zip", "tu/ENZYMES", "trees/us1924.asc"])
@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_explain_limits_graphs_that_would_never_end(data, name):
    assert 3 <= oofsg.explain(data / name).settings["max_edges"] <= 8
