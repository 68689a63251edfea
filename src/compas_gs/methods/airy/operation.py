"""The declarations of the operations that design from the forces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.methods.truss.operation import READING, SHOWING, read
from compas_gs.operation.declare import Option, operation

if TYPE_CHECKING:
    from compas.datastructures import Mesh

    from compas_gs.methods.airy.result import Airy
    from compas_gs.methods.editing.result import Edited
    from compas_gs.methods.shell.result import Shell

Pairs = Mapping[Any, Sequence[float]]
_SOURCE = tuple(option for option in READING if option.name in ("forces", "layers", "tolerance"))
_CASE = SHOWING[0]
_BLEND = Option("blend", "fraction", "--blend", "The Minkowski sum, from the form (0) to the forces (1).", "A")
_LIFTS = Option("lifts", "numbers", "--lift", "Set the stress function's height at node N.", "N=H")
_MOVABLE = (
    Option("fixed", "indices", "--fix", "Keep these nodes where they are.", "N,N"),
    Option("free", "indices", "--free", "Let these nodes move in any direction.", "N,N"),
    Option("along", "pairs", "--along", "Let node N move only in this direction.", "N=X,Y"),
    Option("free_loads", "flag", "--free-loads", "Let the loads change in size."),
)


@operation(
    *_SOURCE,
    _CASE,
    Option("start", "choice", "--from", "Which of the two figures the faces are.", choices=("form", "force")),
    _LIFTS,
    Option("transform", "matrix", "--transform", "An affine (6) or projective (9) matrix, row by row.", "M"),
    Option(
        "polarity", "choice", "--polarity", "What gives the force polyhedron.", choices=("paraboloid", "null", "sphere")
    ),
    Option("quadric", "matrix", "--quadric", "The same, as the 16 numbers of any quadric's matrix.", "M"),
    _BLEND,
    Option("basis", "flag", "--basis", "Add a basis of the liftings."),
    selects="a mesh that is the stress function",
)
def airy(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    tolerance: float | None = None,
    case: str | None = None,
    start: str = "form",
    lifts: Mapping[int, float] | None = None,
    transform: Sequence[Any] | None = None,
    polarity: str = "paraboloid",
    quadric: Sequence[Any] | None = None,
    blend: float = 0.25,
    basis: bool | None = None,
) -> Airy:
    """Link a form, its force diagram and their two Airy polyhedra.

    `source` is what `solve` takes, or has `faces` and `heights`, or is a mesh.
    """
    from compas_gs.core.polarity import polarity_matrix
    from compas_gs.methods.airy.run import run_airy
    from compas_gs.methods.truss.result import Settings

    loaded = read(source, meshes=True, forces=forces, layers=layers, tolerance=tolerance)
    settings, matrix = (
        Settings.merged(loaded.options, {"case": case, "basis": basis}),
        polarity_matrix(quadric or polarity),
    )
    with loaded.explaining():
        return run_airy(loaded, settings, matrix, blend, start == "force", dict(lifts or {}), transform or None)


def polar(mesh: Mesh, quadric: str | Sequence[Any] = "paraboloid") -> Mesh:
    """The polar of a closed COMPAS mesh with plane faces: by "paraboloid", "null", "sphere" or a 4 by 4 matrix."""
    from compas_gs.core.polarity import polarity_matrix
    from compas_gs.methods.airy.run import polar_mesh

    return polar_mesh(mesh, polarity_matrix(quadric))


@operation(
    *_SOURCE,
    _CASE,
    Option("points", "pairs", "--point", "Move a point of the force diagram, named by its letter or number.", "P=X,Y"),
    Option("nodes", "pairs", "--node", "Move node N of the form.", "N=X,Y"),
    Option("target_forces", "numbers", "--force", "Reshape the form to give bar B this force.", "B=F"),
    Option("lengths", "numbers", "--length", "Give bar B this length.", "B=L"),
    Option("directions", "numbers", "--direction", "Give bar B this angle to the x axis, in degrees.", "B=A"),
    *_MOVABLE,
)
def edit(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    tolerance: float | None = None,
    case: str | None = None,
    points: Pairs | None = None,
    nodes: Pairs | None = None,
    target_forces: Mapping[int, float] | None = None,
    lengths: Mapping[int, float] | None = None,
    directions: Mapping[int, float] | None = None,
    fixed: Sequence[int] = (),
    free: Sequence[int] = (),
    along: Pairs | None = None,
    free_loads: bool = False,
) -> Edited:
    """Change the force diagram, or set targets, and get the form.

    `source` is what `solve` takes, or a solution, which is quicker and keeps its letters.
    """
    from compas_gs.methods.editing.result import run_edit
    from compas_gs.methods.editing.wishes import Wishes
    from compas_gs.methods.truss.operation import solve
    from compas_gs.methods.truss.result import Solution

    if not isinstance(source, Solution):
        source = solve(source, forces=forces, layers=layers, tolerance=tolerance, case=case)
    elif forces or tolerance or case:
        source = solve(source.model, forces=forces, tolerance=tolerance, case=case)
    targets = (points or {}, nodes or {}, target_forces or {}, lengths or {}, directions or {})
    return run_edit(source, Wishes(*targets, fixed, free, along or {}, free_loads))


@operation(*_SOURCE, _CASE, *_MOVABLE)
def correct(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    tolerance: float | None = None,
    case: str | None = None,
    fixed: Sequence[int] = (),
    free: Sequence[int] = (),
    along: Pairs | None = None,
    free_loads: bool = False,
) -> Edited:
    """Bring a sketch into equilibrium by the least movement of its nodes."""
    from compas_gs.methods.editing.result import run_correct
    from compas_gs.methods.editing.wishes import Wishes
    from compas_gs.methods.truss.result import Settings

    loaded = read(source, meshes=True, forces=forces, layers=layers, tolerance=tolerance)
    wishes = Wishes(fixed=fixed, free=free, along=along or {}, free_loads=free_loads)
    with loaded.explaining():
        return run_correct(loaded, Settings.merged(loaded.options, {"case": case}), wishes)


@operation(
    Option(
        "preset",
        "choice",
        "--preset",
        "The stress function.",
        choices=("dome", "distance", "court-ring", "court-oculus"),
    ),
    Option("spacing", "positive", "--spacing", "The size of the triangles that fill a boundary.", "S"),
    Option("area_load", "number", "--area-load", "A downward load per unit of plan area.", "Q"),
    Option("self_weight", "positive", "--self-weight", "A weight per unit of true surface.", "G"),
    Option("rise", "positive", "--rise", "Scale the stress function to give this rise, or sag.", "H"),
    Option("sculpt", "matrix", "--sculpt", "Raise the stress function round points: x, y, radius, by, and so on.", "M"),
    _LIFTS,
    Option("tension", "flag", "--tension", "Turn the stress function over, so that a vault becomes a hanging net."),
    _BLEND,
    selects="a mesh or closed curves in plan, and a surface or support points if you have them",
    needs_selection=True,
)
def shell(
    source: Any,
    *,
    preset: str | None = None,
    spacing: float | None = None,
    area_load: float | None = None,
    self_weight: float | None = None,
    rise: float | None = None,
    sculpt: Sequence[Any] = (),
    lifts: Mapping[int, float] | None = None,
    tension: bool = False,
    blend: float = 0.25,
) -> Shell:
    """Find the shape of a shell from a stress function, or of a net from its force densities.

    `source` is a shell file or its dict, or a drawing with a mesh or closed curves.
    """
    from compas_gs.errors import InputError
    from compas_gs.methods.shell.result import run_shell

    if len(sculpt) % 4:
        raise InputError("invalid_option", "Each stroke of sculpting is four numbers: x, y, radius and height.")
    strokes = [
        {"at": sculpt[at : at + 2], "radius": sculpt[at + 2], "by": sculpt[at + 3]} for at in range(0, len(sculpt), 4)
    ]
    keys = {"preset": preset, "spacing": spacing, "area_load": area_load, "self_weight": self_weight, "rise": rise}
    given = {key: value for key, value in {**keys, "sculpt": strokes or None}.items() if value is not None}
    return run_shell(source, given, lifts or {}, tension, blend)
