"""The group of commands, and the one place where a failure becomes a message and an exit status."""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Sequence

import click

from compas_gs import __version__
from compas_gs.cli._batch import batch
from compas_gs.cli._example import example
from compas_gs.cli._operation import command_for
from compas_gs.cli._plugin import doctor, install, uninstall
from compas_gs.cli._serve import serve, studio
from compas_gs.cli._wording import reworded
from compas_gs.errors import CompasGSError, InputError
from compas_gs.methods.registry import OPERATIONS


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="compas-gs")
def program() -> None:
    """Graphic statics: from a line drawing to its forces, as a figure.

    \b
    Start with:
      compas-gs example fink
      compas-gs solve fink.json -o fink.svg
    """


for _command in (*map(command_for, OPERATIONS.values()), batch, example, studio, serve, install, uninstall, doctor):
    program.add_command(_command)


def run(arguments: Sequence[str]) -> int:
    """Run a command line; returns its exit status."""
    try:
        return program.main(list(arguments) or ["--help"], "compas-gs", standalone_mode=False) or 0
    except click.UsageError as usage:
        path = usage.ctx.command_path if usage.ctx else "compas-gs"
        error: CompasGSError = InputError("usage", f"{usage.format_message()} See '{path} --help'.")
    except click.Abort:
        return 130
    except MemoryError:
        error = InputError("too_large", "There is not enough memory for this model. Split it into parts.")
    except CompasGSError as failure:
        error = reworded(failure, next((word for word in arguments if word in OPERATIONS), ""))
    click.echo(error.message, err=True)
    if "--json" in arguments:
        click.echo(json.dumps(error.to_dict()))
    return error.exit_status


def main() -> None:
    """The entry point."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
