"""How a change acts on a model file."""

import numpy as np


def changed(model, change, upright=False):
    """The model after a change. Nodes are renumbered by `order(n)` and bars by `order(b, 1)`.

    Keys other than those of `solve` are kept as they are.
    """
    nodes, bars = change.order(len(model["nodes"])), change.order(len(model.get("bars", [])), 1)
    node_places, bar_places = np.argsort(nodes), np.argsort(bars)

    def entry(item):
        item = {**item, "node": int(node_places[item["node"]])}
        for key in item.keys() & {"direction", "along"}:
            item[key] = change.vectors(item[key], upright=upright)
        if "force" in item:
            item["force"] = change.loads(item["force"], upright)
        return item

    new = {**model, "nodes": change.points(np.array(model["nodes"])[nodes], upright)}
    if len(bars):
        pairs = node_places[np.array(model["bars"])[bars]]
        new["bars"] = (pairs[:, ::-1] if change.kind == "renumbering" else pairs).tolist()
    for key in model.keys() & {"supports", "loads", "free"}:
        new[key] = [entry(item) for item in model[key]]
    if "EA" in model:
        new["EA"] = (change.nudged(np.broadcast_to(model["EA"], len(bars))[bars]) * change.force).tolist()
    if "prescribed" in model:
        new["prescribed"] = [
            {"bar": int(bar_places[item["bar"]]), "force": item["force"] * change.force * change.load}
            for item in model["prescribed"]
        ]
    if "tolerance" in model:
        new["tolerance"] = model["tolerance"] * change.length
    return new


def bar_forces(result, change):
    """The forces in the model's first order and units."""
    forces = np.asarray(result.forces)
    return forces[change.places(len(forces), 1)] / (change.force * change.load)


def node_positions(result, change, upright=False):
    """The nodes in the model's first order, place and units."""
    nodes = np.asarray(result.nodes)
    return nodes[change.places(len(nodes))] @ change.matrix(nodes.shape[1], upright).T / change.length
