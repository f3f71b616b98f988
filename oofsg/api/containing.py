"""Reads a query, such as the graph that `--containing` names, as an import was read."""

import dataclasses
import itertools
import os
import sys
import warnings
from collections.abc import Mapping
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import InputError, InputWarning, UsageError
from oofsg.base.graph import Graph, pack, unpack
from oofsg.chemistry.atoms import atom_of, properties_of
from oofsg.chemistry.open_atoms import OPEN
from oofsg.engine.query import bare_graph
from oofsg.ingest.read_alike import options_like
from oofsg.readers import reading
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.spec.request import Request


def with_query(request: Request, labelling: Mapping[str, Any], limits: ReadLimits) -> Request:
    """The request with its `containing` read."""
    if request.containing is None or isinstance(request.containing, bytes):
        return request
    return dataclasses.replace(
        request, containing=query_shard(request.containing, labelling, limits)
    )


def query_shard(source: object, labelling: Mapping[str, Any], limits: ReadLimits) -> bytes:
    """A file, a SMILES, a graph or a pattern, as a shard of one graph.

    `labelling` is that of a `Collection`, or the read options that were given for an input.
    """
    options = options_like(labelling)
    graph = _read_query(source, options, limits)
    if graph.name != OPEN or options.ignores("vertex"):
        graph = bare_graph(graph.vertex_labels, graph.edges)
    whole = _kernel.Shard(pack([graph]))
    return _kernel.erase_labels(whole, options.ignores("vertex"), options.ignores("edge"))


def _read_query(source: Any, options: ReadOptions, limits: ReadLimits) -> Graph:
    if hasattr(source, "vertex_labels") and hasattr(source, "edges"):  # a pattern
        return Graph("", [], source.vertex_labels, source.edges)
    chem = sys.modules.get("rdkit.Chem")
    if (isinstance(source, str) and not os.path.exists(source)) or (
        chem and isinstance(source, chem.Mol)
    ):
        return _molecule(source, options)
    plain = ReadOptions(ignore_labels=options.ignore_labels)  # so that none need be found
    try:
        graph, is_molecule = _only_graph(source, options, limits)
    except UsageError:
        graph, is_molecule = _only_graph(source, plain, limits)
    if is_molecule and isinstance(source, str | os.PathLike) and os.path.isfile(source):
        _warn_of_file(source, options, limits)
    return dataclasses.replace(graph, name="")


def _molecule(source: Any, options: ReadOptions) -> Graph:
    """From a SMILES, an InChI or an RDKit molecule."""
    from oofsg.readers.chem import molecule, query
    from oofsg.readers.chem.labelling import Labelling

    labelling, is_text = Labelling.of(options), isinstance(source, str)
    try:
        mol, _ = molecule.mol_of_text(source.strip()) if is_text else molecule.mol_of_mol(source)
    except InputError as error:
        raise InputError(f"--containing {source}: neither a file nor a SMILES") from error
    for text in query.ignored_in(mol, labelling.properties):
        _warn(source if is_text else "molecule", text)
    return query.query_graph(mol, labelling)


def _only_graph(source: Any, options: ReadOptions, limits: ReadLimits) -> tuple[Graph, bool]:
    """The graph, and whether it is a molecule."""
    # The run decides whether direction counts, so the file may mix directions.
    batches = reading.read([source], options, limits, direction_chosen=True, is_query=True)
    found = ((graph, batch.traits.molecules) for batch in batches for graph in unpack(batch.shard))
    first, *others = itertools.islice(found, 2)
    if others:
        raise UsageError("--containing takes one graph, but its file holds several.")
    return first


def _warn_of_file(path: Any, options: ReadOptions, limits: ReadLimits) -> None:
    """A file's molecule is labelled like the mined ones, which may lose its charges and its `*`."""
    graph, _ = _only_graph(path, ReadOptions(atom_labels="element,charge"), limits)
    atoms = list(map(atom_of, graph.vertex_labels))
    if "charge" not in properties_of(options.atom_labels) and any(atom.charge for atom in atoms):
        _warn(
            path, f"charges are ignored. Keep them with --atom-labels {options.atom_labels},charge"
        )
    if any(atom.element == "*" for atom in atoms):
        _warn(path, "in a file, * matches only dummy atoms. Give the SMILES itself for a wildcard")


def _warn(source: object, text: str) -> None:
    warnings.warn(f"--containing {source}: {text}.", InputWarning, stacklevel=1)
