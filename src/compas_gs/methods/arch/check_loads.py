"""The blocks of a masonry arch and the loads on each, worked out again from the user's file."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices
from compas_gs.methods.funicular.check import wedge
from compas_gs.plain import Entry

_GAUSS = 0.5 - 12**-0.5, 0.5 + 12**-0.5
"""Two points that integrate a cubic from 0 to 1 exactly."""


class Blocks(NamedTuple):
    """A row of blocks, measured from `origin`. A load is (blocks, 3): x, y and the moment about the origin."""

    origin: Array
    inner: Array
    """(blocks + 1, 2) one edge of each joint."""
    outer: Array
    dead: Array
    live: Array
    sideways: Array
    """From an acceleration of 1 g to the right."""
    tie: Array | None
    """(2, 2) its ends, on the first block and on the last."""
    friction: float | None
    """None if no joint can slide."""


class GivenArch:
    """An arch file, with the joints of its answer and the blocks that the answer puts each point load on.

    Blocks are numbered from the left pier, 0, over the voussoirs to the right pier.
    """

    def __init__(self, data: Entry, intrados: ArrayLike, extrados: ArrayLike, placed: Sequence[Entry]) -> None:
        self.data, self.placed, self.origin = data, placed, np.asarray(intrados, float)[0]
        self.inner, self.outer = np.asarray(intrados, float) - self.origin, np.asarray(extrados, float) - self.origin
        self.count, self.depth = len(self.inner) - 1, data.get("depth", 1.0)
        self.size = float(np.ptp(np.vstack([self.inner, self.outer]), axis=0).max())
        self.level = data["fill"]["level"] - self.origin[1] if "fill" in data else -np.inf
        self.piers = np.zeros((0, 4, 2))
        if "pier" in data:
            width, height = data["pier"]["width"], data["pier"]["height"]
            box = np.array([[0, -height], [width, -height], [width, 0], [0, 0]], float)
            self.piers = np.array([self.inner[0] + box * [-1, 1], self.inner[-1] + box])
        self._sums = np.zeros((3, self.count + 2, 3))
        self._add_carried()

    def _numbers(self, entry: Entry) -> list[int]:
        pier = {"left": [0], "right": [self.count + 1], None: []}[entry["pier"]]
        return [voussoir + 1 for voussoir in entry["voussoirs"]] + pier

    def _add(self, sums: Array, blocks: Indices, points: Array, forces: Array, kind: str | None = "own") -> None:
        """An applied load has mass only if it acts downwards."""
        inertia = np.outer(-forces[:, 1] if kind == "own" else np.maximum(-forces[:, 1], 0), [1.0, 0.0])
        for case, vectors in ((int(kind == "live"), forces), (2, inertia)):
            np.add.at(sums[case], blocks, np.column_stack([vectors, wedge(points, vectors)]))

    def _add_carried(self) -> None:
        """All but the weight of the ring."""
        data, sums, down = self.data, self._sums, np.array([0.0, -1.0])
        for load, entry in zip(data.get("loads", []), self.placed):
            blocks = np.array(self._numbers(entry), np.intp)
            shares = np.ones((len(blocks), 1))
            point, force = load["point"] - self.origin, np.array(load["force"], float) / max(len(blocks), 1)
            self._add(sums, blocks, shares * point, shares * force, load.get("kind"))
        if "pier" in data:
            pier = data["pier"]
            weight = pier.get("unit_weight", data["unit_weight"]) * pier["width"] * pier["height"] * self.depth
            self._add(sums, np.array([0, self.count + 1]), self.piers.mean(axis=1), np.outer([weight] * 2, down))
        x = self.outer[:, 0]
        top = np.arange(x.argmin(), x.argmax())
        top = top[x[top + 1] > x[top]]
        (x0, y0), (x1, y1) = self.outer[top].T, self.outer[top + 1].T
        for load in (*data.get("line_loads", []), *data.get("area_loads", [])):
            start, end = np.sort([load["from"], load["to"]]) - self.origin[0]
            low, high = np.maximum(x0, start), np.minimum(x1, end)
            weights = load["intensity"] * load.get("width", 1.0) * np.maximum(high - low, 0)
            middle = np.clip((low + high) / 2, x0, x1)
            height = np.maximum(y0 + (y1 - y0) * (middle - x0) / (x1 - x0), self.level)
            self._add(sums, top + 1, np.column_stack([middle, height]), np.outer(weights, down), load.get("kind"))
        if "fill" in data:
            edge = x0 + (x1 - x0) * np.clip((self.level - y0) / np.where(y1 == y0, 1.0, y1 - y0), 0, 1)
            low, high = np.where(y0 > self.level, edge, x0), np.where(y1 > self.level, edge, x1)
            for share in _GAUSS:
                at = low + share * (high - low)
                depths = np.maximum(self.level - y0 - (y1 - y0) * (at - x0) / (x1 - x0), 0)
                weights = data["fill"]["unit_weight"] * self.depth * depths * (high - low) / 2
                self._add(sums, top + 1, np.column_stack([at, self.level - depths / 2]), np.outer(weights, down))

    def blocks(self, piers: bool = False, band: float = 1.0, share: float = 1.0) -> Blocks:
        """With joints cut down to a `band` about their middles, and weights where a `share` of the ring has them."""
        sums, middles, joints = self._sums.copy(), (self.inner + self.outer) / 2, self.outer - self.inner
        for u, v in itertools.product(_GAUSS, _GAUSS):
            across, height = joints[:-1] + u * np.diff(joints, axis=0), share * (v - 0.5)
            points = middles[:-1] + u * np.diff(middles, axis=0) + height * across
            areas = wedge(np.diff(middles + height * joints, axis=0), across) / 4
            weights = np.outer(areas * self.data["unit_weight"] * self.depth, [0.0, -1.0])
            self._add(sums, np.arange(1, self.count + 1), points, weights)
        trim, friction = (1 - band) / 2 * joints, self.data.get("friction")
        inner, outer = self.inner + trim, self.outer - trim
        if not (piers and len(self.piers)):
            return Blocks(self.origin, inner, outer, sums[0, 1:-1], sums[1, 1:-1], sums[2, 1:-1], None, friction)
        tie = (inner + outer)[[0, -1]] / 2 if self.data.get("tie") else None
        for end in (0, -1):
            reach = (outer[end, 0] - inner[end, 0]) / (self.piers[end, 1, 0] - inner[end, 0])
            outer[end] = inner[end] + (outer[end] - inner[end]) / max(reach, 1.0)
        inner, outer = (np.vstack([self.piers[0, k], face, self.piers[1, k]]) for k, face in enumerate((inner, outer)))
        return Blocks(self.origin, inner, outer, sums[0], sums[1], sums[2], tie, friction)

    def placement(self) -> Check:
        """Each point load is on the blocks at its own point, or on the first that its line meets from there."""
        stones = np.stack([self.inner[:-1], self.inner[1:], self.outer[1:], self.outer[:-1]], axis=1)
        shapes = np.asarray(shapely.polygons(np.concatenate([self.piers[:1], stones, self.piers[1:]])))
        tree, shift, worst, where = shapely.STRtree(shapes), 0 if len(self.piers) else 1, 0.0, ""
        for index, (load, entry) in enumerate(zip(self.data.get("loads", []), self.placed)):
            force, point, at = np.array(load["force"], float), load["point"] - self.origin, entry["point"] - self.origin
            if not force.any():
                continue
            chosen, error = shapes[np.array(self._numbers(entry), np.intp) - shift], np.inf
            if len(chosen):
                gap = float(shapely.distance(chosen, shapely.Point(at)).max())
                nearest = float(tree.query_nearest(shapely.Point(at), return_distance=True)[1][0])
                error = max(gap - nearest, gap - float(shapely.length(chosen).max()) / 8)
                if (at != point).any():
                    path = shapely.LineString([point, at])
                    crossed = shapely.length(shapely.intersection(shapes[tree.query(path, "intersects")], path)).sum()
                    error = max(error, gap, crossed, abs(float(wedge(at - point, force))) / np.hypot(*force))
            if error > worst:
                worst, where = error, f"loads[{index}]"
        return Check("the places of the loads", float(worst / self.size), 1e-6, where)
