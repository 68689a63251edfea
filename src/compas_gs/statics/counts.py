"""Self-stresses and mechanisms, counted in both ways, and what they mean in plain words."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest
from compas_gs.core.rank import few_mechanisms, rigid_motions
from compas_gs.statics.structure import Structure


class Counts(NamedTuple):
    """`self_stresses` and `mechanisms` take the loads as known; `k` and `m` take each load as one more edge."""

    self_stresses: int
    mechanisms: int
    k: int
    m: int


class Determinacy(NamedTuple):
    """The degrees of indeterminacy that the supports and the bars contribute, and a sentence on each."""

    external: int
    internal: int
    statement: str


def count(structure: Structure) -> Counts:
    """Both sets of counts (Van Mele & Block 2014, eqs. 11 and 12).

    Each pair is the dimensions of the null spaces of an equilibrium matrix and of its transpose: with the loads as
    columns for k and m, and without them for the others. `mechanisms` leaves out the rigid motions of a structure
    that has no supports.
    """
    system = structure.system(~structure.is_load)
    loads = int((structure.is_load & structure.exists).sum())
    if system.mechanisms and loads:
        whole = structure.system(structure.exists)
        k, m = whole.self_stresses, whole.mechanisms
    else:
        k, m = system.self_stresses + loads, system.mechanisms
    free = 0 if structure.model.supports else rigid_motions(structure.frame).shape[2]
    return Counts(system.self_stresses, max(system.mechanisms - free, 0), k, m)


def rigid_freedoms(structure: Structure) -> tuple[int, int]:
    """How many motions the whole has as a rigid body, and how many of them the supports allow."""
    motions, frame = rigid_motions(structure.frame), structure.frame
    lines = len(structure.support_of)
    if lines == 0:
        return motions.shape[2], motions.shape[2]
    work = np.einsum("ij,ijk->ik", frame.directions[:lines], motions[frame.anchors[:lines]])
    values = np.linalg.svd(work, compute_uv=False)
    slack = frame.tolerance / min(largest(np.ptp(frame.nodes, axis=0)) or np.inf, frame.arms[:lines].min())
    return motions.shape[2], motions.shape[2] - int((values > values[0] * max(slack, 1e-12)).sum())


def _internal(structure: Structure) -> int:
    """The self-stresses of the bars alone, by Maxwell's rule where their mechanisms are quickly counted."""
    bars = structure.frame.only(structure.is_bar)
    mechanisms = few_mechanisms(bars)
    if mechanisms is None:
        return structure.system(structure.is_bar).self_stresses
    return bars.size - bars.nodes.size + mechanisms


def determinacy(structure: Structure, counts: Counts) -> Determinacy:
    """Split the indeterminacy into external and internal, as the hand rules do, but by rank.

    The internal degree is the number of self-stresses of the bars alone, and the external one is the rest.
    """
    frame, reactions = structure.frame, len(structure.support_of)
    rigid, loose = rigid_freedoms(structure)
    loose = min(loose, counts.mechanisms) if reactions else loose
    if counts.self_stresses == 0 or reactions == rigid - loose:
        internal = counts.self_stresses
    else:
        internal = min(_internal(structure), counts.self_stresses)
    external = counts.self_stresses - internal
    hinges = max(frame.nodes.size - len(frame.bars) + internal - rigid, 0)
    conditions = f"{wording.count(reactions, 'reaction component')} for {rigid} conditions of equilibrium"
    plain = reactions == rigid and not loose
    if hinges and not plain:
        conditions += f" and {hinges:,} more from hinges"
    degree = f"indeterminate to degree {external:,}"
    if not reactions:
        outside = "No supports: the forces must balance one another."
    elif counts.mechanisms and not plain:
        what = "the whole can move as a rigid body" if loose else "the supports do not hold every motion"
        outside = f"Externally underdeterminate{f', yet {degree}' if external else ''}: {conditions}; {what}."
    else:
        outside = f"Externally {degree if external else 'determinate'}: {conditions}."
    parts = f"{wording.count(len(frame.bars), 'bar')} on {wording.count(len(frame.nodes), 'node')}"
    states = [f"indeterminate to degree {internal:,}"] if internal else []
    if hinges and counts.mechanisms:
        states.append("underdeterminate")
    inside = f"Internally {' and '.join(states) or 'determinate'}: {parts}"
    if hinges:
        inside += f", with {wording.count(hinges, 'freedom')} of shape"
        inside += " that the supports take away" if counts.mechanisms == 0 else ""
    return Determinacy(external, internal, f"{outside} {inside}.")
