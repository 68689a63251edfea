"""The declarations of the operations. Each imports its solver only when it runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.operation.declare import Option, operation

if TYPE_CHECKING:
    from compas_gs.io.sources import Loaded
    from compas_gs.methods.truss.form import Form
    from compas_gs.methods.truss.result import Solution

LABELS = ("numbers", "forces", "none")


READING = (
    Option("forces", "numbers", "--set", "Prescribe the force in line I of a drawing, or bar I of a model.", "I=F"),
    Option("force_densities", "numbers", "--density", "The same by force density: force over length.", "I=Q"),
    Option("bar_forces", "numbers", "--bar", "Prescribe the force in bar B, as the answer numbers it.", "B=F"),
    Option("layers", "texts", "--layer", "Read the structure from this layer and its sublayers.", "NAME"),
    Option("all_pieces", "flag", "--all-pieces", "Keep every separate piece of a drawing, also without loads."),
    Option("scale", "positive", "--scale", "Size loads by their lines: force per unit of length.", "S"),
    Option("tolerance", "positive", "--tolerance", "How exactly the nodes were drawn, as a length.", "T"),
    Option("combinations", "combinations", "--combination", "Add a factored combination of load cases.", "NAME=SUM"),
)
"""The options that change the model."""
SHOWING = (
    Option("case", "text", "--case", "Solve only this load case or combination.", "NAME"),
    Option("maxwell", "flag", "--maxwell", "Give Maxwell's perpendicular force diagram, not Cremona's parallel one."),
    Option("basis", "flag", "--basis", "Add a basis of the self-stresses, and the independent edges at any size."),
    Option("labels", "choice", "--labels", "What bars are labelled with in pictures.", choices=LABELS),
    Option("force_scale", "positive", "--force-scale", "Force per unit of length of the diagram in Rhino.", "S"),
)
"""The options that choose what is shown. A document remembers them."""


def read(source: Any, *values: Any, meshes: bool = False, **named: Any) -> Loaded:
    """The model of a source, under the `READING` options: all of them in their order, or some by name."""
    from compas_gs.io.sources import load
    from compas_gs.model.choices import Choices

    given = {**{option.name: value for option, value in zip(READING, values)}, **named}
    return load(source, Choices(**{name: value for name, value in given.items() if value is not None}), meshes)


@operation(*READING, *SHOWING)
def solve(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    force_densities: Mapping[int, float] | None = None,
    bar_forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    all_pieces: bool | None = None,
    scale: float | None = None,
    tolerance: float | None = None,
    combinations: Mapping[str, Any] | None = None,
    case: str | None = None,
    maxwell: bool | None = None,
    basis: bool | None = None,
    labels: str | None = None,
    force_scale: float | None = None,
) -> Solution:
    """Find the forces in a structure, and its force diagram.

    `source` is the path of a model or a drawing, a dict in the model format, or COMPAS objects.
    Raises `InputError` if it cannot be read, and `EquilibriumError` if its forces cannot be balanced.

    >>> roof = {
    ...     "nodes": [[0, 0], [8, 0], [4, 3]],
    ...     "bars": [[0, 1], [1, 2], [2, 0]],
    ...     "supports": [{"node": 0, "type": "pin"}, {"node": 1, "type": "roller", "direction": [0, 1]}],
    ...     "loads": [{"node": 2, "force": [0, -12]}],
    ... }
    >>> solve(roof).forces.round(9).tolist()
    [8.0, -10.0, -10.0]
    """
    from compas_gs.methods.truss.result import Settings, Solution

    loaded = read(source, forces, force_densities, bar_forces, layers, all_pieces, scale, tolerance, combinations)
    given = {"case": case, "maxwell": maxwell, "basis": basis, "labels": labels, "force_scale": force_scale}
    with loaded.explaining():
        return Solution.of(loaded, Settings.merged(loaded.options, given))


@operation(*READING)
def form(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    force_densities: Mapping[int, float] | None = None,
    bar_forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    all_pieces: bool | None = None,
    scale: float | None = None,
    tolerance: float | None = None,
    combinations: Mapping[str, Any] | None = None,
) -> Form:
    """Read a drawing into a model, without solving it.

    It takes what `solve` takes, and needs no equilibrium, so supports and loads may still be missing.
    """
    from compas_gs.methods.truss.form import Form

    return Form(read(source, forces, force_densities, bar_forces, layers, all_pieces, scale, tolerance, combinations))
