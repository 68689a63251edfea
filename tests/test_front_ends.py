"""Every operation is in every front end, and the tutorials for Rhino and Grasshopper give the numbers they state."""

import inspect

import pytest
from front_ends import Desk, curve

from compas_gs import api
from compas_gs.bundle import bundled
from compas_gs.cli._main import program
from compas_gs.methods.registry import OPERATIONS
from compas_gs.proxy import Proxy
from compas_gs.rhino._commands import commands
from compas_gs.rhino._components import components
from compas_gs.server.studio import Studio

LEFT, RIGHT, APEX = (0, 0, 0), (8, 0, 0), (4, 3, 0)


def test_every_public_function_is_an_operation_or_a_named_tool():
    tools = {"batch", "example", "examples", "polar", "save"}
    assert {name.replace("_", "-") for name in api.__all__ if name.islower()} - tools == set(OPERATIONS)


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_is_in_every_front_end(name):
    plain, title = name.replace("-", "_"), name.title().replace("-", "")
    options = {option.name for option in OPERATIONS[name].options}
    assert set(OPERATIONS[name].accepted) == set(inspect.signature(getattr(api, plain)).parameters) - {"source"}
    assert options <= {parameter.name for parameter in program.commands[name].params}
    assert plain in dir(Proxy())
    assert f"GS{title}" in commands()
    assert title in components()
    assert any(path.parent.name.endswith(title) for path in bundled("ghuser").rglob("code.py"))
    [form] = [entry for entry in Studio(None).answer("GET", "start", b"")["operations"] if entry["name"] == name]
    assert {option["name"] for option in form["options"]} == options - {"state", "workers", "scheduler"}


def test_the_rhino_tutorial(rhino, proxy, tmp_path):
    rhino.line(LEFT, RIGHT, APEX, LEFT).file.Write(str(rhino.path))
    desk = Desk(rhino.path, proxy)
    desk.type("GSForm", list(desk.theirs))
    desk.type("GSSupport", LEFT, None, "Pin")
    desk.type("GSSupport", RIGHT, None, "Roller", None)
    desk.type("GSLoad", APEX, None, 12, None, None)
    assert desk.forces() == pytest.approx([8, -10, -10])
    desk.type("GSMove", APEX, (4, 6, 0))
    desk.type("GSExport", str(tmp_path / "roof.pdf"))
    desk.document.save(tmp_path / "roof.3dm")
    assert api.solve(tmp_path / "roof.3dm").forces[0] == pytest.approx(4)
    assert (tmp_path / "roof.pdf").read_bytes().startswith(b"%PDF")


def test_the_grasshopper_tutorial(place):
    form = place("Form", lines=[curve(LEFT, RIGHT, APEX, LEFT)])["form"]
    form = place("Support", form=form, points=[LEFT])["form"]
    form = place("Support", form=form, points=[RIGHT], directions=[(0, 1, 0)])["form"]
    form = place("Load", form=form, points=[APEX], forces=[(0, -12, 0)])["form"]
    assert place("Deconstruct", result=place("Solve", form=form)["result"])["forces"] == pytest.approx([8, -10, -10])
    assert place("Optimise", form=form, along=["2=0,1"])["result"].nodes[2][1] == pytest.approx(5.66, abs=0.01)
