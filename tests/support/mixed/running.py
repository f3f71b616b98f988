"""Takes a series of cases through the product."""

import contextlib
import functools
import tempfile
import traceback
import warnings
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import oofsg
from cases import records
from mixed import inexact, reading
from mixed.comparing import compare
from mixed.drawing import BATCH, SERIES
from mixed.limits import NETWORKS, layout, limited
from mixed.points import series
from mixed.refusals import BOUNDS
from oofsg.base import machine
from random_points import point_records
from runs import stopping_at, watching_subtrees

_SELECTIONS = {"top", "cover", "containing", "focus", "max_complement", "max_p", "max_support"}
_SELECTIONS |= {"by", "distinct", "adjust_for", "shuffles"}
_SIZES = {"min_edges", "max_edges", "min_vertices", "max_vertices"}
# Reading these from /proc at every commit would take half of the time.
_ASKED_OF_THE_SYSTEM = "free_disk", "free_memory", "resident", "temporary_folder"


class Outcome(NamedTuple):
    seed: int
    tags: list  # pairs of a heading and what the case had of it
    failure: str | None


def run_cases(seeds, folder=None, cluster=None):
    """Yields an `Outcome` for each of a range of seeds, which lie in one series.

    A batch is run from its start, as a case may build on what the earlier ones left. With a
    `cluster`, its workers count. They must be threads of this process, to share its small limits.
    """
    asked_once = {name: functools.cache(getattr(machine, name)) for name in _ASKED_OF_THE_SYSTEM}
    with (
        warnings.catch_warnings(action="ignore", category=oofsg.InputWarning),
        mock.patch.multiple(machine, **asked_once),
    ):
        for batch in series(seeds.start // SERIES).batches():
            if any(case.seed in seeds for case in batch):
                with tempfile.TemporaryDirectory(dir=folder) as path:
                    runner = _Runner(Path(path), cluster)
                    outcomes = [runner.outcome(case) for case in batch if case.seed < seeds.stop]
                    runner.close()
                yield from (each for each in outcomes if each.seed in seeds)


class _Runner:
    def __init__(self, folder, cluster):
        self._folder, self._path = folder, folder / "store"
        self._cluster = cluster
        self._way = "objects"
        self._store = None
        self._imported = 0

    def outcome(self, case):
        try:
            return Outcome(case.seed, self._run(case), None)
        except Exception:
            self.close()
            failure = f"{_described(case)}\n{traceback.format_exc(limit=-4)}"
            return Outcome(case.seed, [("outcome", "FAILED")], failure)

    def close(self):
        if self._store:
            self._store.close()
        self._store = None

    def _run(self, case):
        self._store = self._store or oofsg.Store(self._path, **case.budget)
        self._import(case)
        said = []
        with (
            limited(case.limits, vertices=case.oracle.population("mni")),
            mock.patch("oofsg.progress.events.Progress.say", said.append),
            mock.patch("oofsg.progress.events.Progress.start", lambda _, s, *__: said.append(s)),
            watching_subtrees() as subtrees,
        ):
            try:
                run, stops = self._mine(case)
            except oofsg.UsageError as error:
                if not any(words in str(error) for words in case.refusals):
                    raise
                return [("outcome", "refused")]
            assert not case.refusals, f"it was not refused with any of {case.refusals}"
            compare(run, case)
        outcome = "within bounds" if "approximate" in case.options else "equal"
        events = {
            "several shards": len(run._stored.collection.shards) > 1,
            "a graph in blocks": any(each.by_vertex for each in run._stored.collection.pieces),
            "two threads": case.budget["threads"] == 2,
            "little or no disk": case.budget["disk"] < 1000,
            "stopped and resumed": stops,
            "reused a run": any("reusing run" in line for line in said),
            "counted a forecast": "sampling" in said and any("levels 2 to" in s for s in said),
            "searched subtrees": any(found and found.broods for found in subtrees),
            "began again with pruning": any("with pruning" in line for line in said),
            "went from closure to closure": "closures" in said,
            "descended to the limits": "patterns at the limits" in said,
        }
        limits = [name for name in case.limits if name not in NETWORKS or "measure" in case.options]
        return [
            ("outcome", outcome if len(run) else "empty"),
            *tags_of(case.options),
            ("input", self._way),
            *(("work", name) for name, happened in events.items() if happened),
            *(("limit", name) for name in limits),
        ]

    def _import(self, case):
        graphs, classes = case.oracle.graphs, case.oracle.classes
        places = getattr(case.oracle, "places", None)
        if places:
            clouds = [(labels, own) for (labels, _), own in zip(graphs, places, strict=True)]
        if new := (point_records(clouds) if places else records(graphs))[self._imported :]:
            keywords = {"classes": classes[self._imported :]} if classes[0] else {}
            keywords |= {"value_column": "value"} if isinstance(classes[0], float) else {}
            keywords |= {"points": "features"} if places else {}
            self._way = "objects" if places else reading.way_for(case.seed // BATCH)
            new, options = reading.as_input(self._way, new, self._folder / f"from{self._imported}")
            with limited([], layout(*case.layout)):
                self._store.add(new, **keywords, **options)
            self._imported = len(graphs)

    def _mine(self, case):
        """After a stop the store is opened again, so that only what was saved is left."""
        keywords = dict(case.options, cluster=self._cluster)
        if "containing" in keywords:
            keywords["containing"] = records([keywords["containing"]])
        if name := {"0": "closed", "1": "maximal"}.get(keywords.get("delta")):
            keywords |= {"delta": None, name: True}
        for stops, (looks, most, budget) in enumerate(case.stops):
            with contextlib.suppress(oofsg.Stopped), stopping_at(looks):
                return self._store.mine(**keywords, max_patterns=most), stops
            self.close()
            self._store = oofsg.Store(self._path, **budget)
        if not case.stops:
            return self._store.mine(**keywords), 0
        run = (
            self._store.resume(cluster=self._cluster)
            if case.seed % 2
            else self._store.mine(**keywords)
        )
        self.close()  # the next case has its own budget
        return run, len(case.stops)


def tags_of(options):
    get = options.get
    kinds = [name for name in ("induced", "rings", "min_connectivity") if name in options]
    kinds += [name for name in inexact.OPTIONS if name in options]
    if "trees" in options:
        kinds = [f"{get('trees')}{' embedded' * ('embedded' in options)} trees"]
        kinds += sorted(options.keys() & {"max_levels", "whole_subtrees"})
    elif "geometric" in options:
        kinds = ["geometric"]
    elif "linear" in options:
        kinds = ["linear"]
    else:
        form = get("canonical", "dfs" if "induced" in options else "bfs")
        kinds += ["directed" if get("directed") else "undirected", f"connected, {form}"]
    kinds += ["taxonomy"] * ("taxonomy" in options)
    kinds += [f"shape {get('shape')}"] * ("shape" in options)
    selections = sorted(options.keys() & (_SELECTIONS | _SIZES | BOUNDS))
    if "delta" in options:
        selections.append({"0": "closed", "1": "maximal"}.get(get("delta"), "delta"))
    return [
        *(("kind", name) for name in kinds),
        ("measure", get("measure", "graphs") + ", approximate" * ("approximate" in options)),
        *(("selection", name) for name in selections or ["none"]),
    ]


def _described(case):
    return (
        f"options {case.options}\nlimits {case.limits}, {case.budget}, stops {case.stops}, "
        f"layout {case.layout}\ngraphs {case.oracle.graphs}\nclasses {case.oracle.classes}"
    )
