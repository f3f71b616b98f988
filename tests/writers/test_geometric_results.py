"""What a geometric run tells of its patterns: windows, mean distances, places and drawings."""

import csv
import json
import math
import pickle
import re
import tarfile
from itertools import combinations, permutations
from pathlib import Path
from random import Random
from statistics import mean

import pytest

import oofsg
from commands import oofsg_command
from oofsg.base.errors import UsageError
from oofsg.base.graph import Graph, Place
from oofsg.readers.core import batching

SITE = [(0, 0, 0), (3.5, 0, 0), (0.5, 4.5, 0), (1, 1, 5.5)]
NAMES = ["CYS5", "ASP8", "HIS21A", "SER-2"]


def copy_of_site(name, move, graph_class=None):
    places = [Place(*move(*point)) for point in SITE]
    return Graph(name, NAMES, list("CDHS"), [], graph_class, places)


SITES = [
    copy_of_site("first", lambda x, y, z: (x, y, z)),
    copy_of_site("turned\nEND", lambda x, y, z: (y + 500, z, x - 7)),
    copy_of_site("mirrored", lambda x, y, z: (-x, y, z)),
]


@pytest.fixture(scope="module")
def run():
    return oofsg.mine(SITES, 3, geometric=1, cutoff=10, threads=1)


def by_definition(pattern, sets):
    """The mean of each edge over all mappings that keep the labels, windows and cutoff."""
    found = []
    for each in sets:
        for images in permutations(range(len(each.places)), len(pattern.vertex_labels)):
            at = [each.places[vertex] for vertex in images]
            lengths = [math.dist(at[a][:3], at[b][:3]) for a, b, _ in pattern.edges]
            fits = zip(lengths, pattern.windows, strict=True)
            if (
                tuple(each.vertex_labels[vertex] for vertex in images) == pattern.vertex_labels
                and len({place.conformer for place in at}) == 1
                and all(low <= length < high and length <= 3 for length, (low, high) in fits)
            ):
                found.append(lengths)
    return list(map(mean, zip(*found, strict=True)))


def test_mean_distances_are_those_of_all_embeddings(monkeypatch):
    monkeypatch.setattr(batching, "SHARD_ROWS", 100)
    random = Random(1)
    sets = []
    for name in "abcde":
        places = [Place(*(random.uniform(0, 3) for _ in "xyz"), at // 4) for at in range(6)]
        sets.append(Graph(name, list("012345"), random.choices("AAB", k=6), [], None, places))
    run = oofsg.mine(sets, 2, geometric=0.75, cutoff=3, threads=2)
    assert max(len(pattern.vertex_labels) for pattern in run) >= 3
    in_table = run.to_pandas()["mean_distances"]
    for pattern in run:
        assert pattern.mean_distances == pytest.approx(by_definition(pattern, sets), abs=1e-4)
        assert list(pattern.mean_distances) == in_table[pattern.id]
    assert run[len(run) // 2].mean_distances == tuple(in_table[len(run) // 2])


def test_a_pattern_keeps_them_when_pickled(run):
    pattern = run[-1]
    true = sorted(math.dist(*pair) for pair in combinations(SITE, 2))
    assert sorted(pattern.mean_distances) == pytest.approx(true, abs=1e-3)
    copy = pickle.loads(pickle.dumps(pattern))
    for name in "windows", "mean_distances", "key":
        assert getattr(copy, name) == getattr(pattern, name)
    assert pattern.to_networkx().edges[0, 1]["mean_distance"] == pattern.mean_distances[0]
    plain = oofsg.mine([Graph("g", ["0", "1"], ["A", "B"], [(0, 1, "3..5")])], 1)[0]
    assert plain.windows is plain.mean_distances is None


def test_every_table_has_them(run, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    for name in "p.csv", "p.jsonl", "p.parquet", "p.graphml", "p.dot":
        run.export(tmp_path / name)
    wanted = [(list(map(list, each.windows)), list(each.mean_distances)) for each in run]
    lines = {name: (tmp_path / f"p.{name}").read_text().splitlines() for name in ("csv", "jsonl")}
    for rows, parse in (
        (csv.DictReader(lines["csv"]), json.loads),
        (map(json.loads, lines["jsonl"]), list),
        (parquet.read_table(tmp_path / "p.parquet").to_pylist(), list),
    ):
        assert [(parse(row["windows"]), parse(row["mean_distances"])) for row in rows] == wanted
    for name, before in ("p.graphml", '<data key="d">'), ("p.dot", 'mean_distance="'):
        found = re.findall(rf"{before}([\d.]+)", (tmp_path / name).read_text())
        assert list(map(float, found)) == [each for _, means in wanted for each in means]


def test_the_report_draws_the_distances_and_names_the_points(run, tmp_path):
    run.export(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    card = re.search(rf'<article id="p{run[-1].id}".*?</article>', page, re.S)[0]
    for drawing in card, run[-1]._repr_svg_():
        shown = re.findall(r">(\d\.\d)</text>", drawing)
        assert shown == [f"{each:.1f}" for each in run[-1].mean_distances]
    assert "4 points" in card
    assert re.search(r">first: .*HIS21A", card)


def test_occurrences_are_superposed_and_never_reflected(tmp_path):
    gemmi = pytest.importorskip("gemmi")
    store, target = tmp_path / "store", tmp_path / "site.pdb"
    oofsg.mine(SITES, 3, geometric=1, cutoff=10, min_vertices=4, store=store, threads=1)
    oofsg_command("match", "--store", store, "-o", target)
    models = [{f"{r.name}{r.seqid}": r[0] for r in m[0]} for m in gemmi.read_pdb(str(target))]
    assert [sorted(model) for model in models] == [sorted(NAMES)] * 3
    for model in models:
        lengths = [model[a].pos.dist(model[b].pos) for a, b in combinations(NAMES, 2)]
        assert lengths == pytest.approx([math.dist(*p) for p in combinations(SITE, 2)], abs=0.01)
    turned, mirrored = (
        max(model[name].pos.dist(models[0][name].pos) for name in NAMES) for model in models[1:]
    )
    assert turned < 0.01 < 1 < mirrored
    assert max(atom.b_iso for atom in models[2].values()) == pytest.approx(mirrored, abs=0.01)
    assert ["mirror" in part for part in target.read_text().split("ENDMDL")] == [0, 0, 1, 0]


def test_a_symmetric_occurrence_is_one_model(tmp_path):
    corners = [Place(0, 0, 0), Place(3.5, 0, 0), Place(1.75, 3, 0)]
    sets = [Graph(name, list("012"), list("AAA"), [], None, corners) for name in "ab"]
    oofsg.mine(sets, 2, geometric=1, min_vertices=3, store=tmp_path / "store", threads=1)
    text = oofsg_command("match", "--store", tmp_path / "store", "--to", "pdb").stdout
    assert re.findall(r"pattern 0 in (\w).*rmsd ([\d.]+)", text) == [("a", "0.00"), ("b", "0.00")]


def test_one_import_serves_every_cutoff_and_says_how_to_read_more(tmp_path):
    pytest.importorskip("gemmi")
    atoms = [("CYS", "CA", 1, 0), ("CYS", "SG", 1, 2), ("GLY", "CA", 2, 5), ("HIS", "CA", 3, 9)]
    for name in "ab":
        (tmp_path / f"{name}.pdb").write_text(
            "".join(
                f"ATOM      1  {atom:3} {residue} A{number:4}    {x:8.3f}{0:8.3f}{0:8.3f}\n"
                for residue, atom, number, x in atoms
            )
        )
    reading = {"contacts": "side-chain", "residues": "C,H", "residue_labels": "amino-acids"}
    with oofsg.Store(tmp_path / "store") as store:
        store.add(tmp_path / "a.pdb", points="features", **reading)
        assert len(store.mine(1, geometric=1, cutoff=6)) == 0
        with pytest.raises(UsageError, match="--cutoff says how to read"):
            store.mine(1, cutoff=8)
        run = store.mine(1, geometric=1, cutoff=8)
        assert run[0].mean_distances == (7,)
        ((_, graph, residues),) = run.matches(tmp_path / "b.pdb", embeddings=True)
        assert (graph, sorted(residues)) == ("b:A", ["CYS1", "HIS3"])
        assert len(store.mine(1, geometric=1, cutoff=8, containing=tmp_path / "b.pdb")) == 1
    again = oofsg.mine(tmp_path / "a.pdb", 1, geometric=1, cutoff=8, store=store.path, **reading)
    assert again.id == run.id
    with pytest.raises(UsageError, match="not --geometric"):
        list(oofsg.mine([Graph("g", ["0", "1"], ["A", "B"], [(0, 1, "0")])], 1).matches(SITES))


@pytest.mark.long
def test_the_manual_shows_what_the_zinc_fingers_give(data, tmp_path):
    pytest.importorskip("gemmi")
    with tarfile.open(data / "structures" / "zinc_fingers.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    page = (Path(__file__).parents[2] / "docs" / "geometry.md").read_text()
    examples = re.findall(r"^\$ oofsg (.*)\n((?:(?![$`]).*\n)*)", page, re.M)
    assert len(examples) == 3
    for command, shown in examples:
        assert oofsg_command(*command.split(), cwd=tmp_path).stdout == shown
    with oofsg.Store(tmp_path / "zinc.oofsg") as store:
        *others, last = store.run()[0].mean_distances
    assert f"{', '.join(map(str, others))} and {last} Å" in page
