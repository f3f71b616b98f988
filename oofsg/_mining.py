"""Mining in one call, in a store that is given or temporary."""

import dataclasses
import os
import shlex
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from oofsg import _machine
from oofsg._errors import Stopped
from oofsg._places import check_apart
from oofsg._request import Request
from oofsg._run import Run
from oofsg._store import Store, Time, from_keywords
from oofsg._units import parse_path
from oofsg.engine.budget import Budget
from oofsg.engine.control import Clock
from oofsg.engine.input import Input, sources_of
from oofsg.formats.options import ReadOptions

Size = int | str | None


def mine(
    graphs: object,
    min_support: float | str | None = None,
    *,
    store: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    memory: Size = None,
    disk: Size = None,
    time_limit: Time = None,
    cluster: object = None,
    **options: Any,
) -> Run:
    """Find the subgraphs that at least `min_support` of the graphs contain.

    `graphs` is a path, a list of paths, or Python objects such as networkx graphs. `min_support`
    is a number of graphs (`17`) or a share of them (`0.05`, `"5%"`). `options` are those of
    `Store.add` and `Store.mine`. Without `store`, a temporary one lasts as long as the result.

    >>> import networkx
    >>> run = mine([networkx.cycle_graph(3), networkx.path_graph(3)], min_support=2)
    >>> [(len(pattern.edges), pattern.support) for pattern in run]
    [(1, 2), (2, 2)]
    """
    clock = Clock(time_limit)
    source, request = split_options(sources_of(graphs), min_support, options)
    store = None if store is None else parse_path(store)
    check_apart("-", store=store, inputs=sources_of(graphs))
    with working_store(store, threads, memory, disk) as opened:
        try:
            return opened._mine(source, request, clock, cluster)
        except (Stopped, KeyboardInterrupt) as stop:
            command = opened._resume_command()
            again = f"call mine again with store={opened.path!r}"
            stop.add_note(f"To go on: {shlex.join(command) if command else again}")
            raise


def split_options(
    sources: Any, min_support: object, options: dict[str, Any]
) -> tuple[Input | None, Request]:
    """Tell what says how to read from what says what to find, and check both."""
    names = {field.name for field in dataclasses.fields(ReadOptions)}
    reading = ReadOptions(**{name: value for name, value in options.items() if name in names})
    settings = {name: value for name, value in options.items() if name not in names}
    request = from_keywords(Request, {**settings, "min_support": min_support})
    if not sources:
        reading.refuse_without_input()
    return (Input(sources, reading) if sources else None), request


@contextmanager
def working_store(
    path: str | None, threads: int | None, memory: Size, disk: Size
) -> Iterator[Store]:
    """Open a store to write, and close it.

    A temporary store goes once nothing refers to it, unless work in it was cut short. A new store
    that bad input left empty goes at once.
    """
    Budget(threads, memory, disk)  # refuses before any folder is made
    is_new = path is None or not os.path.lexists(path)
    folder = path or tempfile.mkdtemp(".oofsg", "oofsg-", _machine.temporary_folder())
    store = Store(folder, threads=threads, memory=memory, disk=disk)
    remove = weakref.finalize(store, _remove, store.path, os.getpid())
    if path is not None:
        remove.detach()
    try:
        with store:
            yield store
    except BaseException as error:
        if store._keeps_work_after(error):
            remove.detach()
        elif path is None or (is_new and _is_empty(store)):
            store.close()
            _remove(store.path, os.getpid())
        raise


def _is_empty(store: Store) -> bool:
    status = store.status()
    return not (status["imports"] or status["unfinished_import"])


def _remove(path: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child must leave its parent's store alone
        shutil.rmtree(path, ignore_errors=True)
