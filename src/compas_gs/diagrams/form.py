"""The form diagram."""

from __future__ import annotations

from ast import literal_eval
from collections.abc import Hashable, Mapping, MutableMapping, Sequence
from typing import Optional

from compas.datastructures import Graph

from compas_gs.diagrams.affine import Affine, Matrix
from compas_gs.diagrams.changes import forget_node, transform
from compas_gs.diagrams.listed import Attributes
from compas_gs.diagrams.saved import restored, saved
from compas_gs.diagrams.tables import ON_NODES, ORDER, Tables, copied, refuse_default_entries, without_node
from compas_gs.errors import InputError
from compas_gs.plain import Entry, Json

_ON_BARS = ("bar", "name", "EA", "prescribed", "force")


class FormDiagram(Graph):
    """A structure: a graph of nodes and bars, with its supports and loads.

    Nodes have the attributes `supports`, `loads` and `free`: lists of entries as in the model file, without `node`.
    Edges have `bar` (their place in the model), `name`, `EA`, `prescribed` and, once solved, `force`. The other keys
    of the model file are in `attributes`.

    >>> form = FormDiagram.from_model({"nodes": [[0, 0], [4, 0], [2, 2]], "bars": [[0, 1], [1, 2], [2, 0]]})
    >>> form.add_support(0)
    >>> form.add_support(1, direction=[0, 1])
    >>> form.add_load(2, [0, -10])
    >>> form.node_attribute(2, "loads")
    [{'force': [0, -10]}]
    >>> form.to_model()["supports"][1]
    {'node': 1, 'type': 'roller', 'direction': [0, 1]}
    """

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        for key in _ON_BARS:
            self.default_edge_attributes.setdefault(key, None)

    @property
    def _tables(self) -> Tables:
        return Tables(self.node, self.edge, vars(self)["attributes"], self.default_edge_attributes)

    @property
    def attributes(self) -> MutableMapping[str, Json]:
        """The other keys of the model file. Its `supports`, `loads` and `free` list and edit those of the nodes."""
        return Attributes(self._tables)

    @attributes.setter
    def attributes(self, given: Mapping[str, Json]) -> None:  # pyright: ignore[reportIncompatibleVariableOverride]
        if "attributes" not in vars(self):
            vars(self)["attributes"] = dict(given)
            return
        given = dict(given)
        self.attributes.clear()
        self.attributes.update(given)

    @property
    def __data__(self) -> Entry:
        return {**super().__data__, **saved(self._tables)}

    @classmethod
    def __from_data__(cls, data: Entry) -> FormDiagram:
        nodes, edges, attributes, _ = restored(data)
        form = super().__from_data__({**data, "node": nodes, "edge": edges, "attributes": {}})
        tables, keys = form._tables, dict(zip(nodes, form.node))
        listed = {kind: attributes.pop(kind) for kind in ON_NODES if kind in attributes}
        attributes[ORDER] = {kind: [keys[key] for key in order] for kind, order in attributes[ORDER].items()}
        tables.attributes.update(attributes)
        for kind, entries in listed.items():
            tables.add(kind, [(literal_eval(entry["node"]), without_node(entry)) for entry in entries])
        return form

    @classmethod
    def from_model(cls, model: Mapping[str, Json], forces: Optional[Sequence[float]] = None) -> FormDiagram:
        """The diagram of a model file's content. Node i has the key i, and the model's coordinates."""
        form = cls()
        tables, own = form._tables, ("nodes", "bars", "bar_names", "EA", "prescribed", *ON_NODES)
        tables.attributes.update({key: copied(value) for key, value in model.items() if key not in own})
        tables.attributes["dimension"] = len(model["nodes"][0])
        for key, node in enumerate(model["nodes"]):
            form.add_node(key, {"x": node[0], "y": node[1], "z": node[2] if len(node) > 2 else 0.0})
        for kind in ON_NODES:
            if kind in model:
                tables.add(kind, [(entry["node"], without_node(entry)) for entry in model[kind]])
        bars = model.get("bars", [])
        stiffness = model.get("EA")
        chosen = {entry["bar"]: {k: v for k, v in entry.items() if k != "bar"} for entry in model.get("prescribed", [])}
        columns = {
            "name": model.get("bar_names"),
            "EA": [stiffness] * len(bars) if isinstance(stiffness, (int, float)) else stiffness,
            "prescribed": [chosen.get(bar) for bar in range(len(bars))] if chosen else None,
            "force": forces,
        }
        given = [(key, column) for key, column in columns.items() if column is not None]
        for bar, (first, second) in enumerate(bars):
            attributes = {"bar": bar}
            for key, column in given:
                attributes[key] = column[bar]
            # A graph holds one edge from a node to another, so further bars ride on it.
            if second in form.edge[first]:
                form.edge[first][second].setdefault("twins", []).append(attributes)
            else:
                form.add_edge(first, second, attributes)
        return form

    def to_model(self) -> Entry:
        """The content of the model file. A 2D form that was turned out of the XY plane is 2D, with a `plane`."""
        refuse_default_entries(self.default_node_attributes)
        return self._tables.model()

    def add_support(self, node: Hashable, direction: Optional[Sequence[float]] = None) -> None:
        """A pin, or a roller whose reaction runs along `direction`."""
        support = {"type": "pin"} if direction is None else {"type": "roller", "direction": list(direction)}
        self._tables.add("supports", [(node, support)])

    def add_load(self, node: Hashable, force: Sequence[float], case: Optional[str] = None) -> None:
        """A force on a node, in a load case if one is named. Two components are along the axes of the form's plane."""
        self._tables.add("loads", [(node, {"force": list(force), **({"case": case} if case else {})})])

    def prescribe(
        self, edge: Sequence[Hashable], force: Optional[float] = None, force_density: Optional[float] = None
    ) -> None:
        """Choose a bar as an independent edge. With neither value, release it."""
        first, second = edge if edge[1] in self.edge.get(edge[0], ()) else edge[::-1]
        if second not in self.edge.get(first, ()):
            raise InputError("bad_index", f"No bar joins the nodes {edge[0]} and {edge[1]}.")
        given = {"force": force, "force_density": force_density}
        self.edge[first][second]["prescribed"] = {k: v for k, v in given.items() if v is not None} or None

    def delete_node(self, key: Hashable) -> None:
        """Delete a node with its bars, supports and loads, and the faces and cells that it is a corner of."""
        if key in self.node:
            forget_node(self._tables.attributes, list(self.node).index(key))
        super().delete_node(key)

    def transform(self, transformation: Matrix) -> None:
        """Move the nodes, with their supports and loads and the other keys that hold places.

        A load keeps its size, and follows the image of its line. The bars keep their `force` if all angles are kept,
        and otherwise lose it. A perspective is refused.
        """
        transform(self._tables, Affine.of_matrix(transformation))

    def transform_numpy(self, transformation: Matrix) -> None:
        """The same as `transform`."""
        self.transform(transformation)

    def in_space(self) -> FormDiagram:
        """A copy whose nodes have the coordinates of the drawing, in place of those of the model's `plane`."""
        form = self.copy()
        if "plane" in form.attributes:
            form.transform(Affine.of_plane(form.attributes.pop("plane")).matrix())
        return form
