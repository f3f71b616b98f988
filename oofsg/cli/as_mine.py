"""The `oofsg mine` command that another command stands for."""

import re
import shlex
from collections.abc import Container, Iterable

import click
from click.core import ParameterSource

USER_AND_PASSWORD = re.compile(r"(?<=://)[^/]*@")


def mine_command(context: click.Context, own: Iterable[str], spelt_out: Container[str]) -> str:
    """The inputs, the command's `own` words, and each typed flag that those have not spelt out."""
    given = context.params
    words = ["oofsg", "mine", *(USER_AND_PASSWORD.sub("", each) for each in given["inputs"]), *own]
    for flag in context.command.params:
        name = str(flag.name)
        was_typed = context.get_parameter_source(name) == ParameterSource.COMMANDLINE
        if isinstance(flag, click.Option) and was_typed and name not in spelt_out:
            words += [flag.opts[0]] if flag.is_flag else [flag.opts[0], str(given[name])]
    return shlex.join(words)
