"""Says where a shape that is in equilibrium is still of no use, and where its input was not taken as it stood."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, largest, norms, sum_rows
from compas_gs.methods.shell.brief import Brief
from compas_gs.methods.shell.finding import Found
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.wording import number

MAGNIFICATION = 10.0
"""A shape is not usable if a change of 1% in its forces or loads can move it by more than so many % of its size."""
MOVE = 0.05
"""Nor if its tolerance can move it by more than this share of its size, and by more than ten tolerances."""
SPIKE = 0.2
"""A spike stands out from its neighbours by more than this share of the depth."""
ASSUMPTIONS = "The shape is in equilibrium under these loads alone. Buckling is not checked."


def _faults(brief: Brief, found: Found) -> list[str]:
    """Why the shape is not usable, as clauses."""
    measured, nodes, clauses = found.sensitivity, found.state.frame.nodes, []
    if measured.forces > MAGNIFICATION:
        reach = number(measured.forces * measured.size / 100, 2)
        clauses.append(f"a change of 1% in its forces can move node {measured.node} by {reach}")
    if measured.loads > MAGNIFICATION:
        clauses.append(f"a change of 1% in its loads can move it by {number(measured.loads * measured.size / 100, 2)}")
    if measured.size and measured.move > max(MOVE * measured.size, 10 * measured.tolerance):
        tolerance, move = number(measured.tolerance, 2), number(measured.move, 2)
        clauses.append(f"a change of {tolerance} in its given nodes, which is the tolerance, can move it by {move}")
    if brief.surface is not None and measured.size and measured.forces > 1.5:
        offsets = _offsets(nodes, brief.model.bars) * ~(brief.is_fixed | brief.surface.on_boundary)
        if min(offsets.max(), -offsets.min()) > SPIKE * measured.size:
            above = f"node {offsets.argmax()} is {number(offsets.max(), 2)} above its neighbours"
            below = f"node {offsets.argmin()} is {number(-offsets.min(), 2)} below"
            clauses.append(f"it has spikes, since {above} and {below}")
    return clauses


def _offsets(nodes: Floats, bars: Ints) -> Floats:
    """The height of each node above the best plane through its neighbours."""
    here, there = bars.T.ravel(), bars[:, ::-1].T.ravel()
    spans = nodes[there] - nodes[here]
    basis = np.column_stack([spans[:, :2] / norms(spans[:, :2]).mean(), np.ones(len(spans))])
    normal = sum_rows(here, (basis[:, :, None] * basis[:, None]).reshape(-1, 9), len(nodes)).reshape(-1, 3, 3)
    right = sum_rows(here, basis * spans[:, 2:], len(nodes))
    return -np.linalg.solve(normal + 1e-9 * np.eye(3), right[:, :, None])[:, 2, 0].astype(float)


def cautions(brief: Brief, found: Found) -> Iterator[Note]:
    if clauses := _faults(brief, found):
        mixed = found.densities.min() < 0 < found.densities.max()
        remedy = " Tension and compression compete in it: give the bars there forces of one sign." if mixed else ""
        yield Note("warning", "too_sensitive", f"The shape is too sensitive to use: {'; '.join(clauses)}.{remedy}")
    if brief.surface is None:
        return
    heights, levels = found.state.frame.nodes[:, 2], brief.levels[brief.fixed]
    margin = 0.02 * np.ptp(heights)
    above, below = np.flatnonzero(heights > levels.max() + margin), np.flatnonzero(heights < levels.min() - margin)
    if len(above) and len(below):
        where = wording.named("node", min(above, below, key=len).tolist())
        message = f"The shape both stands and hangs. If it should not, sculpt near {where}."
        yield Note("warning", "stands_and_hangs", message)


def mesh_move(nodes: Floats, other: Floats) -> float:
    """The greatest difference in height between a shape (n, 3) and the same one on another mesh."""
    from scipy.interpolate import LinearNDInterpolator

    origin = nodes[0, :2]
    heights = LinearNDInterpolator(nodes[:, :2] - origin, nodes[:, 2])(other[:, :2] - origin)
    return largest(np.nan_to_num(heights - other[:, 2]))


def approximations(brief: Brief, data: Entry) -> Iterator[Note]:
    """Where the mesh has moved a load or a support, or changed the area of the plan."""
    plan, bars = brief.model.nodes[:, :2], brief.model.bars
    for key, nodes in (("loads", [load.node for load in brief.loads]), ("supports", brief.fixed)):
        gaps = [float(norms(plan[node] - entry.get("at", plan[node]))) for entry, node in zip(data.get(key, []), nodes)]
        if gaps and max(gaps) > max(brief.model.precision(), 1e-4 * largest(np.ptp(plan, axis=0))):
            index = int(np.argmax(gaps))
            ends = plan[bars[(bars == nodes[index]).any(axis=1)]]
            far = gaps[index] > 0.75 * norms(ends[:, 1] - ends[:, 0]).max(initial=0.0)
            node = f"node {nodes[index]} {wording.point(plan[nodes[index]])}"
            message = f"The {key} act at the nearest nodes. That moves {key}[{index}] by {number(gaps[index], 3)}"
            yield Note("warning" if far else "repair", "nearest_node", f"{message}, to {node}.")
    if "boundary" in data and brief.surface is not None:
        outer, *holes = (plan[loop] for loop in brief.surface.loops)
        change = shapely.Polygon(outer, holes).area / shapely.Polygon(data["boundary"], data.get("holes", [])).area - 1
        if abs(change) > 0.01:
            share = f"{abs(change):.1%} {'more' if change > 0 else 'less'} than drawn"
            problem = f"The mesh cuts the curves of the outline short, so its area and the load on it are {share}."
            message = f"{problem} A smaller `spacing` comes closer."
            yield Note("warning" if change < -0.05 else "repair", "coarse_mesh", message)
