"""The picture of a mechanism that the loads drive."""

from __future__ import annotations

import numpy as np

from compas_gs.colors import FAINT, INK, MOTION
from compas_gs.core.arrays import Floats, Ints, largest, norms
from compas_gs.drawing import form_panel
from compas_gs.drawing.canvas import Canvas, View, around
from compas_gs.drawing.glyphs import Subject, flatten
from compas_gs.drawing.plate import EDGE, LABELLED, WIDTH, heading, wrapped
from compas_gs.drawing.shapes import Drawing
from compas_gs.model.model import Model

HEIGHT = 470.0


def mechanism_plate(model: Model, loads: Floats, motion: Floats, message: str) -> Drawing:
    """The structure, with its displaced shape dashed over it and the explanation below."""
    lines = wrapped(message.splitlines())
    canvas = Canvas(WIDTH, HEIGHT + 84 + 16 * len(lines), len(model.bars) <= LABELLED)
    title = f"{model.name}: a mechanism" if model.name else "A mechanism"
    heading(canvas, title, "No equilibrium. The dashed shape shows how the loads start to move the structure.")
    step = visible_step(model.nodes, model.bars, motion)
    rest, moved = flatten(model.nodes), flatten(model.nodes + step * motion)
    view = View.fit(np.concatenate([rest, moved]), (EDGE, 60, WIDTH - 2 * EDGE, HEIGHT), form_panel.MARGINS)
    rest, moved = view.place(rest), view.place(moved)
    moving = norms(moved - rest) > 1e-3 * largest(moved - rest)
    for ends in model.bars:
        canvas.path(rest[ends], FAINT, 1.8)
    for ends in model.bars[moving[model.bars].any(axis=1)]:
        canvas.path(moved[ends], MOTION, 1.6, dashed=True)
    glyphs = Subject.unsolved(model, loads).glyphs()
    tails = form_panel.draw_externals(canvas, rest, glyphs)
    for index, line in enumerate(lines):
        canvas.text((EDGE, HEIGHT + 78 + 16 * index), line, 11, INK)
    if canvas.tracking:
        for start, end in zip(rest[moving], moved[moving]):
            canvas.arrow(start, end, MOTION, 1.0)
        for point in rest:
            canvas.dot(point, 3.0)
        form_panel.label_externals(canvas, glyphs, tails, model.units.get("force", ""))
        for node, point in enumerate(rest):
            canvas.label(str(node), around(point, str(node), 12, point - rest.mean(axis=0)), 12, INK)
    return canvas.drawing(title)


def visible_step(nodes: Floats, bars: Ints, motion: Floats) -> float:
    """A factor that makes a motion easy to see, but turns no bar by much."""
    extent, (first, second) = largest(np.ptp(nodes, axis=0)) or 1.0, bars.T
    turning = largest(norms(motion[second] - motion[first]) / norms(nodes[second] - nodes[first]))
    return min(0.1 * extent / (largest(motion) or 1.0), 0.25 / (turning or 1e-300))
