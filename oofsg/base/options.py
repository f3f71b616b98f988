"""How an option is declared: once, as a field of a dataclass, with its type, default and help.

The flag, its place in --help, the keyword's help and the check of the value follow from that.
`make reference` writes the keyword into the signatures and into `Settings`.
"""

import dataclasses
import functools
import typing
from collections.abc import Collection, Container, Hashable, Iterable, Iterator
from enum import Enum
from numbers import Integral
from typing import Any

from oofsg.base.errors import UsageError
from oofsg.base.quick_dataclass import dataclass


class Group(Enum):
    """The headings of --help, in their order. A command or function can take a whole group."""

    KIND = "Kind of pattern"
    MEASURE = "What a support counts"
    SIZE = "Size of pattern"
    FEWER = "Fewer patterns"
    BY_CLASS = "Choosing by class or value"
    OUTPUT = "Output"
    CLASSES = "Reading classes and values"
    MOLECULES = "Reading molecules and proteins"
    NEO4J = "Reading Neo4j"


@dataclass(frozen=True)
class Option:
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    least: int | None = None  # for a whole number
    flags: tuple[str, ...] = ()  # where they do not follow from the name
    shown_default: str | None = None
    group: Group | None = None
    accepts: str | None = None  # the keyword's annotation, where it is not the field's
    # From the field:
    name: str = ""
    default: Any = None
    types: tuple[Any, ...] = ()

    @property
    def flag(self) -> str:
        return self.flags[-1] if self.flags else flag_of(self.name)


def option(default: Any, help: str, metavar: str | None = None, **details: Any) -> Any:
    """A field that is an option. `details` are further fields of `Option`."""
    return dataclasses.field(default=default, metadata={Option: Option(help, metavar, **details)})


def declared(options: Any) -> dict[str, Option]:
    """The options of a dataclass, or of one of its instances, in their order."""
    return dict(_declared(options if isinstance(options, type) else type(options)))


@functools.cache  # A command asks some fifty times as it starts.
def _declared(options: Any) -> dict[str, Option]:
    return {
        field.name: dataclasses.replace(
            field.metadata[Option],
            name=field.name,
            default=field.default,
            types=typing.get_args(field.type) or (field.type,),
        )
        for field in dataclasses.fields(options)
        if Option in field.metadata
    }


def chosen(options: Any, *wanted: str | Group) -> list[str]:
    """The names of a dataclass's options that are wanted by name or by group, in that order."""
    known = declared(options)
    names = []
    for each in wanted:
        names += [each] if isinstance(each, str) else [n for n in known if known[n].group is each]
    return names


def given_outside(options: Any, allowed: Container[str]) -> Iterator[tuple[Option, Any]]:
    """Each option that is not allowed and differs from its default, with its value.

    A caller that refuses these also refuses any option that is added later, until it is listed.
    """
    for name, each in declared(options).items():
        if name not in allowed and (value := getattr(options, name)) != each.default:
            yield each, value


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def check_values(options: object) -> None:
    """Check the switches, choices and whole numbers of a frozen dataclass, and make them plain.

    A store can hold no NumPy value.
    """
    for name, each in declared(options).items():
        value = getattr(options, name)
        if bool in each.types:
            value = switch(name, value, each.default)
        elif value is None and each.default is None:
            continue
        elif each.choices:
            if not isinstance(value, str) or value not in each.choices:
                raise UsageError(f"{each.flag} takes {_either(each.choices)}, not {value!r}.")
            value = str(value)
        elif each.least is not None:
            if not isinstance(value, Integral) or int(value) < each.least:
                raise UsageError(
                    f"{each.flag} takes a whole number from {each.least}, not {value!r}."
                )
            value = int(value)
        object.__setattr__(options, name, value)


def switch(name: str, value: object, default: bool | None) -> bool | None:
    if value is not None and not (isinstance(value, Hashable) and value in {False, True}):
        raise UsageError(f"{name} takes True or False, not {value!r}.")
    return default if value is None else bool(value)


def refuse_unknown(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            import difflib  # slow to load, and seldom needed

            near = difflib.get_close_matches(name, known, n=1)
            way_out = f"Did you mean {near[0]!r}?" if near else f"There are: {', '.join(known)}."
            raise UsageError(f"There is no option {name!r} here. {way_out}")


def _either(choices: tuple[str, ...]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"
