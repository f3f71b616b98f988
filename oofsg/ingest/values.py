"""Reads a measured number for each graph, as --value-column and --threshold ask.

The readers know only classes, so they read the numbers as if those were classes. This module then
checks each text and replaces it by a plain number, or under --threshold by `high` or `low`. A shard
holds the result in the place of the graph's class.
"""

import dataclasses
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from numbers import Real

from oofsg import _kernel
from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Batch
from oofsg.readers.core.amending import classified
from oofsg.readers.core.given_classes import GivenClasses
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import quoted

_MISSING = {"", "-", ".", "?", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "nd", "n.d.", "nt"}
_MISSING |= {"none", "null"}
_VALUE = re.compile(
    r"(?:'?(<=|>=|<<?|>>?|[=~≈≤≥])'?)?\s*([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)"
)
_ABOVE, _BELOW = {">", ">>", ">=", "≥"}, {"<", "<<", "<=", "≤"}
_LARGEST = 1e290  # so that a sum of any number of them is finite

_NO_VALUE = "graph(s) have no value: they count in support, and in no test or mean"
_AT_BOUND = "value(s) with > or < are taken at their bound; --threshold uses them as bounds"
_UNDECIDED = "value(s) with > or < could be on either side of the threshold, so have no class"

# Categories are few, or whole numbers that many graphs share.
_FRACTIONAL_CLASSES, _WHOLE_CLASSES = 3, 10


def check(options: ReadOptions) -> None:
    threshold = options.threshold
    if threshold is not None and not (isinstance(threshold, Real) and math.isfinite(threshold)):
        raise UsageError(f"--threshold takes a number, not {threshold!r}.")
    if options.value_column is None:
        if threshold is not None:
            raise UsageError("--threshold needs --value-column, to say which numbers it splits.")
    elif options.class_column is not None or options.class_from is not None:
        flag = "--class-from" if options.class_column is None else "--class-column"
        raise UsageError(f"Give only one of --value-column and {flag}.")


def as_classes(options: ReadOptions) -> ReadOptions:
    """The options under which the readers take the values for classes."""
    column = None if isinstance(options.classes, GivenClasses) else options.value_column
    return dataclasses.replace(options, class_column=column, value_column=None, threshold=None)


def converted(batches: Iterator[Batch], options: ReadOptions) -> Iterator[Batch]:
    """Batches that were read `as_classes`, with plain numbers or `high` and `low` as classes."""
    try:
        yield from (_converted(batch, options) for batch in batches)
    except (InputError, UsageError) as error:
        error.args = (str(error).replace("--class-column", "--value-column"),)
        raise


def _converted(batch: Batch, options: ReadOptions) -> Batch:
    shard, notes = _kernel.Shard(batch.shard), Counter[str]()
    texts = shard.classes()
    classes = [_class_of(text, options.threshold, notes) for text in texts]
    faults = tuple(
        f"graph {quoted(shard.name(at))} has {quoted(texts[at])} for {options.value_column}, which "
        "is no number. Write it as 7.5, 1e-6 or >10, or leave it empty"
        for at, each in enumerate(classes)
        if each is None
    )
    # What a reader says of graphs with no class is said here, in terms of values.
    kept_notes = [note for note in batch.notes if "--class-column" not in note[0]]
    batch = dataclasses.replace(batch, notes=(*kept_notes, *notes.items()))
    return classified(batch, classes, faults, skip_invalid=options.skip_invalid)


def _class_of(text: str, threshold: float | None, notes: Counter[str]) -> str | None:
    """Empty for a graph that is in no test, and None if the text is no value."""
    if text.strip().lower() in _MISSING:
        notes[_NO_VALUE] += 1
        return ""
    if (parsed := _parsed(text)) is None:
        return None
    sign, number = parsed
    if threshold is None:
        if sign in _ABOVE or sign in _BELOW:
            notes[_AT_BOUND] += 1
        return repr(number)
    high = number > threshold or (number == threshold and sign not in ("<", "<<"))
    if sign in (_BELOW if high else _ABOVE):
        notes[_UNDECIDED] += 1
        return ""
    return "high" if high else "low"


def _parsed(text: str) -> tuple[str | None, float] | None:
    found = _VALUE.fullmatch(text.strip().lower().replace("\N{MINUS SIGN}", "-"))
    return (found[1], float(found[2])) if found and abs(float(found[2])) <= _LARGEST else None


def doubts_about(classes: Mapping[str, int]) -> Iterator[str]:
    """Warnings for classes that look like measurements, or like the lack of one."""
    blanks = [name for name in classes if name.lower() in ("na", "n/a", "#n/a", "nan", "null")]
    numbers = [parsed[1] for parsed in map(_parsed, classes) if parsed]
    fractional = len(numbers) >= _FRACTIONAL_CLASSES and not all(map(float.is_integer, numbers))
    scattered = len(numbers) >= _WHOLE_CLASSES and 2 * len(numbers) >= sum(classes.values())
    if 2 * len(numbers) > len(classes) and (fractional or scattered):
        yield (
            f"the {len(classes):,} classes look like measured numbers, and each is tested as a "
            "category. For numbers give --value-column instead, alone or with --threshold"
        )
    elif blanks and len(classes) > 2:
        yield (
            f"{quoted(blanks[0])} is taken as a class. If it means that a graph was not tested, "
            "an empty cell in --class-column keeps it out of every test"
        )
