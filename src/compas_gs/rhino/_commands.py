"""The Rhino commands. Each asks all its questions first, so that cancelling one changes nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from compas_gs import wording
from compas_gs.diagrams.affine import minus, resized
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.io.files import SUFFIXES, check_target
from compas_gs.methods.registry import OPERATIONS
from compas_gs.methods.truss.operation import SHOWING
from compas_gs.operation.answer import FORMATS, format_of
from compas_gs.operation.common import READING, is_for_reading
from compas_gs.operation.declare import Operation, Part
from compas_gs.operation.option import Option
from compas_gs.plain import Entry, Json
from compas_gs.report import Block, Paragraph, as_text
from compas_gs.rhino._editing import Editor
from compas_gs.rhino._inspect import inspect
from compas_gs.rhino._messages import MORE, camel, for_rhino
from compas_gs.rhino._prompts import Cancelled, Offered, Prompts
from compas_gs.rhino._session import Outcome, Session
from compas_gs.sheet import RECORD, Point

_EXPORT = Option("path", "Write the result, or its steps, to a file too").named("export")


class Command(NamedTuple):
    summary: str
    run: Callable[[Session, Prompts], Outcome | None]


def _read(session: Session, ask: Prompts, solve: bool) -> Outcome:
    ids = ask.objects("Select the structure with its loads and supports, or press Enter to use layers", optional=True)
    own = session.own()
    if ids and own.keys() >= set(ids):
        return session.solve()
    if own:
        _confirm(ask)
    if ids:
        return session.read(ids, solve=solve, all_pieces=not solve)
    names = ask.text("Layers of the structure, separated by commas, or Enter to go by their names")
    return session.read(solve=solve, layers=[name.strip() for name in names.split(",") if name.strip()])


def _solve(session: Session, ask: Prompts) -> Outcome:
    outcome = session.solve()
    ask.say("Solved the form on the compas_gs layers. To read your own lines again, use GS.")
    return outcome


def _nodes(ask: Prompts, editor: Editor, what: str) -> list[Point]:
    """Points until Enter. One that is no node is refused at once, not after all the questions."""
    points: list[Point] = []
    first, next_one = f"Node to {what}", f"Node to {what}. Press Enter when done"
    while point := ask.point(next_one if points else first, optional=bool(points)):
        try:
            editor.node(point)
            points.append(point)
        except InputError as error:
            ask.say(error.message)
    return points


def _direction(ask: Prompts, base: Point, prompt: str, default: Point) -> Point:
    """A unit vector, from the base to a point that the user picks."""
    tip = ask.point(prompt, base, optional=True)
    if tip is None:
        return default
    if math.dist(base, tip) == 0:
        raise InputError("invalid_value", "That is the node itself. Pick a point away from it, to give a direction.")
    x, y, z = resized(minus(tip, base), 1.0)
    return x, y, z


def _support(session: Session, ask: Prompts) -> Outcome:
    editor = Editor(session.stored().model)
    points = _nodes(ask, editor, "support")
    kind = ask.choice("Support", ["Pin", "Roller", "Column", "None"]).lower()
    if kind in ("pin", "none"):
        return session.set_supports(points, None if kind == "none" else kind)
    direction = _direction(ask, points[0], "A point on the line of the reaction, or Enter for upright", editor.down(-1))
    return session.set_supports(points, kind, direction)


def _load(session: Session, ask: Prompts) -> Outcome:
    editor = Editor(session.stored().model)
    points = _nodes(ask, editor, "load")
    size = ask.number("Size of the load, or 0 to remove it", 1.0)
    down = editor.down()
    direction = _direction(ask, points[0], "A point that it acts towards, or Enter for down", down) if size else down
    return session.set_loads(points, [size * value for value in direction], ask.text("Load case, or Enter for none"))


def _prescribe(session: Session, ask: Prompts) -> Outcome:
    session.stored()
    ids, objects = ask.objects("Select the members to prescribe"), session.document.objects()
    items = [item for key in ids for item in objects.get(key, ()) if item.kind == "polyline"]
    # The user's own line and the plug-in's copy of it are often selected together. The copy has a name.
    copies = {frozenset(item.points) for item in items if item.is_ours}
    sides = ((item, ends) for item in items for ends in zip(item.points, item.points[1:]))
    kept = ((item, ends) for item, ends in sides if item.is_ours or frozenset(ends) not in copies)
    lines = [(*ends, item.text.get("member", "")) for item, ends in kept]
    if not lines:
        raise InputError("bad_index", "No line is selected. Select bars, or the lines of external forces.")
    by = ask.choice("Prescribe", ["Force", "Density", "Release"])
    value = None if by == "Release" else ask.number(f"{by}: + pulls on the node and - pushes", -1.0)
    return session.prescribe(lines, value, by == "Density")


def _move(session: Session, ask: Prompts) -> Outcome:
    editor = Editor(session.stored().model)
    start = ask.point("Node to move") or (0.0, 0.0, 0.0)
    editor.node(start)
    return session.move(start, ask.point("Point to move it to", start) or start)


def _pick(ask: Prompts, prompt: str, named: Sequence[Option | Part], *words: str) -> Option | Part | str:
    """One of the options or parts, or else Done or another of the words. Former names may be typed too."""
    by_name = {camel(entry.name): entry for entry in named}
    former = {camel(entry.former): entry for entry in named if entry.former}
    offered = Offered(["Done", *words, *by_name])
    offered.unlisted = list(former)
    name = ask.choice(prompt, offered)
    return {**former, **by_name}.get(name, name)


def _ask_options(ask: Prompts, options: tuple[Option, ...], current: Entry) -> Entry:
    """Let the user set options until Done."""
    chosen = {}
    while options and isinstance(option := _pick(ask, "Option to change", options), Option):
        if option is _EXPORT:
            value: Json = ask.path(option.help, FORMATS, saving=True)
        elif option.kind == "flag":
            value = ask.choice(option.help, ["Yes", "No"]) == "Yes"
        elif option.kind == "choice":
            choices = {camel(choice): choice for choice in option.choices}
            value = choices[ask.choice(option.help, list(choices))]
        elif option.kind in ("number", "whole", "fraction"):
            value = ask.number(option.help, current.get(option.name) or 0.0)
        elif option.kind == "positive":
            value = ask.number(f"{option.help} 0 is automatic", current.get(option.name) or 0.0) or None
        else:
            several = option.repeats or option.kind == "row"
            how = ", separated by ; or 'none'" if option.repeats else ""
            text = ask.text(f"{option.help} {option.metavar}{how}")
            value = ([] if text == "none" else text.split(";")) if several and text else text or None
        try:
            chosen[option.name] = None if value is None else option.check(value)
        except InputError as error:
            ask.say(error.message)
    return chosen


def _settings(session: Session, ask: Prompts) -> Outcome:
    options = (*SHOWING, *(option for option in READING if option.kind == "combinations"))
    return session.solve(**_ask_options(ask, options, session.stored().settings))


def _import(session: Session, ask: Prompts) -> Outcome:
    return session.open(ask.path("Import a structure", SUFFIXES, saving=False))


def _clear(session: Session, ask: Prompts) -> None:
    ask.say(f"Deleted {wording.count(session.clear(), 'object')}.")


def _export(session: Session, ask: Prompts) -> None:
    try:
        result = session.result()
    except (EquilibriumError, InputError):
        result = session.proxy.form(session.stored().model)
        ask.say("The structure is not solved, so only its form can be exported.")
    path = ask.path("Export the diagrams", FORMATS, saving=True)
    check_target(Path(path), session.document.path)
    result.save(path)
    ask.say(f"Wrote {path}")


def _operate(operation: Operation, session: Session, ask: Prompts) -> Outcome:
    ids = None
    if operation.selects:
        stored = not operation.needs_selection
        otherwise = ", or press Enter for the form diagram" if stored else ""
        ids = ask.objects(f"Select {operation.selects}{otherwise}", stored)
    parts = _ask_parts(operation, ask)
    if not (ids or operation.standalone):
        session.stored()
    elif any(RECORD in item.text for item in session.own().values()):
        _confirm(ask)
    options = tuple(option for option in operation.options if not (is_for_reading(option, operation) or option.local))
    chosen = _ask_options(ask, (*options, _EXPORT), {})
    path = chosen.pop(_EXPORT.name, None)
    if path:
        format_of(path, session.document.path)
    if operation.parts or operation.standalone:
        outcome = session.run_on_parts(operation.name, parts, **chosen)
    else:
        outcome = session.run(operation.name, ids or None, **chosen)
    if path:
        outcome.result.save(path)
        ask.say(f"Wrote {path}")
    return outcome


def _ask_parts(operation: Operation, ask: Prompts) -> dict[str, list[str]] | None:
    """The objects of each part, or None to go by the layers' names."""
    parts = {}
    while operation.parts and (part := _pick(ask, "Objects to select", operation.parts, "ByLayers")) != "Done":
        if isinstance(part, str):
            return None
        parts[part.name] = ask.objects(f"Select {part.help}")
    return parts


def _confirm(ask: Prompts) -> None:
    if ask.choice("Replace the diagrams, with the supports and loads added to them?", ["Yes", "No"]) == "No":
        raise Cancelled


def _move_force(session: Session, ask: Prompts) -> Outcome:
    session.stored()
    start = ask.point("Point of the force diagram to move") or (0.0, 0.0, 0.0)
    return session.move_force(start, ask.point("Point to move it to", start) or start)


def _constrain(session: Session, ask: Prompts) -> Outcome:
    editor = Editor(session.stored().model)
    points, way = _nodes(ask, editor, "constrain"), ask.choice("These nodes are", ["Fixed", "OnLine", "Free"])
    line = None
    if way == "OnLine":
        line = _direction(ask, points[0], "A point on that line, or Enter for upright", editor.down())
    return session.constrain(points, line, way == "Fixed")


def commands() -> dict[str, Command]:
    """Every command by name. An operation that has none of its own gets one from its declaration."""
    return {
        "GS": Command("Take selected lines, or layers, all the way to both diagrams.", partial(_read, solve=True)),
        **{f"GS{camel(name)}": Command(entry.summary, partial(_operate, entry)) for name, entry in OPERATIONS.items()},
        "GSForm": Command("Make a form diagram from selected lines or layers.", partial(_read, solve=False)),
        "GSSolve": Command("Solve again, after the form's lines were edited.", _solve),
        "GSSupport": Command("Put pins, rollers or hinged columns on nodes, or remove them.", _support),
        "GSLoad": Command("Put a load on nodes, or remove it.", _load),
        "GSPrescribe": Command("Choose independent edges, or size loads, by force or force density.", _prescribe),
        "GSMove": Command("Move a node and update both diagrams.", _move),
        "GSMoveForce": Command("Move a point of the force diagram, and let the form follow.", _move_force),
        "GSConstrain": Command("Say how nodes may move when the forces are edited.", _constrain),
        "GSInspect": Command("Show the force in a member or at a node, and highlight its partner.", inspect),
        "GSSettings": Command("Set the scale, the labels, the load case and the kind of diagram.", _settings),
        "GSImport": Command("Bring in a model or a drawing from a file.", _import),
        "GSExport": Command("Write a picture, a table, the answer or the model.", _export),
        "GSClear": Command("Delete what the plug-in drew.", _clear),
    }


def run_command(name: str, session: Session, ask: Prompts) -> bool:
    """Run a command, and tell the user its outcome. Returns False if it was cancelled or failed."""
    try:
        outcome = commands()[name].run(session, ask)
    except Cancelled:
        return False
    except CompasGSError as error:
        ask.say(for_rhino(error))
        return False
    if outcome is not None:
        # Rhino's command history is not monospaced, so the tables are left to the labels and to export.
        paragraphs: list[Block] = [block for block in outcome.result.report(10) if isinstance(block, Paragraph)]
        ask.say(for_rhino(as_text(paragraphs, MORE)))
        for note in outcome.notes:
            ask.say(for_rhino(f"Warning: {note['message']}" if note["kind"] == "warning" else note["message"]))
        if outcome.problem is not None:
            ask.say(f"Not solved. {for_rhino(outcome.problem)}")
    return True
