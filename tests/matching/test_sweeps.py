"""One walk matches patterns of many sizes, and finds for each what a walk of its own would."""

from unittest import mock

import pytest

import oofsg
from oofsg.matching.matcher import Matcher

KINDS = [
    ("tu/MUTAG", 70, {"min_edges": 0}),
    ("tu/MUTAG", 60, {"closed": True}),
    ("tu/MUTAG", 70, {"induced": True}),
    ("tu/IMDB-BINARY.zip", 300, {"shape": "clique"}),
    ("gspan/rna_linear", 27, {"linear": True, "max_edges": 3}),
    ("trees/en_pud-ud-test.conllu", 200, {"trees": "unordered"}),
    ("trees/en_pud-ud-test.conllu", 300, {"trees": "ordered", "embedded": True, "min_edges": 0}),
]


@pytest.mark.parametrize(("name", "support", "options"), KINDS)
@pytest.mark.long
def test_all_sizes_are_matched_in_one_pass(data, name, support, options):
    pytest.importorskip("scipy")
    run = oofsg.mine(data / name, support, **options)
    assert len({len(pattern.edges) for pattern in run}) > 1
    with mock.patch.object(Matcher, "scan", autospec=True, side_effect=Matcher.scan) as scan:
        together = run.features()
        assert scan.call_count == 1
        with mock.patch.object(Matcher, "most_patterns", 1):
            assert (run.features() != together).nnz == 0
        assert scan.call_count == 1 + len(run)
    assert together.sum(axis=0).tolist() == [pattern.support for pattern in run]
