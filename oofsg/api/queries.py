"""Reads queries: the graphs that `--containing` and `oofsg find` look for.

A query may be a file, a SMILES, a SMARTS, a graph or a pattern. It is labelled with the same
options as the graphs that it is looked for in, since otherwise its labels would match none of
theirs.
"""

import dataclasses
import itertools
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import InputError, InputWarning, UsageError
from oofsg.base.graph import Graph, pack, unpack
from oofsg.chemistry.atoms import atom_of, properties_of
from oofsg.chemistry.open_atoms import LISTS, OPEN
from oofsg.engine.query import bare_graph
from oofsg.ingest.read_alike import options_like
from oofsg.kinds.kind import Kind
from oofsg.kinds.registry import kind_for
from oofsg.readers import reading
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.spec.request import Request


def with_query(request: Request, labelling: Mapping[str, Any], limits: ReadLimits) -> Request:
    """The request with its `containing` read."""
    if request.containing is None or isinstance(request.containing, bytes):
        return request
    reader = QueryReader("--containing", labelling, limits, kind_for(request))
    shards = reader.shards(request.containing)
    first, *others = itertools.islice(shards, 2)
    if others:
        raise UsageError("--containing takes one graph, but its file holds several.")
    return dataclasses.replace(request, containing=first)


class QueryReader:
    """`labelling` is that of a `Collection`, or the read options that were given for an input.

    Messages call a query by `title`.
    """

    def __init__(
        self, title: str, labelling: Mapping[str, Any], limits: ReadLimits, kind: Kind
    ) -> None:
        self._title = title
        self._kind = kind
        self._options = options_like(labelling)
        self._limits = limits

    def shards(self, source: object) -> Iterator[bytes]:
        """A file, a SMILES, a graph or a pattern, as a shard for each of its graphs."""
        # The edge labels of a pattern of points are its windows, and come from no input.
        ignores_edges = self._options.ignores("edge") and not self._kind.takes_points
        ignored = self._options.ignores("vertex"), ignores_edges
        for graph in map(self._kind.as_pattern, self._graphs(source)):
            if not graph.name.startswith(LISTS) and (graph.name != OPEN or ignored[0]):
                graph = bare_graph(graph.vertex_labels, graph.edges)
            yield _kernel.erase_labels(_kernel.Shard(pack([graph])), *ignored)

    def _graphs(self, source: Any) -> Iterator[Graph]:
        chem = sys.modules.get("rdkit.Chem")
        is_smiles = isinstance(source, str) and not os.path.exists(source)
        if hasattr(source, "vertex_labels") and hasattr(source, "edges"):  # It is a pattern.
            yield bare_graph(source.vertex_labels, source.edges)
        elif is_smiles or (chem and isinstance(source, chem.Mol)):
            yield self._molecule(source)
        else:
            yield from self._as_input(source)

    def _as_input(self, source: Any) -> Iterator[Graph]:
        found = self._read(source, self._options)
        try:
            first, is_molecule = next(found)
        except UsageError:  # The query need not have the attributes that label the input.
            found = self._read(source, ReadOptions(ignore_labels=self._options.ignore_labels))
            first, is_molecule = next(found)
        if is_molecule and isinstance(source, str | os.PathLike) and os.path.isfile(source):
            self._warn_of_file(source)
        yield first
        yield from (graph for graph, _ in found)

    def _molecule(self, source: Any) -> Graph:
        """From a SMILES, an InChI or an RDKit molecule."""
        from oofsg.readers.chem import molecule, query
        from oofsg.readers.chem.labelling import Labelling

        labelling, is_text = Labelling.of(self._options), isinstance(source, str)
        try:
            mol, _ = (
                molecule.mol_of_text(source.strip()) if is_text else molecule.mol_of_mol(source)
            )
        except InputError as error:
            if is_text and (graph := self._smarts(source)):
                return graph
            raise InputError(f"{self._title} {source}: neither a file nor a SMILES") from error
        for text in query.ignored_in(mol, labelling.properties):
            self._warn(source if is_text else "molecule", text)
        return query.query_graph(mol, labelling)

    def _smarts(self, text: str) -> Graph | None:
        """Only a text with an operator is taken for one, so that a mistyped SMILES is refused."""
        if not set(text) & set(",;&!"):
            return None
        from oofsg.readers.chem import smarts_query

        try:
            graph = smarts_query.graph_of_smarts(text.strip(), self._options.atom_labels)
        except InputError as error:
            raise InputError(f"{self._title} {text}: {error}") from None
        if graph and self._options.ignore_labels:
            raise UsageError(f"{self._title} {text}: a SMARTS cannot go with --ignore-labels.")
        for doubt in smarts_query.ignored_in(graph, self._options.atom_labels) if graph else ():
            self._warn(text, doubt)
        return graph

    def _read(self, source: Any, options: ReadOptions) -> Iterator[tuple[Graph, bool]]:
        """Each graph, and whether it is a molecule."""
        # The run decides whether direction counts, so the file may mix directions.
        batches = reading.read(
            [source], options, self._limits, direction_chosen=True, is_query=True
        )
        for batch in batches:
            for graph in unpack(batch.shard):
                yield dataclasses.replace(graph, name=""), batch.traits.molecules

    def _warn_of_file(self, path: Any) -> None:
        """A file's molecules are labelled like the mined ones, which may lose charges and `*`."""
        found = self._read(path, ReadOptions(atom_labels="element,charge"))
        atoms = list(map(atom_of, {label for graph, _ in found for label in graph.vertex_labels}))
        kept = self._options.atom_labels
        if "charge" not in properties_of(kept) and any(atom.charge for atom in atoms):
            self._warn(path, f"charges are ignored. Keep them with --atom-labels {kept},charge")
        if any(atom.element == "*" for atom in atoms):
            self._warn(
                path, "in a file, * matches only dummy atoms. Give the SMILES itself for a wildcard"
            )

    def _warn(self, source: object, text: str) -> None:
        warnings.warn(f"{self._title} {source}: {text}.", InputWarning, stacklevel=1)
