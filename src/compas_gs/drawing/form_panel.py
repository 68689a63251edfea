"""The form diagram on a page."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.colors import EXTERNAL, INK, MOTION
from compas_gs.core.arrays import Floats, cross, listed, norms, unit_rows
from compas_gs.drawing import symbols
from compas_gs.drawing.canvas import Canvas, View, along, around
from compas_gs.drawing.glyphs import Glyph, Subject, flatten, line_weights, on_page
from compas_gs.planar.figure import Spaces

SYMBOL = 12.0
ARROW = 38.0
MARGINS = 104.0, 80.0
"""Room round the structure for arrows and their labels."""


def draw_form(canvas: Canvas, view: View, subject: Subject) -> None:
    """Bars by colour and weight, supports, external forces and labels."""
    nodes, bars = view.place(flatten(subject.nodes)), subject.model.bars
    lengths = norms(nodes[bars[:, 1]] - nodes[bars[:, 0]])
    room = min(float(np.median(lengths)) / 40, 1.0) if len(bars) else 1.0
    if subject.before is not None:
        _draw_change(canvas, view.place(subject.before), nodes, subject)
    widths = (1.0 + 4.0 * line_weights(subject.forces)) * max(room, 0.25)
    for bar in listed(np.argsort(-widths, kind="stable")):
        force = subject.forces[bar]
        title = f"bar {bar}: {wording.number(force)}" if subject.solved else f"bar {bar}"
        zero = subject.solved and force == 0
        canvas.path(nodes[bars[bar]], subject.color(bar), float(widths[bar]), dashed=zero, title=title)
    glyphs = subject.glyphs()
    tails = draw_externals(canvas, nodes, glyphs, room)
    if room > 0.3:
        for node in nodes:
            canvas.dot(node, 3.0 * max(room, 0.6))
    if subject.labels == "none":
        return
    label_externals(canvas, glyphs, tails, subject.model.units.get("force", ""), room > 0.4)
    if canvas.tracking and room > 0.4:
        for glyph, tail, entry in zip(glyphs, tails, (*subject.model.loads, *subject.model.supports)):
            if not subject.solved and not glyph.size and entry.line is not None:
                text = f"line {entry.line}"
                canvas.label(text, around(tail, text, 11, on_page(glyph.side)), 11, EXTERNAL)
        spaces = subject.figure and subject.figure.spaces
        tangled = spaces if spaces and not spaces.embedding.as_drawn else None
        for bar in listed(np.argsort(lengths)):
            text, (start, end) = subject.bar_label(bar), nodes[bars[bar]]
            text += f" ({tangled.pairs['bar', bar]})" if tangled else ""
            canvas.label(text, along(start, end, text, 10, True), 10, subject.color(bar), boxed=True)
        if spaces and not tangled:
            _label_spaces(canvas, view, subject, spaces)


def _draw_change(canvas: Canvas, before: Floats, nodes: Floats, subject: Subject) -> None:
    """The earlier shape, an arrow for each move, and a stroke or a cross where a node is still free."""
    bars, moved = subject.model.bars, norms(nodes - before) > 0.5
    for ends in bars[moved[bars].any(axis=1)]:
        canvas.path(before[ends], MOTION, 0.8, dashed=True)
    for start, end in zip(before[moved], nodes[moved]):
        canvas.arrow(start, end, MOTION, 0.8)
    for entry in subject.free:
        for way in [entry["along"]] if "along" in entry else [[1, 1], [1, -1]]:
            canvas.path(nodes[entry["node"]] + np.outer([-10, 10], on_page(np.array(way, float))), MOTION, 2.0)


def draw_externals(canvas: Canvas, nodes: Floats, glyphs: list[Glyph], room: float = 1.0) -> list[Floats]:
    """Symbols and arrows. Forces on one line at one node are set end to end. Returns each arrow's far end."""
    reached: dict[int, list[tuple[Floats, float]]] = {}
    for glyph in glyphs:
        if glyph.symbol:
            base = on_page(glyph.base)
            for stroke in symbols.support_strokes(glyph.symbol, nodes[glyph.node], SYMBOL * base):
                canvas.path(stroke, INK)
            if glyph.symbol == "column":
                canvas.dot(nodes[glyph.node] + SYMBOL * symbols.COLUMN * base, 2.5)
            reached.setdefault(glyph.node, []).append((base, SYMBOL * symbols.depth(glyph.symbol)))
    tails = []
    for glyph in glyphs:
        side, before = on_page(glyph.side), reached.setdefault(glyph.node, [])
        gap = 4 * room + max((far for way, far in before if way @ side > (0.6 if far < ARROW else 0.97)), default=0)
        length = ARROW * (max(room, 0.35) if glyph.kind == "load" else 1.0)
        near, far = nodes[glyph.node] + gap * side, nodes[glyph.node] + (gap + length) * side
        if glyph.size:
            ends = (near, far) if glyph.vector @ glyph.side > 0 else (far, near)
            title = f"{glyph.kind} {glyph.number}: {wording.vector(glyph.vector)}"
            canvas.arrow(*ends, EXTERNAL, 1.6 * max(room, 0.4), title)
            before.append((side, gap + length))
        elif not glyph.symbol and glyph.side.any():
            canvas.path([near, far], EXTERNAL, 0.8, dashed=True, title=f"{glyph.kind} {glyph.number}")
        tails.append(far)
    return tails


def label_externals(canvas: Canvas, glyphs: list[Glyph], tails: list[Floats], unit: str, loads: bool = True) -> None:
    """The tag and size at the far end of each arrow."""
    for glyph, tail in zip(glyphs[::-1][:400], tails[::-1]):
        if glyph.size and (loads or glyph.kind != "load"):
            text = f"{glyph.tag} = {wording.number(glyph.size, 3)} {unit}".strip()
            canvas.label(text, around(tail, text, 11, on_page(glyph.side)), 11, EXTERNAL)


def _label_spaces(canvas: Canvas, view: View, subject: Subject, spaces: Spaces) -> None:
    """Bow's letters: inside each space, or just to its side of one of its bars."""
    embedding, bars = spaces.embedding, len(subject.model.bars)
    layout = embedding.layout
    points = view.place(spaces.points(subject.nodes))
    halves = np.arange(len(layout.origins))
    starts, ends, members = layout.origins, layout.origins[halves ^ 1], layout.members[halves // 2]
    for half in halves[(members >= bars) & (starts >= 0) & (ends >= 0)][::2].tolist():
        canvas.path(points[[starts[half], ends[half]]], EXTERNAL, 0.6, dashed=True)
    for space, letter in enumerate(spaces.labels):
        rim = halves[(embedding.spaces == space) & (starts >= 0) & (ends >= 0)]
        outer, places = space in embedding.outer, []
        first, second = points[starts[rim]], points[ends[rim]]
        left = unit_rows(second - first)[:, ::-1] * [1, -1]
        lengths = norms(second - first)
        if len(rim) and not outer:
            centre = (first + second).T @ lengths / (2 * lengths.sum())
            if (cross(first - centre, second - centre) < 0).all():
                places += [centre, *around(centre, "", 0, np.array([0.0, 1.0]), (6,))]
        order = np.argsort(norms(first + second - (first + second).mean(axis=0)) if len(rim) else lengths)[:6]
        for part in (0.5, 0.35, 0.65):
            places += list((first + part * (second - first) + (22 if outer else 13) * left)[order])
        for half in halves[(embedding.spaces == space) & ((starts < 0) | (ends < 0))].tolist():
            side = on_page(embedding.sides[members[half] - bars])
            aside = side[::-1] * [1, -1] * (1 if ends[half] < 0 else -1)
            places.append(points[spaces.anchors[members[half] - bars]] + 30 * side + 20 * aside)
        canvas.label(letter, places, 13 if outer else 12, INK, italic=True, bold=outer)
