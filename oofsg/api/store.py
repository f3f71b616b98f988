"""The public `Store`: a folder that keeps imported graphs and the runs over them.

Its methods take the user's keywords, and leave the work to `OpenStore`.
"""

import os
from typing import Any, Self

from oofsg.api import verifying
from oofsg.api.keywords import Classes, picked, takes_options
from oofsg.api.open_store import OpenStore
from oofsg.api.run import Run
from oofsg.base.overlap import check_apart
from oofsg.execution.clock import Clock
from oofsg.ingest.input import Input
from oofsg.progress.display import Watcher, showing
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources
from oofsg_storage.database import read_snapshot


class Store:
    """A folder that holds graphs and runs. It is made if it does not exist.

    A store has one writer at a time, and any number of readers opened with `read_only`.
    `threads`, `memory` and `disk` limit all the work done through this object.

    >>> with oofsg.Store("work.oofsg") as store:       # doctest: +SKIP
    ...     store.add("compounds.sdf")
    ...     run = store.mine(min_support="5%")
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        read_only: bool = False,
        threads: int | None = None,
        memory: int | str | None = None,
        disk: int | str | None = None,
    ) -> None:
        self._store = OpenStore(path, picked(Resources, locals()), writable=not read_only)
        self.path = self._store.path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Let another writer in. The store's runs can still be read."""
        self._store.close()

    @takes_options
    def add(
        self,
        *sources: object,
        # Generated keywords: directed linear ReadOptions time_limit cluster
        directed: bool | None = None,
        linear: bool = False,
        format: str | None = None,
        encoding: str | None = None,
        vertex_label: str | None = None,
        edge_label: str | None = None,
        ignore_labels: str | None = None,
        label_words: str | None = None,
        class_column: str | int | None = None,
        classes: Classes | None = None,
        class_from: str | None = None,
        value_column: str | int | None = None,
        threshold: float | None = None,
        id_column: str | int | None = None,
        source_column: str | int | None = None,
        target_column: str | int | None = None,
        smiles_column: str | int | None = None,
        atom_labels: str = "element",
        largest_fragment: bool = False,
        residue_labels: str = "classes",
        contacts: str = "ca",
        cutoff: float = 5.0,
        min_separation: int = 1,
        residues: str | None = None,
        near_ligand: str | None = None,
        ligand_distance: float = 5.0,
        points: str | None = None,
        coordinates: str | None = None,
        graph_property: str | None = None,
        components: bool = False,
        query: str | None = None,
        exported_from: str | None = None,
        skip_invalid: bool = False,
        time_limit: float | str | None = None,
        cluster: object = None,
        # End of generated keywords.
        progress: Watcher = False,
    ) -> int:
        """Import graphs, all or none, and return how many were added.

        An interrupted import goes on where it stopped. One that the store held when it was opened
        is not repeated, so that a script can simply be run again. `sources` and `progress` are as
        the graphs and `progress` of `oofsg.mine`.
        """
        source = Input(sources, picked(ReadOptions, locals()), directed, linear)
        with showing(progress) as self._store.progress:
            return self._store.add(source, Clock(time_limit), cluster)

    @takes_options
    def mine(
        self,
        min_support: float | str | None = None,
        *,
        # Generated keywords: Request cutoff time_limit max_patterns cluster
        max_support: float | str | None = None,
        measure: str = "graphs",
        approximate: bool = False,
        directed: bool | None = None,
        linear: bool = False,
        min_edges: int = 1,
        max_edges: int | None = None,
        min_vertices: int | None = None,
        max_vertices: int | None = None,
        min_degree: int | None = None,
        max_degree: int | None = None,
        max_diameter: int | None = None,
        min_density: float | str | None = None,
        shape: str = "any",
        induced: bool = False,
        rings: str | tuple[int, int] | None = None,
        trees: str | None = None,
        embedded: bool = False,
        max_levels: int | None = None,
        whole_subtrees: bool = False,
        min_connectivity: int | None = None,
        unconnected: bool = False,
        missing_edges: int | None = None,
        edge_support: float | str | None = None,
        quasi_clique: float | str | None = None,
        taxonomy: object = None,
        geometric: float | None = None,
        closed: bool = False,
        maximal: bool = False,
        delta: float | str | None = None,
        top: int | None = None,
        by: str = "support",
        cover: int | None = None,
        containing: object = None,
        focus: object = None,
        max_complement: float | str | None = None,
        max_p: float | None = None,
        distinct: int | None = None,
        adjust_for: object = None,
        shuffles: int | None = None,
        seed: int = 0,
        canonical: str | None = None,
        cutoff: float = 5.0,
        time_limit: float | str | None = None,
        max_patterns: int | None = None,
        cluster: object = None,
        # End of generated keywords.
        progress: Watcher = False,
    ) -> Run:
        """Find the frequent patterns in the store's graphs.

        A run with the same settings and graphs is resumed, or returned at once if it finished.
        One from before the latest imports spares most of the counting.
        `progress` is as for `oofsg.mine`.
        """
        request, clock = picked(Request, locals()), Clock(time_limit, max_patterns)
        if geometric is None:  # The cutoff of other graphs was fixed when they were read.
            ReadOptions(cutoff=cutoff).refuse_without_input()
        with showing(progress) as self._store.progress:
            return Run(self._store.mine(None, request, clock, cluster))

    @takes_options
    def resume(
        self,
        run: int | None = None,
        *,
        time_limit: float | str | None = None,
        max_patterns: int | None = None,
        cluster: object = None,
        progress: Watcher = False,
    ) -> Run | None:
        """Finish a run: the one named, else the latest that is unfinished, else the latest.

        If an import is unfinished, that is finished instead, with the run that waited for it.
        Returns None if no run did. `progress` is as for `oofsg.mine`.
        """
        with showing(progress) as self._store.progress:
            finished = self._store.resume(run, Clock(time_limit, max_patterns), cluster)
        return None if finished is None else Run(finished)

    def run(self, id: int | None = None) -> Run:
        """A run by its id, or the latest. An unfinished one holds the levels done so far."""
        return Run(self._store.run(id))

    def status(self) -> dict[str, Any]:
        """The graphs, imports, runs, levels and disk use, as plain data."""
        return self._store.status()

    def verify(self) -> int:
        """Check every block and return how many there are. Damage raises `StoreError`."""
        return read_snapshot(self.path, verifying.verify)

    def drop(self, run: int) -> None:
        """Remove a run, and give its space back."""
        self._store.drop(run)

    def drop_import(self, id: int) -> int:
        """Take an import back, and return how many graphs went. Imports count from 1.

        It is refused while a run covers those graphs. Each later import moves up by one.
        """
        return self._store.drop_import(id)

    def export_graphs(self, target: str | os.PathLike[str], to: str | None = None) -> None:
        """Write the store's graphs to a file or a Neo4j URI."""
        from oofsg.writers.targets import streams_large_graphs, write_graphs

        check_apart(target, store=self.path)
        graphs = self._store.collection()
        large = [shard.rows for shard in graphs.shards if shard.pieces[0].by_vertex]
        if large and not streams_large_graphs(target, to):
            purpose = "to write a large graph in this format, though not as tve"
            self._store.budget.reserve(1000 * max(large), purpose)  # as Python objects and text
        write_graphs(graphs, graphs.common_traits(), target, to, graphs.exported_id(self._store.id))

    def __repr__(self) -> str:
        return f"<Store {self.path}>"
