"""That no small move of the nodes, with any change of the forces, lowers a design's volume to first order.

Equilibrium, the volume and every rule are linearised at the design, and a linear program finds the greatest gain
within a box. By duality that is zero exactly if the Karush-Kuhn-Tucker conditions hold. It shows nothing of designs
that are further off.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy import sparse

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array
from compas_gs.methods.optimise.check import Problem
from compas_gs.methods.stability.check import rows_across, rows_at

REACH = 1e-3
"""Half of the box, as a share of the structure."""
GAIN = 1e-5
"""The share of the volume that may be gained within it."""
Rows = tuple[sparse.csr_matrix, Array]
"""A matrix on the moves of the nodes, and the slack of each row: `matrix @ moves + slack` must not be negative."""


def _on_lines(lines: Sequence[tuple[int, Array]], shape: tuple[int, ...]) -> sparse.csr_matrix:
    """Those of `rows_at`, from pairs of a node and a vector."""
    nodes, vectors = [node for node, _ in lines], [vector for _, vector in lines]
    return rows_at(np.array(nodes, np.intp), np.reshape(vectors, (-1, shape[1])), shape)


def _outline(problem: Problem, nodes: Array, reach: float) -> Iterator[Rows]:
    """A node keeps inside each side that is near it, and a bar inside each corner."""
    region, plan = problem.region(), nodes[:, :2]
    for index, ring in enumerate([region.exterior, *region.interiors]):
        corners = shapely.get_coordinates(ring)[:: 1 if ring.is_ccw == (index == 0) else -1]
        corners = corners[1:][np.diff(corners, axis=0).any(axis=1)]
        spans = np.roll(corners, -1, axis=0) - corners
        inward = spans[:, ::-1] * [-1, 1] / np.linalg.norm(spans, axis=1)[:, None]
        sides = np.asarray(shapely.linestrings(np.stack([corners, corners + spans], axis=1)))
        node, side = np.nonzero(shapely.distance(np.asarray(shapely.points(plan))[:, None], sides) <= reach)
        yield rows_at(node, inward[side], nodes.shape), ((plan[node] - corners[side]) * inward[side]).sum(axis=1)
        bars = np.asarray(shapely.linestrings(plan[problem.bars]))
        bar, corner = np.nonzero(shapely.distance(bars[:, None], shapely.points(corners)) <= reach)
        first, second = problem.bars[bar].T
        way, offset = plan[second] - plan[first], corners[corner] - plan[first]
        squares = np.maximum((way**2).sum(axis=1), 1e-300)
        share, normal = (way * offset).sum(axis=1) / squares, way[:, ::-1] * [-1, 1] / np.sqrt(squares)[:, None]
        normal *= np.sign((normal * (inward + np.roll(inward, 1, axis=0))[corner]).sum(axis=1))[:, None]
        normal *= ((share > 0) & (share < 1))[:, None]
        on_first = rows_at(first, normal * (1 - share)[:, None], nodes.shape)
        yield on_first + rows_at(second, normal * share[:, None], nodes.shape), -(normal * offset).sum(axis=1)


def _ties(problem: Problem, nodes: Array) -> Iterator[sparse.csr_matrix]:
    """Rows that are zero for moves that keep the symmetry and the straight chords."""
    count, dimension = nodes.shape
    for letter in problem.design.get("symmetry", ""):
        axis = "xyz".index(letter)
        partners = problem.images(nodes, axis)[1]
        for index, unit in enumerate(np.eye(dimension)):
            own, image = (rows_at(at, np.tile(unit, (count, 1)), nodes.shape) for at in (np.arange(count), partners))
            yield own + image if index == axis else own - image
    for chord in problem.chords():
        first, middle, last = nodes[chord]
        share = (middle - first) @ (last - first) / ((last - first) @ (last - first))
        for normal in np.linalg.svd((last - first)[None])[2][1:]:
            yield np.ones((1, 3)) @ rows_at(chord, np.outer([share - 1, 1, -share], normal).astype(float), nodes.shape)


def local_optimum(problem: Problem, nodes: Array, forces: Array) -> tuple[Check, Array]:
    """The greatest saving of volume within a box, with equilibrium and every rule linearised at a design.

    Parameters
    ----------
    nodes : (nodes, dimension)
    forces : (cases, bars)

    Returns
    -------
    The check, whose error is the share of the volume that is saved; and the nodes (nodes, dimension) that save it.
    """
    from scipy.optimize import linprog

    (count, dimension), (cases, bars) = nodes.shape, forces.shape
    units, lengths = problem.spans(nodes)
    tie, strut, softening = problem.compliances(lengths)
    volumes, reach = problem.areas(nodes, forces) * lengths, REACH * float(np.ptp(nodes, axis=0).max())
    if not volumes.any():
        return Check("local optimum", 0.0, GAIN), nodes
    # The unknowns are the moves, the level of the underside, the forces and reactions of each case, and the volumes.
    # Each is in units of what the box would change it by.
    force, volume = REACH * float(np.abs(forces).max()), REACH * float(volumes.mean())
    ways = [(node, way) for node, own in problem.ways().items() for way in own]
    moves, held = (_on_lines(lines, nodes.shape).T for lines in (ways, problem.reactions))
    widths = [len(ways), 1, *[bars + held.shape[1]] * cases, bars]
    unit = sparse.csr_matrix(sparse.identity(sum(widths)))
    shifts, floor, *states, spent = (unit[end - width : end] for width, end in zip(widths, np.cumsum(widths)))
    moves = moves @ shifts
    stretch, axes = rows_across(problem.bars, units, nodes.shape), np.eye(dimension)
    turns = [rows_across(problem.bars, axis - units * (units @ axis)[:, None], nodes.shape) for axis in axes]
    equalities, inequalities = [sparse.csr_matrix(rows) @ moves for rows in _ties(problem, nodes)], []
    for state, own in zip(states, forces):
        geometric = sum(turn.T @ sparse.diags(own / lengths * reach / force) @ turn for turn in turns)
        equalities.append(sparse.hstack([stretch.T, held]) @ state + geometric @ moves)
        for need, rate in ((tie * lengths, tie), (-strut * lengths, -strut - softening * lengths)):
            growth = sparse.diags(need * force) @ state[:bars] + sparse.diags(own * rate * reach) @ stretch @ moves
            inequalities.append((growth / volume - spent, (volumes - own * need) / volume))
    limits: list[Rows] = [(stretch, lengths - problem.shortest())]
    if "within" in problem.design:
        limits += _outline(problem, nodes, 2 * reach)
    inequalities += [(-rows @ moves, slack / reach) for rows, slack in limits]
    if "depth" in problem.design:
        heights = nodes[:, -1] - nodes[:, -1].min()
        above = moves.tocsr()[dimension - 1 :: dimension] - sparse.csr_matrix(np.ones((count, 1))) @ floor
        inequalities += [(-above, heights / reach), (above, (problem.design["depth"] - heights) / reach)]
    matrix = sparse.vstack([rows for rows, _ in inequalities])
    slack = np.concatenate([rest for _, rest in inequalities]).clip(0)
    equations, zeros = sparse.vstack(equalities), np.zeros(sum(rows.shape[0] for rows in equalities))
    costs = spent.T @ np.ones(bars)
    bounds = [(-1, 1)] * len(ways) + [(None, None)] * (len(costs) - len(ways))
    for method in ("highs", "highs-ipm"):
        linear_program = linprog(costs, matrix, slack, equations, zeros, bounds, method)
        if linear_program.status == 0:
            gain = max(-REACH * float(linear_program.fun) / bars, 0.0)
            return Check("local optimum", gain, GAIN), nodes + reach * (moves @ linear_program.x).reshape(nodes.shape)
    return Check("local optimum", np.inf, GAIN), nodes
