"""What the reader of a verdict on stability must be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import Mode, verdict
from compas_gs.methods.stability.prestress import Search, coarse_verdict, slack_cables, verdict_of
from compas_gs.notes import Note
from compas_gs.statics.analysis import Analysis

NO_RESPONSE = Note(
    "warning", "no_response", "There is no response to give: a mechanism has no stiffness, so it can move freely."
)
_SEARCHED = {
    "found": "These forces include the prestress that the search found. The model now prescribes it.",
    "none": "The search found no self-stress that makes it stable, with any named cables taut.",
    "needless": "There was no need to search: the forces serve as they are.",
    "inconclusive": "The search is inconclusive: it found no stabilising self-stress, nor ruled one out.",
}


def on_forces(forces: Floats, search: Search | None, cables: Sequence[int]) -> Iterator[Note]:
    if search is not None:
        kind = "info" if search.outcome == "needless" else "warning"
        yield Note(kind, f"search_{search.outcome}", _SEARCHED[search.outcome])
    if not forces.any():
        remedy = "Give loads or a prestress." if search else "Give loads or a prestress, or try `search`."
        yield Note("warning", "unloaded", f"The structure carries no force, so nothing stiffens it. {remedy}")
    if slack := slack_cables(forces, cables):
        problem = f"Not in tension: {wording.named('cable', slack)}."
        yield Note("warning", "slack_cable", f"{problem} The verdict takes cables as bars.")


def on_verdict(analysis: Analysis, linkage: Linkage, modes: list[Mode], elastic: list[Mode] | None) -> Iterator[Note]:
    """What could overturn it, and what it does not cover."""
    model, restrained, word = analysis.structure.model, linkage.restrained, verdict(modes)
    loads, reactions = analysis.state.externals
    if elastic and verdict(elastic) == "unstable" != word:
        message = "With the given EA the structure is unstable: the bars stretch enough to let it buckle."
        yield Note("warning", "elastic_buckling", message)
    if linkage.rigid.size and loads.any():
        message = "It has no supports, so whether its loads turn it over as a whole is not checked."
        yield Note("warning", "unsupported", message)
    if word in ("rigid", "stable"):
        coarse, tolerance = coarse_verdict(analysis, restrained) or ("", 0.0)
        if coarse in ("neutral", "unstable"):
            problem = f"A near miss: if the nodes are only as exact as {tolerance:.2g}, the structure is {coarse}."
            yield Note("warning", "near_miss", f"{problem} Give the `tolerance` of the drawing.")
    for index, support in enumerate(model.supports):
        if support.type == "column" and not support.length and reactions[index].any():
            problem = f"Support {index} is a column without a length, so its leaning is left out."
            yield Note("warning", "column_without_length", f"{problem} Give one.")
    if len(analysis.states) > 1:
        cases = {name: verdict_of(state, restrained) for name, state in analysis.states.items()}
        others = [f"{own} under {wording.quoted(name)}" for name, own in cases.items() if own != word]
        rest = f"It is {wording.series(others)}." if others else "It is the same under the other cases."
        message = f"The verdict is for {wording.quoted(analysis.shown)}. {rest}"
        yield Note("warning" if others else "info", "other_cases", message)
    if restrained is not None:
        held = wording.named("node", restrained) if restrained else "no node"
        yield Note("info", "restrained", f"Held in the plane: {held}.")
    elif model.dimension == 2:
        yield Note("info", "in_plane_only", "Only motion in the plane is checked. Add `out_of_plane` for the rest.")
    message = "Loads keep their size and direction. The buckling of a bar between its ends is not checked."
    yield Note("info", "assumptions", message)


def on_response(linkage: Linkage, forces: Floats, motion: Floats, changes: Floats, is_unstable: bool) -> Iterator[Note]:
    """The response is the `motion` of the nodes, and the `changes` of the forces."""
    after = forces + changes
    if slack := np.flatnonzero((forces > 1e-9 * largest(after)) & (after < 0)).tolist():
        problem = f"The response takes the tension out of {wording.named('bar', slack)}."
        yield Note("warning", "slack_cable", f"{problem} A cable goes slack.")
    if is_unstable:
        message = "The response is an equilibrium, but an unstable one: the structure will not stay there."
        yield Note("warning", "unstable_response", message)
    if largest(norms(linkage.apart(motion)) / linkage.lengths) > 0.1:
        message = "The response is of first order, and these displacements are too large for it."
        yield Note("warning", "large_displacements", message)
