"""The formats, in the order in which they are tried. A module is imported when its turn comes."""

import importlib
from functools import cache
from typing import Any

from oofsg.base.errors import UsageError
from oofsg.readers.bio import formats as bio
from oofsg.readers.chem import formats as chem
from oofsg.readers.core.plugin import Format
from oofsg.readers.trees import formats as trees

# Each entry is "name for --format": "module.attribute". Put formats with a clear signature first.
FILES: dict[str, str] = {
    "subdue": "graphs.tve.SUBDUE",
    "parsemis": "graphs.tve.PARSEMIS",
    "nelist": "graphs.tve.NELIST",
    "tve": "graphs.tve.FORMAT",
    "ntriples": "networks.rdf.N_TRIPLES",
    "turtle": "networks.rdf.TURTLE",
    "rdfxml": "networks.rdf.RDF_XML",
    "xes": "graphs.xes.FORMAT",
    "graphml": "graphs.graphml.FORMAT",
    "gexf": "graphs.gexf.FORMAT",
    "json": "graphs.node_link.FORMAT",
    "jsonl": "graphs.node_link.FORMAT",
    "gml": "graphs.gml.FORMAT",
    "dot": "graphs.dot.FORMAT",
    "pajek": "graphs.pajek.FORMAT",
    "mtx": "graphs.matrix_market.FORMAT",
    "gdf": "graphs.gdf.FORMAT",
    "penman": "graphs.penman_graphs.FORMAT",
    "counted": "graphs.counted.FORMAT",
    "tu": "graphs.tu.PART",
    "ogb": "graphs.ogb.PART",
    **chem.MARKED_FILES,
    "sif": "networks.sif.FORMAT",
    "tgf": "graphs.tgf.FORMAT",
    "metis": "graphs.metis.FORMAT",
    **trees.FILES,
    **bio.FILES,
    "points": "tables.point_tables.FORMAT",
    **chem.FILES,
    "matrix": "graphs.matrices.FORMAT",
    "counted-edgelist": "graphs.edge_lists.WITH_COUNTS",
    "edgelist": "graphs.edge_lists.FORMAT",
    "triples": "networks.triples.FORMAT",
    "table": "tables.edge_tables.FORMAT",
}

# Datasets whose files mean something only together.
DATASETS: dict[str, str] = {"tu": "graphs.tu.FORMAT", "ogb": "graphs.ogb.FORMAT"}

# A format that recognises a `Folder` reads all its files; otherwise they are read one by one.
FOLDERS: dict[str, str] = {
    **DATASETS,
    **chem.FOLDERS,
    "edgelist": "networks.with_vertices.FOLDER",
    "table": "tables.edge_tables.FOLDER",
}

# Python objects. What none of these recognises is iterated.
OBJECTS: dict[str, str] = {
    "records": "graphs.records.FORMAT",
    "networkx": "graphs.networkx_graphs.FORMAT",
    "igraph": "graphs.igraph_graphs.FORMAT",
    "rdkit": "chem.rdkit_objects.FORMAT",
    "pandas": "frames.FORMAT",
    "edge_index": "graphs.edge_index.FORMAT",
}

# Text of the form scheme://...
URIS: dict[str, str] = {"neo4j": "neo4j.reader.FORMAT"}


@cache
def load(entry: str) -> Format[Any]:
    module, _, attribute = entry.rpartition(".")
    found: Format[Any] = getattr(importlib.import_module(f"oofsg.readers.{module}"), attribute)
    return found


def recognise(table: dict[str, str], source: object) -> Format[Any] | None:
    return next((each for each in map(load, table.values()) if each.recognises(source)), None)


def names() -> str:
    return ", ".join(sorted(FILES | FOLDERS))


def check_name(name: str | None) -> None:
    if name is not None and name not in FILES | FOLDERS:
        raise UsageError(f"--format {name} is not known. The formats are {names()}.")
