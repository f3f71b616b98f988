"""The report is an output format like the others."""

import gzip

import networkx
import pytest
from click.testing import CliRunner

import oofsg
from oofsg.cli import cli

GRAPHS = [networkx.cycle_graph(4)] * 3
RESULTS = {"run": lambda: oofsg.mine(GRAPHS, 2), "compression": lambda: oofsg.compress(GRAPHS)}


@pytest.mark.parametrize("kind", RESULTS)
def test_export_writes_the_page_that_report_does(kind, tmp_path):
    result = RESULTS[kind]()
    result.report(tmp_path / "report")
    page = (tmp_path / "report").read_bytes()
    assert b"<svg" in page
    result.export(tmp_path / "a.txt", to="html")
    result.export(tmp_path / "a.htm")
    result.export(tmp_path / "a.html.gz")
    assert (tmp_path / "a.txt").read_bytes() == (tmp_path / "a.htm").read_bytes() == page
    assert gzip.decompress((tmp_path / "a.html.gz").read_bytes()) == page
    with pytest.raises(oofsg.UsageError, match="Leave out --where"):
        result.export(tmp_path / "b.html", where=True)


@pytest.mark.parametrize("command", [["mine", "-s", "1"], ["compress"]])
def test_a_page_can_go_to_standard_output(command, tmp_path):
    (tmp_path / "in.txt").write_text("t # 0\nv 0 A\nv 1 B\ne 0 1 x\n")
    result = CliRunner().invoke(cli, [*command, str(tmp_path / "in.txt"), "--to", "html", "-q"])
    assert (result.exit_code, result.stdout[:15]) == (0, "<!doctype html>")


def test_graphs_are_no_page(tmp_path):
    with pytest.raises(oofsg.UsageError, match="Graphs cannot be written as html"):
        oofsg.compress(GRAPHS).export_graphs(tmp_path / "a.html")
