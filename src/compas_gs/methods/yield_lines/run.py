"""The steps of `yield-lines`."""

from __future__ import annotations

from collections.abc import Iterator

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import InputError
from compas_gs.methods.stress_field.read import strips
from compas_gs.methods.yield_lines import check, notes
from compas_gs.methods.yield_lines.moving import Mover, freedoms
from compas_gs.methods.yield_lines.operation import YieldLinesOptions
from compas_gs.methods.yield_lines.read import slab_data
from compas_gs.methods.yield_lines.result import YieldLines
from compas_gs.methods.yield_lines.schema import SlabFile
from compas_gs.methods.yield_lines.slab import slab_of
from compas_gs.methods.yield_lines.yielding import Pattern, kind_of, liftings
from compas_gs.operation.study import Given, given_by
from compas_gs.plain import Entry

NEAR = 3e-3
"""The share of the slab within which a mechanism that does not quite fit is looked for."""


def run_yield_lines(source: object, options: YieldLinesOptions) -> YieldLines:
    with given_by(source, "yield-lines", SlabFile, options, slab_data, _merge) as given:
        pattern = Pattern(slab_of(given.data), given.data)
        if not pattern.matrices(pattern.slab.nodes).external.any():
            raise InputError("missing_size", "The slab has no load. Give `area_load`, `point_loads` or `line_loads`.")
        given.notes.extend(notes.repairs(pattern.slab))
        mover = Mover(pattern, freedoms(pattern.slab, None)[0])
        result = _collapsed(given, pattern, mover, _moved(given, pattern, mover))
    result._set(_pattern=pattern)
    return result._certified(_checks(result))


def _merge(data: Entry, options: Entry) -> Entry:
    """Loads are added to those of the file. Each other option takes the place of its key."""
    added = {"loads": [], "line_loads": strips(options.pop("line_loads", ()))}
    for x, y, along_x, along_y, upward in options.pop("point_loads", ()):
        if along_x or along_y:
            problem = f"The force at {wording.point([x, y])} in `point_loads` is not vertical"
            raise InputError("invalid_option", f"{problem}, and a slab takes no other. Give 0 for FX and FY.")
        added["loads"].append({"point": [x, y], "force": [0.0, 0.0, upward]})
    for key, entries in added.items():
        if entries and isinstance(data.get(key, []), list):
            options[key] = [*data.get(key, []), *entries]
    moments = {key: value[0] for key, value in options.items() if key.endswith("moment") and len(value) == 1}
    return {**data, **options, **moments}


def _moved(given: Given, pattern: Pattern, every: Mover) -> Floats:
    """The nodes where the pattern is compatible, its weakest mechanism is not locked, and its load is least.

    Within the tolerance `every` node may move. Beyond that only those do that the user has freed.
    """
    slab, nodes, slight = pattern.slab, pattern.slab.nodes, 2 * pattern.slab.tolerance
    basis, stuck = freedoms(slab, None if given.data.get("optimise") else given.data.get("free", []))
    if stuck and not given.data.get("optimise"):
        given.notes.append(notes.stuck(stuck))
    free = Mover(pattern, basis)
    if not liftings(pattern.matrices(nodes))[0].size:
        near = every.nearest(nodes)
        if near is None or largest(norms(near - nodes)) > slight:
            near = free.nearest(nodes)
        if near is None:
            return nodes
        move, nodes = largest(norms(near - nodes)), near
        given.notes.append(notes.made_compatible("pattern", move, move <= slight))
    for mover, reach in ((every, slight), (free, NEAR * pattern.size)):
        if (near := mover.unlocked(nodes, reach)) is not None:
            given.notes.append(notes.made_compatible("weakest mechanism", largest(norms(near - nodes)), mover is every))
            nodes = near
    if basis.size:
        nodes, converged = free.least_load(nodes)
        given.notes.extend(notes.of_search(slab, nodes, converged))
    return nodes


def _collapsed(given: Given, pattern: Pattern, mover: Mover, nodes: Floats) -> YieldLines:
    """The weakest mechanism with these nodes or, if there is none, the nearest pattern that has one."""
    matrices, faces, weakest = pattern.matrices(nodes), pattern.slab.faces, mover.collapse(nodes)
    count = liftings(matrices)[0].shape[1]
    locked = mover.locked(nodes, NEAR * pattern.size) if count else None
    if weakest is None:
        nearest, offer = None if count else mover.nearest(nodes), None
        if nearest is not None and (near := mover.collapse(nearest)):
            deflections = pattern.deflections(nearest, near.planes.reshape(-1, 3))
            offer = {"nodes": nearest.tolist(), "load_factor": near.load_factor, "deflections": deflections}
        given.notes.extend(notes.nearly_fitting(locked))
        return YieldLines(given, nodes, faces, count, None, [], nearest=nearest, _offer=offer)
    planes = weakest.planes.reshape(-1, 3)
    planes = planes / max(largest(pattern.lifted(nodes[face]) @ plane) for face, plane in zip(faces, planes))
    lines = list(_lines(pattern, nodes, planes))
    given.notes.extend([*notes.of_lines(lines, "hogging_moment" in given.data), *notes.nearly_fitting(locked)])
    load_factor = weakest.load_factor if any(line["work"] for line in lines) else 0.0
    deflections, work = pattern.deflections(nodes, planes), float(matrices.external @ planes.ravel())
    return YieldLines(given, nodes, faces, count, load_factor, lines, deflections, work, _planes=planes)


def _lines(pattern: Pattern, nodes: Floats, planes: Floats) -> Iterator[Entry]:
    """The yield lines, as the answer lists them."""
    columns = pattern.lines, pattern.rotations(nodes, planes), pattern.lengths(nodes), pattern.turning(nodes)[1].T
    for (a, b, left, right), rotation, length, (sagging, hogging) in zip(*(column.tolist() for column in columns)):
        moment = hogging if rotation < 0 else sagging
        sizes = {"rotation": rotation, "length": length, "moment": moment, "work": abs(rotation) * length * moment}
        yield {"ends": [a, b], "faces": [left, None if right < 0 else right], "kind": kind_of(rotation), **sizes}


def _checks(result: YieldLines) -> Iterator[Check]:
    data, slab, offer = result._given.data, result._pattern.slab, result._offer
    regions = check.Regions(data, result.faces, slab.nodes, result.nodes, slab.tolerance)
    if result.load_factor is None or result.deflections is None:
        yield from check.edges(regions)
    else:
        yield from check.mechanism(regions, result.deflections, result.load_factor)
    yield from check.freedoms(regions, result.freedoms, result.load_factor is not None)
    if offer:
        near = check.Regions(data, result.faces, slab.nodes, offer["nodes"], slab.tolerance)
        yield from check.mechanism(near, offer["deflections"], offer["load_factor"])
