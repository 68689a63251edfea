"""A painter for polygons and lines in space."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_gs.colors import TENSION
from compas_gs.core.arrays import Floats, largest, listed
from compas_gs.drawing.canvas import Canvas, View
from compas_gs.drawing.glyphs import flatten
from compas_gs.drawing.panels import LIGHT, TOWARDS, Box, Painter, scale_bar_below, tint

Piece = tuple[Floats, str]


def prism_faces(count: int) -> list[list[int]]:
    """Of a prism whose corners are those of one end and then of the other."""
    walls = [[i, (i + 1) % count, count + (i + 1) % count, count + i] for i in range(count)]
    return [list(range(count))[::-1], list(range(count, 2 * count)), *walls]


def pieces_painter(
    pieces: Sequence[Piece], shaded: bool, names: Sequence[str] = (), unit: str | None = None
) -> Painter:
    """Each piece in its colour, from far to near, in axonometric view. Unless shaded, only its outline.

    `names` label the pieces, and a `unit` adds a scale bar.
    """

    def paint(canvas: Canvas, box: Box) -> None:
        view = View.fit(flatten(np.concatenate([points for points, _ in pieces])), box, (18.0, 18.0))
        width = min(0.6 if shaded else 1.3, 20 / np.sqrt(len(pieces)))
        for index in listed(np.argsort([points.mean(axis=0) @ TOWARDS for points, _ in pieces])):
            points, color = pieces[index]
            ring = view.place(flatten(points[[*range(len(points)), 0]]))
            if shaded and len(points) > 2:
                normal = np.linalg.svd(points - points[0])[2][-1]
                canvas.path(ring, color, width, fill=tint(color, 0.55 - 0.4 * abs(float(normal @ LIGHT))))
            else:
                canvas.path(ring, color, 2.0 if shaded and color == TENSION else width)
        for name, (points, color) in zip(names if canvas.tracking else (), pieces):
            corners = view.place(flatten(points))
            middle = corners.mean(axis=0)
            if largest(corners - middle) > 2:
                canvas.label(name, [middle, *(0.7 * middle + 0.3 * corners)], 10, color, boxed=True)
        if unit is not None:
            scale_bar_below(canvas, view, box, unit)

    return paint
