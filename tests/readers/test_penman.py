"""Meaning graphs in PENMAN."""

import pytest

from oofsg.base.errors import InputError
from oofsg.base.graph import Graph
from reading_helpers import graphs, saved, shapes, skipped

pytest.importorskip("penman")

TEXT = """# ::id s.1 ::genre news
# ::snt The boy (Al) who ran
(b / boy~e.1 :ARG0-of (r / run-02 :polarity -)
   :consist-of r
   :name (n/name :op1 "Al :-)" :op2 "r"))
"""


def test_roles_constants_and_metadata(tmp_path):
    [graph] = graphs(saved(tmp_path, TEXT), class_column="genre")
    assert graph == Graph(
        "s.1",
        ["b", "r", "n", "r/3", "n/4", "n/5"],
        ["boy", "run-02", "name", "-", "Al :-)", "r"],
        [
            (1, 0, "ARG0"),
            (1, 3, "polarity"),
            (0, 1, "consist-of"),
            (0, 2, "name"),
            (2, 4, "op1"),
            (2, 5, "op2"),
        ],
        "news",
    )


@pytest.mark.parametrize(
    "broken", ["(a / b :c (a / d))", "(a / b :c)", "(a / b c)", "(a / b :c ())", "()"]
)
def test_a_broken_graph_is_skipped_alone(tmp_path, capfd, broken):
    [fault] = skipped(saved(tmp_path, f"(a / b)\n{broken} (c / d)\n"))
    assert "input:2: " in fault
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("(a / b :c (d / e)", "lacks 1 closing"),
        ("(a / b))", "outside any"),
        ("(a / b :c " * 200, "nested"),
    ],
)
def test_brackets_that_do_not_match(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        graphs(saved(tmp_path, text))


def test_a_treebank_with_slashes_is_not_penman(tmp_path):
    assert shapes(saved(tmp_path, "(S/NP (SYM /) (CD 1/2))"))[0][0] == [
        "S/NP",
        "SYM",
        "/",
        "CD",
        "1/2",
    ]
