"""stress-field, for walls and for blocks."""

import numpy as np

from compas_gs import api
from harness import Subject
from harness.models import changed


def _box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def _supports(random, first, *others):
    pinned = random.random() < 0.15
    rest = {"type": "pin"} if pinned else {"type": "roller", "direction": [0, 1]}
    return [{"node": first, "type": "pin"}, *({"node": node, **rest} for node in others)]


def _loads(random, nodes):
    leaning = random.random() < 0.3
    return [{"node": node, "force": [leaning * random.uniform(-0.25, 0.25), -random.uniform(0.3, 1)]} for node in nodes]


def _arch(random, span, depth, low):
    """A polygon of struts on a tie, which is seldom in equilibrium as drawn. Its loads may be inside the wall."""
    count, top = int(random.integers(1, 4)), depth * random.choice([1, 1, random.uniform(0.4, 0.9)])
    stations = (np.arange(count) + random.uniform(0.25, 0.75, count)) / count * span
    path = [0, *range(2, count + 2), 1]
    return {
        "nodes": [[0, low], [span, low], *([x, top] for x in stations)],
        "bars": [[0, 1], *map(list, zip(path, path[1:]))],
        "supports": _supports(random, 0, 1),
        "loads": _loads(random, path[1:-1]),
    }


def _girder(random, span, depth, low):
    """A Warren truss on two or three supports, some of whose loads hang from its bottom chord."""
    bays = int(random.integers(2, 6))
    feet = (np.arange(bays + 1) + np.pad(random.uniform(-0.15, 0.15, bays - 1), 1)) / bays * span
    heads = feet[:-1] + np.diff(feet) * random.uniform(0.35, 0.65, bays)
    tops, middle = range(bays + 1, 2 * bays + 1), [bays // 2] if random.random() < 0.4 else []
    bars = [[bay, bay + 1] for bay in range(bays)] + [[top, top + 1] for top in tops[:-1]]
    bars += [[bay + side, top] for bay, top in enumerate(tops) for side in (0, 1)]
    hanging = [node for node in range(1, bays) if node not in middle and random.random() < 0.2]
    return {
        "nodes": [*([x, low] for x in feet), *([x, depth] for x in heads)],
        "bars": bars,
        "supports": _supports(random, 0, *middle, bays),
        "loads": _loads(random, [*tops, *hanging]),
    }


def _braced(random, span, depth, low):
    """Struts that cross."""
    left, right = span * random.uniform(0.1, 0.4), span * random.uniform(0.6, 0.9)
    return {
        "nodes": [[0, low], [span, low], [left, depth], [right, depth]],
        "bars": [[0, 1], [2, 3], [0, 3], [1, 2], [0, 2], [1, 3]][: random.integers(5, 7)],
        "supports": _supports(random, 0, 1),
        "loads": _loads(random, [2, 3]),
    }


def _spread(random, span, depth, low):
    """A line load."""
    start, stop = span * random.uniform(-0.04, 0.3), span * random.uniform(0.7, 1.04)
    return {
        "nodes": [[0, low], [span, low], [(start + stop) / 2, depth]],
        "bars": [[0, 1], [1, 2], [2, 0]],
        "supports": _supports(random, 0, 1),
        "loads": [],
        "line_loads": [{"from": [start, depth], "to": [stop, depth], "intensity": 1 / span}],
    }


def wall(random):
    depth = 10 ** random.uniform(-0.3, 0.7)
    kind = random.choice([_arch, _arch, _girder, _girder, _braced, _spread])
    span, low = depth * random.uniform(1, 6 if kind is _girder else 3), depth * random.choice([0, 0.03, 0.08])
    left, right = span * random.uniform(0.05, 0.15, 2)
    model = {**kind(random, span, depth, low), "outline": _box(-left, 0, span + right, depth)}
    model.update(thickness=0.2, fc=5 / depth * 10 ** random.uniform(0.3, 2.5), fy=1e4)
    if random.random() < 0.35:
        x, y = span * random.uniform(0.2, 0.6), depth * random.uniform(0.2, 0.25)
        model["openings"] = [_box(x, y, x + span * random.uniform(0.04, 0.2), y + depth * random.uniform(0.03, 0.13))]
    if random.random() < 0.2:
        model["outline"][3:] = [[-left / 2, depth], [-left / 2, 0.6 * depth], [-left, 0.5 * depth]]
        model["outline"][3][0] = model["outline"][4][0] = min(-left / 2, -0.045 * span)
    if random.random() < 0.25:
        model["cover"] = 0.02 * depth
    return _detailed(random, model, 0.1 * depth)


def _detailed(random, model, width):
    if random.random() < 0.25:
        model["plates"] = [
            {"node": entry["node"], "width": width * random.uniform(1, 3)} for entry in model["supports"]
        ]
    if random.random() < 0.25:
        model["reinforcement"] = [
            {"bar": bar, "area": random.uniform(1, 9) * 1e-4} for bar in range(len(model["bars"]))
        ]
        model["hangers"] = [{"node": load["node"], "area": 3e-4} for load in model["loads"] if random.random() < 0.8]
    return model


def block(random):
    """A cap on three to five piles, under a column or a load inside it."""
    count, height = int(random.integers(3, 6)), random.uniform(0.8, 2)
    turns = 2 * np.pi * (np.arange(count) + random.uniform(-0.12, 0.12, count)) / count
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) * random.uniform(0.9, 1.1, (count, 1))
    low, top = height * random.choice([0, 0.08]), height * random.choice([1, 1, 0.6])
    half = random.uniform(1.3, 1.7)
    model = {
        "nodes": [*([x, y, low] for x, y in ring), [*random.uniform(-0.1, 0.1, 2), top]],
        "bars": [[pile, other] for pile in range(count) for other in ((pile + 1) % count, count)],
        "supports": [{"node": pile, "type": "roller", "direction": [0, 0, 1]} for pile in range(count)],
        "loads": [{"node": count, "force": [0, 0, -1]}],
        "outline": _box(-half, -half, half, half),
        "thickness": height,
        "fc": 10 ** random.uniform(0, 2.5),
        "fy": 1e4,
    }
    return _detailed(random, model, 0.3)


def run(model, change):
    upright = len(model["nodes"][0]) == 3
    new, length, stress = changed(model, change, upright), change.length, change.force / change.length**2

    def points(ring):
        return [point[:2] for point in change.points(np.pad(ring, ((0, 0), (0, upright))), upright)]

    new.update(outline=points(model["outline"]), openings=[points(ring) for ring in model.get("openings", [])])
    for key, factor in {"thickness": length, "cover": length, "fc": stress, "fy": stress}.items():
        if key in model:
            new[key] = float(change.nudged(model[key])) * factor
    for key, kind, size, factor in (
        ("reinforcement", "bar", "area", length**2),
        ("hangers", "node", "area", length**2),
        ("plates", "node", "width", length),
    ):
        if key in model:
            places = change.places(len(model[f"{kind}s"]), int(kind == "bar"))
            new[key] = [{kind: int(places[entry[kind]]), size: entry[size] * factor} for entry in model[key]]
    if "line_loads" in model:
        new["line_loads"] = [
            {
                **dict(zip(("from", "to"), points([entry["from"], entry["to"]]))),
                "intensity": entry["intensity"] * change.force * change.load / length,
                "direction": change.vectors([0, -1]),
            }
            for entry in model["line_loads"]
        ]
    return api.stress_field(new)


def figures(result, change):
    assert result.feasible == (result.load_factor > 1)
    return {"capacity": result.load_factor * change.load}


SUBJECTS = [
    Subject("stress-field/wall", wall, run, figures, tolerance=0.01, refusals=("mechanism",), quick=3),
    Subject("stress-field/block", block, run, figures, tolerance=0.01, refusals=("mechanism",), quick=1),
]
