"""Newick and Nexus."""

import os
import random
from pathlib import Path

import pytest

from oofsg.base.errors import InputError
from reading_helpers import graphs, notes, saved, shapes, skipped

NEXUS = """#NEXUS
[ written; by hand [twice] ]
BEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS ant 'bee''s kin' cat; END;
begin data; matrix ant AC-T bee 5'-A cat ACGT; end;
Begin trees;
  tree first = [&R] ((1[&rate=0.1]:1e-3,2):0.5,cat);
End;
begin trees; translate 1 cat, 2 ant, 3 'bee''s kin';
  tree * second [&lnP=-1] = (1,(2,3)1);
end;
"""


def random_tree(rng, depth):
    name = rng.choice(["", "a", "B_2", "'x, (y)'", "'it''s'", "é", "3"])
    tail = name + rng.choice(["", "[&&NHX:S=a]"]) + rng.choice(["", ":1", ":1e-05", " : 0.25"])
    if depth and (depth == 4 or rng.random() < 0.7):
        children = (random_tree(rng, depth - 1) for _ in range(rng.randint(2, 3)))
        return "(" + rng.choice([",", ",\n "]).join(children) + ")" + tail
    return tail


def test_the_library_newick_reads_the_same_trees(tmp_path):
    newick = pytest.importorskip("newick")
    rng = random.Random(1)
    text = "".join(f"{random_tree(rng, 4)};\n" for _ in range(60))
    for (labels, edges), tree in zip(
        shapes(saved(tmp_path, text)), newick.loads(text.strip()), strict=True
    ):
        nodes = list(tree.walk())
        place = {id(node): at for at, node in enumerate(nodes)}
        assert labels == [node.unquoted_name or "0" for node in nodes]
        assert edges == [(place[id(node.ancestor)], place[id(node)], "0") for node in nodes[1:]]


def test_a_tree_may_have_any_depth(tmp_path):
    [(labels, _)] = shapes(saved(tmp_path, "(" * 5000 + "a" + ",b)" * 5000 + ";"))
    assert len(labels) == 10_001


def test_a_treebank_with_commas_is_not_newick(tmp_path):
    for text in "(NP a , b)", "(NP (N a) (, ,));":
        assert shapes(saved(tmp_path, text))[0][0][0] == "NP"


def test_nexus(tmp_path):
    assert [(each.name, each.vertex_labels) for each in graphs(saved(tmp_path, NEXUS))] == [
        ("first", ["0", "0", "ant", "bee's kin", "cat"]),
        ("second", ["0", "cat", "1", "ant", "bee's kin"]),
    ]
    assert "no END" in notes(saved(tmp_path, NEXUS.removesuffix("end;\n")))
    with pytest.raises(InputError, match="no TREES block"):
        graphs(saved(tmp_path, NEXUS.partition("Begin trees")[0]))


def test_supports_are_labels_unless_the_user_says_otherwise(tmp_path):
    path = saved(tmp_path, "((a,b)95:0.1,(c,d)80.5/99);")
    assert "2 inner vertices are labelled by a number" in notes(path)
    assert shapes(path, vertex_label="leaves")[0][0] == list("00ab0cd")


@pytest.mark.parametrize(
    ("tree", "fault"),
    [
        ("(a,(b,c);", "lacks 1 closing"),
        ("(a,b));", '")" is not expected'),
        ("(a b,c);", "needs quotes"),
        ("(a:x,b);", "length follows the colon"),
        ("(a,b)(c,d);", "the semicolon"),
    ],
)
def test_a_broken_tree_is_skipped_alone(tmp_path, tree, fault):
    path = saved(tmp_path, f"(a,b);\n{tree}\n(c,d);\n")
    [found] = skipped(path)
    assert "input:2: " in found
    assert fault in found
    assert len(graphs(path, skip_invalid=True)) == 2


def test_the_whales():
    path = Path(os.environ.get("OOFSG_DATA", ""), "trees", "whales.nwk")
    if not path.exists():
        pytest.skip("OOFSG_DATA names no folder of public data")
    trees = shapes(path)
    assert len(trees) == 251
    assert {len(set(labels) - {"0"}) for labels, _ in trees} == {22}
