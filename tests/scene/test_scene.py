"""What a diagram draws, and how COMPAS finds it. The contexts are mocks, in a process of their own."""

import math
import subprocess
import sys

import numpy as np
import pytest
from compas.colors import Color
from compas.datastructures import Mesh
from compas.geometry import Rotation
from structures import triangle

from compas_gs import api
from compas_gs.colors import COMPRESSION, EXTERNAL, INK, TENSION
from compas_gs.diagrams import FormDiagram
from compas_gs.scene import edge_colors
from compas_gs.scene.marks import marks_of

CONTEXTS = """
import sys
from unittest.mock import MagicMock
from compas.geometry import Point
from compas.scene import Scene, SceneObject
from compas_gs import api

class Base(SceneObject):
    group = None
    def compile_attributes(self, **given): return MagicMock(**given)

class Tag(Point):
    def __init__(self, text, point, color, **how): super().__init__(*point)

solution = api.solve(api.example("warren"))
import compas.plugins, compas.scene
compas.plugins.plugin_manager.registry
print(any(name.startswith(("compas_gs.rhino", "compas_gs.scene.base")) for name in sys.modules))
mocked = "Rhino Rhino.DocObjects Rhino.Geometry System System.Drawing scriptcontext compas_rhino.conversions"
for name in f"{mocked} compas_rhino.scene pythreejs compas_notebook.scene compas_viewer.scene".split():
    sys.modules[name] = MagicMock(RhinoSceneObject=Base, ViewerSceneObject=Base, Tag=Tag)
compas.scene.register_scene_objects()
compas.scene.register(Tag, Base, context="Viewer")
for context in ("Rhino", "Grasshopper", "Notebook"):
    print(*(len(Scene(context=context).add(diagram).draw()) for diagram in (solution.form, solution.force)))
shown = Scene(context="Viewer").add(solution.form)
print(len(shown._read_lines_data()[2]), len(shown.children))
"""


def test_a_solved_form_has_colours_weights_loads_and_reactions():
    solution = api.solve(triangle())
    marks = marks_of(solution.form)
    assert [line.color for line in marks.lines] == [TENSION, COMPRESSION, COMPRESSION, *[EXTERNAL] * 3]
    assert [line.name for line in marks.lines if line.arrow] == ["load 0", "reaction 0", "reaction 1"]
    assert marks.lines[0].weight < marks.lines[1].weight == 1.18
    for line, vector in zip(marks.lines[3:], [*solution.loads, *solution.reactions]):
        assert np.subtract(line.end, line.start)[:2] / math.dist(line.start, line.end) == pytest.approx(
            vector / math.hypot(*vector)
        )
    sizes = [*solution.forces, *np.hypot(*solution.loads.T), *np.hypot(*solution.reactions.T)]
    assert [float(label.text) for label in marks.labels] == pytest.approx(sizes, rel=5e-3)
    assert len(list(marks.strokes())) == 12
    assert not marks_of(solution.form, labels=False).labels


def test_supports_are_drawn_where_the_reactions_are_not_known():
    edited = api.solve(triangle()).form.copy()
    edited.add_load(2, [1, 0])
    for form in (FormDiagram.from_model(triangle()), edited, api.solve(api.example("roof_cases")).form):
        names = [line.name for line in marks_of(form).lines if line.arrow and "load" not in line.name]
        assert names == ["support 0", "support 0", "support 1"]
    assert marks_of(FormDiagram.from_model(triangle())).lines[0].color == INK
    assert marks_of(FormDiagram()).lines == []


def test_both_diagrams_are_drawn_in_the_plane_of_the_drawing():
    solution = api.solve(api.example("warren"))
    upright = api.solve(triangle()).form.transformed(Rotation.from_axis_and_angle([1, 0, 0], math.pi / 2))
    for diagram in (solution.form, solution.force, solution.form.in_space(), solution.force.in_space(), upright):
        ends = np.array([[line.start, line.end] for line in marks_of(diagram).strokes()])
        assert np.allclose(ends[..., 1], 0)
        assert np.ptp(ends[..., 2]) > 1
    form, force = ({line.name: line[2:5] for line in marks_of(each).lines} for each in (solution.form, solution.force))
    assert force.items() <= form.items()


def test_a_mesh_gets_the_colours_of_its_forces():
    mesh = Mesh.from_vertices_and_faces([[0, 0, 0], [1, 0, 0], [0, 1, 0]], [[0, 1, 2]])
    mesh.edge_attribute((0, 1), "force", -2.0)
    assert list(edge_colors(mesh).values()) == [Color.from_hex(COMPRESSION)]


def test_compas_finds_a_scene_object_for_each_context():
    printed = subprocess.check_output([sys.executable, "-c", CONTEXTS], text=True).splitlines()
    solution = api.solve(api.example("warren"))
    form, force = marks_of(solution.form), marks_of(solution.force)
    strokes = [len(list(marks.strokes())) for marks in (form, force)]
    assert printed[0] == "False"
    assert printed[1].split() == [str(len(marks.lines) + len(marks.labels)) for marks in (form, force)]
    assert printed[2].split() == list(map(str, strokes))
    assert int(printed[3].split()[0]) > len(form.labels)
    assert printed[4] == f"{strokes[0]} {len(form.labels)}"
