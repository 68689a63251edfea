"""Lines, meshes, bars and scenes of a result as CAD objects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from compas_gs import wording
from compas_gs.colors import FAINT, INK, color_of
from compas_gs.core.arrays import Floats, Ints, largest
from compas_gs.drawing import symbols
from compas_gs.drawing.cad import round_up
from compas_gs.drawing.scene import Mark, Scene
from compas_gs.model.model import in_space
from compas_gs.sheet import RESULTS, ROOT, Item


def result_item(kind: str, points: Floats, layer: str, color: str, **text: str) -> Item:
    corners = [(x, y, z) for x, y, z in points.tolist()]
    return Item(kind, corners, f"{RESULTS}::{layer}", text={ROOT: "found", **text}, color=color)


def mesh_item(points: Floats, faces: Sequence[Sequence[int]], layer: str, color: str = FAINT) -> Item:
    return replace(result_item("mesh", points, layer, color), faces=[list(face) for face in faces])


def bar_items(points: Floats, bars: Ints, forces: Floats, layer: str) -> list[Item]:
    return [
        result_item("polyline", points[ends], layer, color_of(force), force=repr(force))
        for ends, force in zip(bars, forces.tolist())
    ]


def scene_items(scenes: Sequence[Scene], plane: Mapping[str, list[float]] | None) -> list[Item]:
    """Scenes that lie on the structure are drawn there, and the others in a row to its right.

    A scene that is moved is also scaled to suit, and says by how much.
    """
    shown = [(scene, marks) for scene in scenes if (marks := scene.shown(None))]
    anchor = np.concatenate([mark.points[:, :2] for mark in shown[0][1]])
    size, corner = largest(np.ptp(anchor, axis=0)) or 1.0, np.array([anchor[:, 0].max(), anchor[:, 1].min()])
    items = []
    for scene, marks in shown:
        if not scene.placed:
            points = np.concatenate([mark.points for mark in marks])
            scale, low = round_up(largest(np.ptp(points, axis=0)) / (1.1 * size)), points.min(axis=0)
            start = np.pad(corner + [0.3 * size, 0], (0, points.shape[1] - 2))
            marks = [mark._replace(points=start + (mark.points - low) / scale) for mark in marks]
            caption = scene.title
            if scene.unit is not None:
                caption += f": 1 unit = {wording.number(scale)} {scene.unit}"
            marks.append(Mark("text", start[None] - np.eye(len(start))[1] * 0.1 * size, INK, "", caption.strip()))
            corner = start[:2] + [np.ptp(points[:, 0]) / scale, 0]
        name = scene.title.partition(",")[0].partition(":")[0]
        items += [item for mark in marks for item in _items(mark, mark.layer or name, size / 400, plane)]
    return items


def _items(mark: Mark, layer: str, unit: float, plane: Mapping[str, list[float]] | None) -> Iterator[Item]:
    """`unit` is the length of one unit of a page."""

    def item(kind: str, points: Floats, **more: object) -> Item:
        text = {} if mark.value is None else {"force": repr(mark.value)}
        return replace(result_item(kind, in_space(points, plane), layer, mark.color, **text), **more)

    points, at = mark.points, mark.points[:2].mean(axis=0, keepdims=True)
    if mark.kind == "force":
        points = points - np.outer([mark.length, 0] if mark.gap > 0 else [0, -mark.length], mark.way) * unit
        at = points[:1] if mark.gap > 0 else points[1:]
    if mark.kind in ("line", "arrow", "force"):
        points = points[np.diff(points, axis=0, prepend=np.inf).any(axis=1)]
        if len(points) > 1:
            yield item("polyline", points, arrow=int(mark.kind != "line"), weight=round(0.15 * mark.width, 2))
    elif mark.kind == "dot":
        yield item("point", points)
    elif mark.kind != "text":
        for stroke in symbols.support_strokes(mark.kind, points[0], 12 * unit * mark.way):
            yield item("polyline", stroke)
    if mark.text:
        yield item("dot", at, name=mark.text)
