"""Adjacency matrices and Matrix Market, as NumPy, pandas and SciPy write them."""

import numpy as np
import pytest

from oofsg.base.errors import InputError
from reading_helpers import batches, graphs, saved, shapes


def matrix(size, *, symmetric):
    rng = np.random.default_rng(size)
    values = rng.integers(1, 4, (size, size)) * (rng.random((size, size)) < 0.4)
    values[0, 1], values[1, 0] = 1, 0
    np.fill_diagonal(values, 0)
    return np.maximum(values, values.T) if symmetric else values


def assert_read_as(values, path, *, symmetric):
    for chosen in False, True:
        [(labels, edges)] = shapes(path, edge_label="weight", chosen=chosen)
        found = np.zeros((len(labels),) * 2)
        for source, target, weight in edges:
            found[source, target] += float(weight)
        assert (values == (found + found.T if symmetric and not chosen else found)).all()
    assert batches(path)[0].traits.directed is (not symmetric)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("size", [4, 6, 7, 60])
@pytest.mark.long
def test_numpy_and_pandas(tmp_path, size, symmetric):
    values, path = matrix(size, symmetric=symmetric), tmp_path / "a.csv"
    for options in {"fmt": "%d"}, {"delimiter": ","}:
        np.savetxt(path, values, **options)
        assert_read_as(values, path, symmetric=symmetric)
    frame = pytest.importorskip("pandas").DataFrame
    names = [f"gene {n}" for n in range(size)]
    for table in frame(values), frame(values, names, names):
        for options in {}, {"index": False}, {"index_label": False, "sep": "\t"}:
            table.to_csv(path, **options)
            assert_read_as(values, path, symmetric=symmetric)
    assert graphs(path)[0].vertex_ids == names


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("dense", [False, True])
def test_scipy(tmp_path, symmetric, dense):
    io, sparse = map(pytest.importorskip, ["scipy.io", "scipy.sparse"])
    values, path = matrix(9, symmetric=symmetric), tmp_path / "a.mtx"
    io.mmwrite(path, values if dense else sparse.coo_matrix(values))
    assert_read_as(values, path, symmetric=symmetric)


BANNER = "%%MatrixMarket matrix coordinate pattern general\n"


def test_a_matrix_that_is_not_square_has_two_sides(tmp_path):
    found = shapes(saved(tmp_path, f"{BANNER}1 2 1\n1 1\n"), vertex_label="id")
    assert found == [(["r1", "c1", "c2"], [(0, 1, "0")])]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (f"{BANNER}2 2 2\n1 2\n", ":2: .*cut short"),
        (f"{BANNER}2 2 1\n1 2\n2 1\n", "has more"),
        (f"{BANNER}2 2 1\n1 3\n", ":3: .*no entry"),
        (f"{BANNER}2 2 1\n1\n", ":3: .*no entry"),
        (f"{BANNER}4000000000 4000000000 1\n1 2\n", "have no edge"),
        (f"{BANNER}1 2\n", "needs the numbers"),
    ],
)
def test_matrix_market_is_held_to_its_counts(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        graphs(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("0 1 1\n1 0 1\n", "2 rows and 3 columns"),
        ("0 1 1\n1 0\n", ":2: "),
        ("0 1 1\n1 0 x\n", "no number"),
    ],
)
def test_a_broken_matrix(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        graphs(saved(tmp_path, text), format="matrix")


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,1.5,0\nb,1.5E+00,0,2\nc,0,2,0\n",
        ",A,B,C,\na,0,1,0,\nb,1,0,2,\nc,0,2,0,\n",
        "Table 1\n\ngene;a;b;c\nb;1,5;;2\na;;1,5;\nc;;2;\n",
    ],
)
def test_a_matrix_as_people_save_it(tmp_path, text):
    found = shapes(saved(tmp_path, text), vertex_label="id")
    assert [(labels, sorted(edges)) for labels, edges in found] == [
        (list("abc"), [(0, 1, "0"), (1, 2, "0")])
    ]


def test_names_prove_a_matrix_with_a_stray_cell(tmp_path):
    with pytest.raises(InputError, match=':3: "NA" in the adjacency matrix'):
        graphs(saved(tmp_path, ",a,b,c\na,0,1,0\nb,1,NA,2\nc,0,2,0\n"))
