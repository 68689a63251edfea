"""The line of thrust of an arch, as a structure."""

import json

import numpy as np
import pytest
from funicular_files import load

from compas_gs import InputError, api
from compas_gs.methods.arch.certify import polygon_check
from compas_gs.methods.arch.check_loads import GivenArch

SEGMENT = {"preset": "segmental", "span": 6, "rise": 1, "thickness": 0.8, "unit_weight": 20}


@pytest.mark.parametrize("name", ["arch_bridge", "barrel_vault", "tilt_test"])
def test_each_bar_is_the_force_on_a_joint(name, tmp_path):
    arch = api.arch(api.example(name))
    arch.save(tmp_path / "answer.json")
    for solution in map(api.solve, (arch, tmp_path / "answer.json")):
        assert solution.forces == pytest.approx(-np.linalg.norm(arch.least.forces, axis=1))
        assert solution.reactions == pytest.approx(arch.least.forces[[0, -1]] * [[1], [-1]])
    (x, y), (fx, fy) = (solution.nodes[:-1] - arch.least.points).T, arch.least.forces.T
    assert x * fy == pytest.approx(y * fx, abs=1e-7 * np.abs(fy).max())
    assert arch.form.number_of_edges() == len(arch.intrados)
    assert arch.force.number_of_edges() > len(arch.intrados)


def test_voussoirs_without_load_have_no_node():
    arch = api.arch(SEGMENT, unit_weight=0, point_loads=[(2, 3, 0, -1)])
    solution = api.solve(arch)
    assert solution.nodes[:, 0] == pytest.approx([arch.least.points[0, 0], 2, arch.least.points[-1, 0]])


@pytest.mark.parametrize(
    ("keys", "safe"),
    [
        ({"preset": "round", "rise": 3, "thickness": 0.1}, False),
        ({"preset": "pointed", "rise": 4.5, "thickness": 4}, True),
    ],
)
def test_an_arch_that_falls_or_has_no_thrust_holds_no_structure(keys, safe):
    arch = api.arch({**SEGMENT, **keys})
    assert arch.safe is safe
    for use in (lambda: arch.form, lambda: api.solve(arch)):
        with pytest.raises(InputError) as caught:
            use()
        assert caught.value.code == "no_structure"


def test_the_polygon_is_checked_against_the_users_loads():
    arch = api.arch(SEGMENT)
    polygon, node_of = arch._polygon, np.arange(1, len(arch.intrados))

    def holds(polygon, **keys):
        given = GivenArch({**arch.model, **keys}, arch.intrados, arch.extrados, [])
        return polygon_check(given, arch.least, polygon, node_of).holds

    assert holds(polygon)
    assert not holds(polygon, unit_weight=20.01)
    assert not holds(polygon._replace(nodes=polygon.nodes + [0.01, 0]))


def test_an_arch_goes_on_from_its_own_result():
    arch = api.arch({**SEGMENT, "loads": [load(2, 3, 0, -10)]}, fill=(2, 18))
    assert api.arch(arch).to_dict() == arch.to_dict()
    assert api.arch(arch, thickness=0.5).min_thrust == api.arch(arch.model, thickness=0.5).min_thrust


def test_former_names_give_the_same_answer():
    given = json.loads(api.example("arch_bridge").read_text())
    arch = api.arch(given, width=2)
    for other in (api.arch(given, depth=2), api.arch({**given, "depth": 2}), api.arch({**given, "width": 2})):
        assert other.to_dict() == arch.to_dict()
    assert arch.collapse_factor == arch.load_factor == arch.to_dict()["collapse_factor"] > 1
    assert "load factor" in str(arch)


def test_no_bar_of_a_safe_arch_is_a_tie():
    random, merged = np.random.default_rng(3), 0
    for _ in range(12):
        loads = [[2 + x, (2.85**2 - x**2) ** 0.5, 0, -random.uniform(2, 9)] for x in random.uniform(-2.7, 2.7, 3)]
        arch = api.arch(preset="round", span=4, thickness=0.9, unit_weight=20, voussoirs=40, point_loads=loads)
        assert max(arch.form.edges_attribute("force")) < 0
        assert api.solve(arch).reactions[0] == pytest.approx(arch.least.forces[0])
        merged += arch.form.number_of_edges() < len(arch.intrados)
    assert merged
