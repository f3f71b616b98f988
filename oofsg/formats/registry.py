"""The formats, in the order in which they are tried. A module is imported when its turn comes."""

import importlib
from typing import Any

from oofsg._errors import UsageError
from oofsg.formats.options import COMMON_OPTIONS, ReadOptions
from oofsg.formats.plugin import Format

# Each entry is "name for --format": "module.attribute". Put formats with a clear signature first.
FILES: dict[str, str] = {
    "parsemis": "tve.PARSEMIS",
    "nelist": "tve.NELIST",
    "tve": "tve.FORMAT",
    "graphml": "graphml.FORMAT",
    "json": "node_link.FORMAT",
    "jsonl": "node_link.FORMAT",
    "gml": "gml.FORMAT",
    "tu": "tu.PART",
    "mmcif": "protein.MMCIF",
    "pdb": "protein.PDB",
    "sdf": "sdf.FORMAT",
    "ct": "rna.CT",
    "bpseq": "rna.BPSEQ",
    "dot-bracket": "dot_bracket.FORMAT",
    "smiles": "smiles.FORMAT",
    "table": "tables.FORMAT",
}

# A format that recognises a `Folder` reads all its files; otherwise they are read one by one.
FOLDERS: dict[str, str] = {
    "tu": "tu.FORMAT",
    "sdf": "molecule_folders.FORMAT",
    "table": "tables.FOLDER",
}

# Python objects. What none of these recognises is iterated.
OBJECTS: dict[str, str] = {
    "records": "records.FORMAT",
    "networkx": "networkx_graphs.FORMAT",
    "rdkit": "rdkit_objects.FORMAT",
    "pandas": "frames.FORMAT",
}

# Text of the form scheme://...
URIS: dict[str, str] = {"neo4j": "neo4j.reader.FORMAT"}


def load(entry: str) -> Format[Any]:
    module, _, attribute = entry.rpartition(".")
    found: Format[Any] = getattr(importlib.import_module(f"oofsg.formats.{module}"), attribute)
    return found


def recognise(table: dict[str, str], source: object) -> Format[Any] | None:
    return next((each for each in map(load, table.values()) if each.recognises(source)), None)


def names() -> str:
    return ", ".join(sorted(FILES | FOLDERS))


def check_name(name: str | None) -> None:
    if name is not None and name not in FILES | FOLDERS:
        raise UsageError(f"--format {name} is not known. The formats are {names()}.")


def check_options(found: Format[Any], options: ReadOptions, place: str) -> None:
    """Refuse an option that this format would ignore."""
    for name in options.given():
        if name not in COMMON_OPTIONS and name not in found.options:
            flag = "--" + name.replace("_", "-")
            raise UsageError(f"{place}: {flag} does not apply to {found.title}. Leave it out.")
