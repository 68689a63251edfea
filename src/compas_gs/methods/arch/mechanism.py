"""The hinges and slips of a mechanism of blocks, and its displaced shape."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.methods.arch.ring import Ring


class Mechanism(NamedTuple):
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
