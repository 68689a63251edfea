"""arch and vault."""

import numpy as np
from masonry_oracles import block_limits, frame_stresses

from compas_gs import api
from harness import Subject


def _ring(random):
    """Elliptic, up to a horseshoe, or nearly flat; skewed, on a slope, and of varying thickness."""
    count, half = int(random.choice([2, 3, 5, 8, 13, 30, 60])), random.choice([0.1, 0.6, 1.0, np.pi / 2, 1.75])
    shares = np.linspace(-1, 1, count + 1) + random.uniform(-0.3, 0.3, count + 1) / count
    angles, size = min(half, 0.45 * count) * shares, 10 ** random.uniform(-0.5, 1.3)
    ways = np.column_stack([np.sin(angles), np.cos(angles)])
    depths = 10 ** random.uniform(-1.4, -0.3) * min(half, 1) * (1 + random.uniform(-0.3, 0.6) * shares**2)
    shape = size * np.array([[1, random.uniform(-0.15, 0.15)], [random.uniform(-0.1, 0.1), random.uniform(0.6, 1.5)]])
    shift = random.uniform(-20, 20, 2)
    return ways @ shape + shift, ways * (1 + depths[:, None]) @ shape + shift


def draw_arch(random):
    inner, outer = _ring(random)
    span, depth = np.ptp(outer[:, 0]), np.linalg.norm(outer - inner, axis=1).max()
    arch = {"intrados": inner.tolist(), "extrados": outer.tolist(), "unit_weight": random.uniform(10, 25)}
    arch.update(depth=random.uniform(0.3, 3), tilt=bool(random.random() < 0.6), loads=[])
    weight, stones = arch["unit_weight"] * arch["depth"] * span * depth, []
    for _ in range(random.integers(4)):
        stone, (along, across) = int(random.integers(len(inner) - 1)), random.uniform(0.1, 0.9, 2)
        low, high = ((1 - along) * face[stone] + along * face[stone + 1] for face in (inner, outer))
        force, where = random.normal([0, -1], 0.8) * weight * 10 ** random.uniform(-3, 0), random.integers(4)
        point = [low + across * (high - low), low, high, high][where]
        run, climb = outer[stone + 1] - outer[stone]
        if where == 3 and run > abs(climb):
            force[0] = force[1] * random.choice([0, 0.3])
            point = high + force / force[1] * span * across
        kind = {"kind": "live"} if random.random() < 0.6 else {}
        arch["loads"].append({"point": point.tolist(), "force": force.tolist(), **kind})
        stones.append(stone)
    if random.random() < 0.4:
        start, end = np.sort(random.uniform(outer[:, 0].min(), outer[:, 0].max(), 2))
        size, kind = weight / span * random.uniform(-0.2, 1), str(random.choice(["dead", "live"]))
        arch["line_loads"] = [{"from": start, "to": end, "intensity": size, "kind": kind}]
    if random.random() < 0.35:
        arch["fill"] = {"level": outer[:, 1].min() + np.ptp(outer[:, 1]) * random.uniform(0.3, 1.3), "unit_weight": 16}
    if random.random() < 0.3:
        arch["friction"] = random.uniform(0.2, 1)
    if random.random() < 0.4:
        arch["pier"] = {"height": span * random.uniform(0.1, 1), "width": depth + span * random.uniform(0, 0.3)}
        arch["tie"] = bool(random.random() < 0.3)
    return arch, stones


def run_arch(given, change):
    arch, length, force = dict(given[0]), change.length, change.force * change.load
    for key in ("intrados", "extrados"):
        arch[key] = change.points(arch[key])[:: -1 if change.kind == "renumbering" else 1]
    loads = [arch["loads"][index] for index in change.order(len(arch["loads"]))]
    arch["loads"] = [
        {**load, "point": change.points(load["point"]), "force": change.loads(load["force"])} for load in loads
    ]
    arch["line_loads"] = [_strip(strip, change) for strip in arch.get("line_loads", [])]
    arch.update(unit_weight=arch["unit_weight"] * force / length**3, depth=arch["depth"] * length)
    if "fill" in arch:
        arch["fill"] = {"level": arch["fill"]["level"] * length, "unit_weight": 16 * force / length**3}
    if "pier" in arch:
        arch["pier"] = {key: size * length for key, size in arch["pier"].items()}
    return api.arch(arch)


def _strip(strip, change):
    (start, _), (end, _) = change.points([[strip["from"], 0], [strip["to"], 0]])
    size = strip["intensity"] * change.force * change.load / change.length
    return {**strip, "from": start, "to": end, "intensity": size}


def arch_figures(result, change):
    """A mirror swaps the ends, whose thrusts differ by the sideways loads."""
    answer, mirrored = result.to_dict(), change.kind == "mirror"
    keys = ("safe", "verdict", "load_factor", "middle_third", "friction_holds")
    found = {key: answer[key] for key in keys}
    # A nudge moves the least thickness by a share of the ring's, however thin that least one is.
    factor = answer["geometric_safety_factor"]
    found["thickness"] = factor and 0.1 + 1 / factor
    for key, name in (("min_thrust", "least"), ("max_thrust", "greatest")):
        line = answer[name]
        found[key] = line and line["forces"][-1 if mirrored else 0][0] / (change.force * change.load)
    if answer["tilt"]:
        found["right"], found["left"] = (answer["tilt"][side] for side in ("right", "left")[:: -1 if mirrored else 1])
    return found


def draw_vault(random):
    span = 10 ** random.uniform(0.7, 1.8)
    rise, width = span * 10 ** random.uniform(-1.3, -0.2), span * random.uniform(0.05, 0.25)
    vault = {"span": span, "rise": rise, "width": width, "thickness": span * 10 ** random.uniform(-2.9, -2)}
    vault.update(E=10 ** random.uniform(6.5, 7.6), ends=str(random.choice(["fixed", "pinned"])))
    wave = min(rise, width) * random.choice([0, 0.1, 0.3, 0.8]) * random.uniform(0.5, 1)
    if random.random() < 0.35:
        places = np.sort([0, *random.uniform(0, width, random.integers(1, 5)), width])
        vault["crown"] = np.column_stack([places, random.uniform(-wave / 2, wave / 2, len(places))]).tolist()
    else:
        vault["wave"] = wave
    for key in (["load"], ["unit_weight"], ["load", "unit_weight"])[random.integers(3)]:
        vault[key] = random.uniform(1, 5) if key == "load" else random.uniform(15, 25)
    if random.random() < 0.75:
        vault["wind"] = 10 ** random.uniform(-1, 0.4)
        if random.random() < 0.5:
            vault["windward"], vault["leeward"] = random.uniform(-1.2, 1, 2)
    return vault


def run_vault(vault, change):
    """A mirror turns the section round."""
    lengths = {"span": 1, "rise": 1, "width": 1, "thickness": 1, "wave": 1}
    forces = {"E": -2, "EI": 2, "load": -2, "wind": -2, "unit_weight": -3}
    new = dict(vault)
    for key in vault.keys() & {*lengths, *forces}:
        new[key] = float(change.nudged(vault[key])) * change.length ** {**lengths, **forces}[key]
        if key in forces:
            new[key] *= change.force * (1 if key.startswith("E") else change.load)
    if "crown" in vault:
        new["crown"] = change.points(vault["crown"])[:: -1 if change.kind == "mirror" else 1]
    return api.vault(new)


def vault_figures(result, change):
    answer = result.to_dict()
    found = {"buckling_load": answer["buckling_load"] * change.length / change.force}
    if "stress" in answer:
        unit = change.force * change.load / change.length**2
        bent = [
            entry["stress"] for entry in answer["stresses"] if entry["case"] != "funiculars" and entry["order"] == 1
        ]
        found.update(stress=answer["stress"] / unit, zone=answer.get("thrust_zone"))
        found["frame"] = np.array([min(bent), answer["tension"]]) / unit
    return found


def draw_parabola(random):
    span, ends = 10 ** random.uniform(-1, 3), str(random.choice(["fixed", "pinned"]))
    return {
        "span": span,
        "rise": span * 10 ** random.uniform(-2.99, 0.99),
        "EI": 10 ** random.uniform(-2, 9),
        "ends": ends,
    }


SUBJECTS = [
    Subject(
        "arch",
        draw_arch,
        run_arch,
        arch_figures,
        kinds=("mirror", "renumbering", "units", "loads", "nudge"),
        tolerance=2e-5,
        floor=1e-3,
        oracle=lambda given: block_limits(*given),
        quick=4,
    ),
    Subject(
        "vault/gaussian",
        draw_vault,
        run_vault,
        vault_figures,
        kinds=("mirror", "units", "loads", "nudge"),
        tolerance=0.01,
        oracle=lambda vault: {"frame": np.array(frame_stresses(vault))},
        quick=2,
    ),
    Subject("vault/parabola", draw_parabola, run_vault, vault_figures, kinds=("units", "nudge"), quick=2),
]
