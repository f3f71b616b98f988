"""`oofsg core` and `oofsg.core`: the result, the summary, the time limit and the page."""

import re
import shlex
from unittest import mock

import pytest
from click.testing import CliRunner

import oofsg
from cases import records
from commands import oofsg_command, totals, write_graphs
from molecule_series import series
from oofsg.cli.group import cli
from oofsg.mining.selection import ahead
from runs import molecules, stopping_at, text


@pytest.fixture
def macrolides(tmp_path):
    pytest.importorskip("rdkit")
    lines = (f"{smiles} <b>{at}\n" for at, smiles in enumerate(series("macrolides", 10)))
    (tmp_path / "series.smi").write_text("".join(lines))
    return tmp_path / "series.smi"


def test_the_summary_gives_a_mine_command_with_the_same_output(macrolides):
    result = oofsg_command("core", macrolides, "-s", "80%", "--rings", "all", "--top", 2)
    assert "2 patterns of 51 edges in 10 graphs, the largest at support 8" in result.stderr
    _, *words = shlex.split(result.stderr.partition("The same as: ")[2])
    assert words[0] == "mine"
    assert oofsg_command(*words).stdout == result.stdout


@pytest.mark.parametrize(("family", "size"), [("macrolides", 2), ("10-mers", 2)])
def test_its_size_is_that_of_findmcs(tmp_path, family, size):
    chem, fmcs = pytest.importorskip("rdkit.Chem"), pytest.importorskip("rdkit.Chem.rdFMCS")
    parsed = list(map(chem.MolFromSmiles, series(family, size)))
    expected = fmcs.FindMCS(parsed, bondCompare=fmcs.BondCompare.CompareOrderExact)
    (core,) = oofsg.core(parsed)
    assert (len(core.edges), core.support) == (expected.numBonds, size)


def test_graphs_that_share_no_edge_have_no_core(tmp_path):
    path = write_graphs(tmp_path / "g.txt", [("ab", [(0, 1, "x")]), ("ab", [(0, 1, "y")])])
    result = oofsg_command("core", path)
    assert totals(result.stdout) == (0, 0)
    assert "Try a lower -s" in result.stderr


def test_by_size_needs_top():
    with pytest.raises(oofsg.UsageError, match="Add --top K"):
        oofsg.mine(records(molecules(2)), 2, by="size")


def test_the_time_limit_writes_the_best_so_far_and_marks_it(macrolides, tmp_path):
    words = ["core", macrolides, "-s", "80%", "--store", tmp_path / "store"]
    with oofsg.Store(tmp_path / "store") as store:
        store.add(macrolides)
    with stopping_at(4), mock.patch.multiple(ahead, SLICE_STEPS=10_000, FIRST_STEPS=10**12):
        stopped = CliRunner().invoke(cli, list(map(str, words)))
    assert stopped.exit_code == 3
    assert stopped.stdout.startswith("# partial")
    assert totals(stopped.stdout)[0] == 1
    assert "the largest so far" in stopped.stderr
    assert "A larger pattern has not been ruled out" in stopped.stderr
    assert oofsg_command(*words).stdout.encode() == text(oofsg.core(macrolides, "80%"))


def test_the_best_so_far_can_come_from_the_levels(tmp_path):
    graphs, asked = records(molecules(30)), {"top": 2, "by": "size", "induced": True}
    with oofsg.Store(tmp_path) as store:
        store.add(graphs)
    with stopping_at(8), pytest.warns(RuntimeWarning, match="The best so far has"):
        partial = oofsg.mine(graphs, 3, store=tmp_path, **asked)
    found = [(len(each.edges), each.code, each.support) for each in partial]
    assert not partial.finished
    full = oofsg.mine(graphs, 3, induced=True)
    assert len(found) == 2
    assert set(found) < {(len(each.edges), each.code, each.support) for each in full}
    assert 1 < found[-1][0] < len(full[-1].edges)


def test_the_page_marks_the_core_in_each_molecule_that_holds_it(macrolides, tmp_path):
    run = oofsg.core(macrolides, "80%")
    run.report(tmp_path / "core.html")
    section = re.search(r'<section id="core">.*?</section>', (tmp_path / "core.html").read_text())[
        0
    ]
    names = re.findall(r"<figcaption>&lt;b&gt;(\d+)</figcaption>", section)
    assert [f"<b>{name}" for name in names] == list(run[0].graph_ids())
    marks = re.findall(r'<path d="([^"]*)" stroke="#ffb000"', section)
    assert [mark.count("L") for mark in marks] == [51] * 8


def test_the_page_draws_the_core_of_other_graphs(tmp_path):
    oofsg.core(records(molecules(3)), directed=True).report(tmp_path / "core.html")
    section = re.search(r'<section id="core">.*?</section>', (tmp_path / "core.html").read_text())[
        0
    ]
    assert "It is in 3 of 3 graphs" in section
    assert section.count("<svg") == 1
