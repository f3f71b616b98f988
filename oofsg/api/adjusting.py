"""Turns --adjust-for into a stratum number for each graph, which the request then carries.

A store keeps only one class or value for a graph. So if --adjust-for names a column, the input is
read once more, and must still be an unchanged file. In Python, the values may be given directly.
"""

import dataclasses
import warnings
import zlib
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence

from oofsg import _kernel
from oofsg.base.errors import InputError, InputWarning, UsageError
from oofsg.execution.budget import Budget
from oofsg.ingest.input import Input
from oofsg.spec.request import Request
from oofsg.spec.settings import BY_SIZE
from oofsg_storage.database import Database

_GIVEN = "the given strata"
_IN_PYTHON = "In Python, adjust_for also takes a value for each graph."


def with_given_strata(request: Request) -> Request:
    """The request with its strata set, if `adjust_for` is a value for each graph."""
    values = request.adjust_for
    if values is None or isinstance(values, str):
        return request
    if isinstance(values, Mapping):  # Its keys would be taken for the values.
        raise UsageError("adjust_for takes a value for each graph in turn, and not a mapping.")
    return dataclasses.replace(request, adjust_for=_GIVEN, strata=_packed(map(str, values)))


def with_strata(
    request: Request, source: Input | None, database: Database, budget: Budget
) -> Request:
    """The input is read once more, with that column for its classes."""
    if request.adjust_for not in (None, BY_SIZE) and request.strata is None:
        imports = list(database.catalog.imports.values())
        inputs = [source] if source and len(imports) == 1 else list(map(Input.resumed, imports))
        values = _column(request.adjust_for, inputs, budget, database.scratch)
        request = dataclasses.replace(request, strata=_packed(values))
    if request.strata is not None:
        strata = array("I", zlib.decompress(request.strata))
        found = len(strata)
        graphs = sum(record.graphs for record in database.catalog.imports.values())
        if found != graphs:
            raise UsageError(
                f"--adjust-for needs a value for each of the {graphs:,} graphs, and has {found:,}."
            )
        if 2 * max(strata) >= graphs > 2:
            message = (
                f"--adjust-for makes {max(strata) + 1:,} strata of {graphs:,} graphs, and only "
                "graphs with the same value are compared. Put measured numbers into a few bands."
            )
            warnings.warn(message, InputWarning, stacklevel=1)
    return request


def _column(
    name: str, inputs: Sequence[Input | None], budget: Budget, scratch: str
) -> Iterator[str]:
    for source in inputs:
        if source is None or any(
            each == "-" or isinstance(each, Iterator) for each in source.sources
        ):
            raise UsageError(
                f"--adjust-for {name} reads the input again, and that is not a file, or has "
                f"changed since its import. Give it as a file. {_IN_PYTHON}"
            )
        tables = [source.options.classes] if isinstance(source.options.classes, str) else []
        faults = []
        for table in None, *tables:
            try:
                yield from _read(name, source, table, budget, scratch)
                break
            except (InputError, UsageError) as error:
                faults.append(str(error))
        else:
            raise InputError(
                f"--adjust-for {name} is neither `size` nor a column of the input: "
                f"{faults[-1].replace('--class-column', '--adjust-for')}"
            )


def _read(name: str, source: Input, table: str | None, budget: Budget, scratch: str) -> list[str]:
    options = dataclasses.replace(
        source.options,
        class_column=name,
        classes=table,
        class_from=None,
        value_column=None,
        threshold=None,
    )
    values: list[str] = []
    shared: dict[str, str] = {}  # so that a graph costs a pointer, and not a text
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The import has given them.
        for batch in dataclasses.replace(source, options=options).batches(budget, scratch):
            values += (
                shared.setdefault(text, text) for text in _kernel.Shard(batch.shard).classes()
            )
    if not any(shared):
        raise InputError("no graph has a value there.")
    return values


def _packed(values: Iterable[str]) -> bytes:
    """Each graph's stratum as a number. Graphs with no value make up a stratum too."""
    numbers: dict[str, int] = {}
    return zlib.compress(array("I", (numbers.setdefault(each, len(numbers)) for each in values)))
