"""Why there is no equilibrium, and what would give one."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Mask, largest, norms
from compas_gs.core.factor import ill_conditioned
from compas_gs.core.system import System
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.plain import Entry
from compas_gs.statics.counts import rigid_freedoms
from compas_gs.statics.independent import choose, freedom, independent_edges
from compas_gs.statics.state import Attempt
from compas_gs.statics.structure import Structure

NEAR = 0.5
"""Loads count as near the given ones if they differ by less than this part of them."""


def require_sizes(structure: Structure, unknown: Mask) -> None:
    """Refuse loads that have no size and get none from equilibrium. They would act as supports."""
    unsized = unknown & structure.is_load
    if freedom(structure, unknown, unsized):
        missing = structure.describe(choose(structure, unknown, unsized))
        problem = f"No size is given for {missing}, and equilibrium does not settle it."
        remedy = "Give it one, by its name, its user text, a text dot or `forces`, or remove it."
        raise InputError("missing_size", f"{problem} {remedy}")


def refuse(attempt: Attempt, label: str) -> EquilibriumError:
    """The error for forces that cannot be balanced. `label` names the load case, if there are several."""
    structure = attempt.structure
    prescribed = structure.known & ~structure.is_load
    opening = f"No equilibrium{label}: "
    if prescribed.any():
        released = Attempt(structure, attempt.values, attempt.unknown | prescribed)
        if released.state() is not None:
            return _bad_choice(attempt, prescribed, opening)
        attempt = released
    return _mechanism(attempt, opening)


def _bad_choice(attempt: Attempt, prescribed: Mask, opening: str) -> EquilibriumError:
    structure = attempt.structure
    valid = choose(structure, attempt.unknown | prescribed, prescribed)
    bad = prescribed & ~valid
    others = "the loads and the other prescribed forces" if valid.any() else "the loads"
    cause = f"the force in {structure.describe(bad)} cannot be chosen, because equilibrium with {others} fixes it"
    without = Attempt(structure, attempt.values, attempt.unknown | bad).state()
    if without is not None:
        cause += f" at {wording.series(map(wording.number, without.values[bad]))}"
    edges = independent_edges(structure, routine=True)
    offer = np.zeros_like(bad) if edges is None else edges & ~structure.is_load
    if offer.any():
        remedy = f"A valid choice is {structure.describe(offer)}."
    else:
        remedy = "Remove it." if edges is None else "The structure has no self-stress, so prescribe no force."
    hint = _near_miss(attempt)
    details = {"dependent": structure.entries(bad), "independent": structure.entries(offer)}
    return EquilibriumError("dependent_edges", f"{opening}{cause}.\n{remedy}{hint}", details)


def _mechanism(attempt: Attempt, opening: str) -> EquilibriumError:
    structure, model, frame = attempt.structure, attempt.structure.model, attempt.structure.frame
    if attempt.system.mechanisms == 0:
        return ill_conditioned()
    motion = attempt.system.motion(attempt.loads)
    steps = norms(motion)
    moving = np.flatnonzero(steps > 1e-3 * steps.max())
    loads = structure.external_vectors(frame, attempt.values * ~attempt.unknown)[0]
    anchors = frame.anchors[len(structure.support_of) :]
    driver = int(anchors[np.einsum("ij,ij->i", loads, motion[anchors]).argmax()])
    moved = wording.named("node", moving.tolist())
    cause = f"the load at {model.describe_node(driver)} drives a mechanism that moves {moved}."
    lines = [opening + cause, _remedy(structure, motion) + _near_miss(attempt)]
    details: Entry = {"model": model.to_dict(), "moving": moving.tolist(), "displacements": motion.tolist()}
    details["loads"] = _as_loads(anchors, loads)
    nearest = _nearest_loads(attempt)
    if nearest is not None:
        details["nearest_loads"] = _as_loads(anchors, nearest)
        changed = np.flatnonzero(nearest.any(axis=1)).tolist()
        listed = wording.series(f"{wording.vector(nearest[index])} at node {anchors[index]}" for index in changed)
        lines.append(f"The shape is nearly funicular. The nearest loads that it carries are {listed}.")
    if structure.is_leaf.any():
        edges = independent_edges(structure, routine=True)
        if edges is not None and (edges & ~structure.is_bar).any():
            lines.append(f"Only {structure.describe(edges & ~structure.is_bar)} can be given a size freely.")
    return EquilibriumError("mechanism", "\n".join(lines), details)


def _as_loads(anchors: Ints, vectors: Floats) -> list[Entry]:
    return [{"node": node, "force": force} for node, force in zip(anchors.tolist(), vectors.tolist())]


def _remedy(structure: Structure, motion: Floats) -> str:
    """Name the short bar that the motion would strain most."""
    from scipy.spatial import KDTree

    nodes = structure.frame.nodes
    if rigid_freedoms(structure)[1]:
        held = "The supports let the whole structure move" if structure.model.supports else "There are no supports"
        return f"{held}: add one."
    nearest = np.reshape(KDTree(nodes).query(nodes, k=min(9, len(nodes)))[1], (len(nodes), -1))
    spans = nodes[nearest] - nodes[:, None]
    squares = np.einsum("ijk,ijk->ij", spans, spans)
    strain = np.abs(np.einsum("ijk,ijk->ij", motion[nearest] - motion[:, None], spans))
    strain = strain / np.where(squares > 0, squares, np.inf) * structure.frame.typical_length
    if strain.max() < 1e-2 / len(nodes):
        return "Add a support."
    first, column = np.unravel_index(np.round(strain / strain.max(), 6).argmax(), strain.shape)
    pair = sorted([int(first), int(nearest[first, column])])
    return f"Add a bar, for example {pair[0]}-{pair[1]}, or a support."


def _near_miss(attempt: Attempt) -> str:
    """A hint if the drawing's precision decided the matter, one way or the other."""
    frame = attempt.structure.frame
    near = attempt.nearby(0.01 * frame.typical_length)
    if near is not None and near.distance > frame.tolerance:
        miss = f"moving the nodes by at most {near.distance:.2g} would give equilibrium"
        remedy = "If the drawing is no more exact than that, raise the tolerance."
        return f"\nIt is a near miss: {miss}, and the tolerance is {frame.tolerance:.2g}. {remedy}"
    if attempt.system.mechanisms > 50 and len(frame.bars) < len(frame.nodes):
        return "\nIf the shape is meant to be funicular, its many nodes need more decimals, or use fewer of them."
    if attempt.system.inexact:
        miss = f"the shape is a mechanism to within the tolerance of {frame.tolerance:.2g}"
        return f"\nIt is a near miss: {miss}. If the drawing is more exact than that, lower the tolerance."
    return ""


def _nearest_loads(attempt: Attempt) -> Floats | None:
    """The loads (loads, d) that the shape carries with the least squares of change in size (Larsen 2017, 3.9).

    None unless the change is small.
    """
    structure = attempt.structure
    loads = structure.is_load & ~attempt.unknown & (attempt.values != 0)
    members = attempt.unknown | loads
    system = System(structure.frame.only(members), np.where(loads, 1.0, 1e-9)[members])
    values = np.where(loads, attempt.values, 0.0)
    values[members] += system.forces(attempt.loads)
    change = (values - attempt.values)[loads] / attempt.scale
    if np.linalg.norm(change) > NEAR * np.linalg.norm(attempt.values[loads] / attempt.scale):
        return None
    if Attempt(structure, values, attempt.unknown).state() is None:
        return None
    # Dropping the one load that does the harm is no funicular.
    if np.abs(values[loads]).min() <= 1e-6 * largest(values[loads]):
        return None
    return structure.external_vectors(structure.frame, values)[0]
