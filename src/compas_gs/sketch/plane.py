"""The plane of a flat drawing."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, unit_rows
from compas_gs.notes import Note


def find_plane(points: Floats, tolerance: float) -> Floats | None:
    """The rows origin, x axis and y axis of the plane that holds the points within the tolerance, if one does.

    XY, XZ and YZ keep their coordinates. In any other plane x is level and y points up the slope.
    """
    for normal, axes in ((2, [0, 1]), (1, [0, 2]), (0, [1, 2])):
        level = float(np.median(points[:, normal]))
        if largest(points[:, normal] - level) <= tolerance:
            return np.vstack([np.eye(3)[normal] * level + 0.0, np.eye(3)[axes]])
    centre = points.mean(axis=0)
    offsets = points - centre
    axes = np.linalg.svd(np.vstack([offsets, np.zeros((2, 3))]), full_matrices=False)[2]
    in_line = largest(offsets @ axes[1:].T) <= tolerance
    normal = unit_rows(np.cross(axes[0], [0.0, 0.0, 1.0])) if in_line else axes[2]
    if largest(offsets @ normal) > 2 * tolerance:
        return None
    level_axis = np.cross([0.0, 0.0, 1.0], normal)
    x = unit_rows(level_axis if largest(level_axis) > 1e-9 else np.array([1.0, 0.0, 0.0]) - normal * normal[0])
    x = x if x[np.abs(x) > 1e-9][0] > 0 else -x
    y = np.cross(normal, x)
    return np.vstack([normal * (centre @ normal), x, y if y[2] >= 0 else -y]) + 0.0


def plane_entry(plane: Floats | None) -> dict[str, list[float]] | None:
    """The key `plane` of a file. The XY plane needs none."""
    if plane is None or np.array_equal(plane, np.eye(3, k=-1)):
        return None
    return dict(zip(("origin", "xaxis", "yaxis"), plane.tolist()))


def check_flatness(points: Floats, tolerance: float, notes: list[Note]) -> None:
    """Warn of a drawing that is 3D only by a slip."""
    plane = find_plane(points, 0.01 * largest(np.ptp(points, axis=0)))
    if plane is not None:
        off = np.abs((points - plane[0]) @ np.cross(plane[1], plane[2]))
        where = f"{wording.point(points[off.argmax()])} is {off.max():.2g} off its plane"
        message = f"The drawing is read as 3D: {where}, and the tolerance is {tolerance:.3g}."
        notes.append(Note("warning", "nearly_flat", message))
