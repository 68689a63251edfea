"""Arches and vaults by other means: contact forces between blocks, and the stiffness method."""

import numpy as np
import shapely
from scipy.optimize import linprog


def block_limits(arch, stones):
    """By a linear program in two pressures and a shear at each joint, with three equations for each block.

    `stones` names the voussoir of each point load. The extrados must run from left to right.
    """
    inner, outer = np.array(arch["intrados"]), np.array(arch["extrados"])
    count, depth, pier = len(inner) - 1, arch.get("depth", 1), arch.get("pier")
    dead, live, sideways = np.zeros((3, count + 2, 3))

    def add(block, point, force, kind=None):
        for sums, (fx, fy) in ((live if kind == "live" else dead, force), (sideways, (max(-force[1], 0), 0))):
            sums[block + 1] += fx, fy, point[0] * fy - point[1] * fx

    def weigh(block, shape, unit_weight):
        if shape.area:
            add(block, shape.centroid.coords[0], (0, -unit_weight * depth * shape.area))

    level = arch.get("fill", {}).get("level", -np.inf)
    for stone, (a, b) in enumerate(zip(outer, outer[1:])):
        weigh(stone, shapely.Polygon([inner[stone], inner[stone + 1], b, a]), arch["unit_weight"])
        if b[0] > a[0] and level > min(a[1], b[1]):
            column = shapely.Polygon([a, b, (b[0], 1e3), (a[0], 1e3)]) & shapely.box(-1e3, -1e3, 1e3, level)
            weigh(stone, column, arch["fill"]["unit_weight"])
        for strip in arch.get("line_loads", []):
            low, high = max(a[0], strip["from"]), min(b[0], strip["to"])
            if high > low:
                y = max(np.interp((low + high) / 2, (a[0], b[0]), (a[1], b[1])), level)
                add(stone, ((low + high) / 2, y), (0, -strip["intensity"] * (high - low)), strip.get("kind"))
    for stone, load in zip(stones, arch.get("loads", [])):
        add(stone, load["point"], load["force"], load.get("kind"))
    ring = _Blocks(inner, outer, arch.get("friction"), slice(1, -1))
    whole = ring
    if pier:
        feet = inner[[0, -1]] - [0, pier["height"]]
        toes = feet + [[-pier["width"], 0], [pier["width"], 0]]
        for block, toe, top in zip((-1, count), toes, inner[[0, -1]]):
            weigh(block, shapely.box(*toe, *top), arch["unit_weight"])
        tie = (inner + outer)[[0, -1]] / 2 if arch.get("tie") else None
        joints = np.vstack([feet[0], inner, feet[1]]), np.vstack([toes[0], outer, toes[1]])
        whole = _Blocks(*joints, arch.get("friction"), slice(None), tie)
    loads = dead + live
    found = {"safe": whole.solve(loads).status == 0}
    if ring.solve(loads).status == 0:
        for key, sense in (("min_thrust", 1), ("max_thrust", -1)):
            best = ring.solve(loads, sense=sense)
            found[key] = sense * best.fun if best.status == 0 else None
    if live.any():
        found["load_factor"] = whole.factor(dead, live) if whole.solve(dead).status == 0 else 0.0
    if found["safe"] and arch.get("tilt"):
        found["right"], found["left"] = whole.factor(loads, sideways), whole.factor(loads, -sideways)
    return found


class _Blocks:
    def __init__(self, inner, outer, friction, part, tie=None):
        count, self.part = len(inner), part
        matrix, self.cones = np.zeros((count + 1, 3, 3 * count + 2)), np.zeros((2 * count, 3 * count + 2))
        for joint, (a, b) in enumerate(zip(inner, outer)):
            along = (b - a) / np.linalg.norm(b - a)
            normal = along[::-1] * [1, -1]
            for column, ((x, y), (fx, fy)) in enumerate(((a, normal), (b, normal), (a, along)), 3 * joint):
                matrix[joint : joint + 2, :, column] = np.outer([-1, 1], [fx, fy, x * fy - y * fx])
            if friction:
                self.cones[2 * joint : 2 * joint + 2, 3 * joint : 3 * joint + 3] = [
                    [-friction, -friction, sense] for sense in (1, -1)
                ]
        if tie is not None:
            (x, y), (fx, fy) = tie[0], tie[1] - tie[0]
            matrix[[1, -2], :, -2] = np.outer([1, -1], [fx, fy, x * fy - y * fx])
        self.thrust, self.matrix = -matrix[0, 0], matrix[1:-1].reshape(-1, 3 * count + 2)
        self.bounds = [(0, None), (0, None), (None, None)] * count + [(0, None)] * 2

    def solve(self, fixed, growing=None, sense=0):
        matrix, costs = self.matrix.copy(), sense * self.thrust
        if growing is not None:
            matrix[:, -1], costs[-1] = growing[self.part].ravel(), -1
        return linprog(costs, self.cones, np.zeros(len(self.cones)), matrix, -fixed[self.part].ravel(), self.bounds)

    def factor(self, fixed, growing):
        best = self.solve(fixed, growing)
        return -best.fun if best.status == 0 else None


def frame_stresses(vault, count=160, second_order=False):
    """The greatest compression and tension of a Gaussian vault, by cubic beam elements on its line of centroids."""
    span, width, thickness, modulus = (vault[key] for key in ("span", "width", "thickness", "E"))
    y = np.linspace(0, width, 601)
    if "crown" in vault:
        y = np.union1d(y, np.array(vault["crown"])[:, 0])
        rises = vault["rise"] + np.interp(y, *np.array(vault["crown"]).T)
    else:
        rises = vault["rise"] - vault["wave"] / 2 * np.cos(2 * np.pi * y / width)
    mean = np.diff(y) @ (rises[1:] + rises[:-1]) / 2 / width

    def section(share):
        """The height of the centroid, the area, the second moment, and the fibres above and below."""
        cosine = np.cos(np.arctan(4 * mean / span * (1 - 2 * share)))
        z = 4 * share * (1 - share) * rises * cosine
        lengths, middles = np.hypot(np.diff(y), np.diff(z)), (z[1:] + z[:-1]) / 2
        centre, half = middles @ lengths / lengths.sum(), thickness / 2 * np.diff(y) / lengths
        inertia = thickness * lengths @ ((middles - centre) ** 2 + half**2 / 3 + np.diff(z) ** 2 / 12)
        top, bottom = (np.maximum(z[1:], z[:-1]) + half).max(), (np.minimum(z[1:], z[:-1]) - half).min()
        return centre / cosine, thickness * lengths.sum(), inertia, top - centre, bottom - centre

    even = np.linspace(0, 1, count + 1)
    shares = 0.08 * even + 0.92 * (1 - np.cos(np.pi * even)) / 2
    at_nodes, between = (np.array([section(s) for s in row]) for row in (shares, (shares[1:] + shares[:-1]) / 2))
    steps, found = np.diff(np.column_stack([span * shares, at_nodes[:, 0]]), axis=0), []
    held = [0, 1, -3, -2] + ([2, -1] if vault.get("ends", "fixed") == "fixed" else [])
    free = np.delete(np.arange(3 * count + 3), held)
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    for wind in {0, vault.get("wind", 0)}:
        axial = np.zeros(count)
        for _ in range(1 + second_order):
            stiffness, loads, elements = np.zeros((3 * count + 3,) * 2), np.zeros(3 * count + 3), []
            for index, ((dx, dy), (_, area, inertia, _, _)) in enumerate(zip(steps, between)):
                n, at = np.hypot(dx, dy), slice(3 * index, 3 * index + 6)
                turn = np.kron(np.eye(2), [[dx / n, dy / n, 0], [-dy / n, dx / n, 0], [0, 0, n]])
                across, along, sway = turn[[1, 2, 4, 5]], turn[3] - turn[0], turn[4] - turn[1]
                own = modulus * (across.T @ bending @ across * inertia / n**3 + area / n * np.outer(along, along))
                stiffness[at, at] += own + axial[index] / n * np.outer(sway, sway)
                pressure = wind * (vault.get("windward", 0.7) if 2 * index < count else vault.get("leeward", -1))
                weight = vault.get("load", 0) * width * dx + vault.get("unit_weight", 0) * area * n
                loads[at] += [pressure * width * dy / 2, -(pressure * width * dx + weight) / 2, 0] * 2
                elements.append((at, own, along * modulus * area / n))
            moves = np.zeros(3 * count + 3)
            moves[free] = np.linalg.solve(stiffness[np.ix_(free, free)], loads[free])
            axial = np.array([row @ moves[at] for at, _, row in elements])
        for index, (at, own, _) in enumerate(elements):
            for moment, (_, area, inertia, *fibres) in zip((own @ moves[at])[[2, 5]] * [-1, 1], at_nodes[index:]):
                found += [axial[index] / area - moment * fibre / inertia for fibre in fibres]
    return min(found), max(*found, 0.0)
