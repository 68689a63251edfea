"""The plates of a construction as one HTML page that needs no other file."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from compas_gs.drawing.shapes import Drawing
from compas_gs.drawing.svg import to_svg

_STYLE = (
    "body{font:16px Helvetica,Arial,sans-serif;max-width:1190px;margin:2em auto;padding:0 1em;color:#1c1c1c}"
    "svg{width:100%;height:auto;border:1px solid #ddd}section{margin:2em 0;break-inside:avoid}"
    "li{margin:.3em 0}a{color:inherit;text-decoration:none}a:hover{text-decoration:underline}"
)


def to_html(title: str, plates: Sequence[Drawing]) -> str:
    """A list of the steps, whose sentences are the plates' titles, and then the plates."""
    numbered = list(enumerate(plates, 1))
    contents = "".join(f'<li><a href="#step-{step}">{escape(plate.title)}</a></li>' for step, plate in numbered)
    sections = "".join(f'<section id="step-{step}">{to_svg(plate)}</section>' for step, plate in numbered)
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    body = f"<h1>{escape(title)}</h1><ol>{contents}</ol>{sections}"
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>{body}</body></html>\n'
