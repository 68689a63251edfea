"""Renders a result, or the picture of a mechanism, in each format."""

from __future__ import annotations

import os
from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from compas_gs.certificate import Check, certified
from compas_gs.errors import CompasGSError, InputError
from compas_gs.io.files import write_atomically
from compas_gs.legacy.contents import PICTURES, STEPS, Contents, Result, format_of

if TYPE_CHECKING:
    from compas_gs.drawing.scene import Construction
    from compas_gs.drawing.shapes import Drawing


class Computed(Result):
    """A result that was found in this process, and so can make its own files."""

    @abstractmethod
    def _contents(self) -> Contents: ...

    def _checks(self) -> Iterable[Check]:
        """One check from `compas_gs.checks` for each claim of the answer."""
        return ()

    @cached_property
    def certificate(self) -> tuple[Check, ...]:
        """The claims of the answer that were checked by code that shares nothing with the solver."""
        return certified(self._checks())

    def _certified(self, checks):
        return self.certificate

    @property
    def _figures(self):
        contents = self._contents()
        return type("Figures", (), {"sheet": contents.sheet, "drawing": contents.drawing, "steps": self._construction})

    def _construction(self) -> tuple[str, Construction]:
        """Its title, and how it is drawn by hand."""
        raise InputError("no_steps", "This result has no steps. Those of solve, funicular and arch do.")

    def _render(self, kind: str) -> bytes:
        if kind in STEPS:
            return _steps(*self._construction(), kind)
        contents = self._contents()
        if kind in PICTURES:
            return _picture(contents.drawing(), kind)
        if kind == ".3dm":
            from compas_gs.io.rhino_write import to_3dm

            return to_3dm(contents.sheet())
        if kind == ".dxf":
            from compas_gs.io.dxf_write import to_dxf

            return to_dxf(contents.sheet())
        if kind == ".ggb":
            from compas_gs.io.ggb_write import to_ggb

            return to_ggb(contents.sheet())
        if kind == ".obj":
            from compas_gs.io.obj_write import to_obj

            return to_obj(contents.sheet())
        if kind == ".csv":
            from compas_gs.io.tables import to_csv

            return to_csv(contents.table())
        from compas_gs.io.json_text import dumps

        return dumps(self.to_dict() if kind == ".json" else contents.model()).encode()


def save(result: Result | CompasGSError, path: str | os.PathLike[str]) -> None:
    """Write a result, or draw the mechanism of an `EquilibriumError` as svg, png or pdf."""
    if not isinstance(result, CompasGSError):
        result.save(path)
        return
    kind, details = format_of(path), result.details
    if kind not in PICTURES or "displacements" not in details:
        raise InputError("unknown_format", f"Cannot write {path}: a failure has only the picture of its mechanism.")
    import numpy as np

    from compas_gs.drawing.mechanism import mechanism_plate
    from compas_gs.model.parse import parse_model

    model = parse_model(details["model"])
    loads = np.array([load["force"] for load in details["loads"]], float).reshape(-1, model.dimension)
    drawing = mechanism_plate(model, loads, np.array(details["displacements"]), result.message)
    write_atomically(Path(path), _picture(drawing, kind))


def _steps(title: str, construction: Construction, kind: str) -> bytes:
    from compas_gs.drawing.scene_plate import step_plates

    plates = step_plates(title, construction)
    if kind == ".html":
        from compas_gs.drawing.booklet import to_html

        return to_html(title, plates).encode()
    from compas_gs.drawing.raster import render

    return render(plates, "pdf")


def _picture(drawing: Drawing, kind: str) -> bytes:
    if kind == ".svg":
        from compas_gs.drawing.svg import to_svg

        return to_svg(drawing).encode()
    from compas_gs.drawing.raster import render

    return render([drawing], kind[1:])
