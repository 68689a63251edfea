"""How much the forces of a frame change when its nodes move a little."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, largest, norms, sum_at_ends, unit_rows
from compas_gs.core.elastic import Elastic
from compas_gs.core.frame import Frame

_ACCURACY = 1e-4


class Sensitivity(NamedTuple):
    """The greatest effect that was found, to first order."""

    share: float
    """The change of force, over the largest force at the bar's ends or a third of the largest of all."""
    bar: int
    change: float
    node: int
    """The node whose move does most of it."""


def sensitivity(
    elastic: Elastic, whole: Frame, values: Floats, forces: Floats, displacements: Floats, move: float, enough: float
) -> Sensitivity:
    """The effect of moving each node by `move` in its worst direction.

    Moving the nodes turns the bars. That unbalances the nodes, and gives each bar a misfit from the displacement
    across it. The adjoint equations then give the worst move for the bar that suffered most, as in Hager's (1984)
    estimate of a norm. Many nodes do not all err the worst way at once, so their effects count for no more than twice
    the root of the sum of their squares.

    Parameters
    ----------
    elastic, forces, displacements : (unknown members,) and (n, d)
        The equations of the members whose forces were found, and their solution.
    whole, values : (members,)
        The frame with the members of known force too, and all forces.
    enough
        A share below which the search may stop early.
    """
    frame, count = elastic.frame, len(whole.nodes)
    bars, peak = len(frame.bars), largest(values)
    if bars == 0 or peak == 0:
        return Sensitivity(0.0, 0, 0.0, 0)
    at_nodes = np.full(count, peak / 3)
    np.maximum.at(at_nodes, whole.bars, np.abs(values[: len(whole.bars), None]))
    scales = at_nodes[frame.bars].max(axis=1)
    # How each bar's misfit grows as its second node moves from its first: by turning, and by growing longer.
    misfit_gradients = _across(frame, displacements)
    misfit_gradients -= frame.units[:bars] * (elastic.flexibility * forces / frame.lengths)[:bars, None]

    def unbalanced(moves: Floats) -> Floats:
        return sum_at_ends(whole.bars, _across(whole, moves) * values[: len(whole.bars), None], count)

    def effect(moves: Floats) -> Floats:
        misfit = np.zeros(frame.size)
        misfit[:bars] = np.einsum("ij,ij->i", misfit_gradients, moves[frame.bars[:, 1]] - moves[frame.bars[:, 0]])
        return np.abs(elastic.solve(misfit, -unbalanced(moves).ravel(), peak, _ACCURACY * enough).forces[:bars])

    changes = effect(move * unit_rows(np.random.default_rng(0).normal(size=whole.nodes.shape)))
    worst, tried = Sensitivity(0.0, 0, 0.0, 0), -1
    for _ in range(2):
        bar = int((changes / scales).argmax())
        if bar == tried or 200 * changes[bar] < enough * scales[bar]:
            break
        probe, tried = np.zeros(frame.size), bar
        probe[bar] = elastic.flexibility[bar]
        adjoint = elastic.solve(probe, np.zeros(frame.nodes.size), 1.0, 1e-9)
        gradient = sum_at_ends(frame.bars, misfit_gradients * adjoint.forces[:bars, None], count)
        gradient += unbalanced(adjoint.displacements[0])
        sizes = norms(gradient)
        changes = effect(move * unit_rows(gradient)) * min(1.0, 2 * np.linalg.norm(sizes) / (sizes.sum() or 1.0))
        if changes[bar] / scales[bar] > worst.share:
            worst = Sensitivity(float(changes[bar] / scales[bar]), bar, float(changes[bar]), int(sizes.argmax()))
    return worst


def _across(frame: Frame, moves: Floats) -> Floats:
    """(b, d) how each bar's direction changes under moves of the nodes."""
    units, lengths = frame.units[: len(frame.bars)], frame.lengths[: len(frame.bars), None]
    apart = moves[frame.bars[:, 1]] - moves[frame.bars[:, 0]]
    return (apart - units * np.einsum("ij,ij->i", apart, units)[:, None]) / lengths
