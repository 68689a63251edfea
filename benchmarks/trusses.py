"""The structures that the benchmarks solve."""

from __future__ import annotations

from typing import Any

Model = dict[str, Any]


def _supports(last: int) -> list[dict[str, Any]]:
    return [{"node": 0, "type": "pin"}, {"node": last, "type": "roller", "direction": [0.0, 1.0]}]


def warren(bars: int) -> Model:
    """A Warren truss of about so many bars, with a load on every upper node."""
    panels = bars // 4
    top = panels + 1
    chords = [[i, i + 1] for i in range(top + panels - 1) if i != panels]
    return {
        "nodes": [[2.0 * i, 0.0] for i in range(top)] + [[2.0 * i + 1, 2.0] for i in range(panels)],
        "bars": chords + [[i + side, top + i] for i in range(panels) for side in (0, 1)],
        "supports": _supports(panels),
        "loads": [{"node": top + i, "force": [0.0, -1.0]} for i in range(panels)],
    }


def cross_braced(bars: int) -> Model:
    """A girder with two crossing diagonals in each panel: indeterminate, and not planar."""
    panels = bars // 5
    posts = range(0, 2 * panels + 1, 2)
    return {
        "nodes": [[1.5 * post, height] for post in posts for height in (0.0, 2.0)],
        "bars": [[post, post + 1] for post in posts]
        + [[post + start, post + end] for post in posts[:-1] for start in (0, 1) for end in (2, 3)],
        "supports": _supports(2 * panels),
        "loads": [{"node": post + 1, "force": [0.0, -1.0]} for post in posts],
    }


def space_frame(bars: int) -> Model:
    """A square-on-square double layer grid of about so many bars, pinned round its upper edge and loaded on top."""
    cells = round((bars / 8) ** 0.5)
    upper = {(i, j): i * (cells + 1) + j for i in range(cells + 1) for j in range(cells + 1)}
    lower = {(i, j): len(upper) + i * cells + j for i in range(cells) for j in range(cells)}
    chords = [
        [node, layer[other]]
        for layer in (upper, lower)
        for (i, j), node in layer.items()
        for other in ((i + 1, j), (i, j + 1))
        if other in layer
    ]
    webs = [[node, upper[i + a, j + b]] for (i, j), node in lower.items() for a in (0, 1) for b in (0, 1)]
    edge = {node for place, node in upper.items() if {0, cells} & set(place)}
    return {
        "nodes": [[2.0 * i, 2.0 * j, 1.5] for i, j in upper] + [[2.0 * i + 1, 2.0 * j + 1, 0.0] for i, j in lower],
        "bars": chords + webs,
        "supports": [{"node": node, "type": "pin"} for node in sorted(edge)],
        "loads": [{"node": node, "force": [0.0, 0.0, -1.0]} for node in upper.values() if node not in edge],
    }


def broad_grid(bars: int) -> Model:
    """A square wall of triangles with about so many bars, pinned along its foot and loaded along its top."""
    side = round((bars / 3) ** 0.5) + 1
    number = {(i, j): i * side + j for i in range(side) for j in range(side)}
    return {
        "nodes": [[float(i), float(j)] for i, j in number],
        "bars": [
            [node, number[other]]
            for (i, j), node in number.items()
            for other in ((i + 1, j), (i, j + 1), (i + 1, j + 1))
            if other in number
        ],
        "supports": [{"node": number[i, 0], "type": "pin"} for i in range(side)],
        "loads": [{"node": number[i, side - 1], "force": [0.2, -1.0]} for i in range(side)],
    }
