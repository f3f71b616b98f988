"""Inputs whose rows are few or small, and whose bytes are not. A whole import keeps its budget."""

import io
import subprocess
import sys
import tarfile
import zipfile
from itertools import chain
from pathlib import Path

import pytest

from oofsg import _kernel
from oofsg.base.errors import InputError
from oofsg.base.graph import unpack
from oofsg.readers.core import assembly, assembly_steps
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.readers.reading import read
from reading_helpers import graphs, saved
from workbook_files import write_workbook

MEASURE = """
import atexit, re, sys
from oofsg.cli import main

atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]))
main()
"""
GRAPH = b"t # 0\nv 0 a\n"
MANY = 200_000


def many_in_zip(path):
    with zipfile.ZipFile(path, "w") as archive:
        for number in range(MANY):
            archive.writestr(f"graphs/{number}.txt", GRAPH)


def many_in_tar(path):
    with tarfile.open(path, "w:gz", compresslevel=1) as archive:
        for number in range(MANY):
            member = tarfile.TarInfo(f"graphs/{number}.txt")
            member.size = len(GRAPH)
            archive.addfile(member, io.BytesIO(GRAPH))
            archive.members.clear()


def many_rows(path):
    pytest.importorskip("openpyxl")
    text = '<c s="0" t="s"><v>{}</v></c>'.format
    rows = (f"{text(3 + n // 10)}<c><v>{n}</v></c><c><v>{n + 1}</v></c>" for n in range(250_000))
    texts = chain(["graph", "source", "target"], map("graph {}".format, range(25_000)))
    write_workbook(path, chain([text(0) + text(1) + text(2)], rows), map("<t>{}</t>".format, texts))


def huge_cell(path):
    pytest.importorskip("openpyxl")
    write_workbook(path, [f'<c t="inlineStr"><is><t>{"a" * 150_000_000}</t></is></c>'])


def parquet(label_length, **columns):
    def write(path):
        arrow, writer = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
        labels = arrow.DictionaryArray.from_arrays([0] * 30_000, ["a" * label_length])
        ends = {"source": range(30_000), "target": range(1, 30_001)}
        writer.write_table(
            arrow.table(ends | columns | {"label": labels}), path, store_schema=False
        )

    return write


def text(library, content):
    def write(path):
        pytest.importorskip(library)
        path.write_text(content())

    return write


def long_labels(vertices, length):
    def write(path):
        with path.open("w") as file:
            file.write("t # 0\n")
            file.writelines(f"v {n} {n:0{length}}\n" for n in range(vertices))
            file.writelines(f"e {n} {n + 1} x\n" for n in range(vertices - 1))

    return write


@pytest.mark.long
@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs /proc")
@pytest.mark.parametrize(
    ("name", "write", "megabytes", "outcome"),
    [
        ("a.zip", many_in_zip, 128, "imported 200,000 graphs"),
        ("a.tgz", many_in_tar, 128, "imported 200,000 graphs"),
        ("rows.xlsx", many_rows, 160, "imported 25,000 graphs"),
        ("cell.xlsx", huge_cell, 160, "a cell is longer than the limit"),
        ("one.parquet", parquet(60_000), 256, "imported 1 graph"),
        ("many.parquet", parquet(20_000, graph=range(30_000)), 256, "imported 30,000 graphs"),
        ("huge.parquet", parquet(100_000_000), 256, "a page of this Parquet file"),
        ("chain.smi", text("rdkit", lambda: "C" * 2_000_000), 256, "longer than the limit"),
        ("less.smi", text("rdkit", lambda: "C" * 1_000_000), 256, "1,000,000 atoms"),
        ("ring.smi", text("rdkit", lambda: "C1" + "C" * 2998 + "C1"), 256, "rings are larger"),
        (
            "ring.ism",
            text("rdkit", lambda: ("C1" + "C" * 997 + "C1C") * 9),
            256,
            "rings are larger",
        ),
        ("most.smi", text("rdkit", lambda: ("C1" + "C" * 197 + "C1C") * 49), 160, "imported 1"),
        ("a.ttl", text("pyoxigraph", lambda: "<a> <p> " + "[ <p>\n" * 5_000_000), 160, "nested"),
        ("b.ttl", text("pyoxigraph", lambda: "<a> <p> " + "(" * 5_000_000), 160, "nested"),
        ("c.ttl", text("pyoxigraph", lambda: "<< " * 1_000_000), 160, "nested"),
        ("a.nwk", text("oofsg", lambda: "(" * 5_000_000), 160, "does not fit"),
        ("a.amr", text("penman", lambda: "(a / b\n" + ":c d\n" * 5_000_000), 160, "does not fit"),
        ("a.csv", text("oofsg", lambda: ("1," * 1999 + "1\n") * 2000), 160, "does not fit"),
        ("labels.txt", long_labels(400_000, 100), 160, "imported 1 graph"),
        ("longer.txt", long_labels(100_000, 1000), 256, "imported 1 graph"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_the_peak_of_an_import(tmp_path, name, write, megabytes, outcome):
    write(path := tmp_path / name)
    words = "import", path, "--store", tmp_path / "store", "--memory", f"{megabytes}MB"
    done = subprocess.run([sys.executable, "-c", MEASURE, *words], capture_output=True, text=True)
    print(f"{name}: {int(done.stdout) * 1024 // 10**6} MB")
    assert outcome in done.stderr
    assert int(done.stdout) * 1024 < megabytes * 10**6


def test_blocks_with_long_labels_are_split(tmp_path, monkeypatch):
    rows = (f"{n},{n + 1},{n:0{900 if n < 200 else 1}}\n" for n in range(600))
    path = saved(tmp_path, "source,target,label\n" + "".join(rows))
    [expected] = graphs(path)
    monkeypatch.setattr(assembly, "LARGE_ROWS", 500)
    monkeypatch.setattr(assembly_steps, "BLOCK_BYTES", 20_000)
    limits = ReadLimits(1, 48 << 20, str(tmp_path))
    blocks = [
        each.block for each in read([path], ReadOptions(), limits, in_blocks=True) if each.block
    ]
    assert len(blocks) > 9
    assert max(map(len, blocks)) < 30_000
    whole = _kernel.ShardOfBlocks()
    for block in blocks:
        whole.add(_kernel.VertexBlock(block))
    [found] = unpack(whole.finish())
    assert (found.vertex_ids, sorted(found.edges)) == (expected.vertex_ids, sorted(expected.edges))


def test_the_longest_ring(tmp_path):
    pytest.importorskip("rdkit")
    tail, small_rings = "C" * 600, "c1ccccc1" * 200
    assert len(graphs(saved(tmp_path, f"{tail}C1{'C' * 1398}C1\n{small_rings}\n", "a.smi"))) == 2
    with pytest.raises(InputError, match="the limit, which is one of 1,400 atoms"):
        graphs(saved(tmp_path, f"C1{'C' * 1399}C1\n", "a.smi"))


def test_a_zip_file_with_wide_fields_and_a_comment(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 5)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = b"a comment"
        for name in "b/é", "a b/c", "a/z", "z":
            archive.writestr(name, f"t # {name}\n" + "".join(f"v {n} a\n" for n in range(40_000)))
    found = [(each.name, len(each.vertex_ids)) for each in graphs(tmp_path / "a.zip")]
    assert found == [(name, 40_000) for name in ("z", "a/z", "a b/c", "b/é")]


def test_a_damaged_zip_file_is_refused_or_read_rightly(tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a", GRAPH)
    whole, refused = content.getvalue(), 0
    expected = graphs(saved(tmp_path, whole))
    for at in range(4, len(whole)):
        try:
            assert graphs(saved(tmp_path, whole[:at] + b"\xff" + whole[at + 1 :])) == expected
        except InputError:
            refused += 1
    assert refused > 40
