"""Choose a writer for a target, and hand it a stream.

A format is a module beside this one, loaded on first use. It has `write_run(run, stream, where)`,
and `write_graphs(graphs, traits, stream)` if the readers can read such graphs back.
"""

from __future__ import annotations

import importlib
import re
from collections.abc import Iterable
from types import ModuleType
from typing import TYPE_CHECKING

from oofsg.base.atomic import Target, check_output
from oofsg.base.compressed import compressed_output, extensions
from oofsg.base.errors import UsageError

if TYPE_CHECKING:
    from oofsg.base.graph import Graph, Traits
    from oofsg.spec.settings import Settings
    from oofsg.writers.result import Result

FORMATS = {
    "tve": (),  # also for every extension that is not listed
    "jsonl": (".jsonl", ".ndjson", ".json"),
    "csv": (".csv",),
    "parquet": (".parquet", ".pq"),
    "graphml": (".graphml",),
    "dot": (".dot", ".gv"),
    "brackets": (".brackets",),
    "smarts": (".smarts", ".sma"),
    "sdf": (".sdf", ".sd"),
    "cypher": (".cypher", ".cql"),
    "html": (".html", ".htm"),
}

_WITH_SMARTS = {"smarts", "csv", "jsonl", "parquet", "graphml", "sdf", "html"}

# The report is a layer of its own, as it builds on several of the writers.
_MODULES_ELSEWHERE = {"html": "oofsg.report.as_format"}

# URI scheme -> a module with load_libraries(memory), check_target(uri),
# write_run(run, uri, where) and write_graphs(graphs, traits, uri, store).
DATABASES = dict.fromkeys(
    ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc"), "oofsg.writers.neo4j.writer"
)

# A file with such a name would open as nonsense if it held t/v/e text.
_NOT_WRITTEN = re.compile(
    r"\.(tsv|xlsx?|ods|mol2?|smi|smiles|xml|gml|gexf|png|svg|pdf|zip|zst|tar|npz|mtx)"
)


def check_target(
    target: Target,
    to: str | None = None,
    *,
    molecules: bool = True,
    trees: bool = True,
    where: bool = False,
) -> None:
    """Fail before a long run, if its results could not be written.

    Pass `molecules=False` once the input is known not to be undirected molecules, and
    `trees=False` once the run is known not to be of trees.
    """
    if database := _database(target, to):
        database.check_target(target)
        return
    name = _format_name(target, to)
    writer = _writer(name)
    if hasattr(writer, "NOT_MOLECULES") and not molecules:
        raise UsageError(writer.NOT_MOLECULES)
    if hasattr(writer, "NOT_TREES") and not trees:
        raise UsageError(writer.NOT_TREES)
    _check_where(writer, where)
    if hasattr(writer, "check_libraries"):
        writer.check_libraries()
    check_output(target)


def is_address(target: Target, to: str | None) -> bool:
    return _database(target, to) is not None


def load_libraries(target: Target, to: str | None, memory: int) -> None:
    """Load a database's driver to suit this budget, before the rest of it is shared out."""
    if database := _database(target, to):
        database.load_libraries(memory)


def check_run(settings: Settings, target: Target, to: str | None, where: bool) -> None:
    """Fail if the patterns of such a run could not be written like this."""
    if _database(target, to):
        return
    writer = _writer(_format_name(target, to))
    _check_where(writer, where)
    if where:
        settings.support_measure.require_graph_lists("--where")
    if hasattr(writer, "check_settings"):
        writer.check_settings(settings)


def least_memory(target: Target, to: str | None) -> int:
    """The budget that the writer's libraries need, if they need more than a search does."""
    writer = _database(target, to) or _writer(_format_name(target, to))
    return getattr(writer, "LEAST_MEMORY", 0)


def write_run(run: Result, target: Target, to: str | None = None, where: bool = False) -> None:
    """Write a run's patterns, and with `where` the graphs or nodes that hold each."""
    if database := _database(target, to):
        database.write_run(run, target, where)
        return
    name = _format_name(target, to)
    if name in _WITH_SMARTS:
        from oofsg.writers.as_smarts import warn_of_loose_smarts

        warn_of_loose_smarts(run)
    with compressed_output(target) as stream:
        _writer(name).write_run(run, stream, where)


def write_graphs(
    graphs: Iterable[Graph],
    traits: Traits,
    target: Target,
    to: str | None = None,
    store: str | None = None,
) -> None:
    """Write graphs so that they can be imported again. A database needs their `store`'s id."""
    if traits.points and (is_address(target, to) or _format_name(target, to) != "jsonl"):
        raise UsageError("Only JSON Lines keeps the coordinates of points. Give --to jsonl.")
    if database := _database(target, to):
        database.write_graphs(graphs, traits, target, store)
        return
    check_graphs_target(target, to)
    with compressed_output(target) as stream:
        _writer(_format_name(target, to)).write_graphs(graphs, traits, stream)


def check_graphs_target(target: Target, to: str | None) -> None:
    name = _format_name(target, to)
    if not hasattr(_writer(name), "write_graphs"):
        raise UsageError(f"Graphs cannot be written as {name}. Choose tve, jsonl or graphml.")


def streams_large_graphs(target: Target, to: str | None) -> bool:
    return not _database(target, to) and _format_name(target, to) == "tve"


def _check_where(writer: ModuleType, where: bool) -> None:
    if where and hasattr(writer, "NO_GRAPH_LISTS"):
        raise UsageError(writer.NO_GRAPH_LISTS)


def _database(target: Target, to: str | None) -> ModuleType | None:
    uri = isinstance(target, str) and re.match(r"([A-Za-z][A-Za-z0-9+.-]+)://", target)
    if not uri:
        return None
    scheme = uri[1].lower()  # messages show no more than this, as a URI may hold a password
    if scheme not in DATABASES:
        raise UsageError(f"Cannot write to a {scheme}:// address. Name a file.")
    if to is not None:
        raise UsageError(f"--to chooses a file format, so leave it out for a {scheme}:// address.")
    return importlib.import_module(DATABASES[scheme])


def _format_name(target: Target, to: str | None) -> str:
    if to is None:
        extension, _ = extensions(target)
        if _NOT_WRITTEN.fullmatch(extension):
            raise UsageError(
                f"Cannot write {extension} files. Use another extension, such as .txt or .csv, "
                f"or choose with --to from {', '.join(FORMATS)}."
            )
        return next((name for name, known in FORMATS.items() if extension in known), "tve")
    name = str(to).lower()
    if name not in FORMATS:
        raise UsageError(f"--to {to} is not an output format. Choose from {', '.join(FORMATS)}.")
    return name


def _writer(name: str) -> ModuleType:
    return importlib.import_module(_MODULES_ELSEWHERE.get(name, f"oofsg.writers.{name}"))
