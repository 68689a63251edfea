import numpy as np
import pytest

from compas_gs import api


def lines(result, layer):
    return np.array([item.points for item in result._figures.sheet().items if item.layer.endswith(layer)])


def test_the_williot_diagram_in_cad_is_square_to_the_bars():
    found = api.stability(api.example("geiger_dome"))
    spans, williot = np.diff(found.nodes[found.bars], axis=1)[:, 0], np.diff(lines(found, "Williot diagram"), axis=1)
    assert np.abs(williot).max() > 1
    assert (spans * williot[:, 0, :2]).sum(axis=1) == pytest.approx(0, abs=1e-7)
    assert len(lines(found, "Sliding polygons")) >= 2 * len(found.bars)
    assert np.ptp(lines(found, "Incremental Airy function")[:, :, 2]) > 0


def test_a_sliding_mechanism_in_cad_stretches_no_bar_to_first_order():
    found = api.rankine(api.example("three_prism"))
    spans, moved = np.diff(found.nodes[found.bars[:12]], axis=1), np.diff(lines(found, "Mechanism 0"), axis=1)
    assert np.abs(moved - spans).max() > 0.01
    assert (spans * (moved - spans)).sum(axis=2) == pytest.approx(0, abs=1e-6)
