"""Painters for a mode: over its structure, as weights on the Minkowski sum, and by the graphical routes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_gs import wording
from compas_gs.colors import EXTERNAL, FAINT, INK, MOTION, ZERO, color_of
from compas_gs.core.arrays import Floats, Ints, largest, listed, norms
from compas_gs.drawing.canvas import Canvas, View, around, xy
from compas_gs.drawing.glyphs import flatten
from compas_gs.drawing.mechanism import visible_step
from compas_gs.drawing.panels import Box, Painter, in_proportion, tint
from compas_gs.planar.minkowski import Minkowski

BLEND = 0.3
_MARGINS = 44.0, 44.0
Edges = Sequence[tuple[Ints, list[int], str]]
"""For each edge of a force diagram: its two points, the nodes whose polygons it belongs to, and its colour."""


def _fitted(box: Box, *groups: Floats) -> list[Floats]:
    view = View.fit(np.concatenate([flatten(group) for group in groups]), box, _MARGINS)
    return [view.place(flatten(group)) for group in groups]


def _width(bars: Ints) -> float:
    return min(1.8, 30 / np.sqrt(len(bars) + 1))


def _draw_bars(canvas: Canvas, points: Floats, bars: Ints, color: str) -> None:
    for ends in bars:
        canvas.path(points[ends], color, _width(bars))


def motion_painter(nodes: Floats, bars: Ints, motion: Floats, held: Sequence[int], animate: bool) -> Painter:
    """The displaced shape over the structure. If animated, it swings from one side to the other."""

    def paint(canvas: Canvas, box: Box) -> None:
        step = visible_step(nodes, bars, motion) * motion
        rest, moved, back = _fitted(box, nodes, nodes + step, nodes - step if animate else nodes)
        _draw_bars(canvas, rest, bars, tint(FAINT, 0.6))
        for ends in bars:
            swing = [xy(point) for point in back[ends]] if animate else None
            canvas.path(moved[ends], MOTION, _width(bars), swing=swing)
        for start, end in zip(rest, moved) if canvas.tracking and not animate else ():
            if norms(end - start) > 4:
                canvas.arrow(start, end, INK, 0.8)
        for node in held:
            canvas.dot(rest[node], 1.7 * _width(bars), INK, INK)
        for node, point in enumerate(rest) if canvas.tracking else ():
            canvas.label(str(node), around(point, str(node), 11, point - rest.mean(axis=0)), 11, INK)

    return paint


def weighted_painter(minkowski: Minkowski, weights: Floats) -> Painter:
    """The Maxwell-Minkowski diagram. Each rectangle is as dark as its bar's θ², which is written as a share."""

    def paint(canvas: Canvas, box: Box) -> None:
        corners, shares = minkowski.blended(BLEND), weights[minkowski.bars] / (largest(weights) or 1.0)
        corners = _fitted(box, corners.reshape(-1, 2))[0].reshape(-1, 4, 2)
        for piece in listed(np.lexsort((-np.abs(minkowski.areas), shares.round(2)))):
            area, share, ring = float(minkowski.areas[piece]), float(shares[piece]), corners[piece]
            color, text = color_of(area), f"{share:.2g}" if share > 0.005 else "0"
            bar, fill = minkowski.bars[piece], tint(color, 0.6 * share) if share > 0.005 else None
            title = f"bar {bar}: T L θ² = {wording.number(area * float(weights[bar]))}"
            canvas.path(ring[[0, 1, 2, 3, 0]], color, 0.6, fill=fill, title=title)
            if canvas.tracking and area:
                places = [ring.mean(axis=0) + part * (ring[1] - ring[0]) for part in (0, 0.2, -0.2, 0.35, -0.35)]
                canvas.label(text, places, 11, INK)

    return paint


def product_painter(nodes: Floats, bars: Ints, forces: Floats, parts: Floats) -> Painter:
    """The product force on each node, and in a paler colour each bar's part of it."""

    def paint(canvas: Canvas, box: Box) -> None:
        scale = 0.22 * largest(np.ptp(nodes, axis=0)) / (max(largest(forces), largest(parts)) or 1.0)
        scale *= min(1.0, 8 / np.sqrt(len(nodes)))
        owners, pulls = bars.T.ravel(), np.concatenate([-parts, parts])
        rest, tips, shares = _fitted(box, nodes, nodes + scale * forces, nodes[owners] + scale * pulls)
        _draw_bars(canvas, rest, bars, tint(FAINT, 0.6))
        pale, bold = (rest[owners], shares, tint(EXTERNAL, 0.45), 1.0), (rest, tips, EXTERNAL, _width(bars))
        for starts, ends, color, width in (pale, bold) if canvas.tracking else (bold,):
            for start, end in zip(starts, ends):
                if norms(end - start) > 2:
                    canvas.arrow(start, end, color, width)

    return paint


def williot_painter(motion: Floats, bars: Ints) -> Painter:
    """Each node's displacement as a point. Nodes that move alike share one."""

    def paint(canvas: Canvas, box: Box) -> None:
        points, (origin,) = _fitted(box, motion, np.zeros((1, 2)))
        _draw_bars(canvas, points, bars, MOTION)
        canvas.dot(origin, 6.0, FAINT)
        places: dict[tuple[float, float], list[int]] = {}
        for node, point in enumerate(points.round()):
            places.setdefault(xy(point), []).append(node)
        for place, nodes in places.items() if canvas.tracking else ():
            text, point = ", ".join(map(str, nodes[:6])), np.array(place)
            canvas.dot(point, 2.5, INK, INK)
            canvas.label(text, around(point, text, 11, point - points.mean(axis=0), (8, 14)), 11, INK)

    return paint


def slid_edges(points: Floats, edges: Edges, motion: Floats) -> list[tuple[Floats, str]]:
    """The sides of each node's force polygon, moved as its node is, with their colours."""
    slides = motion * 0.1 * largest(np.ptp(points, axis=0)) / (largest(motion) or 1.0)
    return [(points[ends] + slides[node], color) for ends, nodes, color in edges for node in nodes]


def sliding_painter(points: Floats, edges: Edges, motion: Floats) -> Painter:
    """Maxwell's force diagram in grey, and over it each node's polygon, moved as its node is."""

    def paint(canvas: Canvas, box: Box) -> None:
        pieces = slid_edges(points, edges, motion)
        rest, slid = _fitted(box, points, np.concatenate([piece for piece, _ in pieces]))
        for ends, _, _ in edges:
            canvas.path(rest[ends], ZERO, 0.7, dashed=True)
        for piece, (_, color) in zip(slid.reshape(-1, 2, 2), pieces):
            canvas.path(piece, color, 1.3)

    return paint


def lifted_painter(points: Floats, edges: Edges) -> Painter:
    """A force diagram in grey, and the same edges lifted to their (x, y, z)."""

    def paint(canvas: Canvas, box: Box) -> None:
        lifted = in_proportion(points)
        plan, raised = _fitted(box, lifted * [1, 1, 0], lifted)
        for below, above in zip(plan, raised):
            canvas.path([below, above], ZERO, 0.5)
        for ends, _, _ in edges:
            canvas.path(plan[ends], ZERO, 0.7, dashed=True)
        for ends, _, color in edges:
            canvas.path(raised[ends], color, 1.4)

    return paint
