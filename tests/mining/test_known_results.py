"""Results that papers and other miners give."""

import csv
import os
import shlex
from pathlib import Path

import pytest

import oofsg
from cases import mine
from commands import oofsg_command, totals
from oofsg.base.graph import Graph
from requirements import lacking


def quick_rows():
    folder = Path(os.environ.get("OOFSG_DATA", "missing")).parent
    tables = [folder / "expected.tsv", folder / "cases" / "expected.tsv"]
    if not all(table.exists() for table in tables):
        return []
    known, cases = (
        list(csv.DictReader(table.read_text().splitlines(), delimiter="\t")) for table in tables
    )
    to_come = csv.DictReader((folder / "cases/next.tsv").read_text().splitlines(), delimiter="\t")
    cases += to_come
    return [
        pytest.param(row, id=f"{row['input']} {row['flags']}")
        for row in known + cases
        if not row["input"].startswith("make_input.py")
    ]


def test_there_are_known_results():
    if not quick_rows():
        lacking("set OOFSG_DATA to the public data files, with expected.tsv and cases/ beside them")


@pytest.mark.parametrize("row", quick_rows())
@pytest.mark.long
def test_known_result(row, data):
    flags = shlex.split(row["flags"])
    result = oofsg_command("mine", row["input"], *flags, cwd=data.parent)
    assert totals(result.stdout) == (int(row["patterns"]), int(row["sum_of_supports"]))


@pytest.mark.long
@pytest.mark.parametrize("name", ["Chemical_340", "pdg_directed"])
def test_both_forms_find_the_same_patterns(name, data):
    def found(canonical):
        options = {"directed": name == "pdg_directed", "max_edges": 8, "canonical": canonical}
        return {p.key: p.support for p in oofsg.mine(data / "gspan" / name, 19, **options)}

    depth_first = found("dfs")
    assert len(depth_first) > 1000
    assert found("bfs") == depth_first


def as_path(pattern):
    """A directed path as the OO-FSG paper writes it, such as A-E-B."""
    onward = {source: (label, target) for source, target, label in pattern.edges}
    (at,) = onward.keys() - {target for _, target in onward.values()}
    words = [pattern.vertex_labels[at]]
    while at in onward:
        label, at = onward[at]
        words += [label, pattern.vertex_labels[at]]
    assert len(words) == 2 * len(pattern.edges) + 1
    return "-".join(words)


def test_the_tables_of_the_oo_fsg_paper():
    graphs = [
        (list("ABCB"), [(0, 1, "E"), (0, 3, "E"), (1, 2, "F"), (2, 3, "G")]),
        (list("ABCD"), [(0, 1, "E"), (1, 2, "F"), (1, 3, "F"), (2, 3, "G")]),
        (list("BCDB"), [(0, 1, "F"), (1, 2, "E"), (1, 3, "G")]),
    ]
    assert {as_path(pattern): pattern.support for pattern in mine(graphs, 2, "directed")} == {
        "A-E-B": 2,
        "B-F-C": 3,
        "C-G-B": 2,
        "A-E-B-F-C": 2,
        "B-F-C-G-B": 2,
    }


def test_patterns_with_the_same_labels_stay_apart():
    path = (["C"] * 4, [(0, 1, "-"), (1, 2, "-"), (2, 3, "-")])
    star = (["C"] * 4, [(0, 1, "-"), (0, 2, "-"), (0, 3, "-")])
    assert [pattern.support for pattern in mine([path, star], 1, min_edges=3)] == [1, 1]
    assert len(mine([path, star], 2, min_edges=3)) == 0


def test_borgelts_breadth_first_code_word():
    word = "S 1-N2 1-C3 2-O4 2-C5 3-C6 5-C6 5-C7 7-C8 7=O9"
    atoms = "COCCOCNCS"  # the molecule of the word, numbered 8, 9, 7, 6, 4, 5, 2, 3, 1
    single = [(8, 6), (8, 7), (6, 4), (6, 5), (7, 3), (5, 3), (5, 2), (2, 0)]
    bonds = [(a, b, "-") for a, b in single] + [(2, 1, "=")]
    # Labels rank by rarity, so these edges put - before = as the paper does.
    others = Graph("others", ["0", "1"], ["C", "C"], [(0, 1, "=")])
    graphs = [Graph("molecule", list("012345678"), list(atoms), bonds), *[others] * 20]
    graphs.append(Graph("nitrogen", ["0", "1"], ["N", "O"], []))
    (pattern,) = oofsg.mine(graphs, 1, canonical="bfs", min_edges=9)
    labels = pattern.vertex_labels
    steps = [f"{a + 1}{bond}{labels[b]}{b + 1}" for a, b, bond in pattern.edges]
    assert " ".join([labels[0], *steps]) == word
