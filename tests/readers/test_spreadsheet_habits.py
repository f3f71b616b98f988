"""What spreadsheets and data frames do to ids, labels and numbers."""

import csv
import datetime
import io
import zipfile

import pytest

import oofsg
from oofsg.base.errors import InputError
from oofsg.readers.core import workbooks
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.readers.core.plugin import ReadState
from reading_helpers import graphs, notes, saved, shapes
from workbook_files import write_workbook


@pytest.mark.parametrize(
    "text",
    [
        "source,target\na,b\nb,#N/A\n",
        "source,target\na,b\n#N/A,b\n",
        "graph,source,target\ng,a,b\ng,#REF!,b\n",
        "graph,source,target\ng,a,b\n#N/A,a,b\n",
        "a b\nb c\n#N/A b\n",
        "head,relation,tail\na,r,b\n#N/A,r,b\n",
    ],
)
def test_an_error_is_no_id(tmp_path, text):
    with pytest.raises(InputError, match=r":3: .*a spreadsheet's error"):
        graphs(saved(tmp_path, text))


@pytest.mark.parametrize("start", ["graph,", ""])
def test_labels_that_are_probably_not_as_meant(tmp_path, start):
    rows = ["source,target,label", "a,b,binds", "b,c,Binds", "c,d,#N/A"]
    found = notes(
        saved(tmp_path, "".join(f"{start}{row}\n" for row in rows).replace("\ngraph", "\ng"))
    )
    assert '"binds" and "Binds" were read as two edge labels' in found
    assert '"#N/A", a spreadsheet' in found


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_decimal_commas_between_semicolons(tmp_path):
    def classes(*sources, **options):
        found = oofsg.read(list(sources), value_column="x", threshold=7.4, **options)
        return [graph.graph["class"] for graph in found]

    table = saved(tmp_path, "graph;source;target;x\ng;1;2;7,5\nh;1;2;1,234\ni;1;2;>1.000,5\n")
    assert classes(table) == ["high", "low", "high"]
    plain = saved(tmp_path, "t # g\nv 0 a\nt # h\nv 0 a\n", "graphs")
    assert classes(plain, classes=saved(tmp_path, "name;x\ng;7,5\nh;7,3\n", "x")) == ["high", "low"]
    assert graphs(table, class_column="x")[0].graph_class == "7,5"
    pytest.importorskip("rdkit")
    assert classes(saved(tmp_path, "smiles;x\nCCO;7,5\nCCN;-0,3\n")) == ["high", "low"]
    with pytest.raises(InputError, match="no number"):
        classes(saved(tmp_path, 'smiles,x\nCCO,"1,234"\n'))


@pytest.mark.parametrize("kind", ["float32", "Float32", "float16"])
def test_narrow_floats_read_as_they_were_typed(tmp_path, kind):
    pytest.importorskip("pyarrow")
    columns = {"source": [1, 2], "target": [2, 3], "label": [0.1, None]}
    frame = pytest.importorskip("pandas").DataFrame(columns).astype({"label": kind})
    frame.to_parquet(tmp_path / "a")
    for source in frame, tmp_path / "a":
        assert shapes(source)[0][1] == [(0, 1, "0.1"), (1, 2, "0")]


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("dictionary", [False, True])
def test_parquet_in_many_pages_and_parts(tmp_path, version, dictionary):
    pytest.importorskip("pyarrow")
    labels = ["a b", "c/d", None] * 400
    columns = {"source": range(1200), "target": range(1, 1201), "label": labels}
    frame = (
        pytest.importorskip("pandas").DataFrame(columns).assign(name=list(map(str, range(1200))))
    )
    options = {"data_page_version": version, "use_dictionary": dictionary, "data_page_size": 50}
    frame.to_parquet(tmp_path / "one", row_group_size=500, write_batch_size=50, **options)
    assert shapes(tmp_path / "one", edge_label="name") == shapes(frame, edge_label="name")
    frame.to_parquet(tmp_path / "parts", partition_cols=["label"], **options)
    [(ids, edges)] = shapes(tmp_path / "parts", vertex_label="id")
    assert {int(ids[a]): label for a, _, label in edges} == {
        n: label or "0" for n, label in enumerate(labels)
    }


def cells_of(path):
    context = ReadState(ReadOptions(), ReadLimits(1, 48 << 20, str(path.parent)))
    text = b"".join(workbooks.as_csv(iter([path.read_bytes()]), "a", context)).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


@pytest.mark.parametrize("iso_dates", [False, True])
def test_cells_read_as_openpyxl_reads_them(tmp_path, iso_dates):
    openpyxl = pytest.importorskip("openpyxl")
    book, path = openpyxl.Workbook(iso_dates=iso_dates), tmp_path / "a.xlsx"
    book.active.append(["a <&> é\nb", 7, -3, 1.5, 1e-7, 1e300, True, False, None, "#N/A", "007"])
    moment = datetime.datetime(2024, 2, 1, 9, 30)
    book.active.append([moment, moment.time(), datetime.timedelta(hours=30), *range(8)])
    book.save(path)
    rows = openpyxl.load_workbook(path).active.values
    assert cells_of(path) == [["" if cell is None else str(cell) for cell in row] for row in rows]


def test_shared_texts_and_whole_floats(tmp_path):
    pytest.importorskip("openpyxl")
    rows = ['<c t="s"><v>1</v></c><c><v>1.0</v></c><c r="D1" t="s"><v>0</v></c>']
    texts = ["<t>plain</t>", "<r><t>ri</t></r><r><t>ch</t></r><rPh><t>sound</t></rPh>"]
    assert cells_of(write_workbook(tmp_path / "a.xlsx", rows, texts)) == [
        ["rich", "1", "", "plain"]
    ]
    with pytest.raises(InputError, match="the workbook cannot be read"):
        cells_of(write_workbook(tmp_path / "a.xlsx", rows, texts[:1]))


def test_an_error_tells_of_the_sheets_and_formulas_before_it(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in ["source", "target"], ["a", "=A2"]:
        book.active.append(row)
    book.create_sheet("legend").append(["Nothing"])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"(?s)lacks its source or target.*B2: formulas") as error:
        graphs(tmp_path / "a.xlsx")
    assert 'only "Sheet" was read' in str(error.value)


def test_a_cover_before_vertices_and_edges(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Table S1"])
    for title, rows in ("v", ["id label", "1 A", "2 B"]), ("e", ["source target", "2 1"]):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row.split())
    book.save(tmp_path / "a.xlsx")
    assert shapes(tmp_path / "a.xlsx") == [(["A", "B"], [(1, 0, "0")])]


def test_parquet_within_an_archive(tmp_path):
    for library in "pyarrow", "rdkit":
        pytest.importorskip(library)
    frame = pytest.importorskip("pandas").DataFrame({"canonical_smiles": ["CO"], "id": ["m"]})
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("part-0.parquet", frame.to_parquet())
        archive.writestr("_SUCCESS", "")
    assert [(each.name, each.vertex_labels) for each in graphs(tmp_path / "a.zip")] == [
        ("m", ["C", "O"])
    ]
