"""The result of `shell` as COMPAS data and as a source, and the names of its input."""

import json

import compas
import numpy as np
import pytest

from compas_gs import api

OUTLINE, OPENING = [(0, 0), (12, 0), (12, 8), (0, 8)], [(4, 3), (8, 3), (8, 5), (4, 5)]
COPIES = [lambda mesh: mesh, lambda mesh: mesh.copy(), lambda mesh: compas.json_loads(compas.json_dumps(mesh))]


@pytest.mark.parametrize("copied", COPIES)
def test_the_mesh_is_in_equilibrium_by_its_own_attributes(copied):
    shell = api.shell({"outline": OUTLINE, "spacing": 2, "loads": [{"at": [6, 4], "force": [0, 0, -9]}]}, area_load=1)
    mesh = copied(shell.mesh)
    for vertex in mesh.vertices():
        load, reaction, is_support = mesh.vertex_attributes(vertex, ["load", "reaction", "is_support"])
        total = np.add(load, reaction)
        for other in mesh.vertex_neighbors(vertex):
            force, density = mesh.edge_attributes((vertex, other), ["force", "force_density"])
            assert force == pytest.approx(density * mesh.edge_length((vertex, other)))
            total += density * np.array(mesh.edge_vector((vertex, other)))
        assert total == pytest.approx(np.zeros(3), abs=1e-9)
        assert is_support is mesh.is_vertex_on_boundary(vertex)


@pytest.mark.parametrize("name", ["dome", "court_oculus", "stadium_saddle", "cable_net"])
def test_other_operations_get_the_forces_of_the_shell(name):
    shell = api.shell(api.example(name))
    for other in (api.solve(shell), api.stability(shell, modes=1)):
        assert other.forces == pytest.approx(shell.forces, abs=1e-6 * np.abs(shell.forces).max())
        assert not any("force_densities" in note.message for note in other.notes)


def test_a_large_shell_is_passed_on_with_every_force():
    shell = api.shell({"outline": OUTLINE, "spacing": 0.4}, area_load=1)
    solution = api.solve(shell)
    assert len(solution.model["prescribed"]) == len(shell.bars) > 1500
    assert solution.forces == pytest.approx(shell.forces)


def test_a_shell_goes_on_from_its_own_file_and_options(tmp_path):
    given, options = {"outline": OUTLINE, "spacing": 2}, {"tension": True, "lifts": {25: 1.1}, "rise": 2}
    shell = api.shell(given, **options)
    shell.save(tmp_path / "answer.json")
    for source in (shell, tmp_path / "answer.json"):
        assert json.dumps(api.shell(source).to_dict()) == json.dumps(shell.to_dict())
    for change in ({"rise": 3}, {"self_weight": 2}, {"tension": False}):
        assert api.shell(shell, **change).to_dict() == api.shell(given, **{**options, **change}).to_dict()


def test_the_plan_is_certified_and_its_model_gives_it_again():
    plan = api.shell(api.example("stadium_saddle")).airy
    assert {"equilibrium", "stress function", "heights"} <= {check.claim for check in plan.certificate}
    assert api.airy(plan).forces == pytest.approx(plan.forces)


def test_former_and_todays_names_agree():
    former = api.shell({"boundary": OUTLINE, "holes": [OPENING], "spacing": 2})
    assert api.shell({"outline": OUTLINE, "openings": [OPENING], "spacing": 2}).to_dict() == former.to_dict()


def test_strokes_come_as_rows_or_as_one_list():
    given, strokes = {"outline": OUTLINE, "spacing": 2}, [[4, 4, 3, 0.1], [8, 4, 2, 0.05]]
    filed = api.shell({**given, "sculpt": [{"at": [x, y], "radius": radius, "by": by} for x, y, radius, by in strokes]})
    for sculpt in (strokes, np.ravel(strokes).tolist()):
        assert api.shell(given, sculpt=sculpt).nodes == pytest.approx(filed.nodes)


@pytest.mark.parametrize("layers", [("Outline", "Openings"), ("Boundary", "Holes"), ("Outline", "Default")])
def test_the_layers_of_a_plan(rhino, layers):
    for ring, layer in zip((OUTLINE, OPENING), layers):
        rhino.line(*ring, ring[0], layer=layer)
    shell = api.shell(rhino.save(), area_load=1, spacing=2)
    assert shell.reactions[:, 2].sum() == pytest.approx(12 * 8 - 4 * 2)
    assert "ignored_objects" not in {note.code for note in shell.notes}


def test_the_mesh_is_a_source_with_its_loads_supports_and_forces():
    shell = api.shell(api.example("dome"))
    solution = api.solve(shell.mesh)
    assert sorted(solution.forces) == pytest.approx(sorted(shell.forces))
    assert solution.reactions.sum(axis=0) == pytest.approx(-shell.loads.sum(axis=0), abs=1e-6)
