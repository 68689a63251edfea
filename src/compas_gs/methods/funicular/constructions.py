"""The constructions of the course notes, step by step: the resultant, reactions, and the funicular."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, INK, MOTION, PAPER, color_of
from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.drawing.glyphs import tag_of
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import FEW, FORCE_DIAGRAM, Construction, Scene, draw_free_body, short
from compas_gs.methods.funicular import load_marks as marks
from compas_gs.methods.funicular.beam import Beam
from compas_gs.methods.funicular.curve import parabolas
from compas_gs.methods.funicular.loading import Loading
from compas_gs.methods.funicular.polygon import Condition, Polygon
from compas_gs.methods.funicular.strings import Forces, corners, meet, reduced, trial_pole
from compas_gs.plain import Entry

_LOAD_LINE = "Lay the loads end to end, in order and to scale: this is the load line"
_TRIAL = "Choose any trial pole o′, and draw a ray from it to each point of the load line."
_STRINGS = "Draw each string parallel to its ray, from one line of action to the next"
_FITTED = "Statics does not fix the closing strings: they are placed so that the beam fits its supports when bent."
_SETTLES = {
    "pole": "take the given one",
    "thrust": "take the one whose first ray has the given thrust as its horizontal part",
    "first_tangent": "take the one whose first ray is parallel to the given tangent",
    "last_tangent": "take the one whose last ray is parallel to the given tangent",
    "largest_force": "take the one whose longest ray is the given force",
    "length": "take the one whose polygon has the given length",
}


def _scenes(units: dict[str, str]) -> tuple[Scene, Scene]:
    return Scene("Form diagram", units.get("length", ""), placed=True), Scene(FORCE_DIAGRAM, units.get("force", ""))


def _lowered(chain: Floats, obstacles: Floats, way: Floats, gap: float) -> float:
    """How far a polygon must move along a direction to lie clear of some points."""
    return float((obstacles @ way).max() - (chain @ way).min()) + gap


def resultant_steps(loading: Loading, units: dict[str, str]) -> Construction:
    (form, force), forces = _scenes(units), loading.concentrated()
    resultant = reduced(forces)
    across = forces.directions[norms(forces.vectors).argmax()][::-1] * [-1, 1]
    forces = forces.pick(np.argsort(forces.points @ across, kind="stable"))
    size, line, pole = largest(np.ptp(forces.points, axis=0)) or 1.0, forces.line, trial_pole(forces)
    chain = corners(forces, pole, forces.points[0] + 0.3 * size * forces.directions[0])
    first, last = unit_rows(line[[0, -1]] - pole) * 0.25 * size
    marks.draw_loads(form.during(1), loading, 0.0, size)
    marks.draw_load_line(force.during(2), forces, marks.names_of(forces, loading))
    marks.draw_rays(force.during(3), line, pole, "o′", MOTION)
    marks.draw_actions(form.during(4), forces.points, chain)
    form.line([chain[0] + first, *chain, chain[-1] - last], MOTION, 1.5)
    form.during(5)
    if resultant.kind == "force":
        closing = "; the resultant runs from its start to its end"
        crossing = meet(chain[0], first, chain[-1], last)
        force.during(2).arrow(line[0], line[-1], INK, f"R = {short(norms(resultant.force))}", 1.2)
        if crossing is not None:
            form.line([chain[0], crossing, chain[-1]], MOTION, 0.9, dashed=True)
            form.dot(crossing)
            form.force(crossing, resultant.force, INK, f"R = {short(norms(resultant.force))}", 52, -4)
        end = "Extend the first and last strings: the resultant passes through the point where they meet."
    else:
        closing = "; it closes, so there is no resultant force"
        foot = chain[0] + first * ((chain[-1] - chain[0]) @ first) / (first @ first)
        form.line([chain[0], foot], MOTION, 0.9, dashed=True)
        form.line([foot, chain[-1]], INK, 1.2, text=f"d = {short(norms(foot - chain[-1]))}")
        end = "The first and last strings are one line, so the forces are in equilibrium."
        if resultant.kind == "couple":
            couple = f"a couple, of d times the first ray, {short(resultant.moment)}"
            end = f"The first and last strings are parallel, d apart: the forces are {couple}."
    sentences = ["Draw the forces on their lines of action.", f"{_LOAD_LINE}{closing}.", _TRIAL, f"{_STRINGS}.", end]
    return Construction([form, force], sentences)


def beam_steps(beam: Beam, loading: Loading, data: Entry, units: dict[str, str]) -> Construction:
    """The reactions follow the loads round one closed polygon. Its strings between the reactions close it."""
    (form, force), size, count = _scenes(units), largest(np.ptp(beam.axis, axis=0)), len(beam.loads.points)
    form.during(1).line(beam.axis, INK, 3.0)
    for entry, point in zip(data["supports"], beam.supports.points):
        outward = unit_rows(point - beam.axis[1 if norms(point - beam.axis[0]) < norms(point - beam.axis[-1]) else -2])
        line = np.array(entry.get("direction", [0.0, 1.0]))
        at_end = norms(beam.axis[[0, -1]] - point).min() < 1e-6 * size
        below = -line if line[1] >= 0 else line
        form.support(point, entry["type"], outward if entry["type"] == "fixed" and at_end else below)
    for hinge in data.get("hinges", []):
        form.dot(hinge, "", INK, PAPER, 4)
    marks.draw_loads(form, loading, float(beam.axis[:, 1].max()) + 0.02 * size, size)
    marks.draw_load_line(force.during(2), beam.loads, marks.names_of(beam.loads, loading))
    back = beam.order[::-1]
    every = Forces.joined(beam.loads, beam.supports.pick(back))
    pole, line, origin = trial_pole(beam.loads if every.parallel else every), every.line, beam.supports.points[back[-1]]
    marks.draw_rays(force.during(3), line[: count + 1], pole, "o′", MOTION)
    moments = np.cumsum([0.0, *(every.moments(origin) + np.concatenate([np.zeros(count), beam.couples[back]]))])

    def strings(shift: float) -> Floats:
        """(s, 2, 2) each string from the line of one force to that of the next. The first and the last are one."""
        ends, rays = [], line[:-1] - pole
        for back_by in (1, 0):
            points, ways = np.roll(every.points, back_by, axis=0), np.roll(every.directions, back_by, axis=0)
            along = (moments[:-1] + shift - cross(points - origin, rays)) / cross(ways, rays)
            ends.append(points + along[:, None] * ways)
        return np.stack(ends, axis=1)

    way, shift = unit_rows(line[count]), 0.0
    if every.parallel and way.any():
        shift = cross(way, -pole) * _lowered(strings(0.0).reshape(-1, 2), beam.axis, way, 0.3 * size)
    drawn = strings(float(shift))
    marks.draw_actions(form.during(4), every.points, drawn[:, 1])
    for string in drawn[: count + 1]:
        form.line(string, MOTION, 1.5)
    for string, point in zip(drawn[count + 1 :], line[count + 1 :]):
        form.during(5).line(string, INK, 1.5, dashed=True, text="closing string")
        force.during(5).line([pole, point], INK, 1.2, dashed=True)
    for hinge in data.get("hinges", []) if shift else ():
        foot = hinge + way * _lowered(np.array([hinge]), drawn.reshape(-1, 2), way, 0)
        form.during(5).line([hinge, foot], FAINT, 0.5, dashed=True)
    step = 0.05 * largest(np.ptp(line, axis=0)) * unit_rows(line.mean(axis=0) - pole) if shift else 0.0
    for place, (index, start, end) in enumerate(zip(back, line[count:], line[count + 1 :]), 1):
        text = f"{tag_of('reaction', index)} = {short(norms(end - start))}"
        force.during(6).arrow(start + step * min(place, 3), end + step * min(place, 3), EXTERNAL, text)
        couple = f", M = {short(beam.couples[index])}" if beam.couples[index] else ""
        form.during(6).force(beam.supports.points[index], end - start, EXTERNAL, text + couple, 30, 24)
    closing = "Close the polygon between the lines of the reactions, and draw a ray parallel to each closing string."
    if len(back) == 1:
        closing = "A fixed end has no closing string: the gap between the first and last strings there is its moment."
    elif beam.degree:
        closing = _FITTED
    elif data.get("hinges"):
        closing = "Draw the closing strings so that they cross the polygon at each hinge, and a ray parallel to each."
    sentences = [
        "Draw the beam, with its supports and loads.",
        f"{_LOAD_LINE}.",
        _TRIAL,
        f"{_STRINGS}.",
        closing,
        "The reactions lead from the end of the load line, by these rays, back to its start.",
        "The gap between the polygon and its closing string, times the pole's distance, is the bending moment.",
    ]
    return Construction([form, force, _moments(beam, size, units)], sentences)


def _moments(beam: Beam, size: float, units: dict[str, str]) -> Scene:
    scene = Scene("Bending moments, on the side in tension", None).during(7)
    scale = 0.22 * size / (largest(beam.moments) or 1.0)
    sides = unit_rows(beam.points[:, 2] - beam.points[:, 0])[:, ::-1] * [scale, -scale]
    tips = beam.points + beam.moments[..., None] * sides[:, None]
    for points, tip in zip(beam.points, tips):
        scene.ring([points[0], *tip, points[2]], tint(COMPRESSION, 0.15), 0.4, fill=tint(COMPRESSION, 0.15))
    scene.line([beam.axis[0], *tips.reshape(-1, 2), beam.axis[-1]], COMPRESSION, 1.2)
    scene.line(beam.axis, INK, 2.0)
    for moment, point in (beam.extreme(1), beam.extreme(-1)):
        if moment:
            side = sides[norms(beam.points[:, 1] - point).argmin()]
            text = f"{short(moment)} {units.get('force', '')}{units.get('length', '')}"
            scene.dot(point + moment * side, text.strip(), COMPRESSION)
    return scene


def funicular_steps(polygon: Polygon, loading: Loading, condition: Condition, units: dict[str, str]) -> Construction:
    """Two points, as in the course notes (F6), or three, by Wolfe's partial closing strings (Larsen 2017, 1.3.3)."""
    (form, force), points, three = _scenes(units), polygon.points, condition.kind == "through"
    forces, size = Forces(points, polygon.loads), largest(np.ptp(points, axis=0))
    line, pole, cut = forces.line, -polygon.reactions[0], polygon.split + 1
    names = ["A", "C", "B"] if three else ["A", "B"]
    marked = np.array([points[0], condition.value, points[-1]]) if three else points[[0, -1]]
    level = float(points[:, 1].max()) + (0.2 if len(loading.forces.points) else 0.09) * size
    marks.draw_loads(form.during(1, layer="Loads"), loading, level, size, _on(polygon, loading))
    for name, point in zip(names, marked):
        form.during(1, layer="Construction").dot(point, name)
    marks.draw_load_line(force.during(2), forces.acting, marks.names_of(forces.acting, loading))
    trial = trial_pole(forces, 1.0 if polygon.forces[0] < 0 else -1.0)
    marks.draw_rays(force.during(3, 7), line, trial, "o′", MOTION)
    parts = [(0, cut), (cut, len(points))] if three else [(0, len(points))]
    for (first, last), start, end, name in zip(parts, marked, marked[1:], "UV" if three else "P"):
        part, way = forces.pick(slice(first, last)).acting, unit_rows(line[last] - line[first])
        chain, divide = corners(part, trial - line[first], start), line[first]
        stop = meet(chain[-1], line[last] - trial, end, way) if len(chain) and way.any() else None
        if stop is not None and np.isfinite(chain).all():
            form.during(4, 7).line([start, *chain, stop], MOTION, 1.4)
            marks.draw_actions(form, np.array([*part.points, end]), np.array([*chain, stop]))
            form.during(5, 7).line([start, stop], MOTION, 1.2, dashed=True)
            crossing = meet(trial, stop - start, line[first], way)
            divide = divide if crossing is None else crossing
            force.during(5, 7).line([trial, divide], MOTION, 1.2, dashed=True)
            force.line(line[[first, last]], FAINT, 0.6)
            force.during(5).dot(divide, name)
        form.during(6, layer="Construction").line([start, end], FAINT, 1.0, dashed=True)
        force.during(6).line([divide, pole + 0.12 * (pole - divide)], FAINT, 1.0, dashed=True)
    force.during(6).dot(pole, "o")
    few = len(polygon.forces) <= FEW + 1
    for index, value in enumerate(polygon.forces.tolist()):
        style = {"text": short(value) if few else "", "value": value}
        form.during(7, layer="Funicular").line(points[index : index + 2], color_of(value), 2.6, **style)
        force.during(7).line([pole, line[index + 1]], color_of(value), 1.3 if few else 0.6, **style)
    for parabola in parabolas(polygon, loading)[:6]:
        form.during(7, layer="Construction").line([parabola.start, parabola.apex, parabola.end], FAINT, 0.7)
        if parabola.crown:
            form.dot(parabola.crown, "crown", FAINT)
    form.during(8, layer="Reactions")
    gap, rays = 4 if polygon.forces[0] < 0 else -4, ([pole, line[0]], [line[-1], pole])
    for index, (point, reaction, ends) in enumerate(zip(points[[0, -1]], polygon.reactions, rays)):
        form.force(point, reaction, EXTERNAL, f"{tag_of('reaction', index)} = {short(norms(reaction))}", gap=gap)
        aside = 0.03 * largest(np.ptp([*line, pole], axis=0)) * unit_rows(reaction)[::-1] * [1, -1]
        aside *= np.sign(aside @ (ends[0] + ends[1] - pole - line.mean(axis=0)))
        force.during(8).arrow(ends[0] + aside, ends[1] + aside, EXTERNAL, tag_of("reaction", index))
    body, corner = Scene("Free body", None).during(9, 9), max(min(polygon.split, len(points) - 2), 1)
    if len(points) > 2:
        sides = points[[corner - 1, corner + 1]] - points[corner]
        values, load = polygon.forces[corner - 1 :].tolist(), polygon.loads[corner]
        pulls = [(side, unit_rows(side) * value, color_of(value), short(value)) for side, value in zip(sides, values)]
        draw_free_body(body, [*pulls, (-load, load, EXTERNAL, short(norms(load)))])
        form.during(9, 9).dot(points[corner], "", MOTION, PAPER, 6)
        force.during(9, 9).ring([pole, line[corner], line[corner + 1]], MOTION, 2.6)
    shared = "; a spread load is shared out to points" if loading.spread else ""
    if three:
        reach = "from A and again from C, each as far as a parallel to its own resultant through the next point"
        cuts = "each trial closing string cuts the resultant at U and V"
        settled = "Through U draw a parallel to AC, and through V one to CB: the two meet in the pole o."
    else:
        reach = "from A, as far as a parallel to the resultant through B"
        cuts = "the trial closing string cuts the resultant at P"
        settled = f"Through P draw a parallel to AB: every pole on it leads from A to B, so {_SETTLES[condition.kind]}."
    sentences = [
        f"Draw the loads, and the points {wording.series(names)} that the funicular must pass through.",
        f"{_LOAD_LINE}{shared}.",
        _TRIAL,
        f"{_STRINGS}: {reach}.",
        f"A ray parallel to {cuts}, whatever the trial pole.",
        settled,
        "Draw the rays from o, and the strings parallel to them: each ray is the force in its string.",
        "The first and last rays close the load line, so they are the reactions.",
        "Each corner is in equilibrium, because its load and its two rays form a closed triangle.",
    ]
    return Construction([form, force, body], sentences)


def _on(polygon: Polygon, loading: Loading) -> Floats:
    """The corner on the line of each point load."""
    forces = loading.forces
    misses = np.abs(cross(polygon.points - forces.points[:, None], forces.directions[:, None]))
    return polygon.points[misses.argmin(axis=1)]
