"""The force diagram on a page."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.colors import EXTERNAL, INK, color_of
from compas_gs.core.arrays import Floats, cross, listed, norms, unit_rows
from compas_gs.drawing.canvas import Canvas, View, along, around
from compas_gs.drawing.glyphs import Subject, line_weights, tag_of
from compas_gs.planar.figure import ForceFigure

MARGINS = 50.0, 36.0
OFFSET = 13.0


def draw_forces(canvas: Canvas, view: View, subject: Subject, figure: ForceFigure) -> None:
    """Each edge in the colour of its member, the load line, and Bow's letters on the points."""
    spaces, points = figure.spaces, view.place(figure.points)
    members, ends = spaces.dual.members, points[spaces.dual.ends]
    lengths = norms(ends[:, 1] - ends[:, 0])
    edges = np.flatnonzero(members < len(subject.forces))
    edges = edges[np.argsort(-lengths[edges], kind="stable")]
    widths = (0.9 + 1.3 * line_weights(subject.forces)) * (1.0 if canvas.tracking else 0.4)
    for edge in listed(edges):
        bar = int(members[edge])
        if lengths[edge] > 0:
            title = f"bar {bar}: {wording.number(subject.forces[bar])}"
            canvas.path(ends[edge], color_of(subject.forces[bar]), float(widths[bar]), title=title)
    for edge in set(range(len(edges), len(members))) - set(spaces.load_line):
        canvas.path(ends[edge], EXTERNAL, 0.9, dashed=True)
    arrows = _draw_load_line(canvas, figure, ends, points.mean(axis=0), len(edges))
    groups: dict[tuple[float, ...], list[int]] = {}
    for space, place in enumerate(np.round(points / 2).tolist() if canvas.tracking else []):
        groups.setdefault(tuple(place), []).append(space)
    for group in groups.values():
        canvas.dot(points[group[0]], 2.2, INK, INK)
    if subject.labels == "none" or not canvas.tracking:
        return
    for group in groups.values():
        letters = sorted((spaces.labels[space] for space in group), key=lambda word: (word.islower(), len(word), word))
        text = ", ".join(letters if len(letters) <= 5 else [*letters[:5], "..."])
        places = around(points[group[0]], text, 12, points[group[0]] - points.mean(axis=0))
        canvas.label(text, places, 12, INK, italic=True, bold=not text.islower())
    for tag, start, end in arrows:
        canvas.label(tag, along(start, end, tag, 11, False), 11, EXTERNAL)
    for edge in listed(edges[::-1]):
        if lengths[edge] > 12:
            bar = int(members[edge])
            text, color = subject.bar_label(bar), color_of(subject.forces[bar])
            canvas.label(text, along(ends[edge, 0], ends[edge, 1], text, 10, True), 10, color, boxed=True)


def _draw_load_line(
    canvas: Canvas, figure: ForceFigure, ends: Floats, centre: Floats, bars: int
) -> list[tuple[str, Floats, Floats]]:
    """Arrows for the external forces. One that would lie on an earlier one, or hide a bar, is set off to the side."""
    spaces = figure.spaces
    arrows: list[tuple[str, Floats, Floats]] = []
    for edge in sorted(spaces.load_line):
        (kind, number), (start, end) = spaces.member(spaces.dual.members[edge]), ends[edge]
        if norms(end - start) < 0.5:
            continue
        normal = unit_rows(end - start)[::-1] * [1, -1]
        step = OFFSET * normal * (1 if normal @ (start - centre) >= 0 else -1)
        shift = 0 * step
        if canvas.tracking or (kind != "load" and len(spaces.anchors) < 5000):
            others = np.reshape([arrow[1:] for arrow in arrows[-2000:]], (-1, 2, 2))
            hides = (np.abs(np.sort(ends[:bars], axis=1) - np.sort(ends[edge], axis=0)) < 1).all(axis=(1, 2)).any()
            shifts = (lane * step for lane in range(int(hides), 4))
            shift = next((lane for lane in shifts if not _overlaps(start + lane, end + lane, others)), shift)
        for point in (start, end) if shift.any() else ():
            canvas.path([point, point + 1.25 * shift], EXTERNAL, 0.5)
        canvas.arrow(start + shift, end + shift, EXTERNAL, 1.8, f"{kind} {number}")
        arrows.append((tag_of(kind, number), start + shift, end + shift))
    return arrows


def _overlaps(start: Floats, end: Floats, others: Floats) -> bool:
    unit = unit_rows(end - start)
    stations = (others - start) @ unit
    in_line = (np.abs(cross(unit, others - start)) < 2).all(axis=1)
    return bool((in_line & (stations.max(axis=1) > 1) & (stations.min(axis=1) < norms(end - start) - 1)).any())
