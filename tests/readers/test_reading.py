"""Sources, compression, batches and options, whatever the format."""

import bz2
import gzip
import io
import lzma
import os
import random
import sys
import threading
import zipfile
from itertools import islice

import pytest

from oofsg.base.errors import InputError, UsageError
from oofsg.readers.core import batching
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.reading import fingerprint
from reading_helpers import SHAPES, WRITERS, as_tve, batches, graphs, notes, saved, shapes, skipped
from sample_files import as_edge_lists, as_ogb, as_tu

TEXT = as_tve(SHAPES).encode()
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress]


@pytest.mark.parametrize("compress", COMPRESSORS)
@pytest.mark.parametrize("write", WRITERS)
def test_compression_and_format_are_recognised_by_content(tmp_path, write, compress):
    assert shapes(saved(tmp_path, compress(write(SHAPES).encode()), "misnamed.csv")) == SHAPES


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_every_member_of_a_compressed_file_counts(tmp_path, compress):
    member = compress(TEXT)
    assert shapes(saved(tmp_path, member + member)) == SHAPES * 2
    with pytest.raises(InputError, match="cut short"):
        shapes(saved(tmp_path, member + member[:-9]))
    with pytest.raises(InputError, match="damaged"):
        shapes(saved(tmp_path, member + b"??" + member[2:]))


@pytest.mark.parametrize("write", WRITERS)
def test_standard_input(monkeypatch, write):
    content = gzip.compress(write(SHAPES).encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert shapes("-") == SHAPES


def test_a_named_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    assert fingerprint([pipe], ReadOptions()) is None
    threading.Thread(target=pipe.write_bytes, args=[TEXT], daemon=True).start()
    assert shapes(pipe) == SHAPES


def test_unnamed_graphs_are_numbered_across_inputs(tmp_path, monkeypatch):
    monkeypatch.setattr(batching, "SHARD_ROWS", 4)
    path = saved(tmp_path, TEXT + b"t # -1\n")
    assert [graph.name for graph in graphs(path, str(path), [path])] == list("012345")


def test_small_files_of_a_folder_share_a_batch(tmp_path):
    for name in "b", "a", "deeper/c":
        saved(tmp_path, f"t # {name}\nv 0 x\n", name)
    saved(tmp_path, "Three graphs.", "README.txt")
    saved(tmp_path, b"\0\1", ".DS_Store")
    (tmp_path / "deeper" / "circle").symlink_to(tmp_path)
    assert [graph.name for graph in graphs(tmp_path)] == ["a", "b", "deeper/c"]
    assert len(batches(tmp_path)) == 1
    assert notes(tmp_path) == "1 document(s) such as a README were passed over"


def test_an_unknown_file_in_a_folder_is_not_dropped_silently(tmp_path):
    saved(tmp_path, TEXT, "good")
    path = saved(tmp_path, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "other")
    with pytest.raises(InputError, match="other: its format is not recognised"):
        graphs(tmp_path)
    assert [fault.partition(": ")[0] for fault in skipped(tmp_path)] == [str(path)]


def test_a_zip_file_is_a_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "all", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("set/a.txt", TEXT)
        archive.writestr("set/b.txt.gz", gzip.compress(TEXT))
        archive.writestr("__MACOSX/set/._a.txt", b"\0\5")
    assert shapes(tmp_path / "all") == SHAPES * 2
    with pytest.raises(InputError, match="zip file is damaged"):
        graphs(saved(tmp_path, (tmp_path / "all").read_bytes()[:-30]))


@pytest.mark.parametrize("write", WRITERS)
def test_batches_do_not_depend_on_resources_and_can_be_skipped(tmp_path, monkeypatch, write):
    monkeypatch.setattr(batching, "SHARD_ROWS", 20)
    path = saved(tmp_path, write(SHAPES * 20))
    found = batches(path, threads=1)
    assert len(found) > 5
    assert shapes(path) == SHAPES * 20
    assert batches(path, threads=5, memory=1 << 30) == found
    assert batches(path, skip=3) == found[3:]
    assert batches(path, skip=len(found)) == []


@pytest.mark.parametrize("write", WRITERS)
def test_labels_can_be_ignored(tmp_path, write):
    path = saved(tmp_path, write(SHAPES[1:]))
    assert shapes(path, ignore_labels="vertex") == [(["0", "0"], SHAPES[1][1])]
    assert shapes(path, ignore_labels="edge") == [(SHAPES[1][0], [(0, 1, "0"), (1, 1, "0")])]
    assert shapes(path, ignore_labels="all") == [(["0", "0"], [(0, 1, "0"), (1, 1, "0")])]


@pytest.mark.parametrize("content", ["", "\n \n", "t # -1\n", "<graphml/>", "[]"])
def test_an_input_without_graphs(tmp_path, content):
    with pytest.raises(InputError, match=r"empty: .*holds no graphs"):
        graphs(saved(tmp_path, TEXT), saved(tmp_path, content, "empty"))


def test_an_input_with_only_broken_graphs(tmp_path):
    with pytest.raises(InputError, match=r"No graph of the input is valid.*input:2: edge 0–1"):
        graphs(saved(tmp_path, "t # 0\ne 0 1\n"), skip_invalid=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vertex_label": "a"}, "--vertex-label does not apply to t/v/e"),
        ({"edge_label": "a"}, "--edge-label does not apply"),
        ({"class_column": "a"}, "--class-column does not apply"),
        ({"format": "png"}, "The formats are .*graphml"),
        ({"encoding": "zlib"}, "--encoding zlib is not known"),
        ({"ignore_labels": "some"}, "takes vertex, edge or all"),
        ({"ignore_labels": "all", "edge_label": "a"}, "contradicts"),
    ],
)
def test_an_option_is_never_ignored(tmp_path, options, message):
    with pytest.raises(UsageError, match=message):
        graphs(saved(tmp_path, TEXT), **options)


def test_format_overrides_the_content(tmp_path):
    with pytest.raises(InputError, match="input:1: not well-formed XML"):
        graphs(saved(tmp_path, TEXT), format="graphml")


def test_sources_that_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        graphs(tmp_path / "absent")
    with pytest.raises(InputError, match="ftp://") as raised:
        graphs("ftp://me:secret@localhost/graphs")
    assert "secret" not in str(raised.value)
    with pytest.raises(UsageError, match="Cannot read graphs from int"):
        graphs(3)


def test_the_fingerprint_follows_files_and_options(tmp_path):
    path = saved(tmp_path, TEXT, "deep/a")
    first = fingerprint([tmp_path], ReadOptions())
    assert first == fingerprint([tmp_path / "deep" / ".."], ReadOptions())
    assert first != fingerprint([tmp_path], ReadOptions(skip_invalid=True))
    path.write_bytes(TEXT + TEXT)
    assert first != fingerprint([tmp_path], ReadOptions())
    assert fingerprint([path, "-"], ReadOptions()) is None


def damaged(clean):
    for seed in range(int(os.environ.get("OOFSG_FUZZ_CASES", "1500")) // 10):
        rng, content = random.Random(seed), clean
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(content) + 1), rng.randrange(len(clean))
            patch = rng.choice([b"", rng.randbytes(1), clean[other : other + rng.randint(1, 40)]])
            content = content[:at] + patch + content[at + rng.choice([0, 1, 9]) :]
        yield content


def assert_graphs_or_one_line(source, folder):
    try:
        faults = skipped(source)
    except InputError as error:
        faults = [str(error)]
    assert all(str(folder) in fault and "\n" not in fault for fault in faults)


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.long
def test_damaged_files_give_graphs_or_one_line(tmp_path, write):
    for content in damaged(write(SHAPES).encode()):
        assert_graphs_or_one_line(saved(tmp_path, content), tmp_path)


@pytest.mark.parametrize("write", [as_edge_lists, as_ogb, as_tu])
def test_damaged_folders_give_graphs_or_one_line(tmp_path, write):
    files = write([(["1", "2"], [(0, 1, "3"), (1, 1, "4")])] * 2)
    for name, text in files.items():
        saved(tmp_path, text, name)
    for name, text in files.items():
        for content in islice(damaged(text.encode()), 0, None, 3):
            saved(tmp_path, content, name)
            assert_graphs_or_one_line(tmp_path, tmp_path)
        saved(tmp_path, text, name)
