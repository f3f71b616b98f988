"""The options that the Python program and the command line both use."""

import importlib.util

import pytest

# Each input needs all of its options, or reads differently without them.
READINGS = {
    "edges.csv": {
        "format": "table",
        "encoding": "cp437",
        "id_column": "case",
        "source_column": "tail",
        "target_column": "head",
        "vertex_label": "kind",
        "edge_label": "bond",
        "class_column": "outcome",
        "skip_invalid": True,
    },
    "pairs.csv": {"smiles_column": "after", "classes": "pair-classes.csv", "ignore_labels": "edge"},
    "helices.pdb": {"residue_labels": "amino-acids", "cutoff": 5.6, "min_separation": 2},
    "salts.csv": {
        "atom_labels": "element,aromatic,charge,hydrogens,ring",
        "largest_fragment": True,
        "value_column": "pki",
        "threshold": 6,
    },
    "words.txt": {"label_words": "first", "class_from": "header"},
    "side-chains.pdb": {"contacts": "cb", "cutoff": 6.5},
}

# These give the other choices of those options.
OTHER_READINGS = [
    ("salts.csv", {"value_column": "pki", "ignore_labels": "vertex"}),
    ("words.txt", {"label_words": "all", "class_from": "file"}),
    ("words.txt", {"ignore_labels": "all", "class_from": "folder"}),
    ("side-chains.pdb", {"contacts": "heavy", "residue_labels": "classes"}),
    ("side-chains.pdb", {"contacts": "ca", "cutoff": 6.5}),
]


def engine_for(reading):
    """Release 1.1.0 could give measured values to no engine but its own."""
    return "oofsg" if "value_column" in reading else "sqlite"


NEO4J = "bolt://127.0.0.1:PORT"
NEO4J_READINGS = [
    {"graph_property": "case"},
    {"components": True},
    {"query": "MATCH (a)-->(b) RETURN 1 AS graph, a AS source, b AS target"},
    {"exported_from": "0123abcd"},
]
# With no certificate this fails at once, where tcp:// would be tried for ten seconds.
CLUSTER = "tls://127.0.0.1:PORT"

# For graphs.txt with classes.csv.
SEARCHES = [
    {"min_support": 14},
    {"min_support": "50%", "directed": True, "canonical": "dfs"},
    {"min_support": 0.6, "directed": False, "canonical": "bfs", "shape": "any"},
    {"min_support": 13, "linear": True, "max_edges": 2},
    {"min_support": 12, "min_edges": 0, "max_vertices": 2},
    {"min_support": 11, "min_edges": 2, "shape": "tree"},
    {"min_support": 11, "shape": "path"},
    {"min_support": 5, "shape": "clique"},
    {"min_support": 11, "closed": True},
    {"min_support": 11, "maximal": True},
    {"min_support": 11, "delta": 0.25},
    {"top": 7},
    {"min_support": 11, "containing": "query.txt"},
    {"min_support": "50%", "focus": "looped", "max_complement": 1},
    {"min_support": 10, "max_p": 0.05},
    {"min_support": 12, "max_support": 18, "min_vertices": 3},
    {"min_support": 9, "min_edges": 4, "cover": 3},
    {"min_support": 6, "induced": True},
    {"min_support": 5, "induced": True, "maximal": True},
    {"min_support": 4, "induced": True, "shape": "clique"},
    {"min_support": 6, "rings": "3-4", "max_edges": 4},
    {"min_support": 8, "min_connectivity": 2},
    {"top": 9, "closed": True, "measure": "graphs"},
    {"min_support": 16, "measure": "mni"},
    {"min_support": 14, "measure": "mni", "closed": True, "directed": True},
    {"min_support": 15, "measure": "vertex-disjoint", "max_edges": 3},
    {"min_support": 16, "measure": "edge-disjoint", "max_edges": 3},
    {"min_support": 16, "measure": "edge-disjoint", "max_edges": 3, "approximate": True},
]

# For trees.brackets.
TREE_SEARCHES = [
    {"min_support": 4, "trees": "ordered"},
    {"min_support": 4, "trees": "unordered", "closed": True},
    {"min_support": 8, "trees": "ordered", "embedded": True},
    {"min_support": 8, "trees": "unordered", "embedded": True, "maximal": True},
]

PREVIEWS = [
    ("more.txt", {"directed": True, "min_edges": 2, "max_edges": 3, "shape": "tree"}),
    ("more.txt", {"directed": False, "induced": True, "min_vertices": 3, "max_vertices": 4}),
    ("more.txt", {"rings": "3-4", "min_connectivity": 2, "max_edges": 4}),
    ("more.txt", {"linear": True, "max_edges": 2}),
    ("trees.brackets", {"trees": "ordered", "embedded": True, "max_edges": 2}),
]
COMPRESSION = {"iterations": 2, "top": 2, "beam": 4, "min_edges": 2, "max_edges": 4}

INSTANT = "0.000001ms"  # over before the first look at the clock
RESOURCES = {"threads": 2, "memory": "2GB"}
PATIENT = {"time_limit": "1h"}  # so that a preview measures, and does not estimate
LIMITS = {**RESOURCES, "disk": "1MB", "time_limit": "1h"}
RECIPE = {
    "graphs": 4,
    "vertices": "6-8",
    "edges": "7-9",
    "vertex_labels": 3,
    "edge_labels": 2,
    "patterns": 2,
    "pattern_edges": 3,
    "linear": True,
    "seed": 7,
}
PATTERN_FORMATS = {
    "tve": [".txt", ".txt.gz", ".txt.bz2", ".txt.xz"],
    "jsonl": [".jsonl", ".ndjson", ".json"],
    "csv": [".csv"],
    "parquet": [".parquet", ".pq"],
    "graphml": [".graphml"],
    "dot": [".dot", ".gv"],
    "smarts": [".smarts", ".sma"],
    "sdf": [".sdf", ".sd"],
}

EXTRAS = ["distributed", "duckdb", "gemmi", "neo4j", "pandas", "pyarrow", "rdkit", "sklearn"]
needs_extras = pytest.mark.skipif(
    not all(map(importlib.util.find_spec, EXTRAS)), reason="needs the extra `all`"
)
