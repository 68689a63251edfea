"""The declarations of `stress-field` and `yield-lines`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.methods.truss.operation import READING, SHOWING
from compas_gs.operation.declare import Option, Part, operation

if TYPE_CHECKING:
    from compas_gs.methods.stress_field.result import StressField
    from compas_gs.methods.yield_lines.result import YieldLines

Rows = Sequence[Sequence[float]]
_LINE_LOADS = Option("line_loads", "rows", "--line-load", "Add a downward load per unit of length.", "X1,Y1,X2,Y2,Q")
_OPENINGS = Part("openings", "curve", "the closed curves of its openings")


@operation(
    *(option for option in READING if option.name in ("forces", "layers", "scale", "tolerance", "combinations")),
    SHOWING[0],
    Option("thickness", "positive", "--thickness", "That of the wall, or the height of a block.", "T"),
    Option("fc", "positive", "--fc", "The design strength of the concrete in struts and nodes.", "F"),
    Option("fy", "positive", "--fy", "The design strength of the steel.", "F"),
    Option("cover", "number", "--cover", "How far the axis of a tie keeps from the surface.", "C"),
    _LINE_LOADS,
    Option("reinforcement", "numbers", "--steel", "The area of steel in a bar. Other bars then have none.", "BAR=AREA"),
    Option("hangers", "numbers", "--hanger", "The area of steel that hangs the force at a node.", "NODE=AREA"),
    Option("plates", "numbers", "--plate", "The width of the bearing plate at a node.", "NODE=WIDTH"),
    Option("friction", "number", "--friction", "Warn of a bearing that needs more than this coefficient (0.5).", "MU"),
    parts=(Part("outline", "curve", "the outline of the concrete"), _OPENINGS),
)
def stress_field(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    scale: float | None = None,
    tolerance: float | None = None,
    combinations: Mapping[str, Any] | None = None,
    case: str | None = None,
    thickness: float | None = None,
    fc: float | None = None,
    fy: float | None = None,
    cover: float | None = None,
    line_loads: Rows | None = None,
    reinforcement: Mapping[int, float] | None = None,
    hangers: Mapping[int, float] | None = None,
    plates: Mapping[int, float] | None = None,
    friction: float | None = None,
) -> StressField:
    """Turn a sketch of struts and ties into a stress field that fits the concrete."""
    options = dict(locals())
    from compas_gs.methods.stress_field.run import run_stress_field

    return run_stress_field(options)


@operation(
    Option(
        "sagging_moment", "matrix", "--sagging", "The bottom steel's moment per length: one, or for x and y.", "M[,M]"
    ),
    Option("hogging_moment", "matrix", "--hogging", "The same for the top steel.", "M[,M]"),
    Option("angle", "number", "--angle", "The angle of the x bars to the x axis, in degrees.", "A"),
    Option("pressure", "number", "--pressure", "The load per unit of area.", "Q"),
    Option("point_loads", "rows", "--load", "Add a downward point load.", "X,Y,P"),
    _LINE_LOADS,
    Option("optimise", "flag", "--optimise", "Move every node that can move, to the least load."),
    Option("tolerance", "positive", "--tolerance", "How exactly the nodes were drawn, as a length.", "T"),
    parts=(
        Part("outline", "curve", "the outline of the slab"),
        Part("pattern", "curve", "the yield lines"),
        Part("simple", "curve", "the simply supported edges"),
        Part("clamped", "curve", "the clamped edges"),
        Part("columns", "point", "the columns"),
        _OPENINGS,
    ),
    standalone=True,
)
def yield_lines(
    source: Any = None,
    *,
    sagging_moment: float | Sequence[float] | None = None,
    hogging_moment: float | Sequence[float] | None = None,
    angle: float | None = None,
    pressure: float | None = None,
    point_loads: Rows | None = None,
    line_loads: Rows | None = None,
    optimise: bool = False,
    tolerance: float | None = None,
) -> YieldLines:
    """Check a pattern of yield lines, and find an upper bound on the collapse load of the slab."""
    options = dict(locals())
    from compas_gs.methods.yield_lines.result import run_yield_lines

    return run_yield_lines(options.pop("source"), options)
