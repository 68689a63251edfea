"""`compas-gs example`."""

from __future__ import annotations

import json
from pathlib import Path

import click

from compas_gs import examples
from compas_gs.errors import InputError
from compas_gs.io.files import check_target, read_bytes, write_atomically


@click.command()
@click.argument("name", required=False)
@click.option("-o", "--output", metavar="OUT", help="Where to write it. The default is its own name, here.")
@click.option("--json", "as_json", is_flag=True, help="Print the list, or the path written, as one JSON object.")
def example(name: str | None, output: str | None, as_json: bool) -> None:
    """List the bundled examples, or write one."""
    if name is None:
        listed = examples.examples()
        width = max(map(len, listed))
        table = "\n".join(f"{entry:{width}}  {about}" for entry, about in listed.items())
        click.echo(json.dumps({"examples": listed}) if as_json else table)
        return
    source = examples.example(name)
    target, content = Path(output or source.name), read_bytes(source)
    check_target(target, source)
    if target.suffix.lower() != source.suffix:
        raise InputError("unknown_format", f"The example is a {source.suffix} file. Give {target} that extension.")
    if output is None and target.exists() and target.read_bytes() != content:
        raise InputError("unwritable", f"{target} exists, and is not the example. Choose another name with -o.")
    write_atomically(target, content)
    click.echo(json.dumps({"path": str(target)}) if as_json else f"Wrote {target}")
