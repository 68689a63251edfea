"""The force diagram."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Optional

from compas.datastructures import Graph

from compas_gs.diagrams.affine import Affine, Matrix
from compas_gs.plain import Entry, Json


class ForceDiagram(Graph):
    """A force diagram: one node for each space of the form, with its `label` in Bow's notation.

    Two spaces may have several members between them, so each edge lists its `members`, and the edges of a
    member are found with `member_edges`. `attributes` has the `forces` of the bars, and the model's `plane`.
    """

    @classmethod
    def from_answer(
        cls, figure: Mapping[str, Json], forces: Optional[Sequence[float]] = None, plane: Optional[Entry] = None
    ) -> ForceDiagram:
        """The diagram of the `force_diagram` of an answer, with the answer's `forces` and `plane`."""
        force = cls()
        force.attributes.update({key: figure[key] for key in ("kind", "edges", "polygons", "load_line")})
        if forces is not None:
            force.attributes["forces"] = list(forces)
        if plane:
            force.attributes["plane"] = {key: list(vector) for key, vector in plane.items()}
        for key, ((x, y), label) in enumerate(zip(figure["points"], figure["labels"])):
            force.add_node(key, {"x": x, "y": y, "z": 0.0, "label": label})
        for edge in figure["edges"]:
            first, second = edge["ends"]
            member = {key: value for key, value in edge.items() if key != "ends"}
            if first in force.edge[second]:
                first, second = second, first
            if second in force.edge[first]:
                force.edge[first][second]["members"].append(member)
            elif first != second:
                force.add_edge(first, second, {"members": [member]})
        return force

    def member_edges(self, kind: str, index: int) -> list[tuple[int, int]]:
        """The pairs of points that show a "bar", "load" or "reaction". Only a crossing makes more than one."""
        return [(edge["ends"][0], edge["ends"][1]) for edge in self.attributes["edges"] if edge.get(kind) == index]

    def polygon(self, node: int) -> list[tuple[int, int]]:
        """The pairs of points whose edges close round a node of the form, clockwise."""
        edges = (self.attributes["edges"][index]["ends"] for index in self.attributes["polygons"][node])
        return [(first, second) for first, second in edges]

    def transform(self, transformation: Matrix) -> None:
        """Move the points. The `forces` stay if all angles are kept, so a scaling changes only the drawing's scale."""
        motion = Affine.of_matrix(transformation)
        before = [[node.get(axis, 0.0) for axis in "xyz"] for node in self.node.values()]
        dimension = 2 if len({z for _, _, z in before}) < 2 else 3
        motion.mean_stretch(dimension)
        if not motion.keeps_angles(dimension):
            self.attributes.pop("forces", None)
        for node, point in zip(self.node.values(), before):
            node.update(zip("xyz", motion.point(point)))

    def transform_numpy(self, transformation: Matrix) -> None:
        """The same as `transform`."""
        self.transform(transformation)

    def in_space(self) -> ForceDiagram:
        """A copy that lies in the model's `plane`, parallel to the drawing."""
        force = self.copy()
        force.transform(Affine.of_plane(force.attributes.pop("plane", None)).matrix())
        return force
