"""The declaration of `stability`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.methods.truss.operation import READING, SHOWING, read
from compas_gs.operation.declare import Option, operation

if TYPE_CHECKING:
    from compas_gs.methods.stability.result import Stability


@operation(
    *READING,
    SHOWING[0],
    Option("out_of_plane", "flag", "--out-of-plane", "Let a 2D structure leave its plane. Its supports stay in it."),
    Option("restrained", "indices", "--restrain", "The same, with only these nodes held in the plane.", "N,N"),
    Option("search", "flag", "--search", "Look for a self-stress that stiffens every mechanism, and apply it."),
    Option("cables", "indices", "--cable", "These bars must be in tension.", "B,B"),
    Option("length_changes", "numbers", "--change", "Give the response if bar B gets longer by D.", "B=D"),
    Option("added_loads", "vectors", "--push", "Give the response to a small load on node N.", "N=X,Y[,Z]"),
    Option("modes", "whole", "--modes", "How many of the lowest modes to find.", "K"),
    Option("mode", "whole", "--mode", "The mode to draw in detail. The lowest is 0.", "I"),
    Option("animate", "flag", "--animate", "Let the modes swing in an SVG."),
)
def stability(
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
    out_of_plane: bool = False,
    restrained: Sequence[int] = (),
    search: bool = False,
    cables: Sequence[int] = (),
    length_changes: Mapping[int, float] | None = None,
    added_loads: Mapping[Any, Sequence[float]] | None = None,
    modes: int | None = None,
    mode: int = 0,
    animate: bool = False,
) -> Stability:
    """Say whether the forces stiffen a structure's mechanisms or buckle them.

    `source` is what `solve` takes, or the model of a shell or net.
    """
    from compas_gs.methods.stability.run import Questions, run_stability
    from compas_gs.methods.truss.result import Settings

    loaded = read(source, forces, force_densities, bar_forces, layers, all_pieces, scale, tolerance, combinations)
    responses = length_changes or {}, added_loads or {}
    asked = Questions(out_of_plane, restrained, search, cables, *responses, modes, mode, animate)
    with loaded.explaining():
        return run_stability(loaded, Settings.merged(loaded.options, {"case": case}), asked)
