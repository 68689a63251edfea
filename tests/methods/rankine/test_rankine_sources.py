"""The result of `rankine` as COMPAS data and as a source, and the options with which its input is read."""

import json

import compas
import numpy as np
import pytest
import rhino3dm

from compas_gs import InputError, api

COPIES = [lambda mesh: mesh, lambda mesh: mesh.copy(), lambda mesh: compas.json_loads(compas.json_dumps(mesh))]
NAMES = ["five_cell", "three_prism", "loaded_tetrahedron", "tower"]


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("copied", COPIES)
@pytest.mark.parametrize("name", NAMES)
def test_the_edges_of_the_form_have_their_forces(name, copied):
    result = api.rankine(api.example(name))
    form = copied(result.form)
    for bar, ends in enumerate(result.bars.tolist()):
        assert form.edge_attributes(ends[::-1], ["bar", "force"]) == [bar, result.forces[bar]]
    spokes = [edge for edge in form.edges() if form.edge_attribute(edge, "bar") is None]
    sizes = sorted(abs(form.edge_attribute(edge, "force")) for edge in spokes)
    assert sizes == pytest.approx(sorted(np.linalg.norm(result.loads, axis=1)))
    assert api.rankine(form).counts == result.counts


@pytest.mark.parametrize("copied", COPIES)
@pytest.mark.parametrize(("name", "start"), [*((name, "form") for name in NAMES), ("spoked_cube", "force")])
def test_the_faces_of_the_force_cells_have_their_members(name, start, copied):
    result = api.rankine(api.example(name), start=start)
    cells, seen = copied(result.force), set()
    for face in cells.faces():
        bar, load, force = cells.face_attributes(face, ["bar", "load", "force"])
        ring = np.array(cells.face_coordinates(face))
        area = np.linalg.norm(np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0)) / 2
        assert abs(force) == pytest.approx(area, abs=1e-9)
        assert force == pytest.approx(result.forces[bar] if load is None else np.linalg.norm(result.loads[load]))
        seen.add((bar, load))
    assert len(seen) == sum(len(face["corners"]) > 2 for face in result.force_diagram["faces"])


@pytest.mark.parametrize("options", [{}, {"tension": True}, {"motion": 0.5}])
@pytest.mark.parametrize("name", ["five_cell", "three_prism"])
def test_a_result_is_a_source_with_its_forces(name, options):
    options = {} if name == "five_cell" and "motion" in options else options
    result = api.rankine(api.example(name), **options)
    for again in (api.rankine(result), api.solve(result), api.rankine(api.solve(result))):
        assert again.forces == pytest.approx(result.forces, abs=1e-7)
    assert not any("heights" in note.message for note in api.solve(result).notes)


def tripod():
    supports = [{"node": node, "type": "pin"} for node in range(3)]
    loads = [{"node": 3, "force": [0, 0, -9], "case": "dead"}, {"node": 3, "force": [4, 0, 0], "case": "wind"}]
    nodes = [[0, 0, 0], [4, 0, 0], [0, 4, 0], [1, 1, 3]]
    return {"nodes": nodes, "bars": [[0, 3], [1, 3], [2, 3]], "supports": supports, "loads": loads}


@pytest.mark.parametrize("options", [{}, {"case": "wind"}, {"combinations": {"ULS": {"dead": 1.35, "wind": 1.5}}}])
def test_the_load_case_is_passed_on(options):
    solution, result = api.solve(tripod(), **options), api.rankine(tripod(), **options)
    for other in (result, api.rankine(solution), api.rankine(result), api.solve(result)):
        assert other.forces == pytest.approx(solution.forces)
    assert "Least and greatest" not in str(result)


@pytest.mark.parametrize("option", ["forces", "bar_forces", "force_densities"])
def test_a_prestress_as_an_option(option):
    cube = json.loads(api.example("spoked_cube").read_text())
    cube.pop("heights", None)
    result = api.rankine(cube, **{option: {0: 3.0}})
    length = np.linalg.norm(np.subtract(*result.nodes[result.bars[0]]))
    assert result.forces[0] == pytest.approx(3 * length if option == "force_densities" else 3)
    assert "unit_values" not in codes(result)


def test_layers_choose_the_solids_and_the_outline(rhino):
    for x, layer in ((0, "Cells"), (1, "Cells::More"), (2, "Site")):
        box = rhino3dm.BoundingBox(rhino3dm.Point3d(x, 0, 0), rhino3dm.Point3d(x + 1, 2, 3))
        rhino.file.Objects.AddBrep(rhino3dm.Brep.CreateFromBoundingBox(box), rhino.attributes(layer))
    rhino.line((0, 0), (30, 0), (15, 26), (0, 0), layer="Tower")
    path = rhino.line((-9, -9), (50, -9), (50, 50), (-9, 50), (-9, -9), layer="Site").save()
    assert [len(api.rankine(path, start="force", layers=layers).nodes) for layers in (None, ["cells"])] == [3, 2]
    towers = [api.rankine(path, height=60, storeys=1, layers=layers) for layers in (None, ["Tower"])]
    assert [len(tower.nodes) for tower in towers] == [16, 12]
    for options, code in (({"layers": ["Cels"]}, "unknown_layer"), ({"scale": 2}, "invalid_option")):
        with pytest.raises(InputError) as error:
            api.rankine(path, start="force", **options)
        assert error.value.code == code


def test_a_tower_takes_its_outline_under_both_names():
    ring, sizes = [[0, 0], [30, 0], [15, 26]], {"height": 90, "storeys": 2}
    assert api.rankine({"outline": ring, **sizes}).to_dict() == api.rankine({"plan": ring}, **sizes).to_dict()
