"""Starts for Newton's method: forces for a sketch, and forms that no small steps from the present one lead to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from compas_gs import limits
from compas_gs.core.arrays import Floats, Mask, cross, largest, norms, sum_rows, unit_rows
from compas_gs.core.factor import AugmentedFactor
from compas_gs.methods.editing.reshape import EXACT, Constraint, Reshaper
from compas_gs.methods.editing.tangles import mirror_image
from compas_gs.methods.stability.linkage import incidence
from compas_gs.statics.state import Attempt
from compas_gs.statics.structure import Structure


def first_guess(structure: Structure, factors: dict[str, float] | None) -> tuple[Floats, Mask]:
    """Forces that nearly balance a sketch, and which are unknown. Without any given, the nearest to a self-stress."""
    given, unknown = structure.given(factors)
    if not unknown.all() and given.any():
        values = Attempt(structure, given, unknown).values
        if largest(values[unknown]) > 1e-9 * largest(given):
            return values, unknown
    matrix = structure.frame.matrix
    limits.require_within(max(matrix.shape) ** 2, limits.DENSE_ENTRIES / 4, "members times nodes")
    values = np.linalg.svd(matrix.toarray())[2][-1]
    if given.any():
        return np.where(unknown, values * largest(given) / largest(values), given), unknown
    chosen = int(np.abs(values).argmax())
    return values / values[chosen], np.arange(len(values)) != chosen


def opposed(reshaper: Reshaper, constraints: Sequence[Constraint]) -> list[int]:
    """The bars that are asked for a force of the other sign."""
    densities = reshaper.densities(reshaper.start)
    return [bar for kind, bar, value, _ in constraints if kind == "force" and value[0] * densities[bar] < 0]


def reversals(reshaper: Reshaper, constraints: Sequence[Constraint]) -> Iterator[Floats]:
    """The force densities of the opposed bars reversed, and then those of all, with the two figures fitted to them."""
    weights = np.ones(len(reshaper.start))
    reshaper.nodes(weights)[:] = reshaper.points(weights)[:] = 1e-4
    for bars in filter(None, (opposed(reshaper, constraints), range(len(reshaper.structure.model.bars)))):
        state = reshaper.start.copy()
        reshaper.densities(state)[list(bars)] *= -1
        residuals, jacobian, _ = reshaper.equations(state, constraints)
        yield state - AugmentedFactor(jacobian, weights, 1e-8, broad=False).solve(residuals)


def mirrored(reshaper: Reshaper, holds: Sequence[Constraint]) -> Floats:
    """The mirror image with every force density reversed, as near to equilibrium as the holds allow."""
    state = reshaper.start.copy()
    nodes, fixed = reshaper.nodes(state), [hold.number for hold in holds if hold.kind == "node"]
    ways = np.zeros_like(nodes)
    for kind, node, line, _ in holds:
        if kind == "line":
            ways[node] = line
    supports = sorted({support.node for support in reshaper.structure.model.supports}) or fixed
    image = mirror_image(nodes, nodes[supports], ways, _loads(reshaper).sum(axis=0))
    image[fixed] = nodes[fixed]
    nodes[:] = image
    reshaper.densities(state)[:] *= -1
    return _balanced(reshaper, state, holds)


def funicular(reshaper: Reshaper, holds: Sequence[Constraint]) -> Floats | None:
    """A shape wholly in tension, or in compression, that is near to the sketch. None without loads or supports.

    The forces that best balance a rough sketch are far too small, and of mixed sign. This fits the shape instead:
    by the force density method (Schek 1974), with the sag scaled to the sketch by least squares.
    """
    state, loads, model = reshaper.start.copy(), _loads(reshaper), reshaper.structure.model
    if not model.supports or not loads.sum(axis=0).any():
        return None
    nodes, spans = reshaper.nodes(state), reshaper.spans(state)
    densities = 1 / np.maximum(np.abs(cross(spans, unit_rows(loads.sum(axis=0)))), 0.01 * norms(spans))
    steps, springs = incidence(model.bars, len(nodes)), np.full(len(nodes), 1e-9)
    springs[[support.node for support in model.supports]] = 1e9
    lu = splu((steps.T @ sparse.diags(densities) @ steps + sparse.diags(springs)).tocsc())
    taut, sag = lu.solve(springs[:, None] * nodes), lu.solve(loads)
    share = float(((nodes - taut) * sag).sum() / (sag**2).sum())
    if not 1e-9 < abs(share) < 1e9:
        return None
    nodes[:], reshaper.densities(state)[:] = taut + share * sag, densities / share
    return _balanced(reshaper, state, holds)


def placed(reshaper: Reshaper, constraints: Sequence[Constraint]) -> Floats:
    """The nearest nodes that meet the constraints on the form alone, with the forces that best balance on them."""
    state = reshaper.start.copy()
    geometric = [constraint for constraint in constraints if constraint.kind in ("node", "line", "length", "direction")]
    for _ in range(10):
        residuals, jacobian, owners = reshaper.equations(state, geometric)
        if largest(residuals[owners >= 0]) <= EXACT:
            break
        state -= AugmentedFactor(jacobian[owners >= 0], None, 1e-8, broad=False).solve(residuals[owners >= 0])
    linear = np.ones(len(state))
    reshaper.nodes(linear)[:] = 0
    return _fitted(reshaper, state, constraints, linear > 0)


def parallel(reshaper: Reshaper, constraints: Sequence[Constraint]) -> Floats:
    """The force points where they are wanted, and the form whose bars are most nearly parallel to that figure."""
    state, wanted = reshaper.start.copy(), [constraint for constraint in constraints if constraint.kind == "point"]
    goal = reshaper.goal(wanted)
    state[goal.places] = goal.values
    bars, edges = reshaper.bar_edges(state)
    linear = [constraint for constraint in constraints if constraint.kind in ("node", "line")]
    linear += [Constraint("direction", bar, edge, "") for bar, edge in zip(bars.tolist(), edges.tolist())]
    residuals, jacobian, owners = reshaper.equations(state, linear)
    state -= AugmentedFactor(jacobian[owners >= 0], None, 1e-8, broad=False).solve(residuals[owners >= 0])
    spans = reshaper.spans(state)[bars]
    reshaper.densities(state)[bars] = np.einsum("ij,ij->i", edges, spans) / np.maximum(norms(spans) ** 2, 1e-6)
    return state


def _loads(reshaper: Reshaper) -> Floats:
    """(n, 2) the load on each node, in the working units."""
    structure = reshaper.structure
    vectors = structure.external_vectors(structure.frame, reshaper.start[-structure.frame.size :])[0]
    return sum_rows(np.array([load.node for load in structure.model.loads], int), vectors, len(structure.model.nodes))


def _fitted(reshaper: Reshaper, state: Floats, constraints: Sequence[Constraint], linear: Mask) -> Floats:
    """Least squares in some unknowns, in which the equations are linear."""
    residuals, jacobian, _ = reshaper.equations(state, constraints)
    state[linear] -= AugmentedFactor(jacobian[:, linear], None, 1e-8, broad=False).solve(residuals)
    return state


def _balanced(reshaper: Reshaper, state: Floats, holds: Sequence[Constraint]) -> Floats:
    """The equilibrium near some nodes and force densities. The equations are linear in the rest, which comes first."""
    linear = np.ones(len(state))
    reshaper.nodes(linear)[:] = reshaper.densities(linear)[:] = 0
    state = _fitted(reshaper, state, holds, linear > 0)
    return reshaper.newton(state, holds, weights=reshaper.weights_for(reshaper.goal([])))
