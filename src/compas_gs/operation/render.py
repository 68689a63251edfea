"""Renders the figures of a result in each format. Each writer is imported when it is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from compas_gs.operation.answer import PICTURES, STEPS

if TYPE_CHECKING:
    from compas_gs.drawing.scene import Construction
    from compas_gs.drawing.shapes import Drawing
    from compas_gs.operation.views import Figures


def rendered(figures: Figures, kind: str) -> bytes:
    """The content of a picture, a booklet or a CAD file."""
    if kind in STEPS:
        return _steps(*figures.steps(), kind)
    if kind in PICTURES:
        return picture(figures.drawing(), kind)
    if kind == ".3dm":
        from compas_gs.io.rhino_write import to_3dm

        return to_3dm(figures.sheet())
    if kind == ".dxf":
        from compas_gs.io.dxf_write import to_dxf

        return to_dxf(figures.sheet())
    if kind == ".ggb":
        from compas_gs.io.ggb_write import to_ggb

        return to_ggb(figures.sheet())
    from compas_gs.io.obj import to_obj

    return to_obj(figures.sheet())


def _steps(title: str, construction: Construction, kind: str) -> bytes:
    from compas_gs.drawing.scene_plate import step_plates

    plates = step_plates(title, construction)
    if kind == ".html":
        from compas_gs.drawing.svg import to_html

        return to_html(title, plates).encode()
    from compas_gs.drawing.raster import render

    return render(plates, "pdf")


def picture(drawing: Drawing, kind: str) -> bytes:
    if kind == ".svg":
        from compas_gs.drawing.svg import to_svg

        return to_svg(drawing).encode()
    from compas_gs.drawing.raster import render

    return render([drawing], kind[1:])
