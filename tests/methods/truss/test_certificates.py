"""Each check of `solve` refuses an answer that was spoilt in the way that it looks for."""

from dataclasses import replace

import numpy as np
import pytest
from structures import braced, on_soft_legs, parabola, square, triangle

from compas_gs import EquilibriumError, api
from compas_gs.certificate import Check, certified
from compas_gs.core.system import System
from compas_gs.planar.figure import ForceFigure
from compas_gs.sheet import Item, Sheet
from compas_gs.statics.state import Attempt
from compas_gs.statics.structure import Structure


def refused(model, claim, **options):
    with pytest.raises(EquilibriumError, match=f"fails its check of {claim}") as caught:
        api.solve(model, **options)
    assert caught.value.to_dict()["error"]["code"] == "uncertified"


def spoil(monkeypatch, owner, name, change):
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: change(original(*given)))


def test_the_certificate_is_in_the_answer_and_the_report():
    solution = api.solve(braced(2), forces={4: 1.0}, maxwell=True)
    claims = ["equilibrium", "loads and supports", "prescribed forces", "compatibility", "force diagram"]
    assert [entry["claim"] for entry in solution.to_dict()["certificate"]] == claims
    assert "Checked independently: equilibrium, loads and supports" in str(solution)
    assert "moves within the tolerance" in [check.claim for check in api.solve(parabola(6, 3)).certificate]


def test_an_error_that_is_not_a_number_fails():
    with pytest.raises(EquilibriumError, match="check of it"):
        certified([Check("it", float("nan"), 1.0)])


def test_forces_out_of_balance(monkeypatch):
    spoil(monkeypatch, Attempt, "state", lambda state: replace(state, values=state.values + 1e-6 * state.unknown))
    refused(triangle(), "equilibrium at node")


@pytest.mark.parametrize("decades", [0, 6, 11.99])
def test_a_self_stress_of_a_millionth(monkeypatch, decades):
    model = on_soft_legs(braced(2), decades)
    stress = np.array(api.solve(model).self_stress_basis[0]["forces"])

    def stressed(state):
        return replace(state, values=state.values + 1e-6 * np.pad(stress, (0, len(state.values) - len(stress))))

    spoil(monkeypatch, Attempt, "state", stressed)
    refused(model, "compatibility at bar")


def test_a_solver_that_ignores_the_stiffnesses(monkeypatch):
    monkeypatch.setattr(Structure, "flexibility", lambda self, frame: np.where(self.is_bar, frame.lengths, 0.0))
    refused({**braced(1), "EA": [1, 2, 3, 4, 5, 6]}, "compatibility")


def test_a_support_that_gives_way(monkeypatch):
    def sunk(state):
        parts = state.displacements.parts + np.array([[[0, 1e-3]], [[0, 0]]])
        return replace(state, displacements=state.displacements._replace(parts=parts))

    spoil(monkeypatch, Attempt, "state", sunk)
    refused(braced(2), "compatibility at the support")


def test_loads_of_the_wrong_size(monkeypatch):
    spoil(monkeypatch, Structure, "given", lambda given: (1.001 * given[0], given[1]))
    refused(triangle(), "loads and supports at load 0")
    refused({**braced(1), "loads": []}, "prescribed forces at bar 0", forces={0: 1.0})


def test_a_force_diagram_of_other_forces(monkeypatch):
    spoil(monkeypatch, ForceFigure, "of", lambda figure: replace(figure, points=1.001 * figure.points))
    refused(triangle(), "force diagram")


def test_a_mechanism_that_is_none(monkeypatch):
    spoil(monkeypatch, System, "motion", lambda motion: motion * [[1], [1], [1], [0.5]])
    refused(square(), "mechanism")


def test_a_reading_that_moves_the_bars(monkeypatch):
    sheet = Sheet([Item("polyline", [[0, 0, 0], [8, 0, 0], [4, 0, 3], [0, 0, 0]])], 1e-3)
    assert [check.claim for check in api.form(sheet).certificate] == ["bars on their lines"]
    monkeypatch.setattr("compas_gs.sketch.interpret.plane_entry", lambda plane: None)
    with pytest.raises(EquilibriumError, match="bars on their lines"):
        api.form(sheet)
