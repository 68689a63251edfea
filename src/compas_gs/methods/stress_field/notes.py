"""What the user should know about a stress field that fits."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.methods.stress_field.field import Lists
from compas_gs.methods.stress_field.sketch import Fan
from compas_gs.notes import Note
from compas_gs.wording import number

FRICTION = 0.5
"""The coefficient beyond which a bearing is warned of, unless the user gives another."""
PRESCRIBED = Note("warning", "prescribed_start", "Prescribed forces were only a start: they change as the nodes move.")
Fields = Sequence[tuple[Lists, float]]
"""Each with its factor on the loads. That under the loads comes first."""


def _when(factor: float) -> str:
    return "" if factor == 1 else " in the field of the load factor"


def crossings(added: Sequence[int]) -> Iterator[Note]:
    if added:
        yield Note("repair", "added_nodes", f"Added {wording.named('node', added)} where struts cross.")


def reversed_bars(resultants: Floats, signs: Floats) -> Iterator[Note]:
    if bars := np.flatnonzero(resultants * signs < 0).tolist():
        problem = f"The resultants pass one another along {wording.named('bar', bars)}"
        yield Note("warning", "reversed_bars", f"{problem}, whose sign is so reversed. Join its two nodes.")


def eccentric(offsets: Sequence[tuple[float, str]], slack: float) -> Iterator[Note]:
    """Each offset is that of the faces of a block's cells, with the words for its load."""
    if sizes := " and ".join(f"{number(offset, 2)} {when}" for offset, when in offsets if offset > slack):
        problem = f"The faces of the nodes are off their members' lines, by up to {sizes}."
        result = "The stresses are means over these faces, and leave out the moments of those offsets."
        yield Note("warning", "eccentric_faces", f"{problem} {result}")


def sliding(fields: Fields, coefficient: float) -> Iterator[Note]:
    """Bearings whose force leans further from the normal of the surface than friction allows."""
    seen = set()
    for field, factor in fields:
        needs = {entry["member"]: entry.get("friction", 0.0) for entry in field["bearings"]}
        names = [name for name, need in needs.items() if need > coefficient + 1e-6 and name not in seen]
        seen.update(names)
        if names:
            most = number(max(needs[name] for name in names), 3)
            problem = f"The bearing of {wording.series(names)} needs a coefficient of friction of {most}{_when(factor)}"
            advice = "Anchor it, or key it into the concrete."
            yield Note("warning", "may_slide", f"{problem}, beyond {number(coefficient)}. {advice}")


def cut_ties(fields: Fields, elastic: Floats) -> Iterator[Note]:
    """Ties that keep less than a tenth of `elastic`, the areas that the elastic forces of the sketch need."""
    needed = np.flatnonzero(elastic > 0.005 * largest(elastic)).tolist()
    for field, factor in fields:
        areas = {tie["bar"]: tie["area"] / factor for tie in field["ties"]}
        cut = [bar for bar in needed if areas.get(bar, 0.0) < 0.1 * elastic[bar]]
        needed = [bar for bar in needed if bar not in cut]
        if cut:
            sizes = wording.series(number(float(elastic[bar]), 3) for bar in cut)
            problem = f"The elastic solution needs {wording.named('tie', cut)}, with a steel area of {sizes}"
            advice = "Without that steel the concrete cracks widely there, and may lack the ductility."
            yield Note("warning", "cut_ties", f"{problem}, which is cut to little or nothing{_when(factor)}. {advice}")


def hangers(fields: Fields, given: bool) -> Iterator[Note]:
    """A hanger that is `given` has an area but no length, so the capacity rests on the length that was found."""
    lengths: dict[str, float] = {}
    for entry in (entry for field, _ in fields for entry in field["bearings"] if "hanger" in entry):
        length = float(norms(np.subtract(*entry["hanger"])))
        lengths[entry["member"]] = max(length, lengths.get(entry["member"], 0.0))
    if lengths:
        fact = f"A hanger takes {wording.series(list(lengths))} from where it is given to behind its node."
        yield Note("info", "hangers", f"{fact} Draw a force on the surface, or give it a plate, if it presses there.")
    if lengths and given:
        sizes = wording.series([f"{number(length, 3)} for {name}" for name, length in lengths.items()])
        need = f"The load factor holds only for hangers as long as the search made them: {sizes}."
        yield Note("warning", "hanger_length", f"{need} Draw a shorter one as a tie, with its steel.")


def unhung(bare: Sequence[str], feasible: bool) -> Iterator[Note]:
    """Forces that do not press on the surface, and that the given steel leaves without a hanger."""
    if bare:
        fact = f"No hanger is given for {wording.series(bare)}, and no surface is near enough behind to bear on."
        advice = "Give `hangers`, or draw such a force on the surface that it presses on, with a strut to its node."
        yield Note("info" if feasible else "warning", "no_hanger", f"{fact} {advice}")


def placed(fields: Fields, loose: Collection[int]) -> Iterator[Note]:
    """Given steel whose place was left to the search: that of the `loose` bars."""
    if bars := sorted({tie["bar"] for field, _ in fields for tie in field["ties"] if tie["bar"] in loose}):
        problem = f"The steel of {wording.named('tie', bars)} is drawn to the surface or into the cover"
        result = "so the search placed it, and a field holds only for steel along its own anchors"
        yield Note("warning", "placed_steel", f"{problem}, {result}. Draw it where it lies, to keep it there.")


def anchored(overruns: Sequence[tuple[float, int]]) -> Iterator[Note]:
    """Given steel that must be longer than it is drawn: each has a length and a bar."""
    if overruns:
        ties, most = wording.named("tie", sorted({bar for _, bar in overruns})), number(max(overruns)[0], 2)
        need = f"The steel of {ties} must go up to {most} past its drawn end"
        yield Note("info", "anchorage", f"{need}, to be anchored behind the node there.")


def lumped(fans: Sequence[Fan], area: shapely.Polygon) -> Iterator[Note]:
    """A line load gathers into each of its point loads within a depth of about their spacing."""
    if not fans:
        return
    spacings = [float(norms(fan.ends[1] - fan.ends[0])) / len(fan.bars) for fan in fans]
    fact = f"A line load is taken as point loads, up to {number(max(spacings), 3)} apart."
    yield Note("info", "lumped_loads", f"{fact} The field shows the way of these, not how the load gathers into them.")
    for fan, spacing in zip(fans, spacings):
        line = shapely.LineString(fan.ends)
        below = area.intersection(line.buffer(spacing, cap_style="flat"))
        if below.area < 0.999 * spacing * line.length:
            place = wording.point(fan.ends.mean(axis=0))
            problem = f"Near {place} the concrete under a line load is less than {number(spacing, 3)} deep."
            advice = "Check it as a lintel, or give the load there as point loads of your own."
            yield Note("warning", "thin_lintel", f"{problem} {advice}")
            return
