"""optimise and explore."""

import numpy as np
import shapely
from scipy.optimize import minimize_scalar

from compas_gs import api
from harness import Subject
from harness.models import changed

NOT_TURNED = ("mirror", "renumbering", "units", "loads", "nudge")


def girder(random):
    """An uneven Warren truss with loads of two cases on its lower chord, and a free upper one."""
    panels = int(random.integers(2, 6))
    stations = np.cumsum([0, *random.uniform(3, 5, panels)])
    upper = np.column_stack([(stations[1:] + stations[:-1]) / 2, random.uniform(1.2, 1.9, panels)])
    tops = range(panels + 1, 2 * panels + 1)
    design = {"tension_stress": random.uniform(1, 3), "compression_stress": random.uniform(1, 3), "min_length": 1.0}
    if random.random() < 0.3:
        design.update(modulus=random.uniform(100, 900), gyration=0.1)
    return {
        "nodes": [*([x, 0.0] for x in stations.tolist()), *upper.tolist()],
        "bars": [[i, i + 1] for i in (*range(panels), *tops[:-1])]
        + [[i + side, tops[i]] for i in range(panels) for side in (0, 1)],
        "supports": [{"node": 0, "type": "pin"}, {"node": panels, "type": "roller", "direction": [0, 1]}],
        "loads": [
            {"node": node, "force": [random.normal(), -random.uniform(5, 15)], "case": str(random.choice(["G", "Q"]))}
            for node in range(1, panels)
        ],
        "free": [
            {"node": node, **({"along": [random.normal() / 4, 1]} if random.random() < 0.3 else {})} for node in tops
        ],
        "design": design,
    }


def notched(random):
    """A girder under a ceiling that hangs down in teeth, or that has a duct through it."""
    model = girder(random)
    span = max(x for x, _ in model["nodes"])
    stations = np.linspace(span + 1, -1, int(random.integers(4, 9)))
    ceiling = np.column_stack([stations, random.uniform(2, 5, len(stations))]).tolist()
    within = [[-1, -1], [span + 1, -1], *ceiling]
    if random.random() < 0.4:
        turns = np.linspace(0, 2 * np.pi, int(random.choice([4, 17])), endpoint=False) + random.random()
        duct = (np.column_stack([np.cos(turns), np.sin(turns)]) * 0.5 + [span * random.uniform(0.3, 0.7), 2.6]).tolist()
        within = [[-1, -1], [span + 1, -1], [span + 1, 9], [-1, 9], [-1, -1], *duct]
    model["design"]["within"] = within
    return model


def ruled(random):
    model = girder(random)
    model["design"]["depth"] = random.uniform(2, 4)
    if len(model["free"]) > 2:
        model["design"]["straight"] = [[entry["node"] for entry in model["free"][:3]]]
    return model


def tripod(random):
    """Three legs in space, whose apex slides on the line of its load."""
    turns = (np.arange(3) + random.uniform(-0.2, 0.2, 3)) * 2 * np.pi / 3
    feet = np.column_stack([np.cos(turns), np.sin(turns), np.zeros(3)]) * random.uniform(2, 6, (3, 1))
    return {
        "nodes": [*feet.tolist(), [0, 0, random.uniform(0.5, 9)]],
        "bars": [[0, 3], [1, 3], [2, 3]],
        "supports": [{"node": node, "type": "pin"} for node in range(3)],
        "loads": [{"node": 3, "force": [0, 0, -random.uniform(1, 99)]}],
        "free": [{"node": 3, "along": [0, 0, 1]}],
        "design": {},
    }


def tripod_volume(model):
    def volume(height):
        legs = np.array(model["nodes"][:3]) - [0, 0, height]
        return np.abs(np.linalg.solve(legs.T, model["loads"][0]["force"])) @ (legs**2).sum(axis=1)

    return {"volume": minimize_scalar(volume, bounds=(0.1, 30), method="bounded").fun, "converged": True}


def changed_design(model, change):
    stress = change.force / change.length**2
    factors = {"tension_stress": stress, "compression_stress": stress, "modulus": stress}
    factors.update(dict.fromkeys(("depth", "min_length", "gyration"), change.length))
    design = {key: value * factors[key] for key, value in model["design"].items() if key in factors}
    if "within" in model["design"]:
        design["within"] = change.points(model["design"]["within"])
    if "straight" in model["design"]:
        design["straight"] = change.places(len(model["nodes"]))[model["design"]["straight"]].tolist()
    return {**changed(model, change), "design": design}


def inside(result, nodes):
    points = [tuple(point) for point in result.model.get("design", {}).get("within", [])]
    if not points:
        return True
    end = points.index(points[0], 1) if points[0] in points[1:] else len(points)
    region = shapely.Polygon(points[:end]).difference(shapely.Polygon(points[end + 1 :]))
    return region.buffer(1e-6 * region.length).covers(shapely.MultiLineString(list(nodes[result.bars])))


def optimised(model, change):
    return api.optimise(changed_design(model, change))


def optimum(result, change):
    unit = change.length**3 if "design" in result.model else change.length * change.force
    volume = result.volume / (unit * change.load)
    return {"volume": volume, "converged": result.converged, "inside": inside(result, result.nodes)}


def explored(model, change):
    return api.explore(changed_design(model, change), size=8, shortlist=3, generations=2, workers=1)


def shortlist(result, _):
    return {"scores": result.scores, "inside": all(inside(result, nodes) for nodes in result.designs)}


def kept(_):
    return {"inside": True, "converged": True}


SUBJECTS = [
    Subject("optimise/tripod", tripod, optimised, optimum, oracle=tripod_volume, quick=1),
    Subject("optimise/outline", notched, optimised, optimum, oracle=kept, tolerance=1e-4, quick=1),
    Subject("optimise/rules", ruled, optimised, optimum, NOT_TURNED, oracle=kept, tolerance=1e-4, quick=1),
    # Its random moves are drawn along the axes and in the order of the nodes.
    Subject(
        "explore/outline",
        notched,
        explored,
        shortlist,
        ("units", "loads", "nudge"),
        oracle=lambda _: {"inside": True},
        quick=1,
    ),
]
