"""A figure in the coordinates of its subject. The same scene is painted on a page and drawn in a CAD document."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compas_gs import wording
from compas_gs.colors import INK, PAPER
from compas_gs.core.arrays import Floats, unit_rows

FEW = 12
"""The most loads that are labelled one by one."""
FORCE_DIAGRAM = "Force diagram"
"""The title of the scene of that name, which a plate makes narrower than the others."""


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
    way: Floats = np.zeros(2)
    length: float = 0.0
    gap: float = 0.0
    """A force's length on the page, and how far from its point it ends. With a negative gap it pulls."""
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

    def _add(self, kind: str, points: ArrayLike, color: str, **style: object) -> None:
        points = np.atleast_2d(np.asarray(points, float))
        if np.isfinite(points).all():
            self.marks.append(Mark(kind, points, color, self.layer, steps=self.steps)._replace(**style))

    def line(self, points: ArrayLike, color: str = INK, width: float = 1.2, **style: object) -> None:
        self._add("line", points, color, width=width, **style)

    def ring(self, points: ArrayLike, color: str = INK, width: float = 1.0, **style: object) -> None:
        corners = np.asarray(points, float)
        self.line([*corners, corners[0]], color, width, **style)

    def arrow(self, tail: ArrayLike, tip: ArrayLike, color: str, text: str = "", width: float = 1.6) -> None:
        self._add("arrow", np.array([tail, tip]), color, text=text, width=width)

    def force(self, at: Floats, vector: Floats, color: str, text: str = "", length: float = 38, gap: float = 3) -> None:
        """An arrow that pushes on a point from `gap` away, or with a negative gap pulls on it."""
        if vector.any():
            self._add("force", at, color, text=text, way=unit_rows(vector), length=length, gap=gap)

    def dot(self, at: ArrayLike, text: str = "", color: str = INK, fill: str | None = None, width: float = 2.6) -> None:
        self._add("dot", at, color, text=text, fill=fill or color, width=width)

    def label(self, at: ArrayLike, text: str, color: str = INK) -> None:
        self._add("text", at, color, text=text)

    def support(self, at: Floats, symbol: str, base: ArrayLike = (0.0, -1.0)) -> None:
        self._add(symbol, at, INK, way=unit_rows(np.array(base, float)))

    def shown(self, step: int | None) -> list[Mark]:
        """The marks of one step, or those that stay to the end."""
        return [mark for mark in self.marks if mark.steps[0] <= (math.inf if step is None else step) <= mark.steps[1]]


class Construction(NamedTuple):
    """Scenes that grow step by step, and a sentence for each step."""

    scenes: list[Scene]
    sentences: list[str]


def short(value: float | Floats) -> str:
    return wording.number(float(value), 4)


def draw_free_body(scene: Scene, forces: Sequence[tuple[Floats, Floats, str, str]]) -> None:
    """Each force on a joint is given by the side on which it lies, its vector, its colour and its label."""
    for side, vector, color, text in forces:
        if vector.any():
            scene.force(np.zeros(2), vector, color, text, 46, 6 if vector @ side < 0 else -6)
        else:
            scene.force(np.zeros(2), side, color, text, 20, -6)
    scene.dot([0, 0], "", INK, PAPER, 4)
