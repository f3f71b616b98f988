"""Under --rings all, the outline of fused rings is no finding."""

from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oofsg
from brute_force.outlines import is_outline
from cases import collections, examples, form_of, mine, tangles
from oofsg.mining.selection.outlines import Outlines


def stage_alone():
    """Shows all that the stage leaves, and not only what --distinct then picks from that."""
    return mock.patch.object(Outlines, "applies", return_value=True)


@examples(20)
@given(collections() | tangles(), st.sampled_from(["undirected", "directed"]))
@pytest.mark.long
def test_outlines_are_those_of_the_definition(graphs, mode):
    every = mine(graphs, 1, mode, rings="all")
    holders = every.features().toarray().T
    kept = [
        pattern.code
        for pattern, row in zip(every, holders, strict=True)
        if not is_outline(form_of(pattern), [graphs[at] for at in row.nonzero()[0]])
    ]
    with stage_alone():
        assert [pattern.code for pattern in mine(graphs, 1, mode, rings="all")] == kept


@pytest.mark.parametrize(
    ("smiles", "rings"),
    [
        (["c1ccc2ccccc2c1", "c1ccc2cccc2cc1"], [5, 6, 7, 11, 11]),
        (["C1CCC2CCCCC2C1", "C1CCC2CCCCC2C1", "C1CCCCCCCCC1"], [6, 11]),
        (["C1CCC2CCCCC2C1", "C1CCCCCCCCC1"], [6, 10, 11]),
    ],
    ids=["naphthalene and azulene", "mostly decalin", "a true ring of ten"],
)
def test_fused_rings_keep_their_shared_bond(smiles, rings):
    chem = pytest.importorskip("rdkit.Chem")
    with stage_alone():
        run = oofsg.mine(list(map(chem.MolFromSmiles, smiles)), 1, rings="all")
    assert [len(pattern.edges) for pattern in run] == rings
