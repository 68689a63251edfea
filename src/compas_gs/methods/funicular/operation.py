"""The declarations of `funicular`, `arch` and `vault`. Each option stands for a key of the file, and wins over it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.operation.declare import Option, Part, operation

if TYPE_CHECKING:
    from compas_gs.methods.arch.result import Arch
    from compas_gs.methods.funicular.beam_result import Reactions, Resultant
    from compas_gs.methods.funicular.result import Funicular
    from compas_gs.methods.vault.result import Vault

Rows = Sequence[Sequence[float]]

_LOADS = (
    Option("point_loads", "rows", "--load", "Add a point load.", "X,Y,FX,FY"),
    Option("line_loads", "rows", "--line-load", "Add a downward load per unit of x.", "FROM,TO,Q"),
    Option("area_loads", "rows", "--area-load", "The same per unit of area, on a tributary width.", "FROM,TO,Q,WIDTH"),
    Option("load_kind", "choice", "--kind", "What the loads of these options are.", choices=("dead", "live")),
    Option("scale", "positive", "--scale", "Size drawn loads by their lines: force per unit of length.", "S"),
)
_DRAWN_LOADS = (
    Part("loads", "curve", "the lines of the loads, drawn the way that they act"),
    Part("live_loads", "curve", "the lines of live loads"),
)


@operation(
    *_LOADS,
    Option("factors", "rows", "--factors", "The factors on dead and live loads, if not 1.35 and 1.5.", "DEAD,LIVE"),
    Option("self_weight", "positive", "--self-weight", "A dead load per unit of true length.", "G"),
    Option("through", "rows", "--through", "A point of the funicular. Give two or three, in order.", "X,Y"),
    Option("pole", "rows", "--pole", "The pole, where the load line starts at the origin.", "X,Y"),
    Option("thrust", "positive", "--thrust", "The horizontal force at the first end.", "H"),
    Option("rise", "number", "--rise", "The height above the closing string at mid-span.", "F"),
    Option("first_tangent", "number", "--first-tangent", "The slope at the first end, in degrees.", "A"),
    Option("last_tangent", "number", "--last-tangent", "The slope at the last end, in degrees.", "A"),
    Option("largest_force", "positive", "--largest-force", "The largest force anywhere in it.", "N"),
    Option("length", "positive", "--length", "Its whole length.", "L"),
    Option("hanging", "flag", "--hanging", "Give a cable, not an arch, for a thrust, rise, force or length."),
    Option("rises", "matrix", "--rises", "Compare a family with these rises.", "F,F"),
    Option("segments", "whole", "--segments", "Into how many pieces a spread load is cut.", "N"),
    Option("cover", "number", "--cover", "How far struts and ties keep inside a frame.", "C"),
    parts=(
        *_DRAWN_LOADS,
        Part("points", "point", "two or three points for the funicular to pass through"),
        Part("frame", "curve", "the outline of a frame that it must stay in"),
        Part("supports", "geometrybase", "the supports of a beam: points for pins, lines for rollers"),
        Part("fixed_ends", "point", "the fixed ends of a beam"),
        Part("hinges", "point", "the hinges of a beam"),
        Part("axis", "curve", "the axis of a bent beam"),
    ),
    standalone=True,
)
def funicular(
    source: Any = None,
    *,
    point_loads: Rows | None = None,
    line_loads: Rows | None = None,
    area_loads: Rows | None = None,
    load_kind: str | None = None,
    scale: float | None = None,
    factors: Sequence[float] | None = None,
    self_weight: float | None = None,
    through: Rows | None = None,
    pole: Sequence[float] | None = None,
    thrust: float | None = None,
    rise: float | None = None,
    first_tangent: float | None = None,
    last_tangent: float | None = None,
    largest_force: float | None = None,
    length: float | None = None,
    hanging: bool = False,
    rises: Sequence[float] | None = None,
    segments: int | None = None,
    cover: float | None = None,
) -> Funicular | Reactions | Resultant:
    """Find a funicular through points, the reactions of a beam, or the resultant of forces.

    Which it is depends on whether the source has `through`, `supports` or neither.

    >>> funicular(line_loads=[(0, 12, 5)], through=[(0, 0), (6, 3), (12, 0)]).reactions.round(9).tolist()
    [[30.0, 30.0], [-30.0, 30.0]]
    """
    options = dict(locals())
    from compas_gs.methods.funicular.run import run_funicular

    return run_funicular(options.pop("source"), options)


@operation(
    Option("preset", "choice", "--preset", "A shape.", choices=("round", "segmental", "pointed", "parabolic")),
    Option("span", "positive", "--span", "The clear span of a preset.", "L"),
    Option("rise", "positive", "--rise", "The rise of its intrados.", "F"),
    Option("thickness", "positive", "--thickness", "Its thickness.", "T"),
    Option("voussoirs", "whole", "--voussoirs", "Cut the arch into so many stones.", "N"),
    Option("unit_weight", "number", "--unit-weight", "The weight of the masonry per unit of volume.", "G"),
    Option("depth", "positive", "--depth", "The size across the plane. The default is 1.", "B"),
    Option("fill", "rows", "--fill", "Fill on the extrados, up to a level.", "LEVEL,UNIT_WEIGHT"),
    *_LOADS,
    Option("friction", "positive", "--friction", "Keep every line within this coefficient of friction.", "MU"),
    Option("pier", "rows", "--pier", "Stand each end on a pier.", "HEIGHT,WIDTH"),
    Option("tie", "flag", "--tie", "Let a tie take the thrust."),
    Option("tilt", "flag", "--tilt", "Find the sideways acceleration, or the tilt, at which it falls."),
    parts=(Part("intrados", "curve", "the intrados"), Part("extrados", "curve", "the extrados"), *_DRAWN_LOADS),
    standalone=True,
)
def arch(
    source: Any = None,
    *,
    preset: str | None = None,
    span: float | None = None,
    rise: float | None = None,
    thickness: float | None = None,
    voussoirs: int | None = None,
    unit_weight: float | None = None,
    depth: float | None = None,
    fill: Sequence[float] | None = None,
    point_loads: Rows | None = None,
    line_loads: Rows | None = None,
    area_loads: Rows | None = None,
    load_kind: str | None = None,
    scale: float | None = None,
    friction: float | None = None,
    pier: Sequence[float] | None = None,
    tie: bool = False,
    tilt: bool = False,
) -> Arch:
    """Find the lines of thrust in a masonry arch, and how safe it is.

    >>> round(arch(preset="round", span=1.85, thickness=0.15, unit_weight=1).geometric_safety_factor, 2)
    1.4
    """
    options = dict(locals())
    from compas_gs.methods.arch.result import run_arch

    return run_arch(options.pop("source"), options)


@operation(
    Option("span", "positive", "--span", "The span.", "L"),
    Option("rise", "positive", "--rise", "The rise, to the middle of the wave.", "F"),
    Option("ends", "choice", "--ends", "How the springings are held.", choices=("fixed", "pinned")),
    Option("stiffness", "positive", "--stiffness", "The EI of a plain arch, in place of a section.", "EI"),
    Option("width", "positive", "--width", "The width of one wave.", "B"),
    Option("thickness", "positive", "--thickness", "The thickness of the shell.", "T"),
    Option("wave", "number", "--wave", "The height of the wave at the crown, from trough to crest.", "H"),
    Option("crown", "rows", "--crown", "A point of a crown section of any other shape.", "Y,Z"),
    Option("modulus", "positive", "--modulus", "Young's modulus.", "E"),
    Option("strength", "positive", "--strength", "The strength in compression.", "F"),
    Option("load", "positive", "--load", "The dead load per unit of plan area.", "Q"),
    Option("unit_weight", "positive", "--unit-weight", "Add the shell's weight, per unit of volume.", "G"),
    Option("wind", "positive", "--wind", "The velocity pressure of the wind.", "Q"),
    standalone=True,
)
def vault(
    source: Any = None,
    *,
    span: float | None = None,
    rise: float | None = None,
    ends: str | None = None,
    stiffness: float | None = None,
    width: float | None = None,
    thickness: float | None = None,
    wave: float | None = None,
    crown: Rows | None = None,
    modulus: float | None = None,
    strength: float | None = None,
    load: float | None = None,
    unit_weight: float | None = None,
    wind: float | None = None,
) -> Vault:
    """Build a Gaussian vault and check it, or find the buckling load of a parabolic arch."""
    options = dict(locals())
    from compas_gs.methods.vault.result import run_vault

    return run_vault(options.pop("source"), options)
