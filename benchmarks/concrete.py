"""The target for `stress-field`: no sketch of up to 30 bars costs more than 20 times the plain deep beam."""

from __future__ import annotations

import json
import math
from typing import Any

from measure import ms, row, seconds

from compas_gs import api

Model = dict[str, Any]


def box(left: float, bottom: float, right: float, top: float) -> list[list[float]]:
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def wall(
    nodes: list[Any], bars: list[Any], held: list[int], loads: dict[int, float], depth: float, **more: Any
) -> Model:
    """On a pin and rollers, with its ends 0.4 beyond them."""
    rollers = [{"node": node, "type": "roller", "direction": [0, 1]} for node in held[1:]]
    return {
        "nodes": nodes,
        "bars": bars,
        "supports": [{"node": held[0], "type": "pin"}, *rollers],
        "loads": [{"node": node, "force": [0, -size]} for node, size in loads.items()],
        "outline": box(nodes[held[0]][0] - 0.4, 0, nodes[held[-1]][0] + 0.4, depth),
        "thickness": 0.3,
        "fc": 17_000,
        "fy": 435_000,
        **more,
    }


def spread(start: float, stop: float, depth: float, intensity: float) -> list[dict[str, Any]]:
    return [{"from": [start, depth], "to": [stop, depth], "intensity": intensity}]


def warren(bays: int, spans: int = 1, load: float = 150, **more: Any) -> Model:
    nodes = [[2 * bay, 0.1] for bay in range(bays + 1)] + [[2 * bay + 1, 2] for bay in range(bays)]
    tops = range(bays + 1, 2 * bays + 1)
    bars = [[node, node + 1] for node in (*range(bays), *tops[:-1])]
    bars += [[bay + side, top] for bay, top in enumerate(tops) for side in (0, 1)]
    held = [bays * span // spans for span in range(spans + 1)]
    return wall(nodes, bars, held, dict.fromkeys(tops, load) if load else {}, 2, **more)


def pratt(bays: int, crossed: bool = False) -> Model:
    """With stirrups, and struts that lean towards the middle or, if `crossed`, both ways."""
    nodes = [[1.5 * bay, 0.1] for bay in range(bays + 1)] + [[1.5 * bay, 2] for bay in range(1, bays)]
    bars = [[node, node + 1] for node in (*range(bays), *range(bays + 1, 2 * bays - 1))]
    bars += [[bay, bays + bay] for bay in range(1, bays)]
    bars += [[bay, bays + bay + 1] for bay in range(bays - 1 if crossed else (bays + 1) // 2)]
    bars += [[bay + 1, bays + bay] for bay in range(1 if crossed else (bays + 1) // 2, bays)]
    return wall(nodes, bars, [0, bays], dict.fromkeys(range(bays + 1, 2 * bays), 200), 2)


def bottle() -> Model:
    nodes = [[1, 0], [0.5, 1], [1.5, 1], [0.5, 3], [1.5, 3], [1, 4]]
    bars = [[0, 1], [0, 2], [1, 2], [1, 3], [2, 4], [3, 4], [3, 5], [4, 5]]
    return wall(nodes, bars, [0], {5: 1500}, 4, outline=box(0, 0, 2, 4))


def cap(piles: int) -> Model:
    """A block on a ring of piles."""
    turns = [2 * math.pi * pile / piles for pile in range(piles)]
    return {
        **json.loads(api.example("block").read_text()),
        "nodes": [*([2 * math.cos(turn), 2 * math.sin(turn), 0] for turn in turns), [0, 0, 2]],
        "bars": [[pile, other] for pile in range(piles) for other in ((pile + 1) % piles, piles)],
        "supports": [{"node": pile, "type": "roller", "direction": [0, 0, 1]} for pile in range(piles)],
        "loads": [{"node": piles, "force": [0, 0, -3000]}],
        "outline": box(-2.5, -2.5, 2.5, 2.5),
    }


def sketches() -> dict[str, Model]:
    triangle = [[0, 0.1], [5.2, 0.1], [2.6, 3]], [[0, 1], [1, 2], [2, 0]], [0, 1], {}, 3
    examples = ("corbel", "wall_opening", "deep_beam_fans", "block")
    return {
        **{f"The example {name}": json.loads(api.example(name).read_text()) for name in examples},
        "A line load from end to end": wall(*triangle, line_loads=spread(-0.4, 5.6, 3, 300)),
        "A bottle strut": bottle(),
        "Two spans": warren(2, 2, 1500),
        "Two spans with fans": warren(2, 2, 0, line_loads=spread(-0.4, 4.4, 2, 400)),
        "A Warren girder": warren(7),
        "A Warren girder on three supports": warren(6, 2),
        "A Warren girder under a line load": warren(7, 1, 0, line_loads=spread(0, 14, 2, 50)),
        "A Warren girder with openings": warren(7, openings=[box(x - 0.3, 0.4, x + 0.3, 0.9) for x in (3, 7, 11)]),
        "A girder with stirrups": pratt(8),
        "A girder with crossed diagonals": pratt(6, True),
        "A cap on 8 piles": cap(8),
        "A cap on 15 piles": cap(15),
    }


def stress_fields() -> None:
    beam = json.loads(api.example("deep_beam").read_text())
    for name, model in sketches().items():
        assert api.stress_field(model).feasible
        ours, plain = seconds(lambda model=model: api.stress_field(model), lambda: api.stress_field(beam), budget=1.0)
        measured = f"{ms(ours)} against {ms(plain)}: {ours / plain:.0f} times as long"
        row(f"{name}, {len(model['bars'])} bars, against the deep beam", measured, "20 times", ours <= 20 * plain)


SECTIONS = {"concrete": stress_fields}
