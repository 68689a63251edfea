"""A masonry arch with its piers, its tie and its loads, as chains of blocks for limit analysis."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.arch.pier import Base, Pier, tie_ends, tie_force
from compas_gs.methods.arch.placing import Actions, place, spread
from compas_gs.methods.arch.ring import Ring, areas, fill_polygons, ring_of
from compas_gs.methods.arch.thrust import Chain, ThrustLine
from compas_gs.methods.funicular.loading import Loading
from compas_gs.methods.funicular.strings import DOWN
from compas_gs.plain import Entry


class Masonry:
    """The arch of a file. Its loads are (voussoirs + 2, 3), from pier to pier, whether it has piers or not."""

    def __init__(self, data: Entry) -> None:
        ring, self.swapped = ring_of(data)
        if "unit_weight" not in data:
            raise InputError("missing_key", "The arch needs the key 'unit_weight', the weight of its masonry. Add it.")
        depth, entry = data.get("depth", 1.0), data.get("pier")
        self.ring, self.tied, self._weight = ring, bool(data.get("tie")), depth * data["unit_weight"]
        self.level: float | None = data.get("fill", {}).get("level")
        self.pier: Pier | None = None
        self.outlines = np.zeros((0, 4, 2))
        """Of the piers."""
        self._ends = np.array([-1, len(ring.intrados) - 1])
        self.loading = Loading.of(data, dict.fromkeys((None, "dead", "live"), 1.0))
        carried = []
        if entry:
            self.pier = Pier(entry["height"], entry["width"], entry.get("unit_weight", data["unit_weight"]), depth)
            self.outlines = np.array([self.pier.outline(ring, end) for end in (0, -1)])
            carried.append(Actions(self._ends, self.outlines.mean(axis=1), np.outer([self.pier.weight] * 2, DOWN)))
        if self.level is not None:
            sizes, centroids = areas(fill_polygons(ring, self.level))
            carried.append(Actions.weights(depth * data["fill"]["unit_weight"] * sizes, centroids))
        self.places = place(ring, self.outlines, self.loading.forces)
        dead = Actions.joined(*carried, self._applied(Loading.of(data, {None: 1.0, "dead": 1.0, "live": 0.0})))
        live, own = self._applied(Loading.of(data, {None: 0.0, "dead": 0.0, "live": 1.0})), self._own(1.0)
        self.live = live.totals(ring)
        self.dead = dead.totals(ring) + own.totals(ring)
        self.loads = self.dead + self.live
        self.sideways = Actions.joined(own, dead, live).sideways().totals(ring)
        """What an acceleration of 1 g adds, to the right."""
        self._others = dead.totals(ring) + self.live
        if not (self.dead[1:-1].any() or self.live[1:-1].any()):
            raise InputError("no_structure", "The arch has no weight and no load. Give it a `unit_weight` above zero.")

    def placed(self) -> list[Entry]:
        """The places of the point loads, as an answer gives them."""
        sides = dict(zip(self._ends.tolist(), ("left", "right")))
        return [
            {
                "point": at.point.tolist(),
                "voussoirs": [block for block in at.blocks if block not in sides],
                "pier": next((sides[block] for block in at.blocks if block in sides), None),
            }
            for at in self.places
        ]

    def _own(self, share: float) -> Actions:
        """Each voussoir keeps its weight, but has it where a ring of this share of the thickness does."""
        return Actions.weights(self._weight * areas(self.ring.voussoirs)[0], self.ring.centroids(share))

    def _applied(self, loading: Loading) -> Actions:
        rows = [(index, block, 1 / len(at.blocks)) for index, at in enumerate(self.places) for block in at.blocks]
        indices, blocks, shares = np.reshape(rows, (-1, 3)).T
        points, vectors = loading.forces.pick(indices.astype(int))
        strips = spread(self.ring, loading.strips, self.level)
        return Actions.joined(Actions(blocks.astype(int), points, vectors * shares[:, None]), strips)

    def _tie(self) -> Floats:
        """The loads from a unit tension."""
        ends = tie_ends(self.ring)
        return Actions(self._ends, ends, np.outer([1, -1], unit_rows(ends[1] - ends[0]))).totals(self.ring)

    def chain(self, friction: float | None, piers: bool) -> tuple[Chain, slice]:
        """The ring, on its piers if they are asked for and given, and which rows of the loads act on it."""
        if not piers or self.pier is None:
            return Chain(self.ring, self.ring.origin, friction), slice(1, -1)
        tie = self._tie() if self.tied else None
        return Chain(self.pier.joints(self.ring), self.ring.origin, friction, tie, 1), slice(None)

    def thinned(self, share: float) -> tuple[Chain, Floats]:
        """The ring at a share of its thickness, measured from its origin, and its loads."""
        loads = self._others + self._own(share).totals(self.ring)
        return Chain(Ring(*(face - self.ring.origin for face in self.ring)).thinned(share), np.zeros(2)), loads[1:-1]

    def bases(self, line: ThrustLine) -> list[Base]:
        """The left and the right, under a line of the ring alone."""
        if self.pier is None:
            return []
        loads = self.loads + tie_force(self.ring, line) * self._tie() if self.tied else self.loads
        return [self.pier.base(self.ring, line, end, loads[end]) for end in (0, -1)]

    def mechanism(self, motion: Floats) -> Mechanism:
        """From the motion of the ring and its piers."""
        return Mechanism(self.chain(None, piers=True)[0].joints, self.ring.origin, motion)

    def residual(self, line: ThrustLine) -> float:
        """The largest force, or moment over the size of the arch, that is out of balance on a voussoir."""
        passed = np.column_stack([line.forces, cross(line.points - self.ring.origin, line.forces)])
        gaps = ((self.dead + line.factor * self.live)[1:-1] - np.diff(passed, axis=0)) / [1, 1, self.ring.size]
        return largest(gaps) / (largest(line.forces) or 1.0)


class Mechanism(NamedTuple):
    """The hinges and slips of a motion of the blocks, and their displaced shape."""

    joints: Ring
    origin: Floats
    motion: Floats
    """(blocks, 3) the velocity of each block at the origin, and its anticlockwise rotation."""

    def _velocities(self, motion: Floats, points: Floats) -> Floats:
        return motion[..., :2] + motion[..., 2:] * (points - self.origin)[..., ::-1] * [-1, 1]

    def _steps(self) -> tuple[Floats, float]:
        """(joints, 3) the motion across each joint, and the speed that counts as none."""
        steps = np.diff(np.pad(self.motion, ((1, 1), (0, 0))), axis=0)
        return steps, 1e-7 * largest(steps * [1, 1, self.joints.size])

    def hinges(self) -> dict[int, Floats]:
        """The joints that turn, each with the edge that it turns about."""
        steps, noise = self._steps()
        turning = np.flatnonzero(np.abs(steps[:, 2]) * self.joints.size > noise).tolist()
        return {joint: self.joints[int(steps[joint, 2] > 0)][joint] for joint in turning}

    def slips(self) -> list[int]:
        """The joints that slide."""
        (steps, noise), (inner, outer) = self._steps(), self.joints
        slips = np.einsum("ja,ja->j", self._velocities(steps, inner), unit_rows(outer - inner))
        return np.flatnonzero(np.abs(slips) > noise).tolist()

    def displaced(self, corners: Floats, reach: float) -> Floats:
        """(blocks, 4, 2) corners, moved so that the fastest goes as far as `reach`."""
        velocities = self._velocities(self.motion[:, None], corners)
        return corners + velocities * reach / (largest(norms(velocities)) or 1.0)
