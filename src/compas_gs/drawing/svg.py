"""Renders a drawing as SVG."""

from __future__ import annotations

from html import escape

from compas_gs.colors import PAPER
from compas_gs.drawing.shapes import XY, Circle, Drawing, Path, Shape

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
