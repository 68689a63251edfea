"""The Grasshopper components, with their parameters."""

from __future__ import annotations

from functools import partial

from compas_gs.methods.registry import OPERATIONS
from compas_gs.operation.common import is_for_reading
from compas_gs.operation.declare import Operation
from compas_gs.operation.option import Option
from compas_gs.rhino import _logic
from compas_gs.rhino._messages import camel
from compas_gs.rhino._ports import Component, Port

FORM_IN = Port("form", "none", "A form diagram, or a result that holds a structure.", required=True)
FORM_OUT = Port("form", "none", "The form diagram.")
RESULT_IN = Port("result", "none", "A result, or a form diagram.", required=True)
NODES = Port("points", "point", "The nodes.", many=True, required=True)
_FLOATS = dict.fromkeys(("positive", "number", "fraction", "row", "rows", "matrix"), "float")
_HINTS = {"flag": "bool", "whole": "int", "indices": "int", **_FLOATS}
"""Grasshopper's type hint for each kind of option that is not given as text."""


def _port(option: Option) -> Port:
    detail = ""
    if option.kind in ("row", "rows"):
        detail = f" As the numbers {option.metavar}{', one row after another' if option.repeats else ''}."
    elif option.choices:
        detail = f" One of: {', '.join(option.choices)}."
    elif option.repeats and option.kind not in _HINTS:
        detail = f" As {option.metavar}."
    many = option.repeats or option.kind in ("row", "matrix")
    return Port(option.name, _HINTS.get(option.kind, "str"), option.help + detail, many)


def _former(port: Port, name: str) -> Port:
    return port._replace(name=name, description=f"The earlier name of {port.name}.", listed=False)


def _for_operation(operation: Operation) -> Component:
    """A form diagram or geometry and the options go in. Those for reading a drawing belong to Form and Read."""
    parts = [Port(part.name, part.kind, f"{part.help.capitalize()}.", many=True) for part in operation.parts]
    options = [
        option
        for option in operation.options
        if not (is_for_reading(option, operation) or option.local) or option.kind == "combinations"
    ]
    # An option that has the name of a part is given as geometry.
    values = [_port(option) for option in options if all(option.name != part.name for part in parts)]
    former = [_former(port, part.former) for port, part in zip(parts, operation.parts) if part.former]
    former += [_former(_port(option), option.former) for option in options if option.former]
    inputs, outputs = parts if operation.standalone else [FORM_IN, *parts], _RESULT_OUTPUTS
    if operation.selects:
        geometry = Port(
            "geometry", "geometrybase", f"{operation.selects.capitalize()}.", True, operation.needs_selection
        )
        inputs = [geometry] if operation.needs_selection else [FORM_IN._replace(required=False), geometry]
        outputs = (*outputs, Port("meshes", "mesh", "The meshes of the result.", many=True))
    panel = "2 Solve" if operation.name in ("solve", "stability") else "5 Design"
    function = partial(_logic.operate, operation.name)
    return Component(camel(operation.name), panel, operation.summary, (*inputs, *values, *former), outputs, function)


_RESULT_OUTPUTS = (Port("result", "none", "For Preview, Deconstruct and Write."), Port("report", "str", "The report."))
_READ_OUTPUTS = (FORM_OUT, Port("nodes", "point", "Its nodes.", many=True))
_WRITTEN = (
    Component(
        "Form",
        "1 Model",
        "Make a form diagram from lines.",
        (
            Port("lines", "curve", "The bars. A line with a free end is an external force.", many=True, required=True),
            Port("loads", "curve", "Lines of action of loads.", many=True),
            Port("supports", "curve", "Lines of action of reactions.", many=True),
            Port("scale", "float", "Force per unit of length, to size the loads by their lines."),
            Port("tolerance", "float", "How far ends may miss. The default is the document's."),
        ),
        _READ_OUTPUTS,
        _logic.form,
    ),
    Component(
        "Support",
        "1 Model",
        "Put pins, rollers or hinged columns on nodes.",
        (
            FORM_IN,
            NODES,
            Port("directions", "vector", "The line of a roller's reaction. Without one it is a pin.", many=True),
            Port("column", "bool", "Make them hinged columns, upright by default.", default=False),
        ),
        (FORM_OUT,),
        _logic.support,
    ),
    Component(
        "Load",
        "1 Model",
        "Add loads to nodes.",
        (
            FORM_IN,
            NODES,
            Port("forces", "vector", "One force, or one per node. The default is 1, downwards.", many=True),
            Port("case", "str", "The name of the load case."),
        ),
        (FORM_OUT,),
        _logic.load,
    ),
    Component(
        "Prescribe",
        "1 Model",
        "Choose independent edges, and give their forces.",
        (
            FORM_IN,
            Port("lines", "curve", "The lines of bars or external forces.", many=True, required=True),
            Port("forces", "float", "One force, or one per line. Tension is positive.", many=True, required=True),
            Port("density", "bool", "Take the values as force densities.", default=False),
        ),
        (FORM_OUT,),
        _logic.prescribe,
    ),
    Component(
        "Constrain",
        "5 Design",
        "Say how nodes may move when the forces are edited.",
        (
            FORM_IN,
            NODES,
            Port("directions", "vector", "The line that each may move on. Without one it is free.", many=True),
            Port("fixed", "bool", "Keep them where they are.", default=False),
        ),
        (FORM_OUT,),
        _logic.constrain,
    ),
    Component(
        "MoveForce",
        "5 Design",
        "Move points of the force diagram, and let the form follow.",
        (
            RESULT_IN._replace(description="The result of Solve."),
            Port("points", "point", "Points of its force diagram, as Preview shows it.", many=True, required=True),
            Port("targets", "point", "Where to move them.", many=True, required=True),
        ),
        _RESULT_OUTPUTS,
        _logic.move_force,
    ),
    Component(
        "Mode",
        "3 Results",
        "Take a mode apart: how each node moves, and what stiffens it.",
        (
            RESULT_IN._replace(description="The result of Stability."),
            Port("index", "int", "The mode. The lowest is 0.", default=0),
        ),
        (
            Port("verdict", "str", "That of the whole structure."),
            Port("stiffness", "float", "That of this mode."),
            Port("nodes", "point", "The nodes.", many=True),
            Port("displacements", "vector", "How each node moves.", many=True),
            Port("product_forces", "vector", "The force that holds each node there.", many=True),
            Port("bar_stiffnesses", "float", "What each bar adds to the stiffness.", many=True),
        ),
        _logic.mode,
    ),
    Component(
        "Deconstruct",
        "3 Results",
        "Get the lines, forces, colours and labels of a result.",
        (RESULT_IN._replace(description="A result."),),
        (
            Port("lines", "line", "The bars.", many=True),
            Port("forces", "float", "The force in each bar. Tension is positive.", many=True),
            Port("colours", "color", "The colour of each bar.", many=True),
            Port("labels", "str", "Each bar in Bow's notation.", many=True),
            Port("force_lines", "line", "The edges of the force diagram, beside the form.", many=True),
            Port("force_colours", "color", "The colour of each edge.", many=True),
            Port("force_labels", "str", "The member of each edge.", many=True),
            Port("supports", "point", "The node of each support.", many=True),
            Port("reactions", "vector", "The reaction of each support.", many=True),
        ),
        _logic.deconstruct,
    ),
    Component(
        "Value",
        "3 Results",
        "Get any entry of a result's answer.",
        (RESULT_IN, Port("key", "str", "Such as safe, or least.hinges.joint for each of a list.", required=True)),
        (Port("values", "none", "Its numbers or words, as one list.", many=True),),
        _logic.value,
    ),
    Component(
        "Geometry",
        "3 Results",
        "Get what a result draws, to bake or to build on.",
        (RESULT_IN, Port("layer", "str", "Only the layers with this in their name.")),
        (
            Port("curves", "curve", "Its lines and outlines.", many=True),
            Port("colours", "color", "The colour of each curve.", many=True),
            Port("layers", "str", "The layer of each curve.", many=True),
            Port("points", "point", "Its points.", many=True),
            Port("meshes", "mesh", "Its meshes.", many=True),
        ),
        _logic.geometry,
    ),
    Component(
        "Preview",
        "3 Results",
        "Show both diagrams in the viewport, in colour.",
        (RESULT_IN, Port("labels", "bool", "Show the labels.", default=True)),
        (),
        _logic.preview,
    ),
    Component(
        "Read",
        "4 Files",
        "Read a form diagram from a .json, .3dm, .obj, .dxf or .ggb file.",
        (
            Port("path", "str", "The file.", required=True),
            Port("layers", "str", "The layers of the structure. The default goes by their names.", many=True),
        ),
        _READ_OUTPUTS,
        _logic.read,
    ),
    Component(
        "Write",
        "4 Files",
        "Write a picture, a .3dm, a table, the answer or the model.",
        (
            RESULT_IN,
            Port("path", "str", "A full path: .svg, .png, .pdf, .html, .3dm, .csv, .json and so on.", required=True),
            Port("write", "bool", "Write it now. Connect a button.", default=False),
        ),
        (Port("file", "str", "The path, once it is written."),),
        _logic.write,
    ),
)


def components() -> dict[str, Component]:
    """Every component by name. An operation that has none of its own gets one from its declaration."""
    return {component.name: component for component in (*map(_for_operation, OPERATIONS.values()), *_WRITTEN)}
