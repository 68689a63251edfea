"""The two theorems of limit analysis, for a row of rigid blocks that take no tension.

A line of thrust that balances the loads within every joint shows that the blocks can stand. A motion in which no
joint closes, and the loads do work, shows that they cannot. A limit is exact where the two meet.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices, equilibrium, node_sums
from compas_gs.methods.arch.check_loads import Blocks
from compas_gs.methods.funicular.check import wedge
from compas_gs.plain import Entry

LIMIT = 1e-6


class Line(NamedTuple):
    """(joints, 2) where it passes each joint, and the force of the left part on the right; the tension in a tie."""

    points: Array
    forces: Array
    tie: float = 0.0


def _axes(blocks: Blocks) -> tuple[Array, Array, Array]:
    """The depth of each joint, the unit vector along it, and its normal towards the next."""
    depths = np.hypot(*(blocks.outer - blocks.inner).T)
    along = (blocks.outer - blocks.inner) / depths[:, None]
    return depths, along, np.column_stack([along[:, 1], -along[:, 0]])


def _size(blocks: Blocks) -> float:
    return float(np.ptp(np.vstack([blocks.inner, blocks.outer]), axis=0).max())


def _total(blocks: Blocks, loads: Array) -> float:
    return float(np.abs(loads / [1, 1, _size(blocks)]).sum())


def _round_off(blocks: Blocks) -> float:
    """What the last digit of a coordinate amounts to, against the thinnest joint."""
    return float(2e-15 * (np.abs(blocks.origin).max() + _size(blocks)) / _axes(blocks)[0].min())


def _pulls(blocks: Blocks) -> Array:
    """(blocks, 3) the loads from a unit tension in the tie."""
    pulls = np.zeros_like(blocks.dead)
    if blocks.tie is not None:
        way = (blocks.tie[1] - blocks.tie[0]) / np.hypot(*(blocks.tie[1] - blocks.tie[0]))
        pulls[0] = [*way, wedge(blocks.tie[0], way)]
        pulls[-1] = -pulls[0]
    return pulls


def stands(claim: str, blocks: Blocks, loads: Array, line: Line) -> Check:
    """The line balances the blocks up to each joint, presses on it between its edges, and keeps to its friction."""
    points, forces, (depths, along, normals) = line.points - blocks.origin, line.forces, _axes(blocks)
    passed = np.column_stack([forces, wedge(points, forces)])
    gaps = passed - passed[0]
    gaps[1:] -= np.cumsum(loads + line.tie * _pulls(blocks), axis=0)
    greatest = float(np.abs(forces).max())
    scale = max(_total(blocks, loads), greatest) or 1.0
    pressures, places = (forces * normals).sum(axis=1), ((points - blocks.inner) * along).sum(axis=1) / depths
    errors = [
        np.abs(gaps[:, :2]).max(axis=1) / (_total(blocks, loads) + 1e-6 * scale),
        np.abs(gaps[:, 2] - wedge(points, gaps[:, :2])) / (scale * depths),
        np.abs(wedge(along, points - blocks.inner)) / depths,
        np.abs(places - 0.5) - 0.5,
        -pressures / scale,
        np.full(len(depths), -line.tie / scale),
    ]
    if (friction := blocks.friction) is not None:
        errors.append((np.abs((forces * along).sum(axis=1)) - friction * pressures) / (scale * max(friction, 1)))
    worst = np.max(errors, axis=0)
    return Check(claim, float(worst.max()), LIMIT + _round_off(blocks), f"joint {worst.argmax()}")


def moves(claim: str, blocks: Blocks, motion: Array, gap: Array | None = None) -> Check:
    """No joint closes, none slips without riding up its friction, the abutments rest, and the tie does not stretch.

    Parameters
    ----------
    motion : (blocks, 3)
        The velocity of each block at the origin, and its rotation.
    gap : (joints,)
        A horizontal movement that is imposed across each joint.
    """
    steps, (_, along, normals) = np.diff(np.pad(motion, ((1, 1), (0, 0))), axis=0), _axes(blocks)
    if gap is not None:
        steps[:, 0] -= gap
    errors, friction = [np.full(len(steps), -(motion * _pulls(blocks)).sum())], blocks.friction
    for edge in (blocks.inner, blocks.outer):
        velocities = steps[:, :2] + steps[:, 2:] * np.column_stack([-edge[:, 1], edge[:, 0]])
        opening, slip = (velocities * normals).sum(axis=1), np.abs((velocities * along).sum(axis=1))
        errors += [-opening, slip if friction is None else (friction * slip - opening) / max(friction, 1)]
    worst = np.max(errors, axis=0) / (np.abs(motion * [1, 1, _size(blocks)]).max() or 1.0)
    return Check(claim, float(worst.max()), 0.1 * LIMIT + _round_off(blocks), f"joint {worst.argmax()}")


def falls(claim: str, blocks: Blocks, loads: Array, motion: Array) -> Iterator[Check]:
    """The motion is a mechanism, and the loads do work on it."""
    yield moves(claim, blocks, motion)
    yield Check(claim, float(not (motion * loads).sum() > 0), LIMIT, "the work of the loads")


def thrust(
    claim: str, blocks: Blocks, joint: int, sense: float, value: float | None, line: Line, motion: Array | None
) -> Iterator[Check]:
    """The least thrust at a joint (`sense` 1), or the greatest (-1).

    It is the work of the loads when that joint gives way by a unit, or is pushed in. If there is no bound, the line
    stands with no load at all, so that any multiple of it can be added.
    """
    loads = blocks.dead + blocks.live
    if value is None or motion is None:
        yield stands(claim, blocks, 0 * loads, line)
        yield Check(claim, float(not (value is None and sense * line.forces[joint, 0] < 0)), LIMIT)
        return
    yield stands(claim, blocks, loads, line)
    yield moves(claim, blocks, motion, -sense * (np.arange(len(blocks.inner)) == joint))
    values = np.array([sense * (motion * loads).sum(), line.forces[joint, 0]])
    error = np.abs(values - value).max() / (max(abs(value), _total(blocks, loads)) or 1.0)
    yield Check(claim, float(error), LIMIT + 10 * _round_off(blocks), "the work equation")


def factor(
    claim: str, blocks: Blocks, fixed: Array, growing: Array, value: float | None, line: Line, motion: Array | None
) -> Iterator[Check]:
    """The greatest factor on the growing loads: a line stands at it, and the work equation of a mechanism gives it.

    If there is no bound, the line carries the growing loads alone.
    """
    if value is None or motion is None:
        yield stands(claim, blocks, growing, line)
        yield Check(claim, float(value is not None), LIMIT)
        return
    yield stands(claim, blocks, fixed + value * growing, line)
    yield moves(claim, blocks, motion)
    driving, error = float((motion * growing).sum()), np.inf
    if driving > 0:
        usual = _total(blocks, fixed) / _total(blocks, growing) or 1.0
        error = abs(value + (motion * fixed).sum() / driving) / max(value, 0.01 * usual)
    yield Check(claim, float(error), 10 * (LIMIT + _round_off(blocks)), "the work equation")


def polygon(blocks: Blocks, line: Line, nodes: Array, forces: Array, node_of: Indices) -> Check:
    """A chain of bars balances the loads and the reactions of a line, and each of these acts along its own line.

    Parameters
    ----------
    nodes, forces : (n, 2) and (n - 1,)
        From end to end. Tension is positive.
    node_of : (blocks,)
        The node that has the load of each block.
    """
    count, ends = len(nodes), line.forces[[0, -1]] * [[1], [-1]]
    reactions = np.column_stack([ends, wedge(line.points[[0, -1]] - blocks.origin, ends)])
    sums = node_sums(np.append(node_of, [0, count - 1]), np.vstack([blocks.dead + blocks.live, reactions]), count)
    balance = equilibrium(nodes, np.arange(count - 1)[:, None] + [0, 1], forces, np.arange(count), sums[:, :2])
    misses = np.abs(wedge(nodes - blocks.origin, sums) - sums[:, 2]) / (np.abs(sums[:, :2]).max() * _size(blocks))
    return balance._replace(error=float(np.max([balance.error, misses.max()])))


def pier_base(blocks: Blocks, line: Line, depth: float, entry: Entry) -> Check:
    """The force, the stresses and the state at the base of a pier, under a line of the ring alone."""
    end, sense = (0, -1) if entry["side"] == "left" else (-1, 1)
    push, centre = sense * line.forces[end], (blocks.inner[end] + blocks.outer[end]) / 2
    total = (blocks.dead + blocks.live + line.tie * _pulls(blocks))[end]
    total = total + [*push, wedge(line.points[end] - blocks.origin, push)]
    width, weight, moment = _axes(blocks)[0][end], -total[1], abs(total[2] - wedge(centre, total[:2]))
    stresses = (np.array([-6, 6]) * moment / width - weight) / (width * depth)
    scale = max(np.abs(total[:2]).max(), np.abs(push).max()) or 1.0
    errors = [
        np.abs(total[:2] - entry["force"]).max() / scale,
        np.abs(stresses - entry["stresses"]).max() / max(np.abs(stresses).max(), scale / (width * depth)),
        (weight / 2 - moment / width) / scale * (1 if entry["state"] == "overturns" else -1),
    ]
    return Check("pier stresses", float(np.max(errors)), LIMIT + 10 * _round_off(blocks), f"the {entry['side']} pier")
