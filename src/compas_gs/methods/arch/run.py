"""The steps of `arch`."""

from __future__ import annotations

from functools import partial

from compas_gs.errors import InputError
from compas_gs.methods.arch.assessment import assess
from compas_gs.methods.arch.certify import arch_checks, polygon_check
from compas_gs.methods.arch.check_loads import GivenArch
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.notes import remarks
from compas_gs.methods.arch.operation import ArchOptions
from compas_gs.methods.arch.polygon import thrust_polygon
from compas_gs.methods.arch.read import arch_data
from compas_gs.methods.arch.result import Arch
from compas_gs.methods.arch.schema import ArchFile
from compas_gs.methods.funicular.loading import with_loads
from compas_gs.operation.study import given_by
from compas_gs.plain import Entry


def run_arch(source: object, options: ArchOptions) -> Arch:
    of_sheet = partial(arch_data, scale=options.get("scale"), curves="preset" not in options)
    with given_by(source, "arch", ArchFile, options, of_sheet, _merge) as given:
        data, masonry = given.data, Masonry(given.data)
        assessment = assess(masonry, data.get("friction"), data.get("tilt", False))
        given.notes.extend(remarks(masonry, assessment))
        rebuilt = GivenArch(data, *masonry.ring, masonry.placed())
        truss, checks = None, []
        if assessment.given.loaded.fits:
            line = assessment.lines.get("least", assessment.ring.line)
            polygon = thrust_polygon(masonry.ring, masonry.loads[1:-1], line)
            # The verdict does not rest on the polygon, so one that fails its check is only left out.
            if polygon is not None and (check := polygon_check(rebuilt, line, *polygon)).holds:
                truss, checks = polygon[0], [check]
        result = Arch(given, assessment, truss)
        result._set(_masonry=masonry)
        return result._certified([*arch_checks(rebuilt, result._answer(), assessment), *checks])


def _merge(data: Entry, options: Entry) -> Entry:
    data = with_loads(data, options)
    for name, keys in (("fill", ("level", "unit_weight")), ("pier", ("height", "width"))):
        if name in options:
            options[name] = dict(zip(keys, options[name]))
    merged = {**data, **options}
    if "preset" in options:
        return {key: value for key, value in merged.items() if key not in ("intrados", "extrados")}
    for key in merged.keys() & (("intrados", "extrados") if "preset" in merged else ("span", "rise", "thickness")):
        raise InputError("invalid_value", f"'{key}' does not belong here: give two curves, or a preset with its sizes.")
    return merged
