"""Every component's logic, through the real server."""

import pytest
from front_ends import curve

from compas_gs import api
from compas_gs.colors import COMPRESSION, TENSION
from compas_gs.diagrams import FormDiagram
from compas_gs.rhino._components import components
from compas_gs.sheet import Item

LEFT, RIGHT, APEX = (0, 0, 0), (8, 0, 0), (4, 0, 3)


@pytest.fixture
def form(place):
    form = place("Form", lines=[curve(LEFT, RIGHT, APEX, LEFT)])["form"]
    form = place("Support", form=form, points=[LEFT])["form"]
    form = place("Support", form=form, points=[RIGHT], directions=[(0, 0, 1)])["form"]
    return place("Load", form=form, points=[APEX], forces=[(0, 0, -12)])["form"]


def test_from_lines_to_lists_in_the_plane_of_the_drawing(place, form):
    solved = place("Solve", form=form, force_scale=2.0)
    lists = place("Deconstruct", result=solved["result"])
    assert "compression" in solved["report"]
    assert lists["lines"] == [(LEFT, RIGHT), (RIGHT, APEX), (APEX, LEFT)]
    assert lists["forces"] == pytest.approx([8, -10, -10])
    assert lists["colours"] == lists["force_colours"][:3] == [TENSION, COMPRESSION, COMPRESSION]
    assert lists["labels"] == ["a-C", "a-B", "a-A"]
    assert (lists["supports"], lists["reactions"][1]) == ([LEFT, RIGHT], pytest.approx((0, 0, 6)))
    assert abs(lists["force_lines"][0][1][0] - lists["force_lines"][0][0][0]) == pytest.approx(4)


def test_components_leave_their_input_as_it_was(place, form):
    before = form.to_model()
    pinned = place("Support", form=form, points=[RIGHT])["form"]
    chosen = place("Prescribe", form=pinned, lines=[curve(RIGHT, LEFT)], forces=[3.0])["form"]
    loaded = place("Load", form=chosen, points=[APEX], case="snow")["form"]
    assert place("Solve", form=loaded, combinations=["ULS=default+6*snow"])["result"].forces == pytest.approx(
        [3, -15, -15]
    )
    assert form.to_model() == before


def test_form_takes_lines_of_action_and_every_piece(place):
    lines = [curve(LEFT, RIGHT, APEX, LEFT), curve((20, 0, 0), (24, 0, 0), (22, 0, 2), (20, 0, 0))]
    supports = [curve(LEFT, (0, 0, -1)), curve(LEFT, (-1, 0, 0)), curve(RIGHT, (8, 0, -1))]
    made = place("Form", lines=lines, loads=[curve((4, 0, 5), APEX)], supports=supports, scale=6.0)
    assert len(made["nodes"]) == 6
    assert place("Solve", form=made["form"])["result"].forces == pytest.approx([8, -10, -10, 0, 0, 0])
    assert place.messages[0][0] == "warning"


def test_preview_shows_a_result_or_a_bare_form(place, form):
    items = place("Preview", result=place("Solve", form=form)["result"])["items"]
    assert {TENSION, COMPRESSION} <= {item.color for item in items}
    bare = place("Preview", result=form, labels=False)["items"]
    assert len(bare) > 3
    assert not any(item.kind == "dot" or item.color == TENSION for item in bare)


def test_write_and_read(place, form, tmp_path):
    path, result = str(tmp_path / "roof.3dm"), place("Solve", form=form)["result"]
    assert (place("Write", result=result, path=path), list(tmp_path.iterdir())) == ({}, [])
    assert place("Write", result=result, path=path, write=True) == {"file": path}
    assert api.solve(place("Read", path=path)["form"]).forces == pytest.approx([8, -10, -10])
    place("Write", result=result, path=path, write=True)
    assert "is the input" in place.messages[0][1]


@pytest.mark.parametrize("name", components())
def test_missing_input_is_a_quiet_warning(place, name):
    assert place(name) == {}
    assert {level for level, _ in place.messages} == {"warning"}


@pytest.mark.parametrize(
    ("name", "inputs", "words"),
    [
        ("Support", {"points": [(1, 1, 1)]}, "no node at"),
        ("Solve", {"form": FormDiagram()}, "no nodes"),
        ("Load", {"points": [APEX, LEFT, RIGHT], "forces": [(0, 0, 1)] * 2}, "Give 1 or 3"),
        ("Prescribe", {"lines": [curve(LEFT, (1, 0, 5))], "forces": [1.0]}, "not one member"),
        ("Solve", {"form": "text"}, "needs a form diagram"),
        ("Solve", {"labels": "all"}, "one of numbers"),
        ("Deconstruct", {}, "through Solve first"),
        ("Read", {"path": "missing.3dm"}, "no such file"),
    ],
)
def test_a_failure_is_a_message_on_the_component(place, form, name, inputs, words):
    assert place(name, **{"form": form, "result": form, **inputs}) == {}
    ((level, message),) = place.messages
    assert (level, words in message) == ("error", True)


def test_a_mechanism_is_explained_without_the_command_line(place, form):
    sliding = place("Support", form=form, points=[LEFT], column=True)["form"]
    place("Solve", form=place("Load", form=sliding, points=[APEX], forces=[(1, 0, 0)])["form"])
    assert "mechanism" in place.messages[0][1]
    assert "-o" not in place.messages[0][1]


def test_a_force_out_of_the_plane_makes_the_structure_3d(place):
    form = place("Form", lines=[curve((0, 0, 0), (4, 0, 0), (8, 0, 0))])["form"]
    form = place("Support", form=form, points=[(0, 0, 0), (4, 0, 0)])["form"]
    form = place("Load", form=form, points=[(4, 0, 0)], forces=[(0, 0, -3)])["form"]
    assert "now taken as 3D" in place.messages[0][1]
    assert place("Solve", form=form)["result"].reactions[1]["force"] == [0, 0, 3]


def test_write_leaves_a_drawing_alone(place, form, rhino):
    path = rhino.frame().save()
    before = path.read_bytes()
    assert place("Write", result=form, path=f'"{path}"', write=True) == {}
    assert path.read_bytes() == before


def test_the_form_follows_the_forces(place, form):
    solved = place("Solve", form=form)["result"]
    tie, rafter = place("Deconstruct", result=solved)["force_lines"][:2]
    inner, middle = next(point for point in tie if point in rafter), tuple((a + b) / 2 for a, b in zip(*tie))
    moved = place("MoveForce", result=solved, points=[inner], targets=[middle])["result"]
    assert place("Deconstruct", result=moved)["lines"][1][1] == pytest.approx((4, 0, 6))
    assert place("Edit", form=form, target_forces=["0=4"])["result"].forces == pytest.approx(moved.forces)
    assert place("Correct", form=form)["result"].forces == pytest.approx([8, -10, -10])
    held = place("Constrain", form=form, points=[APEX], fixed=True)["form"]
    assert place("Edit", form=held, target_forces=["0=4"]) == {}
    assert place.messages[0][0] == "error"


def test_polyhedra_and_shells_come_out_as_meshes(place, form):
    assert len(place("Airy", form=form)["meshes"]) == 2
    corners, faces = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [[i, (i + 1) % 4, 4] for i in range(4)]
    pyramid = Item("mesh", [*corners, (0, 0, 3)], faces=faces)
    assert max(place("Airy", geometry=[pyramid])["result"].forces) == pytest.approx(3)
    shell = place("Shell", geometry=[curve(*corners, corners[0])], spacing=0.5, rise=0.7, area_load=2.0)
    assert max(z for _, _, z in shell["meshes"][0].points) == pytest.approx(0.7)
    assert sum(z for _, _, z in place("Deconstruct", result=shell["result"])["reactions"]) == pytest.approx(8)
    assert any(item.kind == "mesh" for item in place("Preview", result=shell["result"])["items"])


def test_a_mode_comes_out_in_rhinos_space(place, form):
    mode = place("Mode", result=place("Stability", form=form, out_of_plane=True)["result"])
    assert (mode["verdict"], mode["stiffness"]) == ("unstable", pytest.approx(-12 / 3))
    assert [abs(part) for part in mode["displacements"][2]] == pytest.approx([0, 1, 0])
    assert place("Mode", result=place("Stability", form=form)["result"])["displacements"] == []
    assert place("Mode", result=place("Solve", form=form)["result"]) == {}


def test_force_cells_give_a_form(place):
    faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
    cells = [Item("polysurface", [(0, 0, 0), (2, 0, 0), (0, 3, 0), (0, 0, z)], faces=faces) for z in (1, -1)]
    found = place("Rankine", geometry=cells, start="force")
    assert place("Deconstruct", result=found["result"])["forces"] == pytest.approx([-3])
    assert len(found["meshes"]) == 3


def test_fixing_one_node_does_not_free_the_loaded_ones_to_be_optimised():
    from models.economy import BRIDGE

    from compas_gs.rhino._editing import Editor

    editor = Editor({key: value for key, value in BRIDGE.items() if key not in ("free", "design")})
    editor.allow([(*BRIDGE["nodes"][7], 0)], [None], True)
    for found in (api.optimise(editor.model), api.explore(editor.model, size=4, workers=1)):
        assert found.nodes[:8].tolist() == BRIDGE["nodes"][:8]
    editor.allow([(*BRIDGE["nodes"][3], 0)], [(0, 1, 0)], False)
    assert api.optimise(editor.model).nodes[3, 1] != 0


def test_a_result_is_taken_for_a_form_with_its_case_and_its_forces(place):
    form = place("Read", path=str(api.example("roof_cases")))["form"]
    case = api.form(form).model["loads"][-1]["case"]
    solved = place("Solve", form=form, case=case)["result"]
    assert solved.forces != place("Solve", form=form)["result"].forces
    assert place("Stability", form=solved)["result"].forces == pytest.approx(solved.forces)
    arch = place("Arch", preset="round", span=2.0, thickness=0.2, unit_weight=1.0)["result"]
    forces = arch.form.edges_attribute("force")
    assert place("Solve", form=arch)["result"].forces == pytest.approx(forces)
    held = place("Constrain", form=arch, points=[arch.form.node_coordinates(1)], fixed=True)["form"]
    assert place("Solve", form=held)["result"].forces == pytest.approx(forces)
