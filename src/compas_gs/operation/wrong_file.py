"""Tells a file that is meant for another operation from one that has a mistake."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterator, Mapping

from compas_gs.errors import InputError
from compas_gs.io.sources import reading
from compas_gs.model.schema import ModelFile
from compas_gs.model.validate import fits


def schemas(packages: Mapping[str, str]) -> Iterator[tuple[str, type]]:
    """Each kind of file, with the operation that reads it. A method's own kind is the `FILE` of its `schema`."""
    yield "solve", ModelFile
    for name, package in packages.items():
        if importlib.util.find_spec(f"{package}.schema"):
            yield name, importlib.import_module(f"{package}.schema").FILE


def name_its_reader(source: object, name: str, packages: Mapping[str, str]) -> None:
    """Raise an error that names the operation whose kind of file the source is, if that is not the one it went to."""
    with reading(source, operation=name) as content:
        data = content.data
        # A model that only lacks its nodes is no other kind.
        if isinstance(data, Mapping) and data.keys() - {"format", "name", "units", "bars", "supports"}:
            known = dict(schemas(packages))
            readers = [reader for reader, schema in known.items() if fits(data, schema)]
            if readers and (name if name in known else "solve") not in readers:
                raise InputError("unknown_key", f"This is a file for {readers[0]}, and {name} cannot read it.")
