"""Zaki's format, CoNLL-U, brackets and XML."""

from unittest import mock

import pytest

import awkward
import oofsg
from cases import records
from commands import oofsg_command
from reading_helpers import batches, graphs, notes, saved, shapes, skipped

TREE = ["1", "2", "3", "4"], [(0, 1, "0"), (1, 2, "0"), (0, 3, "0")]


def conllu(*words):
    return "".join(
        f"{at}\t{form}\t{form.lower()}\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for at, form, tag, head, relation in words
    )


SENTENCE = "# sent_id = s1\n# genre = news\n" + conllu(
    ("1-2", "Cannot", "_", "_", "_"),
    (1, "Can", "AUX", 3, "aux"),
    (2, "not", "PART", 3, "advmod"),
    (3, "Go", "VERB", 0, "root"),
    ("3.1", "went", "VERB", "_", "_"),
)


@pytest.mark.parametrize(
    "text",
    [
        "5 5 7 1 2 3 -1 -1 4 -1\n",
        "5 5 6 1 2 3 -1 -1 4",
        "# closed\r\n\r\n5\t5 8 1 2 3 -1 -1 4 -1 -1\r\n",
        "yes 5 5 7 1 2 3 -1 -1 4 -1\n",
        "(1 (2 3) 4)",
        "; a comment\n( (1\n  (2 (3))\n  (4)) )\n",
    ],
)
def test_one_tree_in_many_forms(tmp_path, text):
    path = saved(tmp_path, text)
    assert shapes(path) == [TREE]
    assert batches(path)[0].traits.directed


@pytest.mark.parametrize("rows", [250_000, 20])
def test_zaki_classes_are_told_by_all_lines(tmp_path, rows):
    either = "3 3 3 2 7 -1\n"
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", rows):
        plain = graphs(saved(tmp_path, either + "4 4 3 1 2 -1\n" * 9))
        classed = graphs(saved(tmp_path, either + "0 4 4 3 1 2 -1\n" * 9))
    assert [(g.name, g.graph_class) for g in plain] == [("3", None)] + [("4", None)] * 9
    assert [(g.name, g.graph_class) for g in classed] == [("3", "3")] + [("4", "0")] * 9
    assert (plain[0].vertex_labels, classed[0].vertex_labels) == (["2", "7"], ["7"])


@pytest.mark.parametrize("rows", [250_000, 10])
def test_broken_zaki_lines_are_named(tmp_path, rows):
    path = saved(tmp_path, "0 0 3 1 2 -1\n" * 4 + "1 1 5 1 2 -1\n2 2 3 1 -1 -1\n3\n")
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", rows):
        assert [fault.removeprefix(str(path)) for fault in skipped(path)] == [
            ":5: the length is given as 5, but the encoding has 3 item(s)",
            ":6: a -1 goes up past the root",
            ":7: expected: id id length encoding",
        ]


@pytest.mark.parametrize(
    "text",
    [
        "(a " * 40_000 + ")" * 40_000,
        '<?xml version="1.0"?>' + "<a>" * 40_000 + "</a>" * 40_000,
        "0 0 79999 " + "a " * 40_000 + "-1 " * 39_999,
    ],
    ids=["brackets", "xml", "zaki"],
)
def test_any_depth_is_read_within_the_memory(tmp_path, text):
    path = saved(tmp_path, text)
    assert shapes(path) == [(["a"] * 40_000, [(at, at + 1, "0") for at in range(39_999)])]
    with pytest.raises(oofsg.InputError, match="Raise --memory"):
        shapes(path, memory=2 << 20)


def test_conllu(tmp_path):
    path = saved(tmp_path, f"{SENTENCE}\n{SENTENCE}")
    first, _ = graphs(path, class_column="genre")
    assert (first.name, first.vertex_ids, first.graph_class) == ("s1", ["1", "2", "3"], "news")
    assert shapes(path)[1] == (["AUX", "PART", "VERB"], [(2, 0, "aux"), (2, 1, "advmod")])
    chosen = shapes(path, vertex_label="lemma", edge_label="XPOS")
    assert chosen[0] == (["can", "not", "go"], [(2, 0, "0"), (2, 1, "0")])
    with pytest.raises(oofsg.UsageError, match="They are ID, FORM, LEMMA"):
        shapes(path, vertex_label="tag")


@pytest.mark.parametrize(
    ("more", "fault"),
    [
        (conllu((4, "a", "X", 9, "dep")), ':8: the HEAD "9" is no word of its sentence'),
        (conllu((1, "a", "X", 0, "root")), ':8: the ID "1" repeats'),
        ("4\ta\n", ":8: a word has 2 columns"),
    ],
)
def test_a_broken_sentence_is_named(tmp_path, more, fault):
    with pytest.raises(oofsg.InputError, match=fault):
        shapes(saved(tmp_path, SENTENCE + more))


def test_a_treebanks_punctuation_is_words(tmp_path):
    (tree,) = shapes(saved(tmp_path, "(S (: :) (`` \") (# #) (SYM :-) ('' \"))"))
    assert tree[0] == ["S", ":", ":", "``", '"', "#", "#", "SYM", ":-", "''", '"']


@pytest.mark.parametrize(
    ("text", "fault"),
    [("(a b)\n(c (d e)\n", ":2: the tree that starts here lacks 1"), ("(a b))", "outside any")],
)
def test_unbalanced_brackets(tmp_path, text, fault):
    with pytest.raises(oofsg.InputError, match=fault):
        shapes(saved(tmp_path, text))


def test_patterns_in_brackets_read_back(tmp_path):
    labels = [*awkward.LABELS, "(a)", ":x", '"q"', "a\\"]
    trees = [
        ([label, "b", label, "c"], [(0, 1, label), (1, 2, "0"), (0, 3, "e")]) for label in labels
    ]
    run = oofsg.mine(records(trees), 1, trees="ordered")
    run.export(path := tmp_path / "found.brackets", where=True)
    assert shapes(path) == [(list(p.vertex_labels), list(p.edges)) for p in run]
    assert list(run.to_pandas()["brackets"]) == [pattern.brackets for pattern in run]


def test_brackets_on_the_command_line(tmp_path):
    command = "mine", saved(tmp_path, SENTENCE), "-s", 1, "--min-edges", 2, "--to", "brackets"
    printed = oofsg_command(*command, "--trees", "ordered", "--where").stdout
    assert printed == '(VERB :aux (AUX) :advmod (PART)) # 0 * 1 ["s1"]\n'
    assert "Give --trees" in oofsg_command(*command, status=2).stderr


def test_xml_is_the_tree_of_its_elements(tmp_path):
    text = '<?xml version="1.0"?>\n<a kind="k"><!-- c --><b role="r">text<x:c/></b><d/></a>'
    path = saved(tmp_path, text)
    assert shapes(path) == [(["a", "b", "x:c", "d"], TREE[1])]
    (graph,) = graphs(path, vertex_label="role", class_column="kind")
    assert (graph.vertex_labels, graph.graph_class) == (["a", "r", "x:c", "d"], "k")
    assert "tree of its elements" in notes(path)
    assert notes(path, chosen=True) == notes(path)
    assert notes(path, format="xml") == ""
    assert 'No element has the attribute "rol"' in notes(path, vertex_label="rol")


def test_xml_entities_are_refused(tmp_path):
    text = '<!DOCTYPE a [<!ENTITY e "ee"><!ENTITY f "&e;&e;">]><a>&f;</a>'
    with pytest.raises(oofsg.InputError, match="entities"):
        shapes(saved(tmp_path, text, "laughs.xml"))
