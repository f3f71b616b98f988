"""Connects the keywords of the public functions to the options declared in dataclasses.

`takes_options` adds each option's help to a function's docstring, refuses unknown keywords, and
notes on an error which keywords the flags in its message stand for.
`picked` builds a `Request`, `ReadOptions` or `Resources` from the arguments that belong to it.
"""

import functools
import inspect
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

from oofsg.base.errors import IN_PYTHON, Error, UsageError
from oofsg.base.options import Option, declared, flag_of, refuse_unknown
from oofsg.readers.core.options import ReadOptions, plain_distance
from oofsg.spec.request import Request, Resources

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Options = TypeVar("Options", Request, ReadOptions, Resources)

Classes = str | os.PathLike[str] | Iterable[object]
"""A table's path, a mapping from the graphs' names, or a class for each graph in turn."""

OPTIONS = declared(Request) | declared(ReadOptions) | declared(Resources)


def takes_options(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Add the options' help to the docstring, and answer a misspelt keyword with the nearest."""
    parameters = inspect.signature(function).parameters
    names = [name for name in parameters if name != "self"]
    unnamed = [name for name, each in parameters.items() if each.kind < each.KEYWORD_ONLY]
    takes_any = any(each.kind is each.VAR_POSITIONAL for each in parameters.values())

    @functools.wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        refuse_unknown(keywords, names)
        if len(arguments) > len(unnamed) and not takes_any:
            first = " and ".join(name for name in unnamed if name != "self") or "nothing"
            raise UsageError(
                f"{function.__name__}() takes {first} by position. Give the other arguments as "
                "keywords, which help() lists."
            )
        with noting_keywords(*names):
            return function(*arguments, **keywords)

    lines = [f"    {name}: {_help(OPTIONS[name])}" for name in names if name in OPTIONS]
    checked.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Keywords:", *lines])
    return checked


def picked(kind: type[Options], arguments: Mapping[str, Any]) -> Options:
    """The options of one kind among a function's arguments."""
    if isinstance(arguments.get("containing"), bytes):  # which stands for a graph that was read
        raise UsageError("containing takes a path, a SMILES, a graph or a pattern, not bytes.")
    if isinstance(arguments.get("taxonomy"), bytes):  # likewise
        raise UsageError("taxonomy takes a path, 'elements', pairs or a mapping, not bytes.")
    chosen = {name: arguments[name] for name in declared(kind) if name in arguments}
    # --geometric has the input read as points. They are stored without edges, so --cutoff goes to
    # the run, and one import serves every cutoff.
    if arguments.get("geometric") is not None and kind is ReadOptions:
        chosen |= {"points": chosen.get("points") or "features", "cutoff": ReadOptions.cutoff}
    elif arguments.get("geometric") is not None and kind is Request:
        chosen["cutoff"] = plain_distance("cutoff", arguments.get("cutoff", ReadOptions.cutoff))
    return kind(**chosen)


def read_options(keywords: Mapping[str, Any]) -> ReadOptions:
    refuse_unknown(keywords, declared(ReadOptions))
    return ReadOptions(**keywords)


@contextmanager
def noting_keywords(*parameters: str) -> Iterator[None]:
    """Messages name flags. Programs match their text, so the keywords go in a note."""
    try:
        yield
    except Error as error:
        _name_keywords(error, parameters)
        raise


def _name_keywords(error: Error, parameters: Iterable[str]) -> None:
    known = {flag_of(name): f"{name}=" for name in (*OPTIONS, *parameters)}
    known |= {flag: f"{name}=" for name, each in OPTIONS.items() for flag in each.flags}
    known["--undirected"] = "directed=False"
    prose = re.sub(r'`.*?`|".*?"', "", str(error))  # without whole commands and users' text
    flags = dict.fromkeys(re.findall(r"(?<![\w/-])--?[a-z][a-z-]*", prose))
    if pairs := [f"{flag} is `{known[flag]}`" for flag in flags if flag in known]:
        error.add_note(f"{IN_PYTHON}{', '.join(pairs)}.")


def _help(option: Option) -> str:
    choices = f" One of {', '.join(map(repr, option.choices))}." * bool(option.choices)
    default = f" Default: {option.shown_default}." * bool(option.shown_default)
    return option.help + choices + default
