#!/usr/bin/env python3
"""Print docs/commands.md, from the commands' own help."""

import click

from oofsg.cli import cli
from oofsg.cli.grouped_help import ALL, GroupedCommand

INTRODUCTION = """\
# Commands

`make reference` writes this page from each command's `--help`. The options of every topic stand
under `oofsg mine`. For another command, `--help all` shows which of those options it takes.

Patterns go to standard output or `-o`; progress, warnings and the summary go to standard error.

| Exit status | Meaning |
|---|---|
| 0 | Done, even if no pattern is frequent |
| 1 | Bad input or store |
| 2 | Bad usage, or a budget too small to work in |
| 3 | Stopped at the limit on time, patterns or memory, or before the disk is full |
| 130 | Interrupted by Ctrl-C or SIGTERM |
"""


def main() -> None:
    print(INTRODUCTION, end="")
    root = click.Context(cli, info_name="oofsg", terminal_width=96, max_content_width=96)
    for name in cli.list_commands(root):
        command = cli.get_command(root, name)
        assert command is not None
        context = click.Context(command, root, info_name=name)
        if isinstance(command, GroupedCommand):
            text = command.help_on(context, ALL if name == "mine" else "")
        else:
            text = command.get_help(context)
        print(f"\n## oofsg {name}\n\n```text\n{text}\n```")


if __name__ == "__main__":
    main()
