"""Every result is frozen, public, typed data, which can be copied, saved, shown and passed on."""

import copy
import functools
import inspect
import json
import pickle
import pydoc
import typing
from xml.etree import ElementTree

import compas
import numpy as np
import pytest

from compas_gs import InputError, api
from compas_gs.cli._main import run
from compas_gs.methods.registry import OPERATIONS

SLOW = {"explore": {"size": 6, "workers": 1}}
CASES = [(about.partition(":")[0], name) for name, about in api.examples().items() if name.endswith(".json")]
CASES += [("solve", "warren.3dm"), ("form", "warren.3dm"), ("airy", "fink.json")]
OPTIONS = {("edit", "fink.json"): {"nodes": {1: [5, 3]}}, ("arch", "arch_bridge.json"): {"tilt": True}}
CASES = sorted({*CASES, *OPTIONS})
every_result = pytest.mark.parametrize("case", CASES, ids="-".join)
WAYS = {
    "pickle": lambda result: pickle.loads(pickle.dumps(result)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "json": lambda result: compas.json_loads(compas.json_dumps(result, pretty=True)),
}


@functools.cache
def result_of(case):
    name, example = case
    return OPERATIONS[name].run(api.example(example), **SLOW.get(name, {}), **OPTIONS.get(case, {}))


def test_the_cases_cover_every_operation_and_every_class():
    assert {name for name, _ in CASES} == set(OPERATIONS)
    classes = {name for name in api.__all__ if not name.islower()} - {"Result", "Note", "Check"}
    assert {type(result_of(case)).__name__ for case in CASES} == classes


@every_result
def test_a_result_has_a_public_typed_class(case):
    result = result_of(case)
    kind = type(result)
    assert getattr(api, kind.__name__) is kind
    assert isinstance(result, api.Result)
    assert not hasattr(kind, "__getattr__")
    hints = typing.get_type_hints(kind)
    for name in (name for name in dir(result) if not name.startswith("_") and name not in hints):
        member = inspect.getattr_static(kind, name)
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        assert "return" in typing.get_type_hints(function), name
        assert function.__doc__, name
    assert "certificate" in pydoc.plain(pydoc.render_doc(kind))
    returned = typing.get_type_hints(OPERATIONS[case[0]].run)["return"]
    assert kind in (returned, *typing.get_args(returned))
    assert repr(result).startswith(f"<{kind.__name__}: ")
    assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")


def spoil(value):
    """Empties every list and dict in a JSON value."""
    for entry in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        spoil(entry)
    if isinstance(value, (dict, list)):
        value.clear()


@every_result
def test_a_result_cannot_be_changed(case):
    result = result_of(case)
    before = json.dumps(result.to_dict())
    for name in ("notes", "certificate", "anything"):
        with pytest.raises(AttributeError):
            setattr(result, name, None)
    arrays = [value for name, value in vars(result).items() if isinstance(value, np.ndarray) and name[0] != "_"]
    assert not any(array.flags.writeable for array in arrays)
    for handed_out in (result.to_dict(), result.model, result.notes):
        spoil(handed_out)
    assert json.dumps(result.to_dict()) == before


@pytest.mark.parametrize("way", WAYS)
@every_result
def test_a_copy_is_the_same_result(case, way):
    result = result_of(case)
    again = WAYS[way](result)
    assert type(again) is type(result)
    assert json.dumps(again.to_dict()) == json.dumps(result.to_dict())
    assert str(again) == str(result)
    if way == "json":
        assert again._repr_svg_() == result._repr_svg_()
        assert again._figures.sheet() == result._figures.sheet()


@every_result
def test_a_structure_is_a_source_with_its_forces(case, tmp_path):
    result = result_of(case)
    answer = result.to_dict()
    if "forces" not in answer:
        return
    forces = np.array(answer["forces"])
    result.save(tmp_path / "answer.json")
    compas.json_dump(result, tmp_path / "result.json")
    for source in (result, tmp_path / "answer.json", tmp_path / "result.json"):
        assert api.solve(source).forces == pytest.approx(forces, abs=1e-6 * np.abs(forces).max())
    assert api.stability(result, modes=1).forces == pytest.approx(forces, abs=1e-6 * np.abs(forces).max())


def test_the_command_line_goes_on_from_a_printed_answer(tmp_path, capsys):
    assert run(["solve", str(api.example("roof_cases")), "--case", "wind", "--json"]) == 0
    (tmp_path / "wind.json").write_text(capsys.readouterr().out)
    assert run(["stability", str(tmp_path / "wind.json"), "--json"]) == 0
    wind = api.solve(api.example("roof_cases"), case="wind")
    assert json.loads(capsys.readouterr().out)["forces"] == pytest.approx(wind.forces)


def test_a_saved_result_whose_force_was_edited_is_refused():
    saved = json.loads(compas.json_dumps(result_of(("solve", "fink.json"))))
    next(entry for entry in saved["data"]["records"] if entry.get("array") == "float64")["values"][0] += 1
    with pytest.raises(InputError, match="changed after it was saved"):
        compas.json_loads(json.dumps(saved))


def test_a_result_without_a_structure_is_no_source_for_one():
    with pytest.raises(InputError, match="holds no structure"):
        api.stability(result_of(("yield-lines", "slab.json")))


def test_a_swept_answer_keeps_its_load_case(tmp_path):
    api.solve(api.example("roof_cases"), case="wind").save(tmp_path / "wind.json")
    [row] = api.batch("solve", tmp_path / "wind.json", sweep={"EA": [1000]}, workers=1)
    assert row["case"] == "wind"


def test_the_self_stress_of_one_case_is_not_passed_on_to_another():
    model = {
        "nodes": [[0, 0], [4, 0], [4, 3], [0, 3], [6, 1]],
        "bars": [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3], [1, 4], [2, 4]],
        "supports": [{"node": 0, "type": "pin"}, {"node": 1, "type": "roller", "direction": [0, 1]}],
        "loads": [{"node": 2, "force": [5, -10], "case": "dead"}, {"node": 3, "force": [2, 0], "case": "wind"}],
    }
    design = api.optimise(model, fixed=range(5), case="dead")
    found = api.solve(design, case="wind")
    assert found.forces == pytest.approx(api.solve(model, case="wind").forces)
    assert "forces_not_kept" in [note.code for note in found.notes]


def test_a_net_in_tension_is_passed_on_without_a_warning_of_instability():
    found = api.stability(result_of(("shell", "cable_net.json")))
    assert found.verdict == "stable"
    assert [note for note in found.notes if note.kind == "warning"] == []


def test_a_flag_that_is_false_wins_over_the_result_that_is_gone_on_from():
    tied = api.arch(result_of(("arch", "arch_bridge.json")), tie=True)
    assert "tie_force" in api.arch(tied).to_dict()["least"]
    assert "tie_force" not in api.arch(tied, tie=False).to_dict()["least"]
