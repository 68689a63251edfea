"""A sketch of struts and ties, brought into equilibrium, with a fan for each line load."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.optimise.search import Space
from compas_gs.methods.stress_field.field import Field
from compas_gs.methods.stress_field.wall import IDLE
from compas_gs.model.model import Load, Model
from compas_gs.model.parse import require_index
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.state import State, checked_state
from compas_gs.statics.structure import Structure

RAYS = 12
"""The struts into which the line loads are cut. They are shared among the fans, each of which has one to six."""


class Fan(NamedTuple):
    ends: Floats
    """Of its part of the line load."""
    bars: list[int]

    def outline(self, field: Field) -> Floats:
        """The corners of the convex hull of its line load and its struts."""
        pieces = field.pieces
        rays = [pieces[f"strut {bar}"] for bar in self.bars if f"strut {bar}" in pieces]
        return shapely.get_coordinates(shapely.MultiPoint(np.concatenate([self.ends, *rays])).convex_hull)[:-1]


def under_one_case(model: Model, case: str | None) -> Model:
    """With the factored loads of one case or combination."""
    states = load_states(model, case)
    if len(model.combinations) > 1 and case is None:
        raise InputError("unknown_case", "A stress field suits one set of loads. Name the combination with `case`.")
    structure = Structure(model)
    values, unknown = structure.given(states[case or next(iter(model.combinations), None) or next(reversed(states))])
    if (unknown & structure.is_load).any():
        raise InputError("missing_size", "A stress field needs a size for every load. Give each one.")
    vectors = structure.external_vectors(structure.frame, values)[0].tolist()
    loads = tuple(Load(load.node, tuple(vector)) for load, vector in zip(model.loads, vectors))
    return replace(model, loads=loads, combinations={})


def require_on_concrete(model: Model, area: shapely.Polygon, height: float) -> None:
    """`height` is that of a block, and means nothing to a plane model."""
    slack = max(1e-6 * area.length, model.precision())
    for kind, entries in (("load", model.loads), ("support", model.supports)):
        for index, entry in enumerate(entries):
            point = model.nodes[entry.node]
            level = model.dimension == 2 or -slack <= point[2] <= height + slack
            if area.distance(shapely.Point(point[:2])) > slack or not level:
                problem = f"The {kind} {index}, at {wording.point(point)}, is off the concrete."
                raise InputError("load_off_structure", f"{problem} Move it onto the concrete, or correct the outline.")


def on_their_lines(model: Model) -> Model:
    """With `free` set so that each external force stays on its line, and each pin where it is."""
    lines: dict[int, list[Floats]] = {}
    for load in model.loads:
        lines.setdefault(load.node, []).append(np.array(load.force, float))
    for support in model.supports:
        own = np.array([support.direction], float) if support.direction else np.eye(model.dimension)
        lines.setdefault(support.node, []).extend(own)
    free = []
    for node in range(len(model.nodes)):
        _, values, right = np.linalg.svd(unit_rows(np.array(lines.get(node, [np.zeros(model.dimension)]))))
        rank = int((values > 1e-7).sum())
        if rank < 2:
            free.append({"node": node, "along": right[0].tolist()} if rank else {"node": node})
    return replace(model, prescribed=(), others={"free": free})


def corrected(model: Model, notes: list[Note]) -> State:
    """As `solve` has it if it is in equilibrium, and otherwise after the least move that keeps the lines of action."""
    if not any(any(load.force or ()) for load in model.loads):
        raise InputError("missing_size", "A stress field needs loads. Give 'loads' or `line_loads`.")
    try:
        return Analysis.of(model).state
    except EquilibriumError as error:
        design = Space(on_their_lines(model), {}, [None]).settled(model.nodes) if error.code == "mechanism" else None
        if design is None:
            raise
    move = wording.number(largest(norms(design.nodes - model.nodes)), 3)
    message = f"The sketch was not in equilibrium. Its nodes were moved by up to {move}."
    notes.append(Note("repair", "corrected", message))
    return checked_state(replace(model, nodes=design.nodes, prescribed=()), design.forces[0])


class _Strip(NamedTuple):
    node: int
    ends: Floats
    total: Floats
    name: str


def with_fans(model: Model, entries: Sequence[Entry], area: shapely.Polygon) -> tuple[Model, list[Fan], Floats]:
    """Each line load's node becomes a chain of nodes under it, and each strut that carried it away a fan of struts.

    A node with a point load stays in the chain, with its own struts. The last result is the point at which each load
    is given: a part of a line load acts at its own middle, wherever its node is.
    """
    strips, points = _strips(model, entries, area), [model.nodes[load.node] for load in model.loads]
    if not strips:
        return model, [], np.reshape(points, (-1, 2))
    whole = sum(float(norms(strip.total)) for strip in strips)
    lumped = tuple(Load(strip.node, tuple(strip.total)) for strip in strips)
    first = corrected(replace(model, loads=model.loads + lumped), [])
    nodes, bars, loads, fans = list(first.frame.nodes), model.bars.tolist(), list(model.loads), []
    for node, ends, total, name in strips:
        way, span, kept = unit_rows(total), ends[1] - ends[0], any(load.node == node for load in model.loads)
        own = np.flatnonzero((model.bars == node).any(axis=1))
        units = unit_rows(first.frame.nodes[model.bars[own].sum(axis=1) - node] - first.frame.nodes[node])
        shares = -first.forces[own] * (units @ way) * (units @ way > 0.25)
        carrying = [at for at in np.argsort(units @ span) if shares[at] > 1e-6 * norms(total)]
        if not carrying:
            advice = "Draw one. Give a load that hangs as point loads, each on a tie."
            raise InputError("invalid_value", f"No strut at node {node} leads {name} away. {advice}")
        cuts, chain = np.cumsum([0.0, *shares[carrying]]) / shares[carrying].sum(), [node] if kept else []
        depth = (nodes[node] - ends.mean(axis=0)) @ way
        for at, start, stop in zip(carrying, cuts, cuts[1:]):
            foot, rays = sum(bars[own[at]]) - node, []
            count = int(np.clip(RAYS * (stop - start) * norms(total) / whole + 0.53, 1, 6))
            for share in start + (stop - start) * (np.arange(count) + 0.5) / count:
                chain.append(len(nodes) if chain else node)
                nodes[chain[-1] : chain[-1] + 1] = [ends[0] + share * span + depth * way]
                points.append(ends[0] + share * span)
                loads.append(Load(chain[-1], tuple((total * (stop - start) / count).tolist())))
                rays.append(len(bars) if rays or kept else int(own[at]))
                bars[rays[-1] : rays[-1] + 1] = [[chain[-1], foot]]
            fans.append(Fan(ends[0] + np.outer([start, stop], span), rays))
        chain.sort(key=lambda link, span=span: nodes[link] @ span)
        for at in set(range(len(own))) - set(carrying):
            bars[own[at]] = [chain[-1 if units[at] @ span > 0 else 0] if end == node else end for end in bars[own[at]]]
        bars += [list(pair) for pair in zip(chain, chain[1:])]
    kept = {"name": model.name, "units": model.units, "plane": model.plane}
    return Model(np.array(nodes), np.array(bars), model.supports, tuple(loads), **kept), fans, np.array(points)


def with_crossings_joined(state: State) -> State:
    """With a node wherever struts cross, since their stresses would add up there.

    A strut keeps its number as far as its first crossing. Its other parts follow the last bar.
    """
    model, nodes, forces = state.structure.model, list(state.frame.nodes), state.forces.tolist()
    struts = np.flatnonzero(state.forces < -IDLE * largest(state.forces))
    lines = [shapely.LineString(ends) for ends in state.frame.nodes[model.bars[struts]]]
    slack = 1e-6 * float(model.lengths.max())
    stops: dict[int, set[int]] = {}
    for first, second in shapely.STRtree(lines).query(lines).T.tolist() if lines else ():
        point = shapely.get_coordinates(lines[first].intersection(lines[second]))
        if first < second and len(point) == 1 and not set(model.bars[struts[first]]) & set(model.bars[struts[second]]):
            gaps = norms(np.array(nodes) - point[0])
            node = int(gaps.argmin()) if gaps.min() < slack else len(nodes)
            nodes[node : node + 1] = nodes[node : node + 1] or [point[0]]
            for bar in struts[[first, second]].tolist():
                stops.setdefault(bar, set()).update({node} - set(model.bars[bar].tolist()))
    if not stops:
        return state
    bars = model.bars.tolist()
    for bar, own in sorted(stops.items()):
        start, end = bars[bar]
        chain = [start, *sorted(own, key=lambda node, start=start: float(norms(nodes[node] - nodes[start]))), end]
        bars[bar], *rest = (list(pair) for pair in zip(chain, chain[1:]))
        bars, forces = bars + rest, forces + [forces[bar]] * len(rest)
    kept = {"name": model.name, "units": model.units, "plane": model.plane}
    joined = Model(np.array(nodes), np.array(bars), model.supports, model.loads, **kept)
    return checked_state(joined, np.array(forces), slack=1e-3)


def _strips(model: Model, entries: Sequence[Entry], area: shapely.Polygon) -> list[_Strip]:
    """One for each node. Line loads on the same stretch are added."""
    found: dict[int, _Strip] = {}
    for strip in (part for index, entry in enumerate(entries) for part in _shared(model, entry, index, area)):
        old = found.get(strip.node)
        same = old and min(largest(old.ends - strip.ends), largest(old.ends - strip.ends[::-1])) < 1e-9 * area.length
        if (old and not same) or any(support.node == strip.node for support in model.supports):
            other = old.name if old else "a support"
            problem = f"Node {strip.node} would take both {strip.name} and {other}."
            raise InputError("invalid_value", f"{problem} Give each a node of its own.")
        found[strip.node] = old._replace(total=old.total + strip.total) if old else strip
    return list(found.values())


def _shared(model: Model, entry: Entry, index: int, area: shapely.Polygon) -> Iterator[_Strip]:
    """A line load in parts: one for each node of the nearest row under it, unless it names its node."""
    ends, name = np.array([entry["from"], entry["to"]], float), f"line_loads[{index}]"
    span = ends[1] - ends[0]
    total = unit_rows(np.array(entry.get("direction", [0, -1]), float)) * entry["intensity"] * norms(span)
    if not total.any():
        raise InputError("invalid_value", f"{name} has no length, or no size. Remove it.")
    if not area.buffer(1e-6 * area.length).covers(shapely.LineString(ends)):
        problem = f"{name}, from {wording.point(ends[0])} to {wording.point(ends[1])}, is off the concrete."
        raise InputError("load_off_structure", f"{problem} Move it onto the concrete.")
    stations = (model.nodes - ends[0]) @ span / (span @ span)
    depths = norms(model.nodes - ends[0] - np.outer(stations, span))
    node = require_index(entry.get("node", int(norms(model.nodes - ends.mean(axis=0)).argmin())), len(depths), "node")
    level = (np.abs(depths - depths[node]) < 0.02 * norms(span)) & (np.abs(stations - 0.5) < 0.49)
    level[[support.node for support in model.supports]] = False
    row = [node] if "node" in entry or not level[node] else sorted(np.flatnonzero(level), key=stations.__getitem__)
    cuts = [0.0, *(stations[row][1:] + stations[row][:-1]) / 2, 1.0]
    for own, start, stop in zip(row, cuts, cuts[1:]):
        yield _Strip(int(own), ends[0] + np.outer([start, stop], span), total * (stop - start), name)
