"""COMPAS JSON, read as plain data. COMPAS's own loader would import whatever module a `dtype` names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.plain import Entry, Json
from compas_gs.sheet import Item, Point, Sheet, sides

FORM = "compas_gs.diagrams/FormDiagram"
_GRAPHS = ("compas.datastructures/Graph", "compas.datastructures/Network", "compas_ags.diagrams/FormGraph")
_MESHES = ("compas.datastructures/Mesh", "compas_ags.diagrams/FormDiagram")
_GEOMETRY = ("compas.geometry/Line", "compas.geometry/Polyline", "compas.geometry/Point")
_TEXT = ("force", "force_density", "EA", "case")


def is_compas(data: Json) -> bool:
    """Whether a JSON value is a COMPAS object, or a list or a dict of lists of them."""
    if isinstance(data, Mapping) and "nodes" not in data:
        return "dtype" in data or any(is_compas(value) for value in data.values())
    return isinstance(data, list) and bool(data) and isinstance(data[0], Mapping) and "dtype" in data[0]


def read_compas(data: Json, meshes: bool) -> Sheet | Entry:
    """The model of a form diagram, or else the lines of the objects. The keys of a dict are layers.

    A mesh is read as its edges, unless `meshes` are wanted.
    """
    try:
        if isinstance(data, Mapping) and data.get("dtype") == FORM:
            from compas_gs.diagrams.saved import restored
            from compas_gs.diagrams.tables import refuse_default_entries

            refuse_default_entries(data["data"].get("default_node_attributes") or {})
            return restored(data["data"]).model()
        is_mesh = isinstance(data, Mapping) and data.get("dtype") == _MESHES[0] and not meshes
        if (
            is_mesh
            and data["data"]["face"]
            and all("is_support" in vertex and "load" in vertex for vertex in data["data"]["vertex"].values())
        ):
            return _loaded_mesh(data["data"])
        return Sheet(list(_items(data, "", meshes)))
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        is_missing = isinstance(error, KeyError)
        what = f"it lacks {wording.quoted(error.args[0])}" if is_missing else "a value has the wrong type"
        raise InputError("invalid_compas", f"The COMPAS data is incomplete: {what}. Write it again.") from None


def _items(data: Json, layer: str, meshes: bool) -> Iterator[Item]:
    if isinstance(data, list):
        for entry in data:
            yield from _items(entry, layer, meshes)
    elif not isinstance(data, Mapping):
        yield Item("value", layer=layer)
    elif "dtype" not in data:
        for key, value in data.items():
            yield from _items(value, f"{layer}::{key}" if layer else str(key), meshes)
    elif meshes and data["dtype"] == _MESHES[0]:
        points = _points(data["data"]["vertex"], data["data"]["default_vertex_attributes"])
        number = {key: index for index, key in enumerate(points)}
        faces = [[number[str(corner)] for corner in face] for face in data["data"]["face"].values()]
        yield Item("mesh", list(points.values()), layer, faces=faces)
    else:
        yield from _object(data["dtype"], data["data"], layer, str(data.get("name") or ""))


def _object(dtype: Json, data: Json, layer: str, name: str) -> Iterator[Item]:
    if dtype in _GRAPHS:
        points = _points(data["node"], data["default_node_attributes"])
        for first, others in data["edge"].items():
            for second, own in others.items():
                yield _edge(points[first], points[second], {**data["default_edge_attributes"], **own}, layer)
    elif dtype in _MESHES:
        yield from _mesh_edges(data, layer)
    elif dtype == _GEOMETRY[2]:
        yield Item("point", [_point(data)], layer, name)
    elif dtype in _GEOMETRY:
        corners = data["points"] if "points" in data else [data["start"], data["end"]]
        yield Item("polyline", [_point(corner) for corner in corners], layer, name)
    else:
        readable = "a FormDiagram alone, a Graph, a Mesh, and Lines, Polylines and Points"
        problem = f"The COMPAS type {wording.quoted(dtype)} is not read."
        raise InputError("unknown_dtype", f"{problem} These are: {readable}.")


def _mesh_edges(data: Mapping[str, Json], layer: str) -> Iterator[Item]:
    points, seen = _points(data["vertex"], data["default_vertex_attributes"]), set()
    for face in data["face"].values():
        for first, second in sides(face):
            key = str(tuple(sorted((first, second))))
            own = {**data["default_edge_attributes"], **data.get("edgedata", {}).get(key, {})}
            if key not in seen and own.get("_is_edge", True):
                yield _edge(points[str(first)], points[str(second)], own, layer)
            seen.add(key)


def _loaded_mesh(data: Mapping[str, Json]) -> Entry:
    """The model of a mesh whose vertices have `load` and `is_support`, as a shell's do. An edge's `force` is kept."""
    points, vertices = _points(data["vertex"], data["default_vertex_attributes"]), list(data["vertex"].values())
    number = {key: index for index, key in enumerate(points)}
    edges = sorted({tuple(sorted(side)) for face in data["face"].values() for side in sides(face)})
    forces = [data.get("edgedata", {}).get(str(edge), {}).get("force") for edge in edges]
    return {
        "nodes": list(map(list, points.values())),
        "bars": [[number[str(end)] for end in edge] for edge in edges],
        "supports": [{"node": node, "type": "pin"} for node, own in enumerate(vertices) if own["is_support"]],
        "loads": [{"node": node, "force": own["load"]} for node, own in enumerate(vertices) if any(own["load"])],
        "prescribed": [{"bar": bar, "force": force} for bar, force in enumerate(forces) if force is not None],
    }


def _edge(start: Point, end: Point, attributes: Mapping[str, Json], layer: str) -> Item:
    """An edge's attributes are its layer, name and user text. Those of compas_ags are understood too."""
    text = {key: attributes[key] for key in _TEXT if attributes.get(key) is not None}
    if attributes.get("is_ind") and attributes.get("q") is not None:
        text["force_density"] = attributes["q"]
    role = "loads" if attributes.get("is_load") else "reactions" if attributes.get("is_reaction") else layer
    text = {key: value if isinstance(value, str) else f"{value:+}" for key, value in text.items()}
    return Item("polyline", [start, end], str(attributes.get("layer") or role), str(attributes.get("name") or ""), text)


def _points(table: Mapping[str, Json], defaults: Mapping[str, Json]) -> dict[str, Point]:
    limits.require_within(len(table), 2 * limits.MEMBERS, "nodes")
    return {str(key): _point([own.get(axis, defaults.get(axis, 0)) for axis in "xyz"]) for key, own in table.items()}


def _point(values: Json) -> Point:
    x, y, z = (*map(float, values), 0.0)[:3]
    return x, y, z


def as_data(source: object) -> Json:
    """A source that is not a file, as a sheet or as JSON values."""
    if isinstance(source, Sheet) or (isinstance(source, Mapping) and "nodes" in source):
        return source
    convert = getattr(source, "to_dict" if hasattr(source, "report") else "to_model", None)
    return convert() if convert else _plain(source)


def _plain(source: object, depth: int = 0) -> Json:
    """COMPAS objects, alone or in lists and dicts, as the JSON values that they would be written as."""
    limits.require_within(depth, limits.JSON_DEPTH, "levels of nesting", "This is not a model.")
    if json_dump := getattr(source, "__jsondump__", None):
        known = (*_GRAPHS, *_MESHES, *_GEOMETRY)
        bases = (f"{'.'.join(base.__module__.split('.')[:2])}/{base.__name__}" for base in type(source).__mro__)
        dump = json_dump()
        return {**dump, "dtype": next((dtype for dtype in bases if dtype in known), dump["dtype"])}
    if isinstance(source, Mapping):
        return source if "items" in source else {key: _plain(value, depth + 1) for key, value in source.items()}
    return [_plain(entry, depth + 1) for entry in source] if isinstance(source, (list, tuple)) else source
