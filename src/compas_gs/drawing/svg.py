"""Renders a drawing as SVG, and the plates of a construction as one HTML page that needs no other file."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from compas_gs.colors import PAPER
from compas_gs.drawing.shapes import XY, Circle, Drawing, Path, Shape

_STYLE = (
    "body{font:16px Helvetica,Arial,sans-serif;max-width:1190px;margin:2em auto;padding:0 1em;color:#1c1c1c}"
    "svg{width:100%;height:auto;border:1px solid #ddd}section{margin:2em 0;break-inside:avoid}"
    "li{margin:.3em 0}a{color:inherit;text-decoration:none}a:hover{text-decoration:underline}"
)
_SWINGING = 'dur="2.4s" repeatCount="indefinite" calcMode="spline" keySplines=".36 0 .64 1;.36 0 .64 1"'


def to_svg(drawing: Drawing) -> str:
    """A self-contained SVG. All text is escaped."""
    width, height = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        'font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">',
        f"<title>{escape(drawing.title)}</title>",
        f'<rect width="100%" height="100%" fill="{PAPER}"/>',
        *map(_element, drawing.shapes),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _listed(points: list[XY]) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


def _element(shape: Shape) -> str:
    if isinstance(shape, Path):
        points = _listed(shape.points)
        style = f'stroke="{shape.color}" stroke-width="{shape.width:.2f}" fill="{shape.fill or "none"}"'
        style += ' stroke-dasharray="5 4"' if shape.dashed else ""
        inner = f"<title>{escape(shape.title)}</title>" if shape.title else ""
        if shape.swing:
            inner += f'<animate attributeName="points" values="{points};{_listed(shape.swing)};{points}" {_SWINGING}/>'
        ending = f">{inner}</polyline>" if inner else "/>"
        return f'<polyline points="{points}" {style}{ending}'
    if isinstance(shape, Circle):
        place = f'cx="{shape.centre[0]:.2f}" cy="{shape.centre[1]:.2f}" r="{shape.radius:.2f}"'
        return f'<circle {place} stroke="{shape.color}" fill="{shape.fill}"/>'
    style = f'font-size="{shape.size:g}" fill="{shape.color}" text-anchor="{shape.anchor}"'
    style += ' font-weight="bold"' if shape.bold else ""
    style += ' font-style="italic"' if shape.italic else ""
    return f'<text x="{shape.at[0]:.2f}" y="{shape.at[1]:.2f}" {style}>{escape(shape.text)}</text>'


def to_html(title: str, plates: Sequence[Drawing]) -> str:
    """A list of the steps, whose sentences are the plates' titles, and then the plates."""
    numbered = list(enumerate(plates, 1))
    contents = "".join(f'<li><a href="#step-{step}">{escape(plate.title)}</a></li>' for step, plate in numbered)
    sections = "".join(f'<section id="step-{step}">{to_svg(plate)}</section>' for step, plate in numbered)
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    body = f"<h1>{escape(title)}</h1><ol>{contents}</ol>{sections}"
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>{body}</body></html>\n'
