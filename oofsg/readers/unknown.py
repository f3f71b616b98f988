"""Words the error for a file that oofsg cannot read: what it looks like, and how to convert it.

The signatures of such formats are also checked before any reader is tried, so that no lenient
reader claims the file by mistake.
"""

import re
from itertools import takewhile

from oofsg.readers import registry
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import quoted
from oofsg.readers.core.xml_roots import root_of

_PICKLE = (
    "a Python pickle, which oofsg never loads, as that can run code. If you trust it, "
    "load it yourself and give the graphs to oofsg.mine"
)
_TORCH = (
    "a file of PyTorch, which is a pickle and never loaded. Give the dataset's folder, "
    "with raw/ in it, or give the loaded dataset to oofsg.mine"
)
_ARRAYS = "Load it in Python, and give oofsg.mine networkx graphs or objects with an edge_index"
_GRAPH6 = "graph6 or sparse6. Give oofsg.mine the result of networkx.read_graph6 or read_sparse6"

_SIGNATURES = [
    (rb"PK\x03\x04.{26}[^\0]{1,200}?data\.pkl", _TORCH),
    (rb"\x80[\x02-\x05]|\(dp\d\n|\(lp\d\n|ccopy_reg\n", _PICKLE),
    (rb"\x93NUMPY|PK\x03\x04.{26}[\w-]+\.npy", f"NumPy arrays. {_ARRAYS}"),
    (rb"\x89HDF\r\n|MATLAB \d", f"an HDF5 or MATLAB file. {_ARRAYS}"),
    (rb"SQLite format 3\0", "an SQLite database. Export its edges as CSV"),
    (rb"ARROW1\0", "an Arrow or Feather file. Save it as Parquet"),
    (rb"\xd0\xcf\x11\xe0", "an old Office file. Save it as .xlsx or CSV"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument. Save it as .xlsx or CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7z or RAR archive. Unpack it, and give the folder"),
    (rb">>(graph|sparse|digraph)6<<", _GRAPH6),
    (rb"version https://git-lfs", "a Git LFS pointer. Fetch the data with git lfs pull"),
    (rb"(?i)\s*<(!doctype html|html)", "a web page. Download the raw file instead"),
]
# XML that describes a graph, which the tree of its elements is not: the root in lower case, a text
# that the head must have too, the format, and the way out.
_TO_GRAPHML = "Convert it to GraphML"
_XML_OF_GRAPHS = [
    ("gxl", "", "GXL", "Convert it to DOT with Graphviz's gxl2gv, or to GraphML"),
    ("definitions", "bpmn", "BPMN", "Convert its flows to an edge table or to GraphML"),
    ("pnml", "", "a Petri net in PNML", _TO_GRAPHML),
    ("graph", "", "XGMML or another graph", _TO_GRAPHML),
    ("sbml", "", "SBML", _TO_GRAPHML),
    ("sbgn", "", "SBGN", _TO_GRAPHML),
    ("pathway", "", "a pathway in KGML or GPML", _TO_GRAPHML),
    ("mxfile", "", "a diagram of draw.io", _TO_GRAPHML),
    ("cml", "", "molecules in CML", "Convert them to SDF or SMILES"),
    ("ontology", "/owl#", "OWL/XML", "Save it as RDF/XML or Turtle"),
    ("trix", "", "TriX", "Save it as RDF/XML or Turtle"),
    ("phyloxml", "", "phyloXML", "Save its trees as Newick"),
    ("nexml", "", "NeXML", "Save its trees as Newick"),
]
_WORD = re.compile(r"[(\"']?[^\W\d_]+(?:['-][^\W\d_]+)*[)\"',.;:!?]*")
_SENTENCE = re.compile(r"(?:[^\W\d_]+,? ){3}\S*(?:\s+\S+){0,60}?[.!?](?:\s|$)")
_GRAPH6_LINE = re.compile(r"[?-~]+")
_NOT_IN_SMILES = re.compile(r"[?_`{}|~^]")


def foreign_format(file: InputFile) -> str | None:
    """Why a file is not read, if it is plainly of another format. No guess may claim it."""
    for signature, what in _SIGNATURES:
        if re.match(signature, file.magic, re.DOTALL):
            return f"it looks like {what}."
    if file.suffix in (".g6", ".s6", ".d6") or (
        _fits_graph6(file) and _NOT_IN_SMILES.search(file.head)
    ):
        return f"it looks like {_GRAPH6}."
    root = (root_of(file) or "").lower()
    for name, mark, what, way_out in _XML_OF_GRAPHS if root else ():
        if root == name and mark in file.head.lower():
            return f"it looks like {what}. {way_out}. --format xml reads the tree of its tags."
    return None


def is_prose(file: InputFile) -> bool:
    """Whether a file in no known format is a note for people, as datasets have beside them."""
    words = file.head[:4000].split()
    if file.suffix not in ("", ".txt", ".text") or not _SENTENCE.search(file.head, 0, 4000):
        return False
    return 3 * sum(_WORD.fullmatch(word) is not None for word in words) >= 2 * len(words)


def is_left_to(guess: str, file: InputFile) -> bool:
    """Whether no format that is tried before this one claims the file."""
    file.one_of_many = True
    earlier = dict(takewhile(lambda entry: entry[0] != guess, registry.FILES.items()))
    return not (registry.recognise(earlier, file) or foreign_format(file))


def _fits_graph6(file: InputFile) -> bool:
    def fits(line: str) -> bool:
        if line.startswith(":"):  # sparse6
            return _GRAPH6_LINE.fullmatch(line, 1) is not None
        size = ord(line[:1] or "?") - 63  # and a letter for each six pairs of vertices
        return (
            bool(_GRAPH6_LINE.fullmatch(line)) and len(line) == 1 + (size * (size - 1) + 11) // 12
        )

    lines = file.head[:4000].split("\n")[:-1]
    return bool(lines) and all(map(fits, lines))


def unrecognised(file: InputFile) -> str:
    """For a file that no reader claims."""
    first = file.head.lstrip().partition("\n")[0]
    if "\0" in file.head:
        looks = "it is not text"
    elif _fits_graph6(file):
        return f"it looks like {_GRAPH6}."
    elif root := root_of(file):
        looks = f"it is XML with the root <{root[:60]}>, which is not GraphML or GEXF"
    elif re.match(r">.*\n[A-Za-z*-]+$", file.head, re.MULTILINE):
        from oofsg.readers.tables.table_sources import SEQUENCES

        return f"it looks like FASTA. {SEQUENCES}"
    else:
        looks = f"it is text that starts {quoted(first)}"
    way = "Convert it"
    if file.one_of_many:
        way = "Name only the files with graphs, as in folder/*.dot. Or convert it"
    return (
        f"its format is not recognised: {looks}. "
        f"{way}, or name its format; --format takes {registry.names()}"
    )
