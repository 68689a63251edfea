"""The tables of a form diagram in COMPAS JSON, whose writer may sort the keys of every object."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from compas_gs.diagrams.tables import ON_NODES, ORDER, Tables
from compas_gs.plain import Entry, Json


def saved(tables: Tables) -> Entry:
    """The `attributes` of the graph's data, and the `order` of its tables. A node is named by the repr of its key."""
    attributes, keys = dict(tables.attributes), {key: repr(key) for key in tables.nodes}
    nodes = {kind: [keys[node] for node in order if node in keys] for kind, order in attributes.pop(ORDER, {}).items()}
    order = {
        "nodes": list(keys.values()),
        "edges": [[keys[first], keys[second]] for first, second, bar in tables.bars() if bar.get("bar") is None],
        "combinations": [[name, list(factors)] for name, factors in attributes.get("combinations", {}).items()],
        "entries": nodes,
    }
    return {"attributes": attributes, "order": order}


def restored(data: Mapping[str, Json]) -> Tables:
    """The tables of a graph's data, in their order. The keys of the nodes stay reprs."""
    order, attributes = data.get("order", {}), dict(data["attributes"] or {})
    nodes, edges = data["node"] or {}, data["edge"] or {}
    nodes = _in_order(nodes, order.get("nodes") or _unsorted(list(nodes)))
    edges = {key: dict(others) for key, others in _in_order(edges, nodes).items()}
    for first, second in order.get("edges", ()):
        edges[first][second] = edges[first].pop(second)
    if "combinations" in attributes:
        cases = dict(order.get("combinations", ()))
        combinations = _in_order(attributes["combinations"], cases).items()
        attributes["combinations"] = {name: _in_order(factors, cases.get(name, ())) for name, factors in combinations}
    attributes[ORDER] = {kind: list(keys) for kind, keys in order.get("entries", {}).items()}
    # COMPAS leaves the keys inside attributes as they are, but JSON has no tuples.
    for kind in attributes.keys() & ON_NODES:
        attributes[kind] = [{**entry, "node": repr(_key(entry["node"]))} for entry in attributes[kind]]
    return Tables(nodes, edges, attributes, data.get("default_edge_attributes") or {})


def _in_order(table: Mapping[str, Json], keys: Iterable[str]) -> dict:
    return {**{key: table[key] for key in keys if key in table}, **table}


def _unsorted(keys: list[str]) -> list[str]:
    """The nodes of a file without an order. Whole numbers that were sorted as text go back to their sequence."""
    return sorted(keys, key=int) if keys == sorted(keys) and all(key.isdecimal() for key in keys) else keys


def _key(node: Json) -> Json:
    return tuple(map(_key, node)) if isinstance(node, list) else node
