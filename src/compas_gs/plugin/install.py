"""Puts the components, the commands and the light client into Rhino's folders, and takes them out again."""

from __future__ import annotations

import json
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from compas_gs import __version__
from compas_gs.bundle import bundled
from compas_gs.errors import InputError
from compas_gs.io.files import write_atomically
from compas_gs.places import PLUGIN, RhinoFolders, rhino_folders
from compas_gs.plain import Entry
from compas_gs.plugin import definition
from compas_gs.plugin.userobjects import Source, located, user_object

CLIENT = (
    *("__init__", "bundle", "certificate", "collector", "colors", "errors", "examples", "limits", "notes", "places"),
    *("plain", "progress", "report", "sheet", "wording", "api/*", "batch/*", "diagrams/*", "proxy/*"),
    *("methods/*", "methods/*/__init__", "methods/*/operation", "rhino/*", "rhino/adapter/*"),
    *(f"operation/{name}" for name in ("__init__", "answer", "common", "declare", "option", "spelling")),
    *(f"operation/{name}" for name in ("render", "result", "save", "views")),
    *(f"io/{name}" for name in ("__init__", "answers", "compas_json", "files", "json_text", "record")),
    *("scene/__init__", "scene/base", "scene/marks", "scene/rhino", "sketch/__init__", "sketch/layers"),
)
"""The modules that Rhino imports. They need only Python 3.9 and compas."""


def folders_for(target: str | os.PathLike[str] | None) -> RhinoFolders:
    """Those under a target, or else Rhino's own."""
    found = RhinoFolders.under(Path(os.path.abspath(target))) if target else rhino_folders()
    if found is None:
        raise InputError("no_rhino", "Rhino runs only on Windows and macOS. Give a folder with --target.")
    return found


def contents(folders: RhinoFolders) -> dict[Path, bytes]:
    """Every file of an installation but its manifest."""
    package, ghuser, plugin = Path(__file__).resolve().parents[1], bundled("ghuser"), folders.scripts / PLUGIN
    modules = (path for pattern in CLIENT for path in sorted(package.glob(f"{pattern}.py")))
    files = {folders.scripts / "compas_gs" / path.relative_to(package): path.read_bytes() for path in modules}
    for script in sorted([*ghuser.glob("commands/*.py"), *ghuser.glob("*register.py")]):
        code = located(script.read_text(encoding="utf-8"), folders.scripts)
        files[plugin / script.relative_to(ghuser)] = code.encode()
    files[plugin / "compas_gs.rhproj"] = (ghuser / "compas_gs.rhproj").read_bytes()
    components = (path.parent for path in ghuser.glob("components/*/code.py"))
    sources = {folder.name: Source.read(folder, folders.scripts) for folder in components}
    for name in sorted(sources):
        files[folders.user_objects / "compas_gs" / f"GS_{name}.ghuser"] = user_object(sources[name])
    sources["Truss"] = Source.read(ghuser / "example" / "Truss", folders.scripts)
    files[plugin / definition.NAME] = definition.example_definition(sources)
    return files


def manifest(folders: RhinoFolders) -> Entry | None:
    """The record of an installation: its `version`, its `python` and its `files`."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(folders.manifest.read_bytes())
        files = list(map(str, record["files"]))
        return {"version": str(record["version"]), "python": str(record["python"]), "files": files}
    return None


def install(folders: RhinoFolders) -> list[Path]:
    """Install, or bring an installation up to date. Returns the files."""
    client, files, before = folders.scripts / "compas_gs", contents(folders), _recorded(folders)
    if client.is_symlink() or (client.exists() and not before):
        raise InputError("unwritable", f"{client} exists, but 'compas-gs install' did not make it. Move it away first.")
    # The manifest comes first and lists old files too, so that an interrupted run can be repeated or undone.
    _write(folders.manifest, _record(folders, {*before, *files}))
    for path, content in files.items():
        _write(path, content)
    _remove(folders, [path for path in before if path not in files])
    _write(folders.manifest, _record(folders, files))
    return list(files)


def uninstall(folders: RhinoFolders) -> int:
    """Remove the files that were installed, and no others. Returns how many."""
    files = [path for path in _recorded(folders) if path.exists()]
    _remove(folders, [*files, *([folders.manifest] if files else [])])
    return len(files)


def _homes(folders: RhinoFolders) -> list[Path]:
    return [folders.scripts / "compas_gs", folders.scripts / PLUGIN, folders.user_objects / "compas_gs"]


def _record(folders: RhinoFolders, files: Iterable[Path]) -> bytes:
    names = sorted(Path(os.path.relpath(path, folders.scripts)).as_posix() for path in files)
    return json.dumps({"version": __version__, "python": sys.executable, "files": names}, indent=1).encode()


def _recorded(folders: RhinoFolders) -> list[Path]:
    record = manifest(folders)
    if record is None:
        return list(contents(folders)) if (folders.scripts / PLUGIN / "register.py").exists() else []
    paths = (Path(os.path.normpath(folders.scripts / name)) for name in record["files"])
    return [path for path in paths if any(path.is_relative_to(home) for home in _homes(folders))]


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("unwritable", f"Cannot make the folder {path.parent}: {error.strerror}.") from None
    write_atomically(path, content)


def _remove(folders: RhinoFolders, files: list[Path]) -> None:
    for path in files:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError("unwritable", f"Cannot remove {path}: {error.strerror}. Close Rhino first.") from None
    for home in _homes(folders):
        for folder, _, _ in os.walk(home, topdown=False):
            if Path(folder).name == "__pycache__":
                shutil.rmtree(folder, ignore_errors=True)
            with suppress(OSError):
                os.rmdir(folder)
