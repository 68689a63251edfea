"""Makes a command from an operation's declaration."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path

import click

from compas_gs import progress
from compas_gs.cli._interrupt import prompt_interrupt
from compas_gs.cli._progress import progress_bar
from compas_gs.cli._watch import watch
from compas_gs.cli._wording import MORE, with_flags
from compas_gs.errors import EquilibriumError
from compas_gs.operation.answer import FORMATS, PICTURES, format_of
from compas_gs.operation.declare import Operation
from compas_gs.operation.option import Option
from compas_gs.operation.result import Result
from compas_gs.operation.save import save
from compas_gs.plain import Json
from compas_gs.report import toned_lines

_COLORS = {"tension": "red", "compression": "blue", "external": "green", "zero": "bright_black", "warning": "yellow"}


def command_for(operation: Operation) -> click.Command:
    """`compas-gs NAME FILE`, with the operation's options and those that all commands share."""

    def run(file: str | None, as_json: bool, watching: bool, **others: Json) -> None:
        if not watching:
            return once(file, as_json=as_json, **others)
        if file is None:
            raise click.UsageError("--watch needs a file.")
        watch(Path(file), lambda: once(file, as_json=as_json, **others), operation.name, as_json)

    def once(file: str | None, outputs: tuple[str, ...], as_json: bool, everything: bool, **options: Json) -> None:
        unwritten = {output: format_of(output, Path(file) if file else None) for output in outputs}
        try:
            with prompt_interrupt(), progress_bar():
                result = operation.run(file, **given(options))
                for output in list(unwritten):
                    progress.tell(0.9, f"Writing {output}")
                    result.save(output)
                    del unwritten[output]
                progress.tell(0.95, "Writing the answer")
                text = (
                    json.dumps(result.to_dict(), allow_nan=False)
                    if as_json
                    else _report(result, operation.name, everything)
                )
        except EquilibriumError as error:
            for output, kind in unwritten.items():
                drawable = kind in PICTURES and "displacements" in error.details
                if drawable:
                    save(error, output)
                click.echo(f"Drew the mechanism in {output}" if drawable else f"Did not write {output}", err=True)
            raise
        click.echo(text)
        for output in () if as_json else outputs:
            click.echo(f"Wrote {output}")

    shared = [
        click.Argument(["file"], required=not operation.standalone),
        click.Option(["-o", "--output", "outputs"], multiple=True, metavar="OUT", help=f"Write {', '.join(FORMATS)}."),
        click.Option(["--json", "as_json"], is_flag=True, help="Print the answer as one JSON object."),
        click.Option(["--all", "everything"], is_flag=True, help="List every row and note in the report."),
        click.Option(["--watch", "watching"], is_flag=True, help="Run again whenever the file is saved."),
    ]
    parameters = [*shared, *(parameter(option, option not in operation.options) for option in flags_of(operation))]
    return click.Command(operation.name, callback=run, params=parameters, help=operation.summary)


def _report(result: Result, operation: str, everything: bool) -> str:
    lines = toned_lines(result.report(None) if everything else result.report(), MORE)
    styled = (click.style(line, _COLORS.get(tone), bold=tone == "title" or None) for line, tone in lines)
    return with_flags("\n".join(styled), operation)


def given(options: Mapping[str, object]) -> dict[str, object]:
    """The options that were typed."""
    return {name: value for name, value in options.items() if value not in (None, (), False)}


def flags_of(operation: Operation) -> list[Option]:
    """Its options, and then those that had another name, under that."""
    return [*operation.options, *(option.formerly for option in operation.options if option.former)]


def parameter(option: Option, hidden: bool = False) -> click.Option:
    names = [option.flag, option.name]
    if option.kind == "flag":
        return click.Option(names, is_flag=True, help=option.help, hidden=hidden)
    return click.Option(
        names,
        # A row that is given twice is refused, rather than the first being lost.
        multiple=option.repeats or option.kind == "row",
        metavar=option.metavar or "|".join(option.choices),
        help=f"{option.help} Repeatable." if option.repeats else option.help,
        hidden=hidden,
    )
