"""Symmetry and straight chords, where the fixed nodes keep them only as far as their digits go."""

import math

import numpy as np
import pytest

from compas_gs import EquilibriumError, api

PANEL = 2.34567
SURVEY = (2683000.1234, 1247000.4321)


def king_post(origin=(0.0, 0.0), digits=14, slope=0.0, apex=(2, 0.7)):
    """Four panels, loaded at the middle. With the half span s, the load path 2 (s² / h + h) is least at 4 s."""
    turn = np.array([[math.cos(slope), math.sin(slope)], [-math.sin(slope), math.cos(slope)]])
    nodes = PANEL * np.array([[0, 0], [1, 0], [2, 0], [3, 0], [4, 0], apex])
    return {
        "nodes": (nodes @ turn + origin).round(digits).tolist(),
        "bars": [[0, 1], [1, 2], [2, 3], [3, 4], *([node, 5] for node in range(5))],
        "supports": [{"node": 0, "type": "pin"}, {"node": 4, "type": "roller", "direction": turn[1].tolist()}],
        "loads": [{"node": 2, "force": (-turn[1]).tolist()}],
        "free": [{"node": 5}],
    }


@pytest.mark.parametrize("origin", [(0.0, 0.0), SURVEY])
@pytest.mark.parametrize("digits", [3, 14])
@pytest.mark.parametrize(("rule", "slope"), [({"symmetry": "x"}, 0.0), ({"straight": [[0, 1, 2, 3, 4]]}, 0.3)])
def test_rounded_fixed_nodes_keep_a_rule(origin, digits, rule, slope):
    given = king_post(origin, digits, slope)
    found = api.optimise(given, **rule)
    assert found.converged
    assert found.nodes[:5].tolist() == given["nodes"][:5]
    assert found.volume == pytest.approx(8 * PANEL, rel=2e-3)


@pytest.mark.parametrize("digits", [3, 14])
def test_a_hanger_on_the_axis_stays_plumb(digits):
    """Two struts and a hanger: the load path s² / h + 2 h is least at 2 √2 s."""
    model = {
        "nodes": (PANEL * np.array([[0, 0], [4, 0], [2, 0], [2, 1]]) + SURVEY).round(digits).tolist(),
        "bars": [[0, 3], [1, 3], [2, 3]],
        "supports": [{"node": 0, "type": "pin"}, {"node": 1, "type": "pin"}],
        "loads": [{"node": 2, "force": [0, -1]}],
    }
    assert api.optimise(model, symmetry="x").volume == pytest.approx(4 * math.sqrt(2) * PANEL, rel=1e-3)


def test_the_axis_is_that_of_the_fixed_nodes():
    """Two free nodes overhang the supports unevenly, so the middle of the sketch is not the axis."""
    model = {
        "nodes": [[0, 0], [8, 0], [4, 0], [-0.9, 2], [8.3, 2]],
        "bars": [[0, 2], [2, 1], [0, 3], [1, 4], [2, 3], [2, 4], [3, 4]],
        "supports": [{"node": 0, "type": "pin"}, {"node": 1, "type": "roller", "direction": [0, 1]}],
        "loads": [{"node": 2, "force": [0, -1]}],
    }
    found = api.optimise(model, symmetry="x")
    assert found.nodes[3] == pytest.approx([8, 0] + found.nodes[4] * [-1, 1])


@pytest.mark.parametrize(
    ("move", "rule", "words"),
    [((0.05, 0), {"symmetry": "x"}, "nodes 1 and 3"), ((0, 0.05), {"straight": [[0, 1, 2, 3, 4]]}, "Node 1 is 0.05")],
)
def test_fixed_nodes_that_break_a_rule_are_named(move, rule, words):
    given = king_post(digits=3)
    given["nodes"][1] = np.add(given["nodes"][1], move).round(3).tolist()
    with pytest.raises(EquilibriumError, match=words):
        api.optimise(given, **rule)
