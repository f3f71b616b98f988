"""A report draws no vertex label exactly when no vertex of the data has one."""

import re

import pytest

import oofsg
from oofsg.base.graph import Graph

RING = Graph("ring", [*"abc"], [*"000"], [(0, 1, "x"), (1, 2, "x"), (2, 0, "x")])
CHAIN = Graph("chain", [*"abc"], [*"000"], RING.edges[:2])
RUNS = {
    "core": oofsg.core,
    "motifs": lambda graphs: oofsg.motifs(graphs, shuffles=1),
    "findings": lambda graphs: oofsg.explain(graphs, classes=[graph.name for graph in graphs]),
}


@pytest.mark.parametrize("label", ["0", "rare"])
@pytest.mark.parametrize("name", RUNS)
def test_zero_is_drawn_only_beside_other_vertex_labels(tmp_path, name, label):
    last = Graph("chain", [*"abcd"], [*"000", label], CHAIN.edges)
    RUNS[name]([RING, CHAIN] * 9 + [RING, last]).report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    drawn = set(re.findall(r'font-size="13"[^>]*>([^<]*)<', page))
    assert drawn & {"", "0"} == ({""} if label == "0" else {"0"})
