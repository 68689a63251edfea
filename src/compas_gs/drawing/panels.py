"""A plate of several panels, and the painters that methods share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from compas_gs import wording
from compas_gs.colors import FAINT, TENSION, color_of, rgb
from compas_gs.core.arrays import Floats, Ints, largest, listed, unit_rows
from compas_gs.drawing import force_panel, form_panel
from compas_gs.drawing.canvas import Canvas, View
from compas_gs.drawing.glyphs import Subject, flatten, line_weights
from compas_gs.drawing.plate import EDGE, FORCE_KEY, Key, draw_key, heading, wrapped
from compas_gs.drawing.scene import FORCE_DIAGRAM
from compas_gs.drawing.shapes import Drawing
from compas_gs.planar.figure import ForceFigure
from compas_gs.sheet import sides

Box = tuple[float, float, float, float]
Piece = tuple[Floats, str]
Painter = Callable[[Canvas, Box], None]
WIDTH, ROW = 1500.0, 400.0
LABELLED = 40
MARGINS = 18.0, 18.0
TOWARDS, LIGHT = np.cross(*flatten(np.eye(3)).T), unit_rows(np.array([-0.5, -0.3, 0.8]))
"""The directions to the eye and to the light, in the axonometric view."""


def panel_plate(
    title: str,
    subtitle: str,
    panels: Sequence[tuple[str, Painter]],
    captions: Sequence[str],
    labelled: bool,
    across: int = 3,
    entries: Key = FORCE_KEY,
    height: float = ROW,
) -> Drawing:
    """So many panels to a row, with a key and the captions below."""
    columns, lines = min(len(panels), across), wrapped(captions)
    # A plate of few panels gives the force diagram less room, since that is tall and narrow.
    shares = [0.65 if caption == FORCE_DIAGRAM and len(panels) < 4 else 1.0 for caption, _ in panels] + [1.0] * across
    key = 100 + (height + 44) * -(-len(panels) // across)
    canvas = Canvas(WIDTH, key + 24 + 16 * len(lines), labelled)
    heading(canvas, title, subtitle)
    draw_key(canvas, key, entries)
    for index, line in enumerate(lines):
        canvas.text((EDGE, key + 26 + 16 * index), line, 11, FAINT)
    for index, (caption, paint) in enumerate(panels):
        row = shares[index - index % across :][:columns]
        left, width = np.array([sum(row[: index % across]), shares[index]]) * (WIDTH - 2 * EDGE) / sum(row) + [EDGE, 0]
        top = 96 + index // across * (height + 44)
        canvas.text((left, top - 8), caption, 13, bold=True)
        paint(canvas, (left, top, width - 16, height))
    return canvas.drawing(title)


def tint(color: str, share: float) -> str:
    return "#" + "".join(f"{round(255 + (channel - 255) * share):02x}" for channel in rgb(color))


def scale_bar_below(canvas: Canvas, view: View, box: Box, unit: str) -> None:
    view.scale_bar(canvas, box[0], box[1] + box[3] + 6, unit)


def form_painter(subject: Subject) -> Painter:
    def paint(canvas: Canvas, box: Box) -> None:
        roomy = len(subject.loads) + len(subject.reactions) > 0
        view = View.fit(flatten(subject.nodes), box, (70.0, 70.0) if roomy else (30.0, 30.0))
        scale_bar_below(canvas, view, box, subject.model.units.get("length", ""))
        form_panel.draw_form(canvas, view, subject)

    return paint


def force_painter(subject: Subject, figure: ForceFigure) -> Painter:
    def paint(canvas: Canvas, box: Box) -> None:
        view = View.fit(figure.points, box, (36.0, 30.0))
        scale_bar_below(canvas, view, box, subject.model.units.get("force", ""))
        force_panel.draw_forces(canvas, view, subject, figure)

    return paint


def bars_painter(
    nodes: Floats,
    bars: Ints,
    forces: Floats,
    faces: Sequence[Sequence[int]] = (),
    held: Sequence[int] = (),
    weight: float = 1.0,
) -> Painter:
    """Bars by colour and weight, in plan or in axonometric view, over their shaded faces."""

    def paint(canvas: Canvas, box: Box) -> None:
        points = View.fit(flatten(nodes), box, MARGINS).place(flatten(nodes))
        widths = weight * (0.5 + 2.5 * line_weights(forces)) * min(1.0, 30 / np.sqrt(len(bars) + 1))
        bar_on = {frozenset(ends): bar for bar, ends in enumerate(bars.tolist())}

        def draw(bar: int) -> None:
            title = f"bar {bar}: {wording.number(float(forces[bar]))}"
            canvas.path(points[bars[bar]], color_of(float(forces[bar])), float(widths[bar]), title=title)

        def mark(marked: Iterable[int]) -> None:
            for node in marked:
                canvas.dot(points[node], 1.8, FAINT, FAINT)

        supports, left = set(held), set(range(len(bars)))
        for face, fill in shaded_faces(nodes, faces):
            canvas.path(points[face], fill, 0.3, fill=fill)
            for side in map(frozenset, sides(face)):
                if side in bar_on:
                    draw(bar_on[side])
                    left.discard(bar_on[side])
            mark(supports.intersection(face))
        for bar in sorted(left):
            draw(bar)
        mark(sorted(supports.difference(*faces)))

    return paint


def shaded_faces(points: Floats, faces: Sequence[Sequence[int]]) -> list[tuple[list[int], str]]:
    """The faces from far to near, each with its grey."""
    if not faces:
        return []
    rings = [points[list(face)] - points[face[0]] for face in faces]
    normals = unit_rows(np.array([np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) for ring in rings]))
    sizes = np.array([largest(ring) for ring in rings])
    depths = np.array([points[list(face)].mean(axis=0) @ TOWARDS for face in faces])
    # A face that spans the whole, as an underside does, has no one depth. It goes behind.
    depths[sizes > 0.45 * largest(np.ptp(points, axis=0))] -= 10 * largest(np.ptp(points, axis=0))
    return [
        (list(faces[face]), tint("#5d6b7a", 0.5 - 0.44 * abs(normals[face] @ LIGHT)))
        for face in listed(np.argsort(depths))
    ]


def in_proportion(vertices: Floats) -> Floats:
    """A polyhedron's heights have other units than its plan, so they are scaled to look well."""
    width, height = largest(np.ptp(vertices[:, :2], axis=0)) or 1.0, float(np.ptp(vertices[:, 2]))
    return (vertices - vertices.min(axis=0)) * [1, 1, 0.35 * width / (height or 1.0)]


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
        view = View.fit(flatten(np.concatenate([points for points, _ in pieces])), box, MARGINS)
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
