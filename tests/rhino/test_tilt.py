"""The tilt test and the verdict on piers, in Rhino and in Grasshopper."""

import pytest
from front_ends import Desk

from compas_gs import api


def test_the_tilt_test_in_rhino(proxy):
    desk = Desk(api.example("stone_arch"), proxy)
    assert "g, or a tilt of" in desk.type("GSArch", "ByLayers", "UnitWeight", 22, "Tilt", "Yes", "Done")
    assert any(item.layer.endswith("Tilt test") for item in desk.session.own().values())


def test_the_tilt_test_and_narrow_piers_in_grasshopper(place):
    semicircle = {"preset": "round", "span": 1.85, "thickness": 0.15, "unit_weight": 1.0}
    result = place("Arch", **semicircle, tilt=True)["result"]
    assert place("Value", result=result, key="tilt.acceleration")["values"] == [pytest.approx(0.144, abs=0.002)]
    assert "Not safe: a pier overturns" in place("Arch", **semicircle, pier=[2.0, 0.2])["report"]
