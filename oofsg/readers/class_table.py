"""Gives graphs of any format their classes from the table or list that --classes names.

A table pairs the graphs' names with classes, and needs no header if it has two columns. A graph
without a name is looked up by its index. The rows are kept in a temporary database, so the table
may be of any size. A list gives the classes in the order of the graphs, so with a list no graph may
be skipped.

In a table with more than two columns, the class is in the column that --class-column names, or else
in the one with a heading such as class, group or label. The name is in the column with a heading
such as name or id, or else in the first other column. The protein chain 1A8O:A is also looked up as
1A8O_A and 1A8O, and an RNA by the first word of its name.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from oofsg import _kernel
from oofsg.base.errors import InputError
from oofsg.base.graph import Batch
from oofsg.readers.core.amending import classified
from oofsg.readers.core.delimited import (
    DELIMITERS,
    Header,
    Row,
    heading_key,
    misfit,
    rows_of,
    sample_rows,
    take_sample,
)
from oofsg.readers.core.given_classes import GivenClasses, in_order
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_LABEL
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import ReadState, quoted
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.core.spelling import with_decimal_point

if TYPE_CHECKING:
    from sqlite3 import Connection

_SCHEMA = "CREATE TABLE classes (name TEXT PRIMARY KEY, class TEXT, used INTEGER) WITHOUT ROWID;"
_NAMES = {
    stem + tail
    for stem in ("", "graph", "protein", "pdb", "structure", "rna", "molecule", "compound", "file")
    for tail in ("", "id", "name")
} - {""}
_CLASSES = {"class", "group", "label", "category", "graphclass", "graphlabel", "y"}
_FORMS = "--classes needs rows of a graph's name and its class, or one class for each graph."
_CHAIN_OR_DESCRIPTION = re.compile(r":[^:]*$|\s.*")


def with_classes(
    batches_after: Callable[[int], Iterator[Batch]],
    skip: int,
    options: ReadOptions,
    context: ReadState,
) -> Iterator[Batch]:
    """Yield the batches after the first `skip`, with each graph given its class."""
    if not isinstance(options.classes, GivenClasses):
        file = InputFile.at(str(options.classes), context)
        sample, lines = take_sample(file.lines())
        if (listed := _listed(sample, lines, file.name, options.class_column)) is not None:
            # Only the graphs of the earlier batches tell where in the list a later one starts.
            yield from islice(in_order(batches_after(0), listed, file.name, _FORMS), skip, None)
            return
        name, entries = file.name, _entries(sample, lines, file.name, options.class_column, context)
    elif options.classes.names is not None:
        name, entries = "classes", options.classes.entries()
    else:
        yield from options.classes.in_order(batches_after(skip))
        return
    with scratch_database(context.limits.scratch, _SCHEMA, name) as database:
        table = _ClassTable(database, name)
        table.load(entries)
        held = None  # so that the last batch can carry the note on unused rows
        for batch in batches_after(skip):
            if held:
                yield held
            held = table.classify(batch, options.skip_invalid)
        if held:
            yield held if skip else replace(held, notes=held.notes + table.unused())


class _ClassTable:
    def __init__(self, database: "Connection", name: str) -> None:
        self.run, self.name = database.execute, name
        self.example = ""

    def load(self, entries: Iterable[tuple[int, str, str]]) -> None:
        for line, name, category in entries:
            if len(category.encode()) > MAX_LABEL:
                raise InputError(f"{self.name}:{line}: the class is over {MAX_LABEL:,} bytes long")
            self.example = name or self.example
            if self.run(
                "INSERT OR IGNORE INTO classes VALUES (?, ?, 0)", (name, category)
            ).rowcount:
                continue
            (known,) = self.run("SELECT class FROM classes WHERE name = ?", (name,)).fetchone()
            if known != category:
                raise InputError(
                    f"{self.name}:{line}: {quoted(name)} has the class {quoted(category)} here "
                    f"and {quoted(known)} above. Keep one of the rows."
                )
        if not self.example:
            raise InputError(f"{self.name}: --classes needs rows of a graph's name and its class")

    def classify(self, batch: Batch, skip_invalid: bool) -> Batch:
        names = _kernel.Shard(batch.shard).names()
        classes = [self._class_of(name, batch.traits.linear) for name in names]
        faults = tuple(
            f"{self.name}: graph {quoted(name)} has no class in this table, "
            f"whose names are such as {quoted(self.example)}"
            for name, category in zip(names, classes, strict=True)
            if not category
        )
        return classified(batch, classes, faults, skip_invalid=skip_invalid)

    def unused(self) -> tuple[tuple[str, int], ...]:
        count, name = self.run("SELECT count(*), min(name) FROM classes WHERE NOT used").fetchone()
        text = f"name(s) in {self.name} match no graph, such as {quoted(name)}"
        return ((text, count),) if count else ()

    def _class_of(self, name: str, linear: bool) -> str | None:
        spellings = [name]
        if linear:  # chain "1A8O:A" is also "1A8O_A" and part of "1A8O"; an RNA has a first word
            spellings += [name.replace(":", "_"), _CHAIN_OR_DESCRIPTION.sub("", name, count=1)]
        for spelling in spellings:
            found = self.run("SELECT class FROM classes WHERE name = ?", (spelling,)).fetchone()
            if found:
                self.run("UPDATE classes SET used = 1 WHERE name = ?", (spelling,))
                return str(found[0])
        return None


def _listed(
    sample: list[str], lines: Iterator[str], place: str, wanted: str | None
) -> Iterator[str] | None:
    """The classes of a file that has one on each line and no names, if it is such a file."""
    rows = [[cell for cell in row if cell] for _, row in sample_rows(sample, ",")]
    if not rows or any(len(row) > 1 or re.search("[\t;|]", row[0]) for row in rows):
        return None
    first, *others = values = [row[0] for row in rows]
    # A class may hold spaces. Its first word repeats, as a graph's name in a table would not.
    spaced = [value.split()[0] for value in values if " " in value]
    if 2 * len(spaced) > len(values) and len(set(values)) == len(values) > 1:
        return None
    if len(set(spaced)) > len(values) // 2 + 1:
        return None
    headed = (
        heading_key(first) in _CLASSES | {"target", heading_key(wanted or "class")}
        and first not in others
    )
    if heading_key(first) == "y" and not wanted:  # or the first of the classes y and n
        headed = headed and not any(value.isalpha() for value in others)
    if wanted and not headed:
        Header([""], place).named(wanted, "--class-column")

    def classes() -> Iterator[str]:
        for line, row in islice(rows_of(lines, ",", place), headed, None):
            if sum(map(bool, row)) > 1 or len("".join(row).encode()) > MAX_LABEL:
                raise InputError(f"{place}:{line}: a list of classes has one short class on a line")
            yield "".join(row)

    return classes()


def _entries(
    sample: list[str], lines: Iterator[str], place: str, wanted: str | None, context: ReadState
) -> Iterator[tuple[int, str, str]]:
    """Yield the line, the name and the class of each row that has a class."""
    splits = {
        delimiter: [row for row in sample_rows(sample, delimiter) if sum(map(bool, row[1])) > 1]
        for delimiter in DELIMITERS
    }
    # Names and titles may hold spaces, so spaces delimit only if nothing else does.
    most = max(map(len, splits.values()))
    delimiter = next(each for each in DELIMITERS if 2 * len(splits[each]) >= most)
    if context.measured and len(splits[";"]) >= len(splits[delimiter]):
        delimiter = ";"  # the commas are decimal ones
    if not (rows := splits[delimiter]):
        return
    headings = _NAMES | _CLASSES | {heading_key(wanted or "class")}
    heading = next(
        (row for row in rows[:10] if headings >= set(map(heading_key, row[1][:2]))), None
    )
    if not heading and (len(rows[0][1]) > 2 or wanted or _has_names_second(rows)):
        heading = rows[0]
    first, cells = heading or rows[0]
    name, category = _columns(Header(cells, f"{place}:{first}"), wanted) if heading else (0, 1)
    has_header = bool(headings & set(map(heading_key, cells))) and not (wanted or "").isdecimal()
    first += bool(heading) and has_header
    for line, row in rows_of(lines, delimiter, place):
        if line < first or (row[0].startswith("#") and len(row) != len(cells)):
            continue
        if fault := misfit(row, len(cells), 1 + max(name, category)):
            raise InputError(f"{place}:{line}: {fault}")
        if row[category]:
            yield line, row[name], with_decimal_point(row[category], delimiter, context)


def _has_names_second(rows: list[Row]) -> bool:
    """As in `activity,id`. A heading such as protein could be a class, as could one that recurs."""
    first, *others = (cells[1] for _, cells in rows)
    key = heading_key(first)
    return key in _NAMES and key.endswith(("id", "name")) and first not in others


def _columns(header: Header, wanted: str | None) -> tuple[int, int]:
    """The column of the names, and that of the classes."""
    flag = "--class-column"
    names = [i for i, cell in enumerate(header.cells) if heading_key(cell) in _NAMES]
    category = header.named(wanted, flag) if wanted else header.evident(_CLASSES, flag)
    if category is None:
        # A column without a heading is the index that pandas and R write, or is empty.
        headed = [i for i, cell in enumerate(header.cells) if cell]
        if len(headed) > 2 or not (names or headed == [0, 1]):
            raise InputError(
                f"{header.place}: no column evidently holds the classes. "
                f"{header.choices()}. Name one with {flag}."
            )
        others = [i for i in headed if i not in names]
        second = headed[1] if len(headed) > 1 else 1
        category = others[0] if len(names) == 1 and others else second
    return next(i for i in (*names, 0, 1) if i != category), category
