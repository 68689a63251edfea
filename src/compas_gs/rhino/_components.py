"""The Grasshopper components, with their parameters."""

from __future__ import annotations

from collections.abc import Callable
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
_RESULT_OUTPUTS = (Port("result", "none", "For Preview, Deconstruct and Write."), Port("report", "str", "The report."))
_READ_OUTPUTS = (FORM_OUT, Port("nodes", "point", "Its nodes.", many=True))
_FLOATS = dict.fromkeys(("positive", "number", "fraction", "row", "rows", "matrix"), "float")
_HINTS = {"flag": "bool", "whole": "int", "indices": "int", **_FLOATS}
"""Grasshopper's type hint for each kind of option that is not given as text."""


def _port(option: Option) -> Port:
    if option.former_rows and option.name == "point_loads":
        # A flat list of numbers has the layout of an earlier release.
        return Port(option.name, "str", f"{option.help} One text for each, as {option.metavar}.", True)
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
    left_out = [option for option in operation.options if is_for_reading(option, operation) or option.local]
    options = [option for option in operation.options if option not in left_out or option.kind == "combinations"]
    # An option that has the name of a part is given as geometry.
    values = [_port(option) for option in options if all(option.name != part.name for part in parts)]
    former = [_former(port, part.former) for port, part in zip(parts, operation.parts) if part.former]
    former += [_former(_port(option), option.former) for option in options if option.former]
    inputs, outputs = parts if operation.standalone else [FORM_IN, *parts], list(_RESULT_OUTPUTS)
    if operation.selects:
        description = f"{operation.selects.capitalize()}."
        geometry = Port("geometry", "geometrybase", description, many=True, required=operation.needs_selection)
        inputs = [geometry] if operation.needs_selection else [FORM_IN._replace(required=False), geometry]
        outputs.append(Port("meshes", "mesh", "The meshes of the result.", many=True))
    panel = "2 Solve" if operation.name in ("solve", "stability") else "5 Design"
    function = partial(_logic.operate, operation.name)
    return Component(camel(operation.name), panel, operation.summary, function, [*inputs, *values, *former], outputs)


_WRITTEN: list[Component] = []


def _declare(function: Callable[..., _logic.Outputs], panel: str, summary: str) -> Component:
    """Add a component that is named after its function."""
    component = Component(camel(function.__name__), panel, summary, function)
    _WRITTEN.append(component)
    return component


form = _declare(_logic.form, "1 Model", "Make a form diagram from lines.")
form.takes(Port("lines", "curve", "The bars. A line with a free end is an external force.", many=True, required=True))
form.takes(Port("loads", "curve", "Lines of action of loads.", many=True))
form.takes(Port("supports", "curve", "Lines of action of reactions.", many=True))
form.takes(Port("scale", "float", "Force per unit of length, to size the loads by their lines."))
form.takes(Port("tolerance", "float", "How far ends may miss. The default is the document's."))
form.gives(*_READ_OUTPUTS)

support = _declare(_logic.support, "1 Model", "Put pins, rollers or hinged columns on nodes.")
support.takes(FORM_IN, NODES)
support.takes(Port("directions", "vector", "The line of a roller's reaction. Without one it is a pin.", many=True))
support.takes(Port("column", "bool", "Make them hinged columns, upright by default.", default=False))
support.gives(FORM_OUT)

load = _declare(_logic.load, "1 Model", "Add loads to nodes.")
load.takes(FORM_IN, NODES)
load.takes(Port("forces", "vector", "One force, or one per node. The default is 1, downwards.", many=True))
load.takes(Port("case", "str", "The name of the load case."))
load.gives(FORM_OUT)

prescribe = _declare(_logic.prescribe, "1 Model", "Choose independent edges, and give their forces.")
prescribe.takes(FORM_IN)
prescribe.takes(Port("lines", "curve", "The lines of bars or external forces.", many=True, required=True))
prescribe.takes(Port("forces", "float", "One force, or one per line. Tension is positive.", many=True, required=True))
prescribe.takes(Port("density", "bool", "Take the values as force densities.", default=False))
prescribe.gives(FORM_OUT)

constrain = _declare(_logic.constrain, "5 Design", "Say how nodes may move when the forces are edited.")
constrain.takes(FORM_IN, NODES)
constrain.takes(Port("directions", "vector", "The line that each may move on. Without one it is free.", many=True))
constrain.takes(Port("fixed", "bool", "Keep them where they are.", default=False))
constrain.gives(FORM_OUT)

move_force = _declare(_logic.move_force, "5 Design", "Move points of the force diagram, and let the form follow.")
move_force.takes(RESULT_IN._replace(description="The result of Solve."))
move_force.takes(Port("points", "point", "Points of its force diagram, as Preview shows it.", many=True, required=True))
move_force.takes(Port("targets", "point", "Where to move them.", many=True, required=True))
move_force.gives(*_RESULT_OUTPUTS)

mode = _declare(_logic.mode, "3 Results", "Take a mode apart: how each node moves, and what stiffens it.")
mode.takes(RESULT_IN._replace(description="The result of Stability."))
mode.takes(Port("index", "int", "The mode. The lowest is 0.", default=0))
mode.gives(Port("verdict", "str", "That of the whole structure."))
mode.gives(Port("stiffness", "float", "That of this mode."))
mode.gives(Port("nodes", "point", "The nodes.", many=True))
mode.gives(Port("displacements", "vector", "How each node moves.", many=True))
mode.gives(Port("product_forces", "vector", "The force that holds each node there.", many=True))
mode.gives(Port("bar_stiffnesses", "float", "What each bar adds to the stiffness.", many=True))

deconstruct = _declare(_logic.deconstruct, "3 Results", "Get the lines, forces, colours and labels of a result.")
deconstruct.takes(RESULT_IN._replace(description="A result."))
deconstruct.gives(Port("lines", "line", "The bars.", many=True))
deconstruct.gives(Port("forces", "float", "The force in each bar. Tension is positive.", many=True))
deconstruct.gives(Port("colours", "color", "The colour of each bar.", many=True))
deconstruct.gives(Port("labels", "str", "Each bar in Bow's notation.", many=True))
deconstruct.gives(Port("force_lines", "line", "The edges of the force diagram, beside the form.", many=True))
deconstruct.gives(Port("force_colours", "color", "The colour of each edge.", many=True))
deconstruct.gives(Port("force_labels", "str", "The member of each edge.", many=True))
deconstruct.gives(Port("supports", "point", "The node of each support.", many=True))
deconstruct.gives(Port("reactions", "vector", "The reaction of each support.", many=True))

value = _declare(_logic.value, "3 Results", "Get any entry of a result's answer.")
value.takes(RESULT_IN, Port("key", "str", "Such as safe, or least.hinges.joint for each of a list.", required=True))
value.gives(Port("values", "none", "Its numbers or words, as one list.", many=True))

geometry = _declare(_logic.geometry, "3 Results", "Get what a result draws, to bake or to build on.")
geometry.takes(RESULT_IN, Port("layer", "str", "Only the layers with this in their name."))
geometry.gives(Port("curves", "curve", "Its lines and outlines.", many=True))
geometry.gives(Port("colours", "color", "The colour of each curve.", many=True))
geometry.gives(Port("layers", "str", "The layer of each curve.", many=True))
geometry.gives(Port("points", "point", "Its points.", many=True))
geometry.gives(Port("meshes", "mesh", "Its meshes.", many=True))

preview = _declare(_logic.preview, "3 Results", "Show both diagrams in the viewport, in colour.")
preview.takes(RESULT_IN, Port("labels", "bool", "Show the labels.", default=True))

read = _declare(_logic.read, "4 Files", "Read a form diagram from a .json, .3dm, .obj, .dxf or .ggb file.")
read.takes(Port("path", "str", "The file.", required=True))
read.takes(Port("layers", "str", "The layers of the structure. The default goes by their names.", many=True))
read.gives(*_READ_OUTPUTS)

write = _declare(_logic.write, "4 Files", "Write a picture, a .3dm, a table, the answer or the model.")
write.takes(RESULT_IN)
write.takes(Port("path", "str", "A full path: .svg, .png, .pdf, .html, .3dm, .csv, .json and so on.", required=True))
write.takes(Port("write", "bool", "Write it now. Connect a button.", default=False))
write.gives(Port("file", "str", "The path, once it is written."))


def components() -> dict[str, Component]:
    """Every component by name. An operation that has none of its own gets one from its declaration."""
    return {component.name: component for component in (*map(_for_operation, OPERATIONS.values()), *_WRITTEN)}
