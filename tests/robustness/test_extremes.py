"""Every operation, at extreme scales and on degenerate geometry, gives a right answer or a clear error."""

import json
from functools import cache

import numpy as np
import pytest

from compas_gs import CompasGSError, api
from compas_gs.methods.registry import OPERATIONS

PLACES = "nodes point through hinges boundary holes outline openings lines from to plan frame at within"
POWERS = {
    (1, 0): f"{PLACES} span rise thickness wave width height level spacing length depth cover min_length change",
    (0, 1): "force thrust sagging_moment hogging_moment EA",
    (-1, 1): "intensity force_densities",
    (-2, 1): "fc fy pressure area_load E strength load wind self_weight",
    (-3, 1): "unit_weight",
    (1, 1): "heights",
}
DIMENSIONS = {key: powers for powers, keys in POWERS.items() for key in keys.split()}
FORCES, RATIO = ("forces", 0, 1), ("load_factor", 0, 0)
CASES = {
    "form fink": ("model.nodes", 1, 0),
    "solve roof_cases": FORCES,
    "solve cross_braced": FORCES,
    "solve tripod": FORCES,
    "airy desargues": FORCES,
    "airy fink": FORCES,
    "edit arch": FORCES,
    "correct sketch": ("nodes", 1, 0),
    "shell cable_net": FORCES,
    "shell stadium_saddle": ("nodes", 1, 0),
    "stability geiger_dome": ("modes.stiffness", -1, 1),
    "rankine three_prism": FORCES,
    "rankine loaded_tetrahedron": FORCES,
    "funicular three_points": FORCES,
    "funicular gerber_beam": ("reactions.force", 0, 1),
    "arch arch_bridge": ("geometric_safety_factor", 0, 0),
    "vault gaussian_vault": ("stress", -2, 1),
    "optimise lenticular": ("load_path.tension", 1, 1),
    "explore bridge": ("nodes", 1, 0),
    "stress-field corbel": RATIO,
    "yield-lines slab": RATIO,
}


def mapped(value, change, key=""):
    if isinstance(value, dict):
        return {name: mapped(entry, change, name) for name, entry in value.items()}
    if isinstance(value, list) and not (value and isinstance(value[0], (int, float))):
        return [mapped(entry, change, key) for entry in value]
    return change(key, np.array(value, float)).tolist() if key in DIMENSIONS and not isinstance(value, str) else value


def run(case, change, length=1.0, force=1.0):
    operation, name = case.split()
    given = mapped(json.loads(api.example(name).read_text()), change)
    options = {
        "edit": {"points": {"G": (-15 * force, -25 * force)}},
        "arch": {"depth": length},
        "explore": {"size": 6, "workers": 1},
    }.get(operation, {})
    answer = getattr(api, operation.replace("-", "_"))(given, **options).to_dict()
    json.dumps(answer, allow_nan=False)
    assert (answer.get("residual") or 0) < 1e-6
    return answer


def entry(answer, path):
    for key in path.split("."):
        answer = [each[key] for each in answer] if isinstance(answer, list) else answer[key]
    return np.array(answer, float)


@cache
def usual(case):
    return entry(run(case, lambda _, value: value), CASES[case][0])


def test_every_operation_is_tried():
    assert {case.split()[0] for case in CASES} == set(OPERATIONS)


@pytest.mark.parametrize(("length", "force"), [(1e-6, 1e9), (1e7, 1e-9), (1e3, 1e3)])
@pytest.mark.parametrize("case", CASES)
def test_the_answer_is_the_same_in_any_units(case, length, force):
    def change(key, value):
        return value * length ** DIMENSIONS[key][0] * force ** DIMENSIONS[key][1]

    (path, *powers), expected = CASES[case], usual(case)
    found = entry(run(case, change, length, force), path) / (length ** powers[0] * force ** powers[1])
    assert found == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


def squashed(factors):
    def change(key, value):
        return value * factors[: value.size] if key in PLACES.split() and value.ndim else value

    return change


DEGENERATE = {
    "in one line": squashed([1, 0, 0]),
    "nearly in one line": squashed([1, 1e-13, 1e-13]),
    "in one point": squashed([0, 0, 0]),
    "far from the origin": lambda key, value: value + 1e15 * (key in PLACES.split()),
    "a thin and flat body": lambda key, value: value * (1e-14 if key in ("rise", "thickness", "wave") else 1),
    "no forces": lambda key, value: value * (DIMENSIONS[key][1] == 0),
    "huge": lambda key, value: value * 1e50,
    "tiny": lambda key, value: value * 1e-200,
}


@pytest.mark.parametrize("how", DEGENERATE)
@pytest.mark.parametrize("case", CASES)
def test_degenerate_input_is_answered_in_balance_or_refused(case, how):
    try:
        outcome = str(run(case, DEGENERATE[how]))
    except CompasGSError as error:
        outcome = error.message
        assert error.code != "internal"
        assert outcome.rstrip().endswith((".", "?"))
    assert " nan" not in outcome
