"""Spells out the `oofsg mine` command that is equivalent to `core`, `explain` or `motifs`.

Those commands print it, so that a user can go on with further options. A user name and password in
an input's URI are left out.
"""

import re
import shlex
from collections.abc import Container, Iterable, Mapping
from typing import Any

import click
from click.core import ParameterSource

_USER_AND_PASSWORD = re.compile(r"(?<=://)[^/]*@")


def mine_command(
    context: click.Context,
    own: Iterable[str] = (),
    spelt_out: Container[str] = (),
    chosen: Mapping[str, Any] | None = None,
) -> str:
    """The inputs, the command's `own` words, and each typed flag that those have not spelt out.

    `chosen` has values that the command settled on. Each that is not None is shown, typed or not.
    """
    settled = {name: value for name, value in (chosen or {}).items() if value is not None}
    given = context.params | settled
    words = ["oofsg", "mine", *(_USER_AND_PASSWORD.sub("", each) for each in given["inputs"]), *own]
    for flag in context.command.params:
        name = str(flag.name)
        was_typed = context.get_parameter_source(name) == ParameterSource.COMMANDLINE
        is_shown = (was_typed or name in settled) and name not in spelt_out
        if isinstance(flag, click.Option) and is_shown:
            words += [flag.opts[0]] if flag.is_flag else [flag.opts[0], str(given[name])]
    return shlex.join(words)
