"""The inputs that fuzzing starts from. All come from the project's tests and examples."""

import ast
import csv
from collections.abc import Iterator
from pathlib import Path

from oofsg import _kernel
from oofsg.base.graph import Graph, pack
from oofsg.engine.tiling import Tiling
from oofsg.spec.settings import Settings

ROOT = Path(__file__).resolve().parents[2]
MOST_BYTES = 2000

# The test files that spell out inputs of a format, and a mark that tells those from other strings.
_SPELLED = {
    "tve": ("test_tve*.py", "v "),
    "zaki": ("test_tree_files.py", " -1"),
    "brackets": ("test_tree_files.py", "("),
    "dot": ("test_dot.py", "{"),
    "gml": ("test_*_formats.py", "graph ["),
    "edgelist": ("test_one_graph.py", "\n"),
    "rows": ("test_one_graph.py", "\n"),
    "table": ("test_tables.py", "\n"),
}
_SUFFIXES = {"tve": (".txt", ".g", ".graph"), "dot": (".dot",), "edgelist": (".edgelist",)}


def texts(target: str) -> Iterator[bytes]:
    if target == "smiles":
        with open(ROOT / "examples/drugs.csv") as file:
            yield from (row["smiles"].encode() for row in csv.DictReader(file))
        return
    files, mark = _SPELLED[target]
    for path in (ROOT / "tests/readers").glob(files):
        for node in ast.walk(ast.parse(path.read_text())):
            if (
                isinstance(node, ast.Constant)
                and isinstance(node.value, str)
                and mark in node.value
            ):
                yield node.value.encode(errors="replace")[:MOST_BYTES]
    for path in (ROOT / "tests/readers/files").rglob("*"):
        if path.suffix in _SUFFIXES.get(target, ()):
            yield path.read_bytes()[:MOST_BYTES]


def with_choices(target: str) -> Iterator[bytes]:
    """For the kernel's targets, whose first byte chooses among their settings."""
    if target in _SPELLED or target == "smiles":
        yield from (bytes([choice]) + text for text in texts(target) for choice in (0, 5, 67))
    else:
        yield from (bytes([choice]) + data for choice, name, data in _blocks() if name == target)


def _blocks() -> Iterator[tuple[int, str, bytes]]:
    """Those of three levels of a small run in each direction, after the number of that."""
    for asked in ({}, {"directed": True}, {"linear": True}, {"trees": "ordered", "directed": True}):
        settings = Settings(1, **asked)
        edges = [(0, 1, "x"), (1, 2, "x"), (1, 3, "x")] + [(3, 0, "x")] * ("trees" not in asked)
        stored = pack([Graph("g", tuple("pqrs"), tuple("AABA"), tuple(edges), "c")])
        shard, choice = _kernel.Shard(stored), settings.direction.value
        yield choice, "shard", stored
        yield choice, "vertices", _kernel.with_name_and_class(_kernel.VertexBlock(shard), "g", "c")
        census = _kernel.census(shard, b"", settings.direction, 0, 1)
        tiling = Tiling(settings, census)
        alphabet, tiles = tiling.alphabet, tiling.tiles(shard, b"")
        rules = _kernel.Rules(settings.form, _kernel.Shape.any, 99, False, True, True)
        patterns = _kernel.Patterns.of_types(alphabet, 0, alphabet.edge_types, rules)
        for _ in range(3):
            yield choice, "patterns", _framed(census) + _framed(patterns.save())
            plan = _kernel.Plan.generate(alphabet, patterns, 0, len(patterns), rules, None, 999, 8)
            yield choice, "plan", _framed(census) + _framed(plan.save())
            tally = _kernel.count(tiles, plan, tiling.limits(_kernel.StopFlag(), 1000), None).tally
            yield choice, "tally", tally.save()
            patterns = _kernel.prune(alphabet, plan, tally, rules, 1).children


def _framed(data: bytes) -> bytes:
    return len(data).to_bytes(8, "little") + data
