"""Every command, on a rhino3dm document with scripted answers, through the real server."""

import json

import pytest
from front_ends import Desk

from compas_gs import api
from compas_gs.methods.registry import OPERATIONS
from compas_gs.rhino import FileDocument, Scripted, Session
from compas_gs.rhino._commands import commands
from compas_gs.sheet import FORCES

LEFT, RIGHT, APEX = (0, 0, 0), (8, 0, 0), (4, 0, 3)


@pytest.fixture
def upright(rhino):
    rhino.place = lambda x, y: (x, 0, y)
    return rhino


@pytest.fixture
def desk(upright, proxy):
    desk = Desk(upright.frame().supports().load().line((20, 0), (21, 1), layer="compas_gs::Loads old").save(), proxy)
    desk.type("GS", list(desk.theirs))
    return desk


def test_one_command_takes_selected_lines_to_both_diagrams(desk):
    assert desk.forces() == pytest.approx([8, -10, -10])
    assert len([item for item in desk.session.own().values() if item.layer == FORCES and item.kind == "polyline"]) == 6
    count = len(desk.document.objects())
    assert "Internally determinate" in desk.type("GS", None, "Yes", "Default")
    assert len(desk.document.objects()) == count


def test_a_structure_is_built_up_from_bare_lines(upright, proxy):
    desk = Desk(upright.frame().save(), proxy)
    desk.type("GSForm", list(desk.theirs))
    assert desk.forces() == []
    assert "Not solved. No equilibrium" in desk.type("GSLoad", APEX, None, 12, None, None)
    assert any(item.layer.endswith("Mechanism") for item in desk.session.own().values())
    assert "no node at (1, 0, 1)" in desk.type("GSSupport", (1, 0, 1), LEFT, None, "Pin")
    desk.type("GSSupport", RIGHT, None, "Roller", None)
    assert desk.forces() == pytest.approx([8, -10, -10])
    desk.type("GSSupport", RIGHT, None, "Column", (7, 0, 2))
    assert desk.forces() == pytest.approx([5, -10, -10])
    desk.type("GSLoad", APEX, None, 0, None)
    assert desk.session.stored().model.get("loads") is None


def test_pins_on_free_ends_make_them_bars(upright, proxy):
    desk = Desk(upright.line((0, 0), (4, 3), (8, 0)).save(), proxy)
    desk.type("GSForm", list(desk.theirs))
    desk.type("GSSupport", LEFT, RIGHT, None, "Pin")
    desk.type("GSLoad", APEX, None, 12, None, None)
    assert desk.forces() == pytest.approx([-10, -10])


def test_prescribing_bars_loads_and_leaves(desk, upright, proxy):
    desk.type("GSSupport", RIGHT, None, "Pin")
    desk.type("GSPrescribe", desk.find("bar 0", "compas_gs::Bars"), "Density", 0.5)
    assert desk.forces()[0] == 0.5 * 8
    desk.type("GSPrescribe", desk.find("load 0", "compas_gs::Loads"), "Force", -24)
    desk.type("GSPrescribe", desk.find("bar 0", "compas_gs::Bars"), "Release")
    assert desk.forces() == pytest.approx([0, -20, -20])
    assert "cannot be chosen" in desk.type("GSPrescribe", desk.find("bar 1", "compas_gs::Bars"), "Force", 1)


def test_sizing_the_leaves_of_a_bare_drawing(rhino, proxy):
    rhino.frame().line((4, 3), (4, 5)).line((0, 0), (0, -2)).line((0, 0), (-2, 0)).line((8, 0), (8, -2))
    desk = Desk(rhino.save(), proxy)
    assert "unit values" in desk.type("GS", list(desk.theirs))
    assert "unit values" not in desk.type("GSPrescribe", [list(desk.theirs)[1]], "Force", -12)
    assert desk.forces() == pytest.approx([8, -10, -10])


def test_moving_a_node(desk):
    desk.type("GSMove", APEX, (4, 0, 6))
    assert desk.forces()[0] == pytest.approx(4)
    before = desk.document.objects()
    assert "leaves the plane" in desk.type("GSMove", (4, 0, 6), (4, 2, 6), succeeds=False)
    assert "no length" in desk.type("GSMove", (4, 0, 6), LEFT, succeeds=False)
    assert desk.document.objects() == before


def test_lines_edited_with_rhinos_own_tools_are_solved_again(desk):
    own = desk.session.own()
    for item in own.values():
        item.points = [(x, y, z + 3 * (z >= 3)) for x, y, z in item.points]
    desk.document.replace(list(own), list(own.values()))
    assert "Run GSSolve" in desk.type("GSInspect", "Node", LEFT, succeeds=False)
    assert "read afresh" in desk.type("GSSolve")
    assert desk.forces()[0] == pytest.approx(4)


def test_undo_brings_back_the_model_with_the_objects(desk):
    before = desk.session.own()
    desk.type("GSMove", APEX, (4, 0, 6))
    desk.document.replace(list(desk.session.own()), list(before.values()))
    desk.type("GSSolve")
    assert desk.forces()[0] == pytest.approx(8)


def test_inspecting_highlights_the_partner(desk):
    assert "Bar 1 (a-B): -10, compression." in desk.type("GSInspect", "Member", desk.find("bar 1", FORCES))
    assert desk.ask.highlighted == desk.find("bar 1")
    assert len(desk.ask.highlighted) == 2
    assert "Load 0 (A-B): 12" in desk.type("GSInspect", "Node", APEX)
    assert set(desk.ask.highlighted) == {*desk.find("bar 1"), *desk.find("bar 2"), *desk.find("load 0")}


def test_settings_are_applied_and_kept(desk):
    desk.type("GSSettings", "ForceScale", 4, "Labels", "Forces", "Combinations", "ULS=1.5*default", "Done")
    desk.type("GSMove", APEX, APEX)
    (tie,) = (desk.session.own()[key] for key in desk.find("bar 0", FORCES))
    assert abs(tie.points[1][0] - tie.points[0][0]) == pytest.approx(1.5 * 8 / 4)
    assert "-15" in [item.name for item in desk.session.own().values()]


def test_the_model_survives_saving_and_the_command_line_reads_it(desk, tmp_path, proxy):
    desk.type("GSMove", APEX, (4, 0, 6))
    desk.document.save(tmp_path / "saved.3dm")
    assert api.solve(tmp_path / "saved.3dm").forces[0] == pytest.approx(4)
    assert api.solve(tmp_path / "saved.3dm", layers=["Default"]).forces[0] == pytest.approx(8)
    assert Session(FileDocument(tmp_path / "saved.3dm"), proxy).result().forces[0] == pytest.approx(4)


def test_import_export_and_clear(desk, tmp_path):
    desk.type("GSImport", api.example("fink"))
    desk.type("GSExport", tmp_path / "answer.json")
    assert json.loads((tmp_path / "answer.json").read_text())["forces"] == desk.forces()
    assert "is the input" in desk.type("GSExport", desk.document.path, succeeds=False)
    desk.type("GSClear")
    assert desk.document.objects() == desk.theirs
    assert "no form diagram yet" in desk.type("GSSolve", succeeds=False)


def test_cancelling_at_any_prompt_changes_nothing(desk, tmp_path):
    scripts = {
        "GS": [None, "Yes", None],
        "GSForm": [None, "Yes", None],
        "GSSupport": [LEFT, None, "Roller", None],
        "GSLoad": [APEX, None, 3, None, "snow"],
        "GSPrescribe": [desk.find("bar 0"), "Force", 8],
        "GSMove": [APEX, LEFT],
        "GSInspect": ["Node", APEX],
        "GSMoveForce": [APEX, LEFT],
        "GSConstrain": [APEX, None, "OnLine", None],
        "GSAiry": [None, "Blend", 0.5, "Done"],
        "GSShell": [list(desk.theirs), "Yes", "Rise", 2, "Done"],
        "GSEdit": ["Lengths", "1=6", "Done"],
        "GSCorrect": ["Done"],
        "GSRankine": [None, "Storeys", 2, "Done"],
        "GSStability": ["Modes", 2, "Done"],
        "GSFunicular": ["Loads", list(desk.theirs), "Done", "Yes", "Rise", 2, "Done"],
        "GSArch": ["ByLayers", "Yes", "Export", tmp_path / "a.svg", "Done"],
        "GSVault": ["Yes", "Done"],
        "GSOptimise": ["Done", "Depth", 3, "Done"],
        "GSExplore": ["Done", "Done"],
        "GSStressField": ["Done", "Fc", 3, "Done"],
        "GSYieldLines": ["Done", "Yes", "Done"],
        "GSSettings": ["Maxwell", "Yes", "Done"],
        "GSImport": [api.example("fink")],
        "GSExport": [tmp_path / "a.svg"],
    }
    assert commands().keys() - scripts.keys() == {"GSSolve", "GSClear"}
    before = desk.document.objects()
    for name, answers in scripts.items():
        for given in range(len(answers)):
            assert desk.type(name, *answers[:given], succeeds=False) == ""
            assert desk.document.objects() == before


def test_a_declared_operation_gets_a_command(desk, monkeypatch):
    monkeypatch.setitem(OPERATIONS, "solve-again", OPERATIONS["solve"])
    commands()["GSSolveAgain"].run(desk.session, Scripted(["Labels", "None", "Done"]))
    assert not any(item.layer.endswith("Labels") for item in desk.session.own().values())


def test_of_two_forces_on_one_line_the_selected_one_is_prescribed(desk):
    desk.type("GSLoad", APEX, None, 5, None, "snow")
    desk.type("GSLoad", RIGHT, None, 5, None, None)
    desk.type("GSPrescribe", desk.find("load 1", "compas_gs::Loads"), "Force", -7)
    desk.type("GSPrescribe", desk.find("reaction 1", "compas_gs::Supports"), "Force", -14.5)
    model = desk.session.stored().model
    assert ([load["force"][1] for load in model["loads"]], model["supports"][1]["force"]) == ([-12, -7, -5], 14.5)


def test_a_load_takes_the_place_of_the_leaf_edge_that_was_drawn_for_it(upright, proxy):
    desk = Desk(upright.frame().supports().line((4, 3), (4, 5)).save(), proxy)
    desk.type("GS", list(desk.theirs))
    desk.type("GSLoad", APEX, None, 12, None, None)
    assert desk.forces() == pytest.approx([8, -10, -10])


def test_nothing_is_lost_without_a_word(desk):
    desk.type("GS", list(desk.theirs), "No", succeeds=False)
    desk.type("GSSettings", "Case", "tpyo", "Done", succeeds=False)
    desk.type("GSLoad", APEX, None, 5, None, "snow")
    desk.type("GSSettings", "Combinations", "U=1.35*default+1.5*snow", "Case", "snow", "Done")
    assert "'snow' has no load left, and leaves 'U'" in desk.type("GSLoad", APEX, None, 0, "snow")
    assert desk.forces()[0] == pytest.approx(1.35 * 8)
    desk.document.replace([key for key, item in desk.session.own().items() if item.kind == "dot"], [])
    assert "held the model, is gone" in desk.type("GSSolve")


def force_point(desk, label):
    """Where the two rafters' edges of the force diagram meet, or the tie's other end."""
    own = desk.session.own()
    tie, rafter = (own[desk.find(f"bar {bar}", FORCES)[0]].points for bar in (0, 1))
    return next(point for point in tie if (point in rafter) == (label == "a"))


@pytest.mark.parametrize("maxwell", [False, True])
def test_the_form_follows_a_point_of_the_force_diagram(desk, maxwell):
    desk.session.solve(maxwell=maxwell)
    inner, outer = force_point(desk, "a"), force_point(desk, "C")
    desk.type("GSMoveForce", inner, tuple((a + b) / 2 for a, b in zip(inner, outer)))
    assert desk.forces()[0] == pytest.approx(4)
    assert desk.session.result().nodes[2] == pytest.approx([4, 6])
    assert "no point at" in desk.type("GSMoveForce", LEFT, RIGHT, succeeds=False)


def test_constraints_are_kept_and_a_conflict_changes_nothing(desk):
    desk.type("GSConstrain", APEX, None, "Fixed")
    before = desk.document.objects()
    assert "node 2 being fixed" in desk.type("GSEdit", "TargetForces", "0=4", "Done", succeeds=False)
    assert desk.document.objects() == before
    desk.type("GSConstrain", APEX, None, "OnLine", (5, 0, 3))
    desk.type("GSEdit", "TargetForces", "0=6", "Lengths", "2=" + str(45**0.5), "Done")
    assert desk.session.result().nodes[2] == pytest.approx([6, 3])


def test_correcting_a_sketch_that_has_no_equilibrium(upright, proxy):
    desk = Desk(upright.line((0, 0), (3, 3), (6, 2), (9, 0)).save(), proxy)
    desk.type("GSForm", list(desk.theirs))
    desk.type("GSSupport", LEFT, (9, 0, 0), None, "Pin")
    assert "No equilibrium" in desk.type("GSLoad", (3, 0, 3), (6, 0, 2), None, 5, None, None)
    desk.type("GSCorrect", "Done")
    assert max(desk.forces()) == pytest.approx(-6, rel=1e-5)
    assert sum(item.layer.endswith("Moves") for item in desk.session.own().values()) == 2


def test_the_polyhedra_are_drawn_and_the_model_stays(desk):
    desk.type("GSAiry", None, "Done")
    assert sum(item.kind == "mesh" for item in desk.session.own().values()) == 2
    desk.type("GSSolve")
    assert desk.forces() == pytest.approx([8, -10, -10])


def test_a_shell_over_a_closed_curve(rhino, proxy):
    desk = Desk(rhino.line((0, 0), (6, 0), (6, 4), (0, 4), (0, 0)).save(), proxy)
    for rise in (2, 3):
        desk.type("GSShell", list(desk.theirs), "Rise", rise, "Spacing", 1, "AreaLoad", 5, "Done")
        (mesh,) = (item for item in desk.session.own().values() if item.layer.endswith("::Shell"))
        assert max(z for _, _, z in mesh.points) == pytest.approx(rise)


def test_a_mode_is_drawn_out_of_the_plane_of_the_drawing(desk):
    assert "Unstable" in desk.type("GSStability", "OutOfPlane", "Yes", "Done")
    moved = [point for item in desk.session.own().values() if item.layer.endswith("::Mode") for point in item.points]
    assert {(round(x, 9), round(z, 9)) for x, y, z in moved if y} == {(4, 3)}
    desk.type("GSSolve")
    assert desk.forces() == pytest.approx([8, -10, -10])


def test_a_tower_on_a_drawn_plan(rhino, proxy):
    desk = Desk(rhino.line((0, 0), (20, 0), (10, 18), (0, 0)).save(), proxy)
    assert "1 independent lifting" in desk.type("GSRankine", list(desk.theirs), "Height", 60, "Storeys", 2, "Done")
    assert sum(item.layer.endswith("Force cells") for item in desk.session.own().values()) == 18
    forces = desk.forces()
    desk.type("GSRankine", None, "Tension", "Yes", "Done")
    assert desk.forces() == pytest.approx([-force for force in forces])
