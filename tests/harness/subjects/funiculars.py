"""funicular: polygons, curves under spread loads, resultants and beams."""

import numpy as np

from compas_gs import api
from harness import KINDS, Subject

UPRIGHT = tuple(kind for kind in KINDS if kind != "rotation")


def draw_curve(random, spread=True, slide=0.0):
    """Built from its first reaction, so the answer is known. A load is given up to `slide` spans along its line."""
    span, sense = 10 ** random.uniform(-0.5, 2), random.choice([-1, 1])
    intensity = random.uniform(0.5, 5) if spread else 0.0
    size, count = 3 * span, int(random.integers(0 if spread else 1, 5))
    places, edges = (
        np.sort(random.uniform(0.05, 0.95, count + 1)) * span,
        np.sort(random.uniform(-0.6, 1.6, 2).clip(0, 1)),
    )
    start, end = (edges if np.ptp(edges) > 0.1 else np.array([0.0, 1.0])) * span
    third, places = places[(middle := random.integers(count + 1))], np.delete(places, middle)
    forces = np.column_stack(
        [random.uniform(-0.5, 0.5, count) * random.integers(2, size=count), -random.uniform(0.1, 0.6, count)]
    )
    forces *= size
    total = intensity * (end - start) - forces[:, 1].sum()
    reaction = np.array(
        [sense * (np.abs(forces[:, 0]).sum() + total * random.uniform(0.25, 1.5)), total * random.uniform(0.3, 0.7)]
    )
    x, ray, points = (
        np.unique([0, span, start, end, third, *places]),
        reaction.copy(),
        [random.uniform(-2, 2, 2) * span],
    )
    for left, right in zip(x, x[1:]):
        load = intensity * (right - left) * (start <= left < end)
        points.append(points[-1] + (right - left) * np.array([1, (ray[1] - load / 2) / ray[0]]))
        ray += forces[places == right].sum(axis=0) - [0, load]
    at = dict(zip(x, points))
    moves = random.uniform(-slide, slide, count) * span / np.linalg.norm(forces, axis=1)
    loads = [
        {"point": (at[p] + move * force).tolist(), "force": force.tolist()}
        for p, move, force in zip(places, moves, forces)
    ]
    given = {
        "loads": loads,
        "through": [points[0].tolist(), points[-1].tolist()],
        "segments": int(random.integers(4, 40)),
    }
    if spread:
        given["line_loads"] = [{"from": at[start][0], "to": at[end][0], "intensity": intensity}]
    kind = random.integers(4)
    if kind == 0:
        given.update(thrust=abs(reaction[0]), tension=bool(sense < 0))
    elif kind == 1:
        given["first_tangent"] = np.degrees(np.arctan(reaction[1] / reaction[0]))
    else:
        given["through"].insert(1, at[third].tolist())
    return given, np.array([reaction, -ray])


def draw_chain(random):
    """Under its own weight and an inclined load, to a rise, a length or a largest force."""
    span, hanging = 10 ** random.uniform(0, 2), bool(random.integers(2))
    given = {"through": [[0, 0], [span, span * random.uniform(-0.3, 0.3)]], "self_weight": 1.0, "tension": hanging}
    point = span * np.array([random.uniform(0.3, 0.7), -0.2 if hanging else 0.2])
    force = span * random.uniform(0, 0.5) * np.array([random.uniform(-0.4, 0.4) * random.integers(2), -1])
    key, low, high = [("rise", 0.05, 0.6), ("length", 1.1, 1.6), ("largest_force", 2.5, 5)][random.integers(3)]
    return {
        **given,
        "loads": [{"point": point.tolist(), "force": force.tolist()}],
        key: span * random.uniform(low, high),
    }, None


def changed(given, change):
    new, force = dict(given), change.force * change.load
    loads = [given["loads"][index] for index in change.order(len(given["loads"]))]
    new["loads"] = [
        {**load, "point": change.points(load["point"]), "force": change.loads(load["force"])} for load in loads
    ]
    for key in given.keys() & {"through", "hinges", "axis"}:
        new[key] = change.points(given[key])
    for key in given.keys() & {"thrust", "largest_force", "rise", "length", "self_weight"}:
        new[key] *= {"rise": change.length, "length": change.length, "self_weight": force / change.length}.get(
            key, force
        )
    if "first_tangent" in given:
        angle = np.radians(given["first_tangent"])
        new["first_tangent"] = np.degrees(np.arctan2(*change.vectors([np.cos(angle), np.sin(angle)])[::-1]))
    new["line_loads"] = []
    for strip in given.get("line_loads", []):
        (start, _), (end, _) = change.points([[strip["from"], 0], [strip["to"], 0]])
        new["line_loads"].append({"from": start, "to": end, "intensity": strip["intensity"] * force / change.length})
    if "supports" in given:
        new["supports"] = [dict(given["supports"][index]) for index in change.order(len(given["supports"]), 1)]
        for support in new["supports"]:
            support["point"] = change.points(support["point"])
            if "direction" in support:
                support["direction"] = change.vectors(support["direction"])
    return new


def run(given, change):
    return api.funicular(changed(given[0], change))


def forces_back(vectors, change):
    return np.asarray(vectors) @ change.matrix(2).T / (change.force * change.load)


def curve_figures(result, change):
    return {
        "reactions": forces_back(result.reactions, change),
        "peak": result.largest_force / change.force / change.load,
    }


def draw_polygon(random):
    """Only a third point or a tangent can be turned with the loads."""
    while "thrust" in (drawn := draw_curve(random, spread=False))[0]:
        pass
    return drawn


def draw_forces(random):
    count = int(random.integers(1, 9))
    points, forces = random.normal(size=(2, count, 2)) * 10 ** random.uniform(-2, 3, (2, 1, 1))
    if count > 1 and random.random() < 0.3:
        forces[-1] = -forces[:-1].sum(axis=0)
    loads = [{"point": point, "force": force} for point, force in zip(points.tolist(), forces.tolist())]
    return {"loads": loads}, (points[:, 0] @ forces[:, 1] - points[:, 1] @ forces[:, 0])


def resultant_figures(result, change):
    sense = np.linalg.det(change.matrix(2))
    return {"moment": sense * result.moment / (change.force * change.load * change.length)}


def draw_beam(random, spread=True):
    """A bent axis with a support at some of its corners, the first one fixed, and a hinge at one of the others."""
    count = int(random.integers(3, 8))
    steps = np.column_stack(
        [random.uniform(0.5, 4, count), random.uniform(-3, 3, count) * random.integers(2, size=count)]
    )
    axis = np.cumsum(steps, axis=0) * 10 ** random.uniform(-1, 1)
    supports = [{"point": axis[0].tolist(), "type": "fixed"}, {"point": axis[-1].tolist(), "type": "pin"}]
    inner = random.permutation(np.arange(1, count - 1))
    for corner in inner[1 : 1 + random.integers(3)]:
        roller = {"type": "roller", "direction": [random.uniform(-1, 1), 1]}
        supports.append(
            {"point": axis[corner].tolist(), **[roller, {"type": "pin"}, {"type": "fixed"}][random.integers(3)]}
        )
    places = random.uniform(0, count - 1, random.integers(1, 5))
    points = np.column_stack([np.interp(places, np.arange(count), column) for column in axis.T])
    loads = [{"point": point, "force": random.normal([0, -5], 4).tolist()} for point in points.tolist()]
    given = {"axis": axis.tolist(), "supports": supports, "loads": loads}
    if random.random() < 0.5:
        given["hinges"] = [axis[inner[0]].tolist()]
    if spread:
        start, end = np.sort(random.uniform(axis[0, 0], axis[-1, 0], 2))
        given.update(line_loads=[{"from": start, "to": end, "intensity": random.uniform(-1, 3)}], self_weight=0.3)
    return given, None


def beam_figures(result, change):
    reactions = forces_back(result.reactions, change)[change.places(len(result.reactions), 1)]
    answer = result.to_dict()
    moment = max(abs(answer[key]["moment"]) for key in ("greatest_moment", "least_moment"))
    return {"reactions": reactions, "moment": moment / (change.force * change.load * change.length)}


def known(given):
    return {"reactions": given[1]}


SUBJECTS = [
    Subject("funicular/polygon", draw_polygon, run, curve_figures, oracle=known),
    Subject("funicular/line loads", draw_curve, run, curve_figures, UPRIGHT, oracle=known),
    Subject(
        "funicular/slid loads",
        lambda random: draw_curve(random, random.random() < 0.7, 1.0),
        run,
        curve_figures,
        UPRIGHT,
    ),
    Subject("funicular/chain", draw_chain, run, curve_figures, UPRIGHT, tolerance=1e-4, quick=2),
    Subject("funicular/resultant", draw_forces, run, resultant_figures, oracle=lambda given: {"moment": given[1]}),
    Subject("funicular/frame", lambda random: draw_beam(random, False), run, beam_figures, tolerance=1e-5),
    Subject("funicular/beam", draw_beam, run, beam_figures, UPRIGHT, tolerance=1e-5),
]
