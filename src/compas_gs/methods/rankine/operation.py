"""The declaration of `rankine`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.methods.truss.operation import READING, SHOWING
from compas_gs.operation.declare import Option, operation

if TYPE_CHECKING:
    from compas_gs.methods.rankine.result import Rankine


@operation(
    *(option for option in READING if option.name == "tolerance"),
    SHOWING[0],
    Option("start", "choice", "--from", "Which of the two figures the cells are.", choices=("form", "force")),
    Option("planarise", "flag", "--planarise", "Move the nodes a little, to make warped faces plane."),
    Option("tension", "flag", "--tension", "Reverse every force, unless loads or a prestress decide them."),
    Option("spokes", "flag", "--spokes", "Keep the cone of a single cell even if its spokes carry force."),
    Option("lifts", "numbers", "--lift", "Set the stress function's height at node N.", "N=H"),
    Option("nodes", "vectors", "--node", "Move node N.", "N=X,Y,Z"),
    Option("transform", "matrix", "--transform", "An affine (12) or projective (16) matrix, row by row.", "M"),
    Option("motion", "fraction", "--motion", "Take the ties as springs of zero free length, and move this far.", "T"),
    Option("height", "positive", "--height", "Make a tower of this height on a plan.", "H"),
    Option("storeys", "whole", "--storeys", "The tower's number of storeys.", "N"),
    Option("envelopes", "whole", "--envelopes", "The tower's number of nested envelopes.", "N"),
    Option("blend", "fraction", "--blend", "The Minkowski sum, from the form (0) to the forces (1).", "A"),
    Option("basis", "flag", "--basis", "Add a basis of the liftings."),
    selects="closed solids, the bars of one, or the plan of a tower",
)
def rankine(
    source: Any,
    *,
    tolerance: float | None = None,
    case: str | None = None,
    start: str = "form",
    planarise: bool = False,
    tension: bool = False,
    spokes: bool = False,
    lifts: Mapping[int, float] | None = None,
    nodes: Mapping[Any, Sequence[float]] | None = None,
    transform: Sequence[Any] | None = None,
    motion: float | None = None,
    height: float | None = None,
    storeys: int | None = None,
    envelopes: int | None = None,
    blend: float = 0.2,
    basis: bool = False,
) -> Rankine:
    """Link a 3D structure and its force cells, through 4D stress functions.

    `source` has `cells`, or is a drawing with closed solids, a COMPAS VolMesh, a tower's plan, or what `solve` takes.
    """
    from compas_gs.methods.rankine.read import read_cells
    from compas_gs.methods.rankine.run import Wishes, run_rankine

    tower = {"height": height, "storeys": storeys, "envelopes": envelopes}
    loaded = read_cells(source, tolerance, {key: value for key, value in tower.items() if value is not None})
    wishes = Wishes(start == "force", planarise, tension, spokes, lifts or {}, nodes or {}, transform, motion)
    with loaded.explaining():
        return run_rankine(loaded, case, wishes, blend, basis)
