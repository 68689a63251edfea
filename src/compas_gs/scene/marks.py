"""A diagram as coloured lines, arrows and labels, for any context."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple, cast

from compas.colors import Color

from compas_gs import diagrams, wording
from compas_gs.colors import EXTERNAL, INK, color_of
from compas_gs.diagrams.affine import WORLD, Affine, Vector, cross, minus, resized
from compas_gs.diagrams.tables import AXES, Tables, vectors, without_node
from compas_gs.plain import Entry

THIN = 0.18
"""The weight of a line without a force, as a print width in millimetres. The greatest force adds 1."""
LABELLED = 200
"""A diagram with more lines than this has labels only if they are asked for."""
Pull = tuple[Hashable, Vector]
"""A node, and a force on it."""


class Line(NamedTuple):
    """An `arrow` has its head at the end."""

    start: Vector
    end: Vector
    color: str
    name: str
    weight: float = THIN
    arrow: bool = False


class Label(NamedTuple):
    point: Vector
    text: str
    color: str


class Marks(NamedTuple):
    """All that shows a diagram. Colours are written as #rrggbb, and arrowheads lie across the `normal`."""

    lines: list[Line]
    labels: list[Label]
    normal: Vector

    def moved(self, motion: Affine) -> Marks:
        lines = [line._replace(start=motion.point(line.start), end=motion.point(line.end)) for line in self.lines]
        labels = [label._replace(point=motion.point(label.point)) for label in self.labels]
        return Marks(lines, labels, motion.vector(self.normal))

    def strokes(self) -> Iterator[Line]:
        """The lines, with two more for each arrowhead."""
        heads = [math.dist(line.start, line.end) for line in self.lines if line.arrow]
        head = 0.2 * sum(heads) / max(len(heads), 1)
        for line in self.lines:
            yield line._replace(arrow=False)
            if line.arrow:
                back = resized(minus(line.start, line.end), min(head, 0.4 * math.dist(line.start, line.end)))
                across = next(side for axis in (self.normal, *WORLD.axes) if any(side := cross(back, axis)))
                across = resized(across, 0.3 * math.hypot(*back))
                for sign in (1, -1):
                    barb = [tip + along + sign * aside for tip, along, aside in zip(line.end, back, across)]
                    yield line._replace(start=barb, arrow=False)


def marks_of(diagram: diagrams.FormDiagram | diagrams.ForceDiagram, labels: bool | None = None) -> Marks:
    """What shows a diagram in the place of its drawing. Lines of no length are left out."""
    marks = _form(diagram._tables) if isinstance(diagram, diagrams.FormDiagram) else _force(diagram)
    lines = [line for line in marks.lines if line.start != line.end]
    labelled = len(lines) <= LABELLED if labels is None else labels
    marks = marks._replace(lines=lines, labels=_merged(marks.labels) if labelled else [])
    return marks.moved(Affine.of_plane(diagram.attributes.get("plane")))


def edge_colors(mesh: diagrams.Mesh | diagrams.VolMesh) -> dict[tuple[int, int], Color]:
    """The colour of each edge that has a `force`, for the `edgecolor` of a mesh in a scene."""
    edges = cast("Iterable[tuple[int, int]]", mesh.edges())
    forces = {edge: force for edge in edges if (force := mesh.edge_attribute(edge, "force")) is not None}
    return {edge: Color.from_hex(color) for edge, (color, _) in zip(forces, _styles(forces.values()))}


def _merged(labels: list[Label]) -> list[Label]:
    """Labels of one colour at one point, such as those of a node's load cases, become one."""
    texts: dict[tuple[Vector, str], list[str]] = {}
    for point, text, color in labels:
        texts.setdefault((tuple(round(value, 9) for value in point), color), []).append(text)
    return [Label(point, ", ".join(parts), color) for (point, color), parts in texts.items()]


def _styles(forces: Iterable[float | None]) -> list[tuple[str, float]]:
    """The colour and the weight of each bar."""
    forces = list(forces)
    greatest = max((abs(force) for force in forces if force), default=1.0)
    shares = (None if force is None else round(force / greatest, 9) for force in forces)
    return [(INK, THIN) if share is None else (color_of(share), round(THIN + abs(share), 2)) for share in shares]


def _middle(start: Vector, end: Vector) -> list[float]:
    return [(a + b) / 2 for a, b in zip(start, end)]


def _force(force: diagrams.ForceDiagram) -> Marks:
    points, forces = {node: force.node_coordinates(node) for node in force.nodes()}, force.attributes.get("forces", ())
    styles, lines = _styles(forces), []
    for edge in force.attributes.get("edges", ()):
        kind = next(kind for kind in ("bar", "load", "reaction") if kind in edge)
        if all(end in points for end in edge["ends"]):
            color, weight = (styles[edge[kind]] if styles else (INK, THIN)) if kind == "bar" else (EXTERNAL, THIN)
            start, end = (points[end] for end in edge["ends"])
            lines.append(Line(start, end, color, f"{kind} {edge[kind]}", weight, arrow=kind != "bar"))
    labels = [Label(point, str(force.node[node].get("label", node)), INK) for node, point in points.items()]
    sides = [minus(line.end, line.start) for line in lines]
    normal = max((cross(sides[0], side) for side in sides), key=lambda v: math.hypot(*v), default=WORLD.axes[2])
    return Marks(lines, labels, normal)


def _form(tables: Tables) -> Marks:
    points, bars = dict(zip(tables.nodes, tables.points())), tables.bars()
    axes = Affine.of_plane(tables.attributes.get(AXES))
    marks = Marks([], [], axes.axes[2])
    for (first, second, bar), (color, weight) in zip(bars, _styles(bar.get("force") for _, _, bar in bars)):
        name = bar.get("name") or ("bar" if bar.get("bar") is None else f"bar {bar['bar']}")
        marks.lines.append(Line(points[first], points[second], color, name, weight))
        if bar.get("force") is not None:
            marks.labels.append(Label(_middle(points[first], points[second]), wording.number(bar["force"], 3), color))
    length = 0.12 * math.hypot(*(max(axis) - min(axis) for axis in zip(*points.values()))) or 1.0
    for node, vector, name, text in _externals(tables, axes):
        if node in points and any(vector):
            tail = minus(points[node], resized(vector, length))
            marks.lines.append(Line(tail, points[node], EXTERNAL, name, arrow=True))
            marks.labels.append(Label(tail, text, EXTERNAL))
    return marks


def _externals(tables: Tables, axes: Affine) -> Iterator[tuple[Hashable, Vector, str, str]]:
    """The node, vector, name and label of each load, then of each reaction, or else of each way in which it is held."""

    def line_of(entry: Entry) -> Vector:
        vector = next(iter(vectors(entry).values()), [0.0, 0.0])
        return axes.vector(vector) if len(vector) == 2 else vector

    loads, supports = tables.placed("loads"), tables.placed("supports")
    for index, (node, load) in enumerate(loads):
        size = wording.number(math.hypot(*load["force"]), 3) if "force" in load else "?"
        yield node, line_of(load), f"load {index}", f"{load.get('case', '')} {size}".strip()
    has_one_state = len({load.get("case") for _, load in loads}) < 2 and not tables.attributes.get("combinations")
    held = [node for node, _ in supports]
    is_known = has_one_state and all("force" in load for _, load in loads)
    reactions = _reactions(tables, [(node, line_of(load)) for node, load in loads], held) if is_known else None
    if reactions is not None:
        for node, vector in reactions.items():
            name = " and ".join(f"reaction {index}" for index, other in enumerate(held) if other == node)
            yield node, vector, name, wording.number(math.hypot(*vector), 3)
        return
    is_flat = tables.frame(without_node(entry) for _, entry in (*loads, *supports)) is not None
    for index, (node, support) in enumerate(supports):
        lines = [line_of(support)] if "direction" in support else axes.axes[:2] if is_flat else WORLD.axes
        for line in lines:
            yield node, line, f"support {index}", support.get("type", "pin")


def _reactions(tables: Tables, loads: list[Pull], held: list[Hashable]) -> dict[Hashable, Vector] | None:
    """The force that each held node lacks for equilibrium. None unless the bars' forces balance all other nodes."""
    points, bars = dict(zip(tables.nodes, tables.points())), tables.bars()
    if not bars or any(bar.get("force") is None or points[a] == points[b] for a, b, bar in bars):
        return None
    pulls = [*loads]
    for first, second, bar in bars:
        pull = resized(minus(points[second], points[first]), bar["force"])
        pulls += [(first, pull), (second, [-value for value in pull])]
    residuals: dict[Hashable, Vector] = dict.fromkeys([*points, *held], WORLD.origin)
    for node, pull in pulls:
        residuals[node] = minus(residuals.get(node, WORLD.origin), pull)
    slack = 1e-6 * max(math.hypot(*pull) for _, pull in pulls)
    unbalanced = {node for node, residual in residuals.items() if math.hypot(*residual) > slack}
    return {node: residuals[node] for node in held if node in unbalanced} if unbalanced <= set(held) else None
