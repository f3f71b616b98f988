"""The stated limits, and reading in bounded memory."""

import bz2
import gzip
import lzma
import subprocess
import sys
from pathlib import Path

import pytest

from oofsg.base.errors import InputError
from oofsg.readers.core.limits import MAX_LABEL
from reading_helpers import WRITERS, as_gml, as_graphml, as_json, graphs, saved, shapes

MEASURE = """
import re, sys, tempfile
from oofsg import _kernel
from oofsg.base.errors import InputError
from oofsg.readers.reading import ReadLimits, ReadOptions, read

def peak():
    with open("/proc/self/status") as status:
        return int(re.search(r"VmHWM:\\s*(\\d+)", status.read())[1]) << 10

_kernel.release_memory_promptly()  # as a small budget does
before, limits = peak(), ReadLimits(8, 48 << 20, tempfile.gettempdir())
try:
    batches = read(sys.argv[1:], ReadOptions(), limits, in_blocks=True)
    outcome = sum(batch.graphs for batch in batches)
except InputError as error:
    outcome = error
print(peak() - before, outcome)
"""

measured = pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs /proc")


def outcome_in_48_mib(path):
    done = subprocess.run([sys.executable, "-c", MEASURE, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    growth, _, outcome = done.stdout.strip().partition(" ")
    assert int(growth) < 48 << 20
    return outcome


@measured
@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.long
def test_more_text_than_memory(tmp_path, write):
    start, _, end = write([(["@"], [])]).partition("@")
    middle = write([(["@"], [])] * 2).split("@")[1]
    label = "x" * 55_000
    many = gzip.compress((label + middle).encode()) * 1000
    path = saved(tmp_path, gzip.compress(start.encode()) + many + gzip.compress(f"x{end}".encode()))
    assert outcome_in_48_mib(path) == "1001"


@measured
@pytest.mark.parametrize(
    ("compress", "start", "repeated", "message"),
    [
        (gzip.compress, "t # 0\nv 0 ", "a", "input:2: the line is longer than the limit"),
        (bz2.compress, "t # 0\nv 0 ", "a", "input:2: the line is longer than the limit"),
        (lzma.compress, "t # 0\nv 0 ", "a", "input:2: the line is longer than the limit"),
        (gzip.compress, '<graphml><graph id="', "a", "a tag is longer than the limit"),
        (gzip.compress, "<graphml>", "<a>", "nested deeper than the limit"),
        (gzip.compress, "graph [\n", "a [\n", "nested deeper than the limit"),
        (gzip.compress, "graph [\n", "edge [ source 1 target 1 ]\n", "does not fit"),
        (gzip.compress, "digraph {", "a -> b\n", "does not fit"),
        (gzip.compress, "digraph {", "a -> ", "does not fit"),
        (gzip.compress, "digraph {", "{", "nested deeper than the limit"),
        (gzip.compress, 'digraph { "', "a", "longer than the limit"),
        (gzip.compress, "digraph { ", "a", "longer than the limit"),
        (gzip.compress, "<gexf>", "<a>", "nested deeper than the limit"),
        (gzip.compress, "*Vertices 999999999\n*Arcs\n", "1 1\n", "does not fit"),
        (gzip.compress, "#a\n999999999\n", "a\n", "does not fit"),
        (gzip.compress, '{"nodes": ', "[", "nested deeper than the limit"),
        (gzip.compress, '{"nodes": [', "{},", "does not fit"),
    ],
)
@pytest.mark.long
def test_endless_input_is_refused(tmp_path, compress, start, repeated, message):
    megabyte = compress(repeated.encode() * ((1 << 20) // len(repeated)))
    assert message in outcome_in_48_mib(saved(tmp_path, compress(start.encode()) + megabyte * 2000))


@measured
@pytest.mark.long
@pytest.mark.parametrize(
    ("start", "row", "end"),
    [
        ("t # 0\n", "e {0} {0} x\nv {0} a\n", ""),
        ("# FromNodeId ToNodeId\n", "1{0} 2{0}\n", ""),
        ("head\trelation\ttail\n", "http://example.org/a/{0}\tr\thttp://example.org/b/{0}\n", ""),
        (
            "<graphml><graph>",
            '<node id="{0}"/><edge source="{0}" target="0"/>',
            "</graph></graphml>",
        ),
    ],
)
def test_one_graph_larger_than_memory(tmp_path, start, row, end):
    text = start + "".join(map(row.format, range(600_000))) + end
    assert outcome_in_48_mib(saved(tmp_path, text)) == "1"


@pytest.mark.parametrize("write", WRITERS)
def test_the_longest_label(tmp_path, write):
    longest = [(["é" * (MAX_LABEL // 2)], [])]
    assert shapes(saved(tmp_path, write(longest))) == longest
    with pytest.raises(InputError, match=r"input:\d+: .*longer than the limit of 64 KiB"):
        graphs(saved(tmp_path, write([(["x" * (MAX_LABEL + 1)], [])])))


@pytest.mark.parametrize(
    "text",
    [
        as_graphml([(["&#0;"], [])]),
        as_gml([(["&#0;"], [])]),
        as_gml([(["&#56448;"], [])]),
        as_json([(["\0"], [])]),
        as_json([(["@"], [])]).replace("@", "\\udc80"),
    ],
)
def test_escapes_cannot_make_a_label_that_is_not_text(tmp_path, text):
    with pytest.raises(InputError, match=r"input:\d+: .*(NUL|Unicode|invalid character)"):
        graphs(saved(tmp_path, text))


@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY a "aa"><!ENTITY b "&a;&a;">]', '[<!ENTITY b SYSTEM "other">]', 'SYSTEM "other"'],
)
def test_xml_entities_are_refused(tmp_path, doctype):
    text = as_graphml([(["&b;"], [])]).replace(
        "<graphml>", f"<!DOCTYPE graphml {doctype}><graphml>"
    )
    with pytest.raises(InputError, match="XML entities"):
        graphs(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("*Vertices 1\n*Matrix\nDIGITSx\n", "pajek", "is not 1 numbers"),
        ("0 1\n1 DIGITSx\n", "matrix", "is no number"),
        ("(a:DIGITSx,b);", "newick", "is not expected here"),
        (f"%%MatrixMarket matrix array real general\n0 {10**17}\n1\n", "mtx", "the file has more"),
    ],
)
def test_a_long_or_large_number_is_refused_at_once(tmp_path, text, name, message):
    with pytest.raises(InputError, match=message):
        graphs(saved(tmp_path, text.replace("DIGITS", "1" * 100_000)), format=name)
