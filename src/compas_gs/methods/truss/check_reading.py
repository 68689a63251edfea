"""A model that was read from a drawing has its bars where the drawing has lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array


def bars_on_lines(
    ends: Array, numbers: Sequence[int], polylines: Iterable[Sequence[Sequence[float]]], tolerance: float
) -> Check:
    """How far an end of a bar is from its line, in tolerances. A row of ends that were joined may span several.

    Parameters
    ----------
    ends : (b, 2, 3)
    numbers : (b,)
        The line of each bar, among the segments of the `polylines`.
    """
    segments = [segment for points in polylines for segment in zip(points, points[1:])]
    lines = np.array([segments[number] for number in numbers], float)
    spans, offsets = (lines[:, 1] - lines[:, 0])[:, None], ends - lines[:, :1]
    along = ((offsets * spans).sum(axis=2) / (spans**2).sum(axis=2)).clip(0, 1)
    gaps = np.linalg.norm(offsets - along[..., None] * spans, axis=2).max(axis=1) / tolerance
    return Check("bars on their lines", float(gaps.max()), 10.0, f"line {numbers[gaps.argmax()]}")
