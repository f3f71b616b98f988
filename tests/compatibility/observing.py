"""Results as plain data, read through the public API and without timings or work counters."""

import bz2
import gzip
import json
import lzma
from pathlib import Path

import numpy as np
import pytest

import oofsg

RUN_ATTRIBUTES = [
    "id",
    "settings",
    "finished",
    "min_support",
    "graph_count",
    "directed",
    "linear",
    "molecules",
]
PATTERN_ATTRIBUTES = [
    "id",
    "support",
    "vertex_labels",
    "edges",
    "directed",
    "linear",
    "molecule",
    "code",
    "key",
    "parent_id",
    "p_value",
    "p_adjusted",
    "trees",
    "embedded",
    "odds_ratio",
    "odds_interval",
    "odds_class",
    "mean_with",
    "mean_without",
    "cover_rank",
    "graphs_added",
]
COMPRESSION_ATTRIBUTES = ["size", "compressed_size", "finished"]
COMPRESSING_ATTRIBUTES = [
    "id",
    "iteration",
    "label",
    "vertex_labels",
    "edges",
    "directed",
    "occurrences",
    "size",
    "size_before",
    "size_after",
    "value",
    "code",
]
WORK_COUNTERS = ["candidates", "instances", "frequent", "seconds", "disk"]
COSTS = ["seconds", "peak_memory", "disk"]
DECOMPRESSORS = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".xz": lzma.decompress}


def unpinned(record, keys):
    """These keys must stay, but their values may change."""
    return {key: "any" if key in keys else value for key, value in record.items()}


def of_pattern(pattern, measure="graphs"):
    seen = {
        **{name: getattr(pattern, name) for name in PATTERN_ATTRIBUTES},
        "parent": None if pattern.parent is None else pattern.parent.code,
        "class_supports": list(pattern.class_supports.items()),
    }
    if pattern.trees:
        seen["brackets"] = pattern.brackets
    if measure != "graphs":
        return seen | {"images": list(pattern.images())}
    return seen | {
        "graph_ids": list(pattern.graph_ids()),
        "occurrences": list(pattern.occurrences()),
    }


def of_levels(levels):
    """How many levels without a pattern are searched is a matter of work."""
    assert all(level[name] >= 0 for level in levels for name in WORK_COUNTERS)
    return [(level["edges"], level["patterns"]) for level in levels if level["patterns"]]


def of_run(run):
    names = ["edges", "patterns", *WORK_COUNTERS]
    return {
        **{name: getattr(run, name) for name in RUN_ATTRIBUTES},
        "classes": list(run.classes.items()),
        "levels": of_levels([{name: getattr(each, name) for name in names} for each in run.levels]),
        "len": len(run),
        "patterns": [of_pattern(pattern, run.settings["measure"]) for pattern in run],
    }


def of_status(status):
    def of_import(added):
        return added and {**added, "sources": [Path(path).name for path in added["sources"]]}

    return {
        **unpinned(status, ["format_version", "shards"]),
        "path": Path(status["path"]).name,
        "writer": bool(status["writer"]),
        "classes": list(status["classes"].items()),
        "imports": [of_import(added) for added in status["imports"]],
        "unfinished_import": of_import(status["unfinished_import"]),
        "runs": [{**run, "levels": of_levels(run["levels"])} for run in status["runs"]],
        "disk": dict.fromkeys(status["disk"], "any"),
    }


def of_comparison(comparison):
    def of_engine(engine):
        return {
            **unpinned(engine, [*COSTS, "version", "message", "sql"]),
            "load": unpinned(engine["load"], COSTS),
            "levels": [unpinned(level, [*COSTS, "coding_seconds"]) for level in engine["levels"]],
        }

    seen = unpinned(comparison, ["threads", "memory"])  # their defaults are the machine's
    if "label_only" in seen:
        seen["label_only"] = unpinned(seen["label_only"], ["message"])
    return {**seen, "engines": [of_engine(engine) for engine in comparison["engines"]]}


def of_preview(preview):
    rows = {row["support"]: unpinned(row, ["seconds", "closed_seconds"]) for row in preview["rows"]}
    return {**preview, "rows": rows}


def of_compression(compression):
    patterns = [
        {
            **{name: getattr(pattern, name) for name in COMPRESSING_ATTRIBUTES},
            "networkx": of_networkx(pattern.to_networkx()),
            "embeddings": list(pattern.embeddings()),
            "graph_ids": list(pattern.graph_ids()),
        }
        for pattern in compression
    ]
    return {name: getattr(compression, name) for name in COMPRESSION_ATTRIBUTES} | {
        "patterns": patterns
    }


def of_networkx(graph):
    return {
        "class": type(graph).__name__,
        "graph": graph.graph,
        "nodes": list(graph.nodes(data=True)),
        "edges": list(graph.edges(data=True)),
    }


def of_matrix(matrix):
    return {
        "class": type(matrix).__name__,
        "dtype": matrix.dtype.name,
        "cells": matrix.toarray().tolist(),
    }


def samples_in(path):
    """What a transformer takes: a table's SMILES, or else networkx graphs."""
    if path.suffix == ".csv":
        return [line.partition(",")[0] for line in path.read_text().splitlines()[1:]]
    return list(oofsg.read(path, directed=True))


def of_transformer(transformer, samples):
    return {
        "parameters": transformer.get_params(),
        "names": transformer.get_feature_names_out().tolist(),
        "transform": of_matrix(transformer.transform(samples)),
    }


def of_frame(frame):
    rows = json.loads(frame.to_json(orient="records", double_precision=15))
    return {"column names": list(frame.columns), "rows": rows}


def of_text(text):
    """The key tells the comparison which additions the format allows."""
    if text.startswith("{"):
        return {"jsonl text": text}
    if text.startswith("<?xml"):
        return {"graphml text": text}
    return {"csv text" if text.startswith(("id,", "pattern,")) else "text": text}


def of_file(path):
    data = path.read_bytes()
    if path.suffix in DECOMPRESSORS:
        data = DECOMPRESSORS[path.suffix](data)
    if data.startswith(b"PAR1"):
        table = pytest.importorskip("pyarrow.parquet").read_table(path)
        types = {field.name: str(field.type) for field in table.schema}
        return {"column names": table.column_names, "types": types, "rows": table.to_pylist()}
    if data.startswith(b"PK"):
        with np.load(path) as arrays:
            ids = {name: arrays[name].tolist() for name in ("graphs", "patterns")}
        return {**ids, **of_matrix(pytest.importorskip("scipy.sparse").load_npz(path))}
    if path.suffix == ".html":
        return {"is a page": b"<html" in data, "has drawings": b"<svg" in data}
    return of_text(data.decode())
