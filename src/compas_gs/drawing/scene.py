"""A figure in the coordinates of its subject. The same scene is painted on a page and drawn in a CAD document."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from compas_gs.colors import INK
from compas_gs.core.arrays import Floats, unit_rows


class Mark(NamedTuple):
    """`kind` is line, arrow, force, dot, text, or a support's symbol.

    A force and a symbol have a fixed size on the page: they stand at their one point and lie along `way`.
    """

    kind: str
    points: Floats
    color: str
    layer: str
    text: str = ""
    width: float = 1.2
    dashed: bool = False
    fill: str | None = None
    way: Any = None
    value: float | None = None
    """The force that it stands for."""
    steps: tuple[float, float] = (0, math.inf)
    """The first and the last step of a construction in which it is shown."""


@dataclass
class Scene:
    """`unit` is that of its scale bar; None is no bar. Marks take the `layer` and `steps` that are set when made."""

    title: str
    unit: str | None = ""
    marks: list[Mark] = field(default_factory=list)
    layer: str = ""
    steps: tuple[float, float] = (0, math.inf)
    frame: Floats | None = None
    """Points that the page must show too, so that several scenes have one scale."""
    placed: bool = False
    """Whether it lies where the structure does, and is drawn there in a CAD document."""

    def during(self, first: int, last: float = math.inf, layer: str = "") -> Scene:
        self.steps, self.layer = (first, last), layer
        return self

    def _add(self, kind: str, points: Any, color: str, **style: Any) -> None:
        points = np.atleast_2d(np.asarray(points, float))
        if np.isfinite(points).all():
            self.marks.append(Mark(kind, points, color, self.layer, steps=self.steps, **style))

    def line(self, points: Any, color: str = INK, width: float = 1.2, **style: Any) -> None:
        self._add("line", points, color, width=width, **style)

    def ring(self, points: Any, color: str = INK, width: float = 1.0, **style: Any) -> None:
        self.line([*points, points[0]], color, width, **style)

    def arrow(self, tail: Any, tip: Any, color: str, text: str = "", width: float = 1.6) -> None:
        self._add("arrow", [tail, tip], color, text=text, width=width)

    def force(self, at: Floats, vector: Floats, color: str, text: str = "", length: float = 38, gap: float = 3) -> None:
        """An arrow that pushes on a point from `gap` away, or with a negative gap pulls on it."""
        if vector.any():
            self._add("force", at, color, text=text, way=(unit_rows(vector), length, gap))

    def dot(self, at: Any, text: str = "", color: str = INK, fill: str | None = None, width: float = 2.6) -> None:
        self._add("dot", at, color, text=text, fill=fill or color, width=width)

    def label(self, at: Any, text: str, color: str = INK) -> None:
        self._add("text", at, color, text=text)

    def support(self, at: Floats, symbol: str, base: Any = (0.0, -1.0)) -> None:
        self._add(symbol, at, INK, way=unit_rows(np.array(base, float)))

    def shown(self, step: int | None) -> list[Mark]:
        """The marks of one step, or those that stay to the end."""
        return [mark for mark in self.marks if mark.steps[0] <= (math.inf if step is None else step) <= mark.steps[1]]


class Construction(NamedTuple):
    """Scenes that grow step by step, and a sentence for each step."""

    scenes: list[Scene]
    sentences: list[str]
