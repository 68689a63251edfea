"""Each certificate of `arch`, `vault` and `funicular` refuses an answer that has been spoilt."""

import numpy as np
import pytest
from funicular_files import load, strip, supports

from compas_gs import api
from compas_gs.methods.arch.certify import arch_checks
from compas_gs.methods.arch.check_loads import GivenArch
from compas_gs.methods.funicular import check as funicular
from compas_gs.methods.funicular import check_beam as funicular_beam
from compas_gs.methods.vault.check import GivenVault


def failed(checks):
    return {check.claim for check in checks if not check.holds}


@pytest.fixture(scope="module")
def bridge():
    return api.arch(api.example("arch_bridge"), tilt=True, pier=(2, 3.5))


def spoilt(arch, data=None, answer=None, **found):
    answer = {**arch.to_dict(), **(answer or {})}
    given = GivenArch({**arch.model, **(data or {})}, arch.intrados, arch.extrados, answer["placed"])
    return failed(arch_checks(given, answer, arch._assessment._replace(**found)))


def test_an_arch_is_checked_against_the_users_loads(bridge):
    assert not spoilt(bridge)
    assert "a line of thrust" in spoilt(bridge, {"loads": [load(2.5, 3.4, 0, -40.1, kind="live")]})
    assert "a line of thrust" in spoilt(bridge, {"fill": {"level": 3.401, "unit_weight": 18}})
    assert "a line of thrust" in spoilt(bridge, {"friction": 0.05})
    (placed,) = bridge.placed
    for wrong in ({"voussoirs": [3]}, {"point": [2.5, 2.1]}, {"point": [2.5, 3.4]}):
        assert "the places of the loads" in spoilt(bridge, answer={"placed": [{**placed, **wrong}]})


def test_a_limit_needs_both_a_line_and_a_mechanism(bridge):
    given, least = bridge._assessment.given, bridge._assessment.thrusts["least"]
    lower = given.collapse._replace(value=1.0, line=given.loaded.line)
    assert spoilt(bridge, given=given._replace(collapse=lower)) == {"the load factor"}
    for wrong in (
        {"value": None},
        {"motion": -given.collapse.motion},
        {"motion": np.roll(given.collapse.motion, 1, 0)},
    ):
        assert spoilt(bridge, given=given._replace(collapse=given.collapse._replace(**wrong))) == {"the load factor"}
    assert spoilt(bridge, given=given._replace(tilts={"left": given.tilts["right"]})) == {"the tilt"}
    greatest = bridge._assessment.thrusts["greatest"]
    thrusts = {"least": greatest._replace(motion=least.motion), "greatest": greatest}
    assert "the least thrust" in spoilt(bridge, thrusts=thrusts)


def test_a_safe_arch_has_no_mechanism(bridge):
    given = bridge._assessment.given
    for motion in (given.collapse.motion, -given.collapse.motion, 0 * given.collapse.motion):
        assert spoilt(bridge, given=given._replace(loaded=given.loaded._replace(motion=motion))) == {"a mechanism"}


def test_the_thickness_and_the_piers_are_checked(bridge):
    for factor in (None, 0.0, 1.001 * bridge.geometric_safety_factor, 0.999 * bridge.geometric_safety_factor):
        assert spoilt(bridge, answer={"geometric_safety_factor": factor}) == {"the geometric safety factor"}
    for wrong in ({"state": "overturns"}, {"stresses": [-1, 0]}):
        assert spoilt(bridge, answer={"piers": [{**bridge.piers[0], **wrong}]}) == {"pier stresses"}


def test_a_vault_is_checked_by_a_frame():
    vault = api.vault(api.example("gaussian_vault"))
    given, answer, wind = GivenVault(vault.model), vault.to_dict(), vault._wind
    assert not given.buckling(1.02 * vault.buckling_load).holds
    elsewhere = [{**entry, "x": 15.0} for entry in answer["stresses"]]
    for wrong in ({"stress": answer["stresses"][0]["stress"]}, {"tension": 0.0}, {"stresses": elsewhere}):
        assert failed(given.stresses({**answer, **wrong}))
    x, z = wind.axis.T
    assert not given.thrust_zone(vault.load, x, z + wind.offsets, 0.3).holds
    assert not given.thrust_zone(vault.load, x, 1.02 * (z + wind.offsets), wind.share).holds


def test_a_polygon_is_checked_against_its_loads_and_conditions():
    data = {"loads": [load(2, 6, 3, -6)], "line_loads": [strip(0, 10, 2)], "through": [[0, 0], [10, 0]], "rise": 3}
    found = api.funicular(data)
    shape = funicular.Shape(
        found.points, found.forces, found.reactions, found.largest_force, found._shown.polygon.corner_of
    )

    def claims(**wrong):
        return failed(funicular.polygon(funicular.GivenLoads.of({**data, **wrong}), shape, {**data, **wrong}))

    assert not claims()
    assert claims(loads=[load(2.01, 6, 3, -6)]) == {"the loads"}
    assert "equilibrium" in claims(line_loads=[strip(0, 10, 2.01)])
    for wrong in ({"rise": 3.1}, {"thrust": 1}, {"length": 11}, {"first_tangent": 5}, {"largest_force": 5}):
        assert claims(**wrong) == {"the conditions"}
    assert not funicular.resultant(funicular.GivenLoads.of(data), {**found.resultant, "point": [0, 0]}).holds


def test_a_beam_in_equilibrium_must_also_fit_its_supports():
    data = {"supports": supports(pin=[0], roller=[8]), "line_loads": [strip(0, 8, 3)]}
    answer = api.funicular(data).to_dict()
    assert not failed(funicular_beam.beam(data, answer))
    assert failed(funicular_beam.beam({**data, "supports": supports(fixed=[0], roller=[8])}, answer)) == {
        "compatibility"
    }
    assert failed(funicular_beam.beam({**data, "hinges": [[4, 0]]}, answer)) == {"the supports"}
    assert failed(funicular_beam.beam(data, {**answer, "greatest_moment": {"moment": 23.9}})) == {"the moments"}


def test_a_redirected_line_is_checked_against_its_frame():
    found = api.funicular(api.example("portal_frame"))
    assert not funicular.inside(found._given.data["frame"], found.points, np.array(found.bars)).holds
    moved = [{**entry, "node": 0} for entry in found.redirected["loads"]]
    assert not funicular.same_actions(found.to_dict(), {**found.redirected, "loads": moved}).holds
