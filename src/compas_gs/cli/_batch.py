"""`compas-gs batch`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from compas_gs import wording
from compas_gs.cli._interrupt import prompt_interrupt
from compas_gs.cli._operation import flags_of, given, parameter
from compas_gs.cli._progress import progress_bar
from compas_gs.cli._wording import with_flags
from compas_gs.errors import InputError
from compas_gs.methods.registry import OPERATIONS
from compas_gs.operation.common import ParallelOptions
from compas_gs.operation.declare import Operation, options_of
from compas_gs.plain import Json

WORKERS, SCHEDULER = options_of(ParallelOptions)


def _values(text: str) -> tuple[str, list[Json]]:
    """NAME=A,B,C, or NAME=FIRST:LAST:COUNT. Semicolons part values that hold commas."""

    def plain(word: str) -> Json:
        with suppress(ValueError):
            return json.loads(word)
        return word

    name, _, listed = text.partition("=")
    with suppress(ValueError):
        if listed.count(":") != 2 and name and listed:
            return name, [plain(word) for word in listed.split(";" if ";" in listed else ",") if word]
        first, last, count = map(float, listed.split(":"))
        if count.is_integer() and 2 <= count <= 100_000:
            return name, [plain(f"{first + (last - first) * step / (count - 1):.12g}") for step in range(int(count))]
    raise InputError("invalid_option", f"--sweep is {wording.quoted(text)}. Give NAME=A,B,C or NAME=FIRST:LAST:COUNT.")


@contextmanager
def _saying_how_to_go_on(summary: str) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        click.echo(f"Stopped, so {summary} is not complete. Run the same command to go on.", err=True)
        raise


def _command(operation: Operation) -> click.Command:
    def run(
        sources: tuple[str, ...],
        summary: str,
        sweep: tuple[str, ...],
        write: tuple[str, ...],
        into: str | None,
        as_json: bool,
        workers: str | None,
        scheduler: str | None,
        **options: Json,
    ) -> None:
        from compas_gs import api

        by_flag = {option.flag[2:]: option.name for option in flags_of(operation)}
        swept = {by_flag.get(name, name): values for name, values in map(_values, sweep)}
        with _saying_how_to_go_on(summary), prompt_interrupt(), progress_bar():
            count = workers and WORKERS.check(workers)
            rows = api.batch(
                operation.name,
                sources,
                options=given(options),
                sweep=swept,
                summary=summary,
                write=write,
                into=into,
                workers=count or None,
                scheduler=scheduler,
            )
        failed = [row for row in rows if row["status"] != "ok"]
        lines = [with_flags(wording.printable(row["message"]), operation.name) for row in failed[:10]]
        lines += [f"{wording.count(len(rows), 'run').capitalize()}, of which {len(failed)} failed.", f"Wrote {summary}"]
        click.echo(json.dumps({"rows": rows}) if as_json else "\n".join(lines))

    parameters = [
        click.Argument(["sources"], nargs=-1),
        *SHARED,
        *(parameter(option, option not in operation.options) for option in flags_of(operation) if not option.local),
    ]
    return click.Command(operation.name, callback=run, params=parameters, help=operation.summary)


SHARED = [
    click.Option(
        ["-o", "--output", "summary"], default="summary.csv", metavar="CSV", help="The summary (summary.csv)."
    ),
    click.Option(
        ["--sweep"], multiple=True, metavar="NAME=A,B", help="Vary an option or a key; also FIRST:LAST:COUNT."
    ),
    click.Option(["--write"], multiple=True, metavar="FORMAT", help="Write each result too, such as svg or 3dm."),
    click.Option(["--into"], metavar="FOLDER", help="Where those go. The default is named as the summary."),
    click.Option(["--json", "as_json"], is_flag=True, help="Print the rows as one JSON object."),
    parameter(WORKERS),
    parameter(SCHEDULER),
]

batch = click.Group(
    "batch",
    [_command(operation) for operation in OPERATIONS.values()],
    help=(
        "Run a command over files, folders or a sweep, into one CSV.\n\nFor example: "
        "compas-gs batch solve drawings --write svg"
    ),
    no_args_is_help=False,
)
