"""A CAD document as plain data. File readers, the `.3dm` writer and the Rhino plug-in all speak it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from compas_gs.plain import Entry

Point = tuple[float, float, float]

ROOT = "compas_gs"
"""The layer below which the product draws, and the user text key that marks what it drew."""
RESULTS = f"{ROOT}::Results"
"""What is drawn below this layer is never read as structure."""
FORCES = f"{RESULTS}::Force diagram"
APART = "(read apart)"
"""The layer of objects that an operation reads itself, and that the reader of the structure passes over."""
RECORD = "compas_gs.model"
"""The user text key under which a document holds its model."""
UNITS = {"Millimeters": "mm", "Centimeters": "cm", "Meters": "m", "Kilometers": "km", "Inches": "in", "Feet": "ft"}
"""Rhino's names for the units of length."""


@dataclass
class Item:
    """One object. `kind` is polyline, point, dot or mesh, or else a word for what it is.

    A curve and a surface have sample points.
    """

    kind: str
    points: list[Point] = field(default_factory=list)
    layer: str = ""
    """The full path, with :: between the levels."""
    name: str = ""
    """The object's name, or the text of a dot."""
    text: dict[str, str] = field(default_factory=dict)
    """User text."""
    arrow: int = 0
    """1 for an arrowhead at the end, -1 at the start."""
    hidden: bool = False
    color: str | None = None
    weight: float = 0.0
    """Print width in millimetres."""
    faces: list[list[int]] = field(default_factory=list)

    @property
    def is_ours(self) -> bool:
        """Whether the product drew it. A copy that the user moved to another layer is the user's."""
        return ROOT in self.text and self.is_below(ROOT)

    @property
    def given_force(self) -> str:
        """What a format without load cases keeps of a member that the product drew: its input, as it is shown."""
        return self.text.get("factored", self.text.get("force", "")) if self.text.get(ROOT) == "given" else ""

    def is_below(self, layer: str) -> bool:
        return self.layer == layer or self.layer.startswith(layer + "::")


def curve_samples(point_at: Callable[[float], Point], start: float, end: float, closed: bool) -> list[Point]:
    """Points along a curve. A closed one has the first again at the end."""
    steps = [*range(360), 0 if closed else 360]
    return [point_at(start + (end - start) * step / 360) for step in steps]


def grid_samples(
    point_at: Callable[[float, float], Point], u: tuple[float, float], v: tuple[float, float]
) -> list[Point]:
    """Points over a surface."""
    shares = [step / 40 for step in range(41)]
    return [point_at(u[0] + (u[1] - u[0]) * a, v[0] + (v[1] - v[0]) * b) for a in shares for b in shares]


def sides(ring: Sequence[int]) -> list[tuple[int, int]]:
    """Each corner of a face with the next."""
    return list(zip(ring, [*ring[1:], ring[0]]))


def small_faces(faces: list[list[int]]) -> list[list[int]]:
    """Rhino's meshes have only triangles and quads, so larger faces become fans."""
    fans = ([face] if len(face) < 5 else [[face[0], *pair] for pair in zip(face[1:], face[2:])] for face in faces)
    return [face for fan in fans for face in fan]


@dataclass
class Sheet:
    """The objects of a document, in its order."""

    items: list[Item]
    tolerance: float | None = None
    unit: str | None = None
    """The unit of length."""

    def to_dict(self) -> Entry:
        """The sheet as JSON values, which `solve` takes as a source."""
        items = [{key: value for key, value in vars(item).items() if value} for item in self.items]
        optional = {"tolerance": self.tolerance, "unit": self.unit}
        return {"items": items, **{key: value for key, value in optional.items() if value}}

    @classmethod
    def from_dict(cls, data: Entry) -> Sheet:
        """The reverse of `to_dict`, for data that is known to be sound."""
        items = [Item(**{**item, "points": list(map(tuple, item.get("points", [])))}) for item in data["items"]]
        return cls(items, data.get("tolerance"), data.get("unit"))
