"""Renders a drawing as PNG or PDF, through matplotlib."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import cast

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline

from compas_gs.drawing.shapes import Circle, Drawing, Path, Text

_ALIGNMENT = {"start": "left", "middle": "center", "end": "right"}


def render(pages: Sequence[Drawing], kind: str) -> bytes:
    """The content of a "png" file of one page, or a "pdf" file of any number. One page unit is one point."""
    content, about = io.BytesIO(), {"Title": pages[0].title}
    with rc_context({"text.usetex": False, "pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if kind == "png":
            _figure(pages[0]).savefig(content, format=kind, dpi=130, facecolor="white", metadata=about)
        else:
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(content, metadata=about) as book:
                for page in pages:
                    book.savefig(_figure(page), facecolor="white")
    return content.getvalue()


def _figure(drawing: Drawing) -> Figure:
    figure = Figure(figsize=(drawing.width / 72, drawing.height / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, drawing.width), ylim=(drawing.height, 0))
    axes.set_axis_off()
    for layer, (is_text, shapes) in enumerate(groupby(drawing.shapes, lambda shape: isinstance(shape, Text))):
        if is_text:
            _add_texts(axes, cast("Iterable[Text]", shapes), layer)
        else:
            _add_outlines(axes, cast("list[Path | Circle]", list(shapes)), layer)
    return figure


def _add_outlines(axes: Axes, shapes: list[Path | Circle], layer: int) -> None:
    outlines = [
        Outline.circle(shape.centre, shape.radius) if isinstance(shape, Circle) else Outline(shape.points)
        for shape in shapes
    ]
    widths = [shape.width if isinstance(shape, Path) else 1.0 for shape in shapes]
    dashed = [isinstance(shape, Path) and shape.dashed for shape in shapes]
    styles = [(0, (5 / width, 4 / width)) if dash else "solid" for dash, width in zip(dashed, widths)]
    edges, fills = [shape.color for shape in shapes], [shape.fill or "none" for shape in shapes]
    collection = PathCollection(outlines, edgecolors=edges, facecolors=fills, linewidths=widths, linestyles=styles)
    collection.set(capstyle="round", joinstyle="round", zorder=layer, snap=False)
    axes.add_collection(collection, False)


def _add_texts(axes: Axes, texts: Iterable[Text], layer: int) -> None:
    for text in texts:
        font = {"weight": "bold" if text.bold else "normal", "style": "italic" if text.italic else "normal"}
        place = {"ha": _ALIGNMENT[text.anchor], "va": "baseline", "zorder": layer}
        axes.text(*text.at, text.text, {**font, **place}, size=0.94 * text.size, color=text.color, parse_math=False)
