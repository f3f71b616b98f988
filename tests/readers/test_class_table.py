"""Classes from a table of names and classes."""

from dataclasses import replace

import pytest

from oofsg.base.errors import InputError
from oofsg.readers.core import batching
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.reading import fingerprint
from reading_helpers import batches, graphs, notes, saved, skipped
from saved_forms import FORMS, TABLE_FORMS

GRAPHS = "".join(f"t # {name}\nv 5 A\nv 6 B\ne 5 6 x\n" for name in ("01", "1", "NA"))
TABLE = "graph_id,label\n1,1.0\nNA,café\n01,NA\n"


@pytest.fixture
def source(tmp_path):
    return saved(tmp_path, GRAPHS)


def classes(source, table, **options):
    path = saved(source.parent, table, "classes.csv")
    return [graph.graph_class for graph in graphs(source, classes=path, **options)]


@pytest.mark.parametrize("form", FORMS | TABLE_FORMS)
def test_saved_forms(source, form):
    assert classes(source, (FORMS | TABLE_FORMS)[form](TABLE)) == ["NA", "1.0", "café"]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("01 a\n1 b\nNA c\n", {}),
        ("class,name\na,01\nb,1\nc,NA\n", {}),
        ("size,name,heat\n9,01,a\n9,1,b\n9,NA,c\n", {"class_column": "heat"}),
        ("01,9,a\n1,9,b\nNA,9,c\n", {"class_column": "3"}),
    ],
)
def test_layouts(source, table, options):
    assert classes(source, table, **options) == ["a", "b", "c"]


def test_only_the_classes_change(source, monkeypatch):
    monkeypatch.setattr(batching, "SHARD_ROWS", 2)
    table = saved(source.parent, TABLE, "classes.csv")
    assert [replace(g, graph_class=None) for g in graphs(source, classes=table)] == graphs(source)
    assert batches(source, classes=table, skip=1) == batches(source, classes=table)[1:] != []


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("01,a\n1,b\n", 'graph "NA" has no class in this table'),
        ("01,a\n1,b\nNA,\n", 'graph "NA" has no class in this table'),
        ("x.pdb,a\n", 'graph "01" has no class in this table, whose names are such as "x.pdb"'),
        ("01,a\n1,b\n1,c\n", 'classes.csv:3: "1" has the class "c" here and "b" above'),
        ("name,size,heat\n01,1,a\n", "no column evidently holds the classes"),
        ("01,a\n1,b,c\n", "classes.csv:2: the row has 3 cells"),
        ("01\n1\n", "needs rows of a graph's name and its class"),
    ],
)
def test_faults_are_named(source, table, message):
    with pytest.raises(InputError, match=message):
        classes(source, table)


def test_what_does_not_match_is_reported(source):
    table = saved(source.parent, "01,a\n1,b\nother,c\n", "classes.csv")
    assert ['graph "NA"' in fault for fault in skipped(source, classes=table)] == [True]
    assert 'match no graph, such as "other"' in notes(source, classes=table, skip_invalid=True)
    with pytest.raises(InputError, match="No graph of the input is valid"):
        classes(source, "other,c\n", skip_invalid=True)


def test_linear_graphs_go_by_shorter_names_and_the_table_may_lie_beside_them(tmp_path):
    names = ["p:A", "p:B", "r1 a hairpin"]
    saved(tmp_path, "".join(f">{name}\nGAC\n(.)\n" for name in names), "a.dbn")
    table = saved(tmp_path, "p,whole\np_B,chain\nr1,word\n", "classes.csv")
    assert [g.graph_class for g in graphs(tmp_path, classes=table)] == ["whole", "chain", "word"]


def test_a_changed_table_is_another_input(source):
    options = ReadOptions(classes=saved(source.parent, TABLE, "classes.csv"))
    before = fingerprint([source], options)
    saved(source.parent, TABLE + "x,y\n", "classes.csv")
    assert fingerprint([source], options) != before


@pytest.mark.parametrize(
    "table",
    [
        ",id,activity\n0,1,on\n1,0,off\n",
        ",activity,id\n0,on,1\n1,off,0\n",
        "activity,id\non,1\noff,0\n",
        "id,,\n1,on,\n0,off,\n",
        "id,class\n1,on\n0,off\n,2\n",
    ],
)
def test_an_index_or_a_total_is_taken_for_no_name_or_class(tmp_path, table):
    source = saved(tmp_path, "t # 0\nv 0 A\nt # 1\nv 0 A\n")
    assert classes(source, table) == ["off", "on"]


def test_two_columns_beside_an_index_need_a_choice(source):
    table = ",mass,activity\n01,1.5,a\n1,2.5,b\nNA,3.5,c\n"
    with pytest.raises(InputError, match="no column evidently holds the classes"):
        classes(source, table)
    assert classes(source, table, class_column="activity") == ["a", "b", "c"]


def test_a_series_that_gives_a_name_two_classes_is_refused(source):
    series = pytest.importorskip("pandas").Series(list("abcd"), ["01", "1", "NA", "01"])
    with pytest.raises(InputError, match='"01" has the class "d" here and "a" above'):
        graphs(source, classes=series)
