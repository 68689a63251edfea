"""What a release offered is still offered, and what it saved still opens.

Each folder here is named after the commit of a release. Its `files.json` lists the files that the release saved, each
with the command that reads it and the figures that it gave. Its `surface.txt` has one public name on each line.
"""

import functools
import importlib
import inspect
import json
import re
from pathlib import Path

import numpy as np
import pytest

from compas_gs.bundle import bundled
from compas_gs.cli._main import program
from compas_gs.methods.registry import OPERATIONS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
FILES = {
    (release, name): entry
    for release in RELEASES
    for name, entry in json.loads((release / "files.json").read_text()).items()
}
KINDS = {"bool": bool, "str": str, "dict": dict, "ndarray": np.ndarray, "list": (list, tuple)}


@functools.cache
def opened(release, name):
    return OPERATIONS[FILES[release, name][0]].run(release / name)


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file[0].name}-{file[1]}")
def test_a_saved_file_gives_the_figures_that_it_gave(file):
    answer = opened(*file).to_dict()
    assert answer["certificate"]
    for key, figures in FILES[file][1].items():
        np.testing.assert_allclose(answer[key], figures, rtol=1e-4, atol=1e-6, err_msg=key)


def is_of(value, kind):
    return isinstance(value, KINDS[kind]) if kind in KINDS else not isinstance(value, tuple(KINDS.values()))


def has_python(release, name, *place):
    dotted, parameter = re.fullmatch(r"([\w.]+)(?:\((\w+)\))?", name).groups()
    module = re.match(r"compas_gs(\.(api|diagrams|proxy|rhino)\b)?", dotted)[0]
    first, *rest = dotted[len(module) + 1 :].split(".")
    if first not in importlib.import_module(module).__all__:
        return False
    found = functools.reduce(
        lambda owner, member: getattr(owner, member, None), [first, *rest], importlib.import_module(module)
    )
    if found is None or parameter is None:
        return found is not None
    parameters = inspect.signature(found).parameters
    if place and parameter in parameters:
        is_positional = parameters[parameter].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD
        return is_positional and list(parameters).index(parameter) == int(place[-1])
    return parameter in parameters


def has_flag(release, name, flag):
    command = program.commands.get(name)
    return command is not None and (
        flag == "--help" or any(flag in entry.opts + entry.secondary_opts for entry in command.params)
    )


def has_attribute(release, file, name, kind):
    return hasattr(opened(release, file), name) and is_of(getattr(opened(release, file), name), kind)


@functools.cache
def answer_of(release, file):
    return opened(release, file).to_dict()


def has_key(release, file, name, kind):
    return name in answer_of(release, file) and is_of(answer_of(release, file)[name], kind)


def has_rhino(release, name):
    return (bundled("ghuser") / "commands" / f"{name}.py").is_file()


def has_grasshopper(release, component, side, name):
    ports = json.loads((bundled("ghuser") / "components" / component / "metadata.json").read_text())["ghpython"]
    return any(port["name"] == name for port in ports[f"{side}Parameters"])


SIDES = {
    "python": has_python,
    "flag": has_flag,
    "attribute": has_attribute,
    "key": has_key,
    "rhino": has_rhino,
    "grasshopper": has_grasshopper,
}


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_released_name_is_still_offered(release, side):
    lines = [line.split() for line in (release / "surface.txt").read_text().splitlines()]
    assert {first for first, *_ in lines} == set(SIDES)
    assert [words for first, *words in lines if first == side and not SIDES[side](release, *words)] == []


def test_a_name_that_is_gone_would_be_noticed():
    release = RELEASES[0]
    assert not has_python(release, "compas_gs.api.solve(colour)")
    assert not has_python(release, "compas_gs.api.save(path)", "at", "0")
    assert not has_python(release, "compas_gs.proxy.Proxy.open")
    assert not has_flag(release, "solve", "--colour")
    assert not has_attribute(release, "fink.obj", "forces", "list")
