"""The group of commands, and how errors become messages and exit statuses."""

import importlib
import os
import signal
import sys
import warnings
from typing import NoReturn

import click

import oofsg
from oofsg.base.errors import IN_PYTHON

# Each module has a click command called `command`, and is loaded only when that is wanted.
COMMANDS = {
    "mine": "mine",
    "explain": "explain",
    "core": "core",
    "motifs": "motifs",
    "find": "find",
    "compress": "compress",
    "preview": "preview",
    "match": "match",
    "export": "export",
    "report": "report",
    "import": "add",
    "resume": "resume",
    "status": "status",
    "verify": "verify",
    "drop": "drop",
    "generate": "generate",
    "compare": "compare",
}
# In `oofsg --help`, each heading stands above the commands from this one on.
_HEADINGS = {
    "mine": "Ask a question",
    "match": "Use a result",
    "import": "Look after a store",
    "generate": "Test and compare",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"oofsg.cli.{COMMANDS[cmd_name]}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        width, rows = max(map(len, COMMANDS)), []
        for name in COMMANDS:
            if name in _HEADINGS:
                rows = sections[_HEADINGS[name]] = []
            if command := self.get_command(ctx, name):
                rows.append((name.ljust(width), command.get_short_help_str(limit=200)))
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", oofsg.InputWarning)
                warnings.showwarning = lambda message, *_, **__: _tell(f"warning: {message}")
                super().invoke(ctx)
        except oofsg.Stopped as error:
            _fail(error, str(error), 3)
        except oofsg.Error as error:
            _fail(error, f"error: {error}", 2 if isinstance(error, oofsg.UsageError) else 1)
        except KeyboardInterrupt as error:
            _fail(error, "Interrupted.", 130)
        except BrokenPipeError:
            os.dup2(
                os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno()
            )  # silences the last flush
            sys.exit(128 + signal.SIGPIPE)
        except MemoryError as error:
            _fail(error, "error: out of memory. Give a --memory that the machine can spare.", 1)
        except OSError as error:
            _fail(error, f"error: {error}", 1)


def _tell(message: str) -> None:
    click.echo(message, err=True)


def _fail(error: BaseException, message: str, status: int) -> NoReturn:
    _tell(message)
    for note in getattr(error, "__notes__", ()):
        if not note.startswith(IN_PYTHON):
            _tell(note)
    sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(oofsg.__version__, prog_name="oofsg")
def cli() -> None:
    """Find the subgraphs that many graphs share, or that recur in one: exactly, and resumably.

    \b
    Example:
      oofsg mine compounds.sdf -s 5% -o patterns.txt
    """


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's would spin, with nothing to do
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    cli(prog_name="oofsg")
