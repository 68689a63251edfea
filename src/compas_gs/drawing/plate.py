"""The plate of a solved structure: form on the left, forces on the right, a key and a table below."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

import numpy as np

from compas_gs import wording
from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, TENSION, ZERO, color_of
from compas_gs.core.arrays import Floats
from compas_gs.drawing import force_panel, form_panel
from compas_gs.drawing.canvas import Canvas, View
from compas_gs.drawing.glyphs import Subject, flatten
from compas_gs.drawing.shapes import XY, Drawing, text_width

WIDTH = 1120.0
EDGE = 28.0
TOP = 92.0
LABELLED = 400
"""The most bars that get labels."""
TABULATED = 60
"""The most bars that get a row in the table."""
COLUMNS = 5
Key = Sequence[tuple[str, str]]
FORCE_KEY = (
    ("tension (+)", TENSION),
    ("compression (-)", COMPRESSION),
    ("zero", ZERO),
    ("load F, reaction R", EXTERNAL),
)


def plate(subject: Subject, title: str, subtitle: str, captions: Sequence[str]) -> Drawing:
    """`captions` are what a reader of the picture alone must be told."""
    shown = subject.nodes if subject.before is None else np.concatenate([subject.nodes, subject.before])
    form, figure, units = flatten(shown), subject.figure, subject.model.units
    width = WIDTH * (1.0 if len(subject.forces) + len(subject.loads) <= 28 or figure is None else 1.4)
    split, height = _proportions(form, None if figure is None else figure.points, width)
    rows = _table(subject)
    lines = wrapped([*captions, *_remarks(subject)])
    depth = -(-len(rows) // COLUMNS)
    key = TOP + height + 52
    table_height = 24 + 16 * depth if rows else 0
    canvas = Canvas(width, key + 24 + table_height + 16 * len(lines) + 14, len(subject.forces) <= LABELLED)
    heading(canvas, title, subtitle)
    caption = "Form diagram, axonometric" if subject.nodes.shape[1] == 3 else "Form diagram"
    canvas.text((EDGE, TOP - 8), caption, 13, bold=True)
    view = View.fit(form, (EDGE, TOP, split - EDGE, height), form_panel.MARGINS)
    if len(form) > 1:
        view.scale_bar(canvas, EDGE, TOP + height + 18, units.get("length", ""))
    if subject.solved:
        draw_key(canvas, key)
    header = "", "" if figure is None else "spaces", f"force {units.get('force', '')}".strip()
    for index, (cells, color) in enumerate(rows):
        x, y = EDGE + index // depth * (width - 2 * EDGE) / COLUMNS, key + 48 + index % depth * 16
        if index % depth == 0:
            _draw_row(canvas, x, y - 17, header, FAINT)
        _draw_row(canvas, x, y, cells, color)
    for index, line in enumerate(lines):
        canvas.text((EDGE, canvas.height - 6 - 16 * (len(lines) - index)), line, 11, FAINT)
    if figure is not None:
        kind = "Maxwell, perpendicular" if figure.perpendicular else "Cremona, parallel"
        canvas.text((split + 16, TOP - 8), f"Force diagram ({kind})", 13, bold=True)
        forces = View.fit(figure.points, (split, TOP, width - EDGE - split, height), force_panel.MARGINS)
        forces.scale_bar(canvas, split + 16, TOP + height + 18, units.get("force", ""))
        force_panel.draw_forces(canvas, forces, subject, figure)
    form_panel.draw_form(canvas, view, subject)
    if canvas.crowded:
        left_out = wording.count(canvas.crowded, "label")
        canvas.text((width - EDGE, key), f"No room for {left_out}.", 11, FAINT, anchor="end")
    return canvas.drawing(title)


def heading(canvas: Canvas, title: str, subtitle: str) -> None:
    canvas.text((EDGE, 34), title if len(title) < 80 else title[:80] + "...", 18, bold=True)
    canvas.text((EDGE, 54), subtitle[:170], 12, FAINT)


def wrapped(paragraphs: Sequence[str]) -> list[str]:
    """The lines of captions across the page. A picture belongs to no front end, so options are in plain words."""
    plain = (re.sub(r"`(.+?)`", lambda name: f"“{name[1].replace('_', ' ')}”", paragraph) for paragraph in paragraphs)
    return [line for paragraph in plain for line in textwrap.wrap(paragraph, 165, max_lines=4)]


def _proportions(form: Floats, forces: Floats | None, page: float) -> tuple[float, float]:
    """Where the panels part, and their height: both diagrams as large as the page allows."""

    def aspect(points: Floats) -> float:
        width, height = np.ptp(points, axis=0)
        return float(np.clip(width / height, 0.05, 20)) if height else 20.0 if width else 1.0

    def height(points: Floats, width: float, margins: XY) -> float:
        return (width - 2 * margins[0]) / aspect(points) + 2 * margins[1]

    if forces is None:
        return page - EDGE, float(np.clip(height(form, page - 2 * EDGE, form_panel.MARGINS), 260, 560))
    share = float(np.clip(aspect(form) / (aspect(form) + aspect(forces)), 0.46, 0.66))
    left, right = share * (page - 2 * EDGE), (1 - share) * (page - 2 * EDGE)
    wanted = max(height(form, left, form_panel.MARGINS), height(forces, right, force_panel.MARGINS))
    return EDGE + left, float(np.clip(wanted, 260, 0.47 * page))


def _remarks(subject: Subject) -> list[str]:
    if subject.figure is None or len(subject.forces) > LABELLED:
        return []
    dual = subject.figure.spaces.dual
    if not dual.embedding.as_drawn:
        return ["Bow's spaces are those of the structure untangled, so each bar is labelled with the two beside it."]
    repeated = len(np.unique(dual.members)) < len(dual.members)
    return ["A member that crosses another appears once for each piece, in a parallelogram."] if repeated else []


def _table(subject: Subject) -> list[tuple[tuple[str, str, str], str]]:
    if not subject.solved or len(subject.forces) > TABULATED or len(subject.loads) + len(subject.reactions) > TABULATED:
        return []
    pairs = {} if subject.figure is None else subject.figure.spaces.pairs
    rows = [
        ((str(bar), pairs.get(("bar", bar), ""), wording.number(force, 4)), color_of(force))
        for bar, force in enumerate(subject.forces.tolist())
    ]
    for glyph in subject.glyphs():
        rows.append(((glyph.tag, pairs.get((glyph.kind, glyph.number), ""), wording.number(glyph.size, 4)), EXTERNAL))
    return rows


def _draw_row(canvas: Canvas, x: float, y: float, cells: tuple[str, str, str], color: str) -> None:
    for cell, offset, style in zip(cells, (22, 38, 168), ({"anchor": "end"}, {"italic": True}, {"anchor": "end"})):
        if cell:
            canvas.text((x + offset, y), cell[:14], 11, color, **style)


def draw_key(canvas: Canvas, y: float, entries: Key = FORCE_KEY) -> None:
    x = EDGE
    for text, color in entries:
        canvas.path([(x, y - 4), (x + 24, y - 4)], color, 1.2 if color == ZERO else 2.5, dashed=color == ZERO)
        canvas.text((x + 31, y), text, 11)
        x += 54 + text_width(text, 11)
