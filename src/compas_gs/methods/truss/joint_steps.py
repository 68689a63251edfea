"""A truss solved joint by joint, with its force diagram growing beside it."""

from __future__ import annotations

import numpy as np

from compas_gs import limits, wording
from compas_gs.colors import EXTERNAL, FAINT, INK, MOTION, PAPER, color_of
from compas_gs.core.arrays import largest, norms
from compas_gs.drawing.glyphs import Subject, tag_of
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import FORCE_DIAGRAM, Construction, Scene, draw_free_body, short
from compas_gs.errors import InputError
from compas_gs.methods.truss.joints import Move, solving_order
from compas_gs.statics.state import State

MOST_BARS = 200
_STUCK = "No joint can go next, since each has too many unknowns"


def joint_steps(state: State, subject: Subject) -> Construction:
    structure, figure, model = state.structure, subject.figure, subject.model
    if figure is None:
        raise InputError("no_steps", "Steps are drawn for plane structures, and this one is 3D.")
    limits.require_within(len(model.bars), MOST_BARS, "bars for steps", "Take a smaller truss.")
    redundant = structure.system(state.unknown).self_stresses
    if redundant:
        problem = f"The truss is indeterminate to degree {redundant}, so its joints cannot be solved one by one."
        raise InputError("no_steps", f"{problem} Prescribe the force in {wording.count(redundant, 'bar')}.")
    moves, bars, glyphs = list(solving_order(state.frame, state.unknown)), len(model.bars), subject.glyphs()
    when = dict.fromkeys(range(state.frame.size), 2)
    when.update({member: step for step, move in enumerate(moves, 3) for member in move.found})
    known = {("bar", bar): when[bar] for bar in range(bars)}
    for member in range(bars, state.frame.size):
        key = structure.member(member)[:2]
        known[key] = max(known.get(key, 2), when[member])
    form = Scene("Form diagram", model.units.get("length", ""), placed=True)
    force, body = Scene(FORCE_DIAGRAM, model.units.get("force", "")), Scene("Free body", None)
    for bar, ends in enumerate(subject.nodes[model.bars]):
        form.during(1, known["bar", bar] - 1).line(ends, tint(FAINT, 0.6), 1.6, text=str(bar))
        form.during(known["bar", bar]).line(ends, subject.color(bar), 2.6, text=str(bar))
    for glyph in glyphs:
        at, sense = subject.nodes[glyph.node], -1 if glyph.vector @ glyph.side > 0 else 1
        if glyph.symbol:
            form.during(1).support(at, glyph.symbol, glyph.base)
        first = 1 if glyph.kind == "load" and known[glyph[:2]] == 2 else known[glyph[:2]]
        gap = sense * (20 if glyph.symbol else 4)
        form.during(first).force(at, glyph.vector, EXTERNAL, f"{glyph.tag} = {short(glyph.size)}", 32, gap)
    for node, point in enumerate(subject.nodes):
        form.during(1).dot(point, f"n{node}", INK, PAPER, 3)
    spaces = figure.spaces
    edges = [spaces.member(member) for member in spaces.dual.members.tolist()]
    ends, polygons = figure.points[spaces.dual.ends], spaces.dual.polygons(len(subject.nodes))
    aside = np.array([0.035 * largest(np.ptp(figure.points, axis=0)), 0.0])
    for step, move in enumerate(moves, 3):
        for node in move.nodes if move.kind in ("joint", "check", "section") else ():
            form.during(step, step).dot(subject.nodes[node], "", MOTION, MOTION, 6)
        if move.kind in ("joint", "check"):
            _draw_joint(body.during(step, step), subject, move.nodes[0])
            for edge in polygons[move.nodes[0]]:
                force.during(step, step).line(ends[edge], tint(MOTION, 0.3), 9.0)
    for edge, ((kind, number), pair) in enumerate(zip(edges, ends)):
        force.during(known[kind, number])
        if kind == "bar":
            force.line(pair, subject.color(number), 1.6, text=str(number) if subject.forces[number] else "")
        elif edge in spaces.load_line:
            start, end = pair if kind == "load" else pair + aside
            force.arrow(start, end, EXTERNAL, tag_of(kind, number))
        else:
            force.line(pair, EXTERNAL, 0.8, dashed=True)
    sentences = [
        "Draw the truss to scale, with its supports and loads.",
        "Lay the known forces end to end, in their order round the truss: this is the load line.",
    ]
    return Construction([form, force, body], sentences + [_sentence(move, state, subject) for move in moves])


def _draw_joint(body: Scene, subject: Subject, node: int) -> None:
    forces = []
    for bar, end in zip(*np.nonzero(subject.model.bars == node)):
        side, value = subject.nodes[subject.model.bars[bar, 1 - end]] - subject.nodes[node], float(subject.forces[bar])
        forces.append((side, side * value, color_of(value), f"{bar}: {short(value)}"))
    outer = (glyph for glyph in subject.glyphs() if glyph.node == node and glyph.size)
    forces += [(glyph.side, glyph.vector, EXTERNAL, f"{glyph.tag} = {short(glyph.size)}") for glyph in outer]
    draw_free_body(body, forces)


def _sentence(move: Move, state: State, subject: Subject) -> str:
    def value(kind: str, number: int, axis: int | None) -> str:
        if kind == "bar":
            force = float(subject.forces[number])
            sense = "tension" if force > 0 else "compression" if force else "a zero member"
            return f"bar {number} = {short(force)} ({sense})"
        vector = (subject.loads if kind == "load" else subject.reactions)[number]
        if axis is None:
            return f"{tag_of(kind, number)} = {short(norms(vector))}"
        component = vector[axis] if abs(vector[axis]) > 1e-10 * largest(state.values) else 0.0
        return f"{tag_of(kind, number)}{'xy'[axis]} = {short(component)}"

    found = wording.series(value(*state.structure.member(member)) for member in move.found)
    joints = wording.named("joint", move.nodes)
    return {
        "joint": f"At {joints}, close the polygon of the known forces with parallels to the unknown ones: {found}.",
        "check": f"At {joints} every force is known, and the polygon closes: this checks the work.",
        "reactions": f"{_STUCK}, so take the whole truss as a free body, which gives the reactions: {found}.",
        "parts": f"{_STUCK}, so take the reactions from the equilibrium of the whole and of its parts: {found}.",
        "section": f"{_STUCK}, so cut a section round {joints} and take moments on it: {found}.",
        "together": f"{_STUCK}, and no section helps, so solve the remaining joints together for one force: {found}.",
    }[move.kind]
