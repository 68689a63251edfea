"""A form diagram is moved, turned, mirrored, scaled and sheared."""

import math

import compas
import numpy as np
import pytest
from compas.geometry import Projection, Rotation, Scale, Shear, Translation, transform_points
from structures import triangle

from compas_gs import InputError, api
from compas_gs.diagrams import FormDiagram

UPRIGHT = Rotation.from_axis_and_angle([1, 0, 0], math.pi / 2)
ASKEW = Translation.from_vector([1e4, -3, 7]) * Rotation.from_axis_and_angle([1, 2, 3], 0.7)
TURN = Rotation.from_axis_and_angle([0, 0, 1], 0.4, [1, 2, 0])
MIRROR = Scale.from_factors([-1, 1, 1])
SIMILAR = {"upright": UPRIGHT, "askew": ASKEW, "turn": TURN, "mirror": MIRROR, "larger": Scale.from_factors([3] * 3)}


def form_of(name):
    return api.form(api.example(name)).form


@pytest.mark.parametrize("motion", SIMILAR)
@pytest.mark.parametrize("name", api.examples("solve"))
def test_a_form_has_the_same_forces_wherever_it_is_put(name, motion):
    solution = api.solve(api.example(name))
    moved = solution.form.transformed(SIMILAR[motion])
    again = api.solve(compas.json_loads(compas.json_dumps(moved, pretty=True)))
    assert again.forces == pytest.approx(solution.forces, rel=1e-7, abs=1e-8)
    assert moved.edges_attribute("force") == solution.form.edges_attribute("force")
    assert ("force_diagram" in again.to_dict()) == ("force_diagram" in solution.to_dict())
    expected = transform_points(solution.form.nodes_attributes("xyz"), SIMILAR[motion])
    assert np.allclose(moved.nodes_attributes("xyz"), expected)
    assert np.allclose(again.form.in_space().nodes_attributes("xyz"), moved.in_space().nodes_attributes("xyz"))


def test_a_form_turned_upright_is_the_same_model_in_a_plane():
    model = triangle()
    form = FormDiagram.from_model(model).transformed(UPRIGHT)
    assert form.node_attribute(2, "loads")[0]["force"] == [0, 0, model["loads"][0]["force"][1]]
    assert form.to_model() == {**model, "plane": {"origin": [0, 0, 0], "xaxis": [1, 0, 0], "yaxis": [0, 0, 1]}}
    form.add_load(1, [2, 0, -3])
    form.add_load(1, [2, -3])
    assert [load["force"] for load in form.to_model()["loads"][1:]] == [[2, -3], [2, -3]]
    assert "plane" not in form.transformed(UPRIGHT.inverse()).to_model()
    form.add_load(2, [0, 1, 0])
    assert [load["force"] for load in form.to_model()["loads"][2:]] == [[2, 0, -3], [0, 1, 0]]


def test_a_model_with_a_plane_keeps_its_coordinates_until_it_is_put_in_space():
    model = api.form(api.example("warren")).model
    form = FormDiagram.from_model(model)
    assert form.nodes_attributes("xy") == model["nodes"]
    assert form.in_space().nodes_attributes("xz") == model["nodes"]
    assert form.to_model() == form.in_space().to_model() == model


@pytest.mark.parametrize(
    "motion", [Scale.from_factors([1, 2, 1]), Shear.from_angle_direction_plane(0.3, [1, 0, 0], ([0, 0, 0], [0, 1, 0]))]
)
def test_a_change_of_angles_keeps_the_sizes_of_loads_and_clears_the_forces(motion):
    form = api.solve(triangle(loads=[{"node": 2, "force": [3, -4], "length": 5}], tolerance=0.001)).form
    moved = form.transformed(motion)
    line, (load,) = transform_points([[3, -4, 0]], motion)[0][:2], moved.node_attribute(2, "loads")
    assert load["length"] == pytest.approx(math.hypot(*line))
    assert load["force"] == pytest.approx(np.multiply(line, 5 / load["length"]))
    assert moved.edges_attribute("force") == [None] * 3
    assert moved.attributes["tolerance"] > 0.001
    assert None not in form.scaled(1, 1, 5).edges_attribute("force")


@pytest.mark.parametrize(
    "motion", [Scale.from_factors([1, 0, 1]), Projection.from_plane_and_point(([0, 0, 1], [0, 0, 1]), [0, 0, 9])]
)
def test_a_squashing_and_a_perspective_are_refused(motion):
    form = FormDiagram.from_model(triangle())
    with pytest.raises(InputError):
        form.transform(motion)
    assert form.to_model() == triangle()


@pytest.mark.parametrize("motion", ["askew", "turn", "mirror"])
def test_the_concrete_goes_with_the_form(motion):
    before = api.stress_field(api.example("deep_beam_fans")).to_dict()
    after = api.stress_field(form_of("deep_beam_fans").transformed(SIMILAR[motion])).to_dict()
    assert after["load_factor"] == pytest.approx(before["load_factor"], rel=1e-2)


def test_a_scaling_keeps_the_resultant_of_a_line_load():
    form = form_of("deep_beam_fans")
    before, after = form.to_model(), form.scaled(2).to_model()
    assert after["outline"] == (2 * np.array(before["outline"])).tolist()
    assert after["line_loads"][0]["intensity"] == before["line_loads"][0]["intensity"] / 2
    assert after["thickness"] == before["thickness"]


@pytest.mark.parametrize("motion", SIMILAR)
@pytest.mark.parametrize(
    ("operation", "name"), [("airy", "stadium"), ("rankine", "spoked_cube"), ("shell", "cable_net")]
)
def test_a_stress_function_and_force_densities_go_with_the_form(operation, name, motion):
    run = getattr(api, operation)
    result = run(api.example(name))
    assert run(FormDiagram.from_model(result.model).transformed(SIMILAR[motion])).forces == pytest.approx(
        result.forces, rel=1e-6, abs=1e-6
    )


def test_rules_that_are_tied_to_axes_keep_them_or_are_refused():
    model = triangle(design={"symmetry": "x", "depth": 2, "min_length": 1})
    turned = FormDiagram.from_model(model).transformed(TURN).to_model()
    assert (turned["nodes"], turned["design"]) == (model["nodes"], model["design"])
    assert turned["plane"]["xaxis"] == pytest.approx([math.cos(0.4), math.sin(0.4), 0])
    assert FormDiagram.from_model(model).scaled(1, 4).attributes["design"] == {
        "symmetry": "x",
        "depth": 8,
        "min_length": 2,
    }
    block = form_of("block")
    assert block.transformed(TURN).scaled(2).attributes["thickness"] == 2 * block.attributes["thickness"]
    with pytest.raises(InputError, match="outline is tied"):
        block.transform(UPRIGHT)


def test_the_designs_of_an_exploration_go_with_the_form():
    form = api.explore(api.example("bridge"), size=4, workers=1).form
    before, after = (each.attributes["exploration"] for each in (form, form.translated([5, 0, 0])))
    for pick in (lambda state: state["start"], lambda state: state["generations"][0]["designs"]):
        assert np.allclose(np.subtract(pick(after), pick(before)), [5, 0])


def test_a_force_diagram_stays_parallel_to_its_form():
    solution = api.solve(triangle())
    form, force = solution.form.transformed(ASKEW), solution.force.transformed(ASKEW).scaled(0.1)
    for edge in form.edges():
        (pair,) = force.member_edges("bar", form.edge_attribute(edge, "bar"))
        assert np.allclose(np.cross(form.edge_vector(edge), force.edge_vector(pair)), 0, atol=1e-9)
    assert force.attributes["forces"] == solution.forces.tolist()
    assert "forces" not in force.scaled(1, 2, 1).attributes
