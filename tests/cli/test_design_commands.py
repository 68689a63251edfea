"""The commands besides solve, on their examples, into every format."""

import json
from xml.etree import ElementTree

import pytest
import rhino3dm

from compas_gs import api
from compas_gs.cli._main import run

CASES = [
    (command, name)
    for command in ("airy", "edit", "correct", "shell", "stability", "rankine")
    for name in api.examples(command)
]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("command", "name"), CASES)
def test_an_example_is_written_and_its_model_gives_the_same_forces(command, name, tmp_path, capsys):
    outputs = [word for suffix in ("svg", "3dm", "obj", "csv", "model.json") for word in ("-o", f"out.{suffix}")]
    assert run([command, str(api.example(name)), "--json", *outputs]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["residual"] < 1e-9
    assert len(list(ElementTree.parse("out.svg").iter())) > len(answer["bars"])
    assert len(rhino3dm.File3dm.Read("out.3dm").Objects) >= len(answer["bars"])
    assert (tmp_path / "out.csv").read_text().count("\nbar,") == len(answer["bars"])
    assert getattr(api, command)("out.model.json").forces == pytest.approx(answer["forces"], abs=1e-6)


@pytest.mark.parametrize(
    ("command", "name"), [("optimise", "lenticular"), ("optimise", "four_legs"), ("explore", "bridge")]
)
def test_a_design_is_written_and_solves_to_its_forces(command, name, capsys):
    outputs = [word for suffix in ("svg", "3dm", "csv", "model.json") for word in ("-o", f"out.{suffix}")]
    assert run([command, str(api.example(name)), "--json", *outputs]) == 0
    forces = json.loads(capsys.readouterr().out)["forces"]
    assert [api.solve(file).forces for file in ("out.3dm", "out.model.json")] == [pytest.approx(forces, abs=1e-6)] * 2


def test_options_are_those_of_the_library(capsys):
    assert (
        run(["edit", str(api.example("arch")), "--json", "--point", "G=-15,-25", "--along", "3=0,1", "--fix", "0,6"])
        == 0
    )
    expected = api.edit(api.example("arch"), points={"G": (-15, -25)}, along={3: (0, 1)}, fixed=[0, 6])
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_a_conflict_is_exit_3_and_writes_nothing(tmp_path, capsys):
    assert run(["edit", str(api.example("arch")), "--point", "G=-15,-25", "--fix", "3", "-o", "a.model.json"]) == 3
    assert "node 3 being fixed" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
