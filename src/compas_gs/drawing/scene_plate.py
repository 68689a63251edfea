"""Scenes on a page: side by side on one plate, or as the numbered plates of a construction."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from functools import partial

import numpy as np

from compas_gs import wording
from compas_gs.colors import INK, PAPER
from compas_gs.core.arrays import Floats, norms
from compas_gs.drawing import symbols
from compas_gs.drawing.canvas import Canvas, View, along, around
from compas_gs.drawing.form_panel import SYMBOL
from compas_gs.drawing.glyphs import flatten, on_page
from compas_gs.drawing.panels import Box, Painter, scale_bar_below
from compas_gs.drawing.plate import EDGE, heading
from compas_gs.drawing.scene import Construction, Mark, Scene
from compas_gs.drawing.shapes import Drawing

STEP_PAGE = 1190.0, 600.0


def _paint(scene: Scene, step: int | None, steady: bool, canvas: Canvas, box: Box) -> None:
    """A scene that has marks to show at this step. If `steady`, every step has the same scale."""
    marks = scene.shown(step)
    framed = scene.marks if steady else marks
    margin = 36.0 + max((mark.length + abs(mark.gap) - 16 for mark in framed if mark.kind == "force"), default=-12)
    margins = min(margin + 14, box[2] / 3), min(margin, box[3] / 3)
    in_view = [mark.points for mark in framed] if scene.frame is None else [scene.frame]
    view = View.fit(np.concatenate([flatten(points) for points in in_view]), box, margins)
    if scene.unit is not None:
        scale_bar_below(canvas, view, box, scene.unit)
    placed = [(mark, view.place(flatten(mark.points))) for mark in marks]
    middle = np.concatenate([points for _, points in placed]).mean(axis=0)
    places = [_draw(canvas, mark, points, middle) for mark, points in placed]
    for index in sorted(range(len(marks)), key=lambda index: marks[index].kind in ("line", "arrow")):
        if marks[index].text:
            canvas.label(marks[index].text, places[index], 11.5, marks[index].color)


def _draw(canvas: Canvas, mark: Mark, points: Floats, middle: Floats) -> list[Floats]:
    """Returns the places for its label."""
    if mark.kind == "line":
        title = "" if mark.value is None else f"force: {wording.number(mark.value)}"
        canvas.path(points, mark.color, mark.width, dashed=mark.dashed, fill=mark.fill, title=title)
    elif mark.kind == "arrow":
        canvas.arrow(points[0], points[1], mark.color, mark.width)
    elif mark.kind == "force":
        at, way, length, gap = points[0], on_page(mark.way), mark.length, mark.gap
        near, far = at - gap * way, at - (gap + np.copysign(length, gap)) * way
        canvas.arrow(*((far, near) if gap > 0 else (near, far)), mark.color, 1.6 if length > 24 else 0.9)
        return around(far, mark.text, 11.5, far - at)
    elif mark.kind == "dot":
        canvas.dot(points[0], mark.width, mark.color, mark.fill or PAPER)
    elif mark.kind != "text":
        for stroke in symbols.support_strokes(mark.kind, points[0], SYMBOL * on_page(mark.way)):
            canvas.path(stroke, INK)
    if len(points) == 1:
        beside = around(points[0], mark.text, 11.5, points[0] - middle, (5, 12, 22))
        return [points[0], *beside] if mark.kind == "text" else beside
    longest = int(norms(np.diff(points, axis=0)).argmax())
    return along(points[longest], points[longest + 1], mark.text, 11.5, False)


def step_plates(title: str, construction: Construction) -> list[Drawing]:
    """The form at the left, the forces in the middle, and a free body at the right if there is a third scene."""
    plates, (width, height), count = [], STEP_PAGE, len(construction.sentences)
    shares = [0.58, 0.42] if len(construction.scenes) == 2 else [0.44, 0.35, 0.21]
    for step, sentence in enumerate(construction.sentences, 1):
        canvas, left = Canvas(width, height), EDGE
        heading(canvas, f"{title}: step {step} of {count}", "")
        for index, line in enumerate(textwrap.wrap(sentence, 145, max_lines=3)):
            canvas.text((EDGE, 62 + 19 * index), line, 14.5)
        for index, (scene, share) in enumerate(zip(construction.scenes, shares)):
            room = share * (width - 2 * EDGE)
            if scene.shown(step):
                canvas.text((left, 130), scene.title, 13, bold=True)
                _paint(scene, step, index < 2, canvas, (left, 138, room - 12, height - 170))
            left += room
        plates.append(canvas.drawing(sentence))
    return plates


def panels_of(scenes: Sequence[Scene]) -> list[tuple[str, Painter]]:
    return [(scene.title, partial(_paint, scene, None, False)) for scene in scenes if scene.shown(None)]
