"""The 24-pixel icons of the components, drawn from a few strokes each."""

from __future__ import annotations

import io
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

from compas_gs.colors import COMPRESSION, EXTERNAL, INK, MOTION, TENSION, ZERO

Stroke = tuple[str, float, Sequence[float]]
"""A colour, a width (0 for a filled shape), and x, y, x, y and so on."""
_FINE = 8


def _sheet(*arrow: Stroke) -> list[Stroke]:
    return [(INK, 1.4, [11, 6, 11, 2, 18, 2, 22, 6, 22, 22, 11, 22, 11, 18]), *arrow]


_STROKES: dict[str, Sequence[Stroke]] = {
    "Form": [(INK, 1.8, [2, 19, 22, 19, 17, 6, 7, 6, 2, 19]), (INK, 1.4, [7, 6, 12, 19, 17, 6])],
    "Support": [(EXTERNAL, 0, [12, 3, 4, 17, 20, 17]), (INK, 1.6, [1, 18, 23, 18])]
    + [(INK, 1.2, [x, 18, x - 3, 22]) for x in (6, 11, 16, 21)],
    "Load": [(EXTERNAL, 2.6, [12, 1, 12, 12]), (EXTERNAL, 0, [6, 10, 18, 10, 12, 20]), (INK, 1.8, [2, 21, 22, 21])],
    "Prescribe": [(ZERO, 1.3, [3, 4, 21, 4, 21, 20, 3, 20, 3, 4, 21, 20]), (MOTION, 3.6, [3, 20, 21, 4])],
    "Solve": [
        (COMPRESSION, 2, [20, 2, 3, 12, 20, 22]),
        (TENSION, 2, [3, 12, 20, 12]),
        (EXTERNAL, 2.6, [20, 2, 20, 22]),
    ],
    "Deconstruct": [(INK, 1.6, [1, 12, 7, 12, 12, 4]), (INK, 1.6, [12, 12, 7, 12, 12, 20])]
    + [(color, 3, [15, y, 22, y]) for color, y in ((TENSION, 4), (COMPRESSION, 12), (EXTERNAL, 20))],
    "Preview": [
        (INK, 1.6, [1, 12, 6, 7, 12, 5, 18, 7, 23, 12, 18, 17, 12, 19, 6, 17, 1, 12]),
        (COMPRESSION, 0, [12, 7, 7, 12, 12, 17]),
        (TENSION, 0, [12, 7, 17, 12, 12, 17]),
    ],
    "Read": _sheet((COMPRESSION, 2.4, [17, 12, 6, 12]), (COMPRESSION, 0, [8, 7, 8, 17, 0, 12])),
    "Write": _sheet((TENSION, 2.4, [1, 12, 13, 12]), (TENSION, 0, [11, 7, 11, 17, 19, 12])),
    "Airy": [
        (ZERO, 0, [2, 18, 12, 3, 10, 22]),
        (INK, 1.3, [2, 18, 12, 3, 22, 16, 10, 22, 2, 18]),
        (COMPRESSION, 2, [12, 3, 10, 22]),
    ],
    "Shell": [
        (COMPRESSION, 1.8, [1, 18, 4, 10, 8, 6, 12, 5, 16, 6, 20, 10, 23, 18]),
        (COMPRESSION, 1.3, [8, 21, 9, 11, 12, 5, 15, 11, 16, 21]),
        (TENSION, 1.8, [1, 18, 8, 21, 16, 21, 23, 18]),
    ],
    "Edit": [
        (MOTION, 1.2, [2, 20, 12, 13, 22, 20]),
        (COMPRESSION, 2.2, [2, 20, 12, 4, 22, 20]),
        (TENSION, 2.2, [2, 20, 22, 20]),
    ],
    "Correct": [(MOTION, 1.3, [1, 21, 5, 13, 15, 13, 23, 21]), (COMPRESSION, 2.2, [1, 21, 7, 5, 17, 5, 23, 21])],
    "Constrain": [
        (MOTION, 2, [12, 1, 12, 23]),
        (INK, 1.6, [1, 18, 12, 12, 23, 18]),
        (INK, 0, [12, 7, 17, 12, 12, 17, 7, 12]),
    ],
    "MoveForce": [
        (COMPRESSION, 1.6, [21, 2, 11, 12, 21, 22]),
        (EXTERNAL, 2.6, [21, 2, 21, 22]),
        (MOTION, 2, [11, 12, 5, 12]),
        (MOTION, 0, [7, 8, 7, 16, 0, 12]),
    ],
    "Stability": [(ZERO, 1.3, [12, 2, 12, 22]), (COMPRESSION, 2.2, [12, 2, 19, 12, 12, 22]), (INK, 2, [6, 22, 18, 22])],
    "Mode": [(ZERO, 1.3, [1, 12, 23, 12]), (MOTION, 2.2, [1, 12, 7, 4, 17, 20, 23, 12])],
    "Rankine": [
        (COMPRESSION, 1.5, [12, 13, 12, 2, 12, 13, 2, 19, 12, 13, 22, 19]),
        (TENSION, 1.8, [12, 2, 22, 19, 12, 23, 2, 19, 12, 2]),
    ],
    "Funicular": [(EXTERNAL, 1.6, [x, 1, x, y]) for x, y in ((7, 12), (16, 14))]
    + [(TENSION, 2.2, [1, 5, 7, 17, 16, 19, 23, 7])],
    "Arch": [
        (ZERO, 6, [4, 23, 4, 13, 8, 6, 12, 5, 16, 6, 20, 13, 20, 23]),
        (COMPRESSION, 1.6, [2, 23, 6, 10, 12, 3, 18, 10, 22, 23]),
    ],
    "Vault": [(COMPRESSION, 1.6, [1, 19, 6, 12 - y, 12, 9 - y, 18, 12 - y, 23, 19]) for y in (-4, 1, 6)],
    "Value": [(INK, 1.6, line) for line in ([10, 3, 7, 21], [17, 3, 14, 21], [4, 9, 21, 9], [3, 15, 20, 15])],
    "Geometry": [(COMPRESSION, 2, [2, 20, 6, 6, 15, 12, 22, 3]), (INK, 0, [14, 16, 21, 16, 21, 23, 14, 23])],
    "Optimise": [(COMPRESSION, 2, [1, 19, 4, 10, 12, 6, 20, 10, 23, 19])]
    + [(TENSION, 1.3, [12, 19, x, y]) for x, y in ((4, 10), (12, 6), (20, 10))],
    "Explore": [
        (color, 1.6, [x, y + 8, x + top, y, x + 9, y + 8, x, y + 8])
        for color, x, y, top in ((ZERO, 1, 2, 2), (ZERO, 13, 2, 7), (MOTION, 7, 14, 4.5))
    ],
    "StressField": [
        (ZERO, 1.2, [1, 3, 23, 3, 23, 21, 1, 21, 1, 3]),
        (COMPRESSION, 4, [4, 18, 12, 6, 20, 18]),
        (TENSION, 2, [2, 18, 22, 18]),
    ],
    "YieldLines": [
        (INK, 1.8, [1, 4, 23, 4, 23, 20, 1, 20, 1, 4]),
        (COMPRESSION, 1.6, [1, 4, 8, 12, 1, 20, 8, 12, 16, 12, 23, 4, 16, 12, 23, 20]),
    ],
    "Truss": [(COMPRESSION, 2, [1, 18, 12, 5, 23, 18]), (TENSION, 2, [1, 18, 23, 18]), (ZERO, 1.3, [12, 5, 12, 18])],
}


def icon(name: str) -> bytes:
    """A PNG. A component without strokes of its own gets its first letters."""
    image = Image.new("RGBA", (24 * _FINE, 24 * _FINE))
    pen = ImageDraw.Draw(image)
    for color, width, coordinates in _STROKES.get(name, []):
        points = [_FINE * value for value in coordinates]
        if width:
            pen.line(points, color, round(_FINE * width), "curve")
        else:
            pen.polygon(points, color)
    if name not in _STROKES:
        pen.text((12 * _FINE, 12 * _FINE), name[:3], INK, ImageFont.load_default(13 * _FINE), "mm")
    content = io.BytesIO()
    image.resize((24, 24), Image.Resampling.BOX).save(content, "PNG")
    return content.getvalue()
