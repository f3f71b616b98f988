"""Files as editors and spreadsheets save them give the same graphs as the clean file."""

import pytest

from oofsg.base.errors import InputError
from oofsg.readers.core import streams
from reading_helpers import SHAPES, WRITERS, as_graphml, as_tve, graphs, notes, saved, shapes
from saved_forms import FORMS


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("write", WRITERS)
def test_files(tmp_path, write, form):
    assert shapes(saved(tmp_path, FORMS[form](write(SHAPES)))) == SHAPES


@pytest.mark.parametrize("form", FORMS)
def test_tu_datasets(tmp_path, form):
    parts = {
        "A": "1, 2\n2, 3\n4, 1\n5, 6\n6, 6\n",
        "graph_indicator": "1\n1\n1\n1\n2\n2\n",
        "node_labels": "".join(f"{label}\n" for labels, _ in SHAPES for label in labels),
        "edge_labels": "".join(f"{edge[2]}\n" for _, edges in SHAPES for edge in edges),
    }
    for part, text in parts.items():
        saved(tmp_path, FORMS[form](text), f"S_{part}.txt")
    assert shapes(tmp_path) == SHAPES


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.long
def test_letters_and_line_ends_that_straddle_blocks(tmp_path, monkeypatch, write, form):
    monkeypatch.setattr(streams, "BLOCK", 7)
    monkeypatch.setattr("oofsg.readers.core.inputs.HEAD", 300)
    many = [(["a", "a"], [(0, 1, "b")])] * 30 + SHAPES * 7
    assert shapes(saved(tmp_path, FORMS[form](write(many)))) == many


def test_a_guessed_code_page_is_reported_and_can_be_named(tmp_path):
    path = saved(tmp_path, "t # 0\nv 0 Łódź\n".encode("cp1250"))
    assert "read as Windows-1252" in notes(path)
    assert shapes(path, encoding="cp1250") == [(["Łódź"], [])]
    assert not notes(path, encoding="cp1250")


def test_xml_declares_its_encoding(tmp_path):
    text = as_graphml([(["Łódź"], [])]).replace("UTF-8", "ISO-8859-2")
    assert shapes(saved(tmp_path, text.encode("iso-8859-2"))) == [(["Łódź"], [])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"t # 0\nv 0 \xc3\xa9\nv 1 \xe9\n", "input:3: the line is not valid utf-8"),
        (b"t # 0\r\nv 0 \x81\r\n", "input:2: the line is not valid cp1252"),
        (b"t # 0\nv 0 a\0b\n", "input:2: the line holds a NUL"),
        (as_tve(SHAPES).encode("utf-16")[:-1], "input:13: the line is not valid utf-16"),
    ],
)
def test_text_that_cannot_be_decoded(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        graphs(saved(tmp_path, content))
