"""Independent edges: the members whose forces can be chosen freely, and then fix all others."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs.core.arrays import Floats, Mask, norms, unit_rows
from compas_gs.core.rank import pivot_rows
from compas_gs.model.model import Load, Model, Prescribed
from compas_gs.statics.structure import Structure

ROUTINE = 64
"""The most self-stresses among which independent edges are sought without being asked for."""


def freedom(structure: Structure, members: Mask, among: Mask) -> int:
    """How many of the forces `among` some members can be chosen freely: the self-stresses lost without them."""
    if not (members & among).any():
        return 0
    if not (members & ~among).any():
        return structure.system(members).self_stresses
    without = structure.system(members & ~among)
    if without.mechanisms == 0:
        return int((members & among).sum())
    return max(structure.system(members).self_stresses - without.self_stresses, 0)


def choose(structure: Structure, members: Mask, among: Mask) -> Mask:
    """A largest independent set `among` some members (Van Mele & Block 2014).

    How many there are is a question of rank, so it respects the tolerance. Which to take is settled by QR with
    pivoting on sample self-stresses, which avoids members that barely take part.

    Parameters
    ----------
    members, among : (members,)
        Those that may carry force, and those to choose from.

    Returns
    -------
    (members,) the chosen ones.
    """
    among = among & members
    count = freedom(structure, members, among)
    if count == among.sum():
        return among
    chosen = np.zeros_like(members)
    if count:
        system = structure.system(members, elastic=False)
        states = system.states(min(system.self_stresses, count + ROUTINE))[among[members]]
        rows = pivot_rows(states * _preference(structure)[among, None], count)
        chosen[np.flatnonzero(among)[rows]] = True
    return chosen


def independent_edges(structure: Structure, routine: bool) -> Mask | None:
    """A full set: the loads as far as they go, then what the user prescribed, then what is left.

    None if `routine` and the search would be long.
    """
    members, chosen = structure.exists.copy(), np.zeros(structure.frame.size, bool)
    loads, known = structure.is_load, structure.known
    for tier in (loads & known, ~loads & known, loads & ~known, structure.is_leaf, structure.exists):
        among = tier & members
        if routine and ROUTINE < freedom(structure, members, among) < among.sum():
            return None
        picked = choose(structure, members, among)
        chosen |= picked
        members = members & ~picked
    return chosen


def self_stress_basis(structure: Structure) -> tuple[Mask, Floats]:
    """A basis of the null space of the equilibrium matrix without the loads. Prescribed members are redundant first.

    Returns
    -------
    The redundant members (members,), and the basis (self-stresses, members), which is the identity in their columns.
    """
    members = ~structure.is_load
    redundant = choose(structure, members, structure.known)
    redundant = redundant | choose(structure, members & ~redundant, members)
    basis = np.zeros((int(redundant.sum()), structure.frame.size))
    if len(basis):
        states = structure.system(members, elastic=False).states(len(basis))
        basis[:, members] = np.linalg.solve(states[redundant[members]].T, states.T)
        basis[:, redundant] = np.eye(len(basis))
        basis[np.abs(basis) < 1e-13 * np.abs(basis).max(axis=1, keepdims=True)] = 0.0
    return redundant, basis


def _preference(structure: Structure) -> Floats:
    """Bars before reactions. Of the leaves, those that look like loads: alone, from above, away from the ends."""
    frame = structure.frame
    alone = np.bincount(frame.anchors)[frame.anchors] == 1
    above = frame.directions[:, -1] * np.sign(structure.drawn) > 0.5
    out = norms(frame.nodes[frame.anchors] - frame.nodes.mean(axis=0))
    lines = np.where(alone, 1, 0.2) * np.where(above, 1, 0.2) * 0.1 ** (out / (out.max(initial=0) or 1))
    weights = np.concatenate([np.ones(len(frame.bars)), 0.1 * lines])
    return weights * np.linspace(1, 0.999, frame.size)


def holding(model: Model, forces: Floats) -> Model:
    """The model with its redundant bars prescribed, so that solving it gives these forces."""
    structure = Structure(replace(model, prescribed=()))
    members = ~structure.known & ~structure.is_load
    redundant = np.flatnonzero(choose(structure, members, structure.is_bar)).tolist()
    return replace(model, prescribed=tuple(Prescribed(bar, float(forces[bar])) for bar in redundant))


def with_unit_values(structure: Structure) -> Model | None:
    """The model with a force of 1 in its independent loads, else leaves, else bars. None if there is no state."""
    model, every = structure.model, structure.exists
    if model.loads:
        chosen = choose(structure, every, structure.is_load)[structure.first_load :]
        # With no free load at all, every load is given its unit, so that the mechanism can be shown.
        loads = (
            load._replace(force=_unit(load.direction), direction=None) if pick or not chosen.any() else load
            for load, pick in zip(model.loads, chosen)
        )
        return replace(model, loads=tuple(loads))
    if structure.is_leaf.any():
        chosen = choose(structure, every, structure.is_leaf)
        leaves = np.flatnonzero(chosen) if chosen.any() else np.flatnonzero(structure.is_leaf)[:1]
        if chosen.any() or structure.system(every).self_stresses == 0:
            return _leaves_as_loads(model, [structure.member(leaf).number for leaf in leaves.tolist()])
    count = structure.system(every).self_stresses
    if not 0 < count <= 16 * ROUTINE:
        return None
    members = [structure.member(index) for index in np.flatnonzero(choose(structure, every, every)).tolist()]
    bars = tuple(Prescribed(member.number, 1.0) for member in members if member.kind == "bar")
    return replace(model, prescribed=bars) if bars else None


def _unit(direction: tuple[float, ...] | None, sign: float = 1.0) -> tuple[float, ...]:
    return tuple((sign * unit_rows(np.array(direction)) + 0.0).tolist())


def _leaves_as_loads(model: Model, chosen: list[int]) -> Model:
    """Steep leaves become weights. If some are not steep, as round a net, they all pull."""
    leaves = [model.supports[index] for index in chosen]
    rises = np.array([_unit(leaf.direction)[-1] for leaf in leaves])
    pulls = np.sign([leaf.length or 1.0 for leaf in leaves])
    signs = (-np.sign(rises) if (np.abs(rises) > 0.7).all() else pulls).tolist()
    loads = tuple(
        Load(leaf.node, _unit(leaf.direction, sign), None, None, leaf.length and sign * leaf.length, *leaf[-2:])
        for leaf, sign in zip(leaves, signs)
    )
    taken = set(chosen)
    return replace(model, loads=loads, supports=tuple(s for i, s in enumerate(model.supports) if i not in taken))
