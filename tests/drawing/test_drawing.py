import itertools
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import awkward
from oofsg.drawing import chemistry
from oofsg.drawing.highlight import SharedMolecule
from oofsg.drawing.picture import svg
from oofsg.spec.settings import Settings


def drawn(labels, edges, molecule=False, directed=False, **kinds):
    pattern = SimpleNamespace(vertex_labels=labels, edges=edges, directed=directed)
    style = Settings(1, **kinds).kind.drawing
    return ElementTree.fromstring(svg(pattern, style, molecule=molecule))


def shapes(root, name):
    return root.findall(f".//{{*}}{name}")


def test_a_pattern_draws_itself_with_its_labels_as_text():
    texts = set()
    for pattern in awkward.mine():
        texts |= {
            text.text for text in shapes(ElementTree.fromstring(pattern._repr_svg_()), "text")
        }
    assert {label for label in awkward.LABELS if label.isprintable()} <= texts


@pytest.mark.parametrize("directed", [False, True])
def test_loops_and_parallel_edges_each_have_a_curve(directed):
    edges = [(0, 0, "p"), (0, 0, "q"), (0, 1, "r"), (1, 0, "s"), (0, 1, "t")]
    root = drawn("ab", edges, directed=directed)
    assert len({path.get("d") for path in shapes(root, "path")}) == 5
    assert len(shapes(root, "polygon")) == 5 * directed


@pytest.mark.parametrize("embedded", [False, True])
def test_a_tree_hangs_from_its_root_with_its_siblings_in_order(embedded):
    labels = ["root", "a rather long label", "x", "y", "b", "c"]
    edges = [(0, 1, "0"), (1, 2, "0"), (1, 3, "0"), (0, 4, "0"), (4, 5, "0")]
    root = drawn(labels, edges, directed=True, trees="ordered", embedded=embedded)
    xs, ys = ([float(text.get(axis)) for text in shapes(root, "text")] for axis in "xy")
    assert ys[0] < ys[1] == ys[4] < ys[2] == ys[3] == ys[5]
    assert xs[2] < xs[1] < xs[3] < xs[5] == xs[4]
    assert [bool(path.get("stroke-dasharray")) for path in shapes(root, "path")] == [embedded] * 5


def test_an_arrow_points_at_the_target():
    root = drawn("ab", [(1, 0, "0")], directed=True)
    tip = complex(*map(float, shapes(root, "polygon")[0].get("points").split()[0].split(",")))
    a, b = (complex(float(text.get("x")), float(text.get("y"))) for text in shapes(root, "text"))
    assert abs(tip - a) < abs(tip - b)


@pytest.mark.parametrize(
    "pairs",
    [
        [(0, leaf) for leaf in range(1, 9)],
        [(at, at + 1) for at in range(8)],
        [(at, (at + 1) % 9) for at in range(9)],
        [(a, b) for a in range(2) for b in range(2, 9)],
        list(itertools.combinations(range(9), 2)),
    ],
)
def test_vertices_do_not_overlap(pairs):
    root = drawn(["a long label"] * 9, [(*pair, "0") for pair in pairs])
    boxes = [[float(r.get(n)) for n in ("x", "y", "width", "height")] for r in shapes(root, "rect")]
    assert len(boxes) == 9
    for (x, y, width, height), (other_x, other_y, _, _) in itertools.combinations(boxes, 2):
        assert abs(x - other_x) >= width or abs(y - other_y) >= height


def test_an_arc_diagram_keeps_the_order_on_one_line():
    texts = shapes(drawn("GACU", [(0, 2, "0"), (1, 3, "0")], linear=True), "text")
    assert [text.text for text in sorted(texts, key=lambda t: float(t.get("x")))] == list("GACU")
    assert len({text.get("y") for text in texts}) == 1


@pytest.mark.parametrize("with_rdkit", [True, False])
def test_benzaldehyde_is_a_skeletal_formula(with_rdkit, monkeypatch):
    ring = [(at, (at + 1) % 6, "aromatic") for at in range(6)]
    edges = [*ring, (0, 6, "single"), (6, 7, "double")]
    if with_rdkit:
        pytest.importorskip("rdkit")
        assert chemistry._rdkit_positions(8, edges)
    else:
        monkeypatch.setattr(chemistry, "_rdkit", lambda: None)
    root = drawn("CCCCCCCO", edges, molecule=True)
    assert [text.text for text in shapes(root, "text")] == ["O"]
    assert (len(shapes(root, "circle")), len(shapes(root, "path"))) == (1, 9)


def test_the_ring_of_a_salt_keeps_its_circle():
    ring = [(at, (at + 1) % 6, "aromatic") for at in range(6)]
    assert SharedMolecule("salt", [*"CCCCCC", "Na"], ring).definition.count("<circle") == 1
