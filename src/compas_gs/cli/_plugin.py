"""`compas-gs install`, `uninstall` and `doctor`."""

from __future__ import annotations

import json

import click

from compas_gs import wording
from compas_gs.places import PLUGIN

target_option = click.option("--target", metavar="DIR", help="Use this folder in place of Rhino's own.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the outcome as one JSON object.")


def _stop_servers(target: str | None) -> None:
    """A server that is still running would go on with the old code."""
    from compas_gs.proxy._launch import stop_all

    if target is None:
        stop_all()


@click.command()
@target_option
@json_option
def install(target: str | None, as_json: bool) -> None:
    """Install the Rhino commands and the Grasshopper components."""
    from compas_gs.plugin import install as installer
    from compas_gs.plugin.definition import NAME

    folders = installer.folders_for(target)
    _stop_servers(target)
    files, plugin = installer.install(folders), folders.scripts / PLUGIN
    moving = (
        f"Copy {folders.user_objects / 'compas_gs'} into Grasshopper's User Object folder.\n     " if target else ""
    )
    steps = (
        f"Installed {len(files)} files in {folders.scripts} and {folders.user_objects}.\n\nNext:\n"
        f"  1. {moving}Start Rhino 8, or restart it.\n"
        f'  2. Paste this at its command line, once:\n     _-ScriptEditor _R "{plugin / "register.py"}"\n'
        f"  3. Select a structure and type GS. For Grasshopper, open {plugin / NAME}\n\n"
        "The solvers run in the Python that you used just now, so keep it in place."
    )
    click.echo(json.dumps({"files": list(map(str, files))}) if as_json else steps)


@click.command()
@target_option
@json_option
def uninstall(target: str | None, as_json: bool) -> None:
    """Remove what install put in place."""
    from compas_gs.plugin import install as installer

    _stop_servers(target)
    removed = installer.uninstall(installer.folders_for(target))
    after = " Delete any GS aliases that are left under Options > Aliases in Rhino." if removed else ""
    click.echo(json.dumps({"removed": removed}) if as_json else f"Removed {wording.count(removed, 'file')}.{after}")


@click.command()
@target_option
@json_option
def doctor(target: str | None, as_json: bool) -> int:
    """Find out why the plug-in does not work. The exit status is 1 if something is wrong."""
    from compas_gs.plugin.doctor import examine
    from compas_gs.plugin.install import folders_for

    findings = list(examine(folders_for(target)))
    lines = "\n".join(f"{'ok   ' if ok else 'WRONG'} {check}: {message}" for ok, check, message in findings)
    click.echo(json.dumps({"findings": [finding._asdict() for finding in findings]}) if as_json else lines)
    return int(not all(finding.ok for finding in findings))
