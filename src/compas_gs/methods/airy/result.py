"""The result of `airy`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats
from compas_gs.core.liftings import Liftings
from compas_gs.drawing import panels
from compas_gs.drawing.shapes import Drawing
from compas_gs.legacy import report as text
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.derived import Derived, as_mesh
from compas_gs.legacy.figures import SolveFiles
from compas_gs.legacy.result import Solution
from compas_gs.methods.airy.certify import checks
from compas_gs.methods.airy.equivalent import Equivalent, equivalent_truss
from compas_gs.methods.airy.objects import stress_function_items
from compas_gs.planar.minkowski import Minkowski
from compas_gs.planar.polyhedra import Polyhedron, airy_planes, force_polyhedron, form_polyhedron
from compas_gs.report import Block, Paragraph, Table
from compas_gs.sheet import Sheet

if TYPE_CHECKING:
    from compas.datastructures import Mesh

    from compas_gs.diagrams import ForceDiagram, FormDiagram


class Airy(Derived):
    """A form, its force diagram, and the two polyhedra that project onto them."""

    def __init__(
        self,
        solution: Solution,
        polarity: Floats,
        blend: float,
        liftings: Liftings | None = None,
        datum: Floats | None = None,
    ) -> None:
        """`datum` has the heights of the nodes, where they were given."""
        super().__init__(solution)
        self._state, self._spaces = solution._state, solution._planar().spaces
        self._polarity, self._blend, self._liftings, self._datum = polarity, blend, liftings, datum
        self.planes: Floats = airy_planes(self._state, self._spaces, datum)
        """(a, b, c) of z = a x + b y + c for each point of the force diagram."""
        self.liftings = None if liftings is None else liftings.count
        """The number of independent liftings, if the model has faces."""

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        yield from checks(self)

    @cached_property
    def _force_polyhedron(self) -> Polyhedron:
        return force_polyhedron(self._spaces, self.planes, self._polarity)

    @cached_property
    def _polyhedra(self) -> tuple[Polyhedron, Polyhedron]:
        return form_polyhedron(self._state, self._spaces, self.planes), self._force_polyhedron

    @cached_property
    def _minkowski(self) -> Minkowski:
        return Minkowski.of(self._state, self._spaces, self.planes[:, :2])

    @cached_property
    def equivalent(self) -> Equivalent:
        """The `nodes`, `bars` and `forces` of the self-stressed truss in which a funicular closes the loads."""
        return equivalent_truss(self._state, self._spaces)

    @property
    def form(self) -> FormDiagram:
        return self._solution.form

    @property
    def force(self) -> ForceDiagram:
        return self._solution.force

    @cached_property
    def form_polyhedron(self) -> Mesh:
        """The stress function, as a COMPAS mesh whose first vertices are the nodes."""
        return as_mesh(self._polyhedra[0])

    @cached_property
    def force_polyhedron(self) -> Mesh:
        """Its polar, as a COMPAS mesh with a vertex for each point of the force diagram."""
        return as_mesh(self._polyhedra[1])

    def minkowski(self, blend: float) -> Floats:
        """(r, 4, 2) the rectangles of the Minkowski sum, on the way from the form (0) to the force diagram (1)."""
        return self._minkowski.blended(blend)

    def to_dict(self) -> dict[str, Any]:
        total, liftings = self._minkowski, self._liftings
        rectangles = zip(total.bars.tolist(), (total.form + total.force).tolist(), total.areas.tolist())
        answer = {
            **self._answer(),
            "force_diagram": self._solution._planar().to_dict(),
            "planes": self.planes.tolist(),
            "form_polyhedron": self._polyhedra[0].to_dict(),
            "force_polyhedron": self._polyhedra[1].to_dict(),
            "minkowski": [{"bar": bar, "corners": corners, "area": area} for bar, corners, area in rectangles],
            "equivalent": {key: value.tolist() for key, value in self.equivalent._asdict().items()},
        }
        if liftings is not None:
            answer.update(liftings=liftings.count, independent_nodes=liftings.independent.tolist())
            answer["free_nodes"] = liftings.alone.nonzero()[0].tolist()
            if self._solution._settings.basis:
                answer["lifting_basis"] = liftings.basis().tolist()
        return answer

    def report(self, rows: int | None = 40) -> list[Block]:
        solution, liftings = self._solution, self._liftings
        blocks: list[Block] = [text.heading(solution._loaded.title, solution._structure.model)]
        if liftings is not None:
            chosen, alone = (
                wording.series(nodes.tolist()) for nodes in (liftings.independent, liftings.alone.nonzero()[0])
            )
            count = wording.count(liftings.count, "independent lifting").capitalize()
            blocks.append(Paragraph(f"{count}. Heights can be chosen at: {chosen}. Can be lifted alone: {alone}."))
        planes = [
            [label, *map(wording.number, plane)]
            for label, plane in zip(self._spaces.labels, self.planes[:rows].round(12))
        ]
        table = Table(["z = ax + by + c", "a", "b", "c"], planes, set("abc"), [""] * len(planes))
        return [*blocks, *text.forces(solution, rows), table, *text.closing(solution, rows, self)]

    def _contents(self) -> Contents:
        return AiryFiles(self)


class AiryFiles(SolveFiles):
    def __init__(self, airy: Airy) -> None:
        super().__init__(airy._solution)
        self._airy = airy

    def panels(self) -> list[tuple[str, panels.Painter]]:
        """The four objects and the Minkowski sum."""
        airy, subject = self._airy, self._subject(exact=True)
        subject = subject if len(subject.forces) <= panels.LABELLED else replace(subject, labels="none")
        maxwell = replace(self._solution._planar(), points=airy.planes[:, :2], perpendicular=True)
        return [
            ("Stress function", panels.polyhedron_painter(airy._polyhedra[0], len(subject.loads) > 0)),
            ("Its polar: the force polyhedron", panels.polyhedron_painter(airy._polyhedra[1])),
            (f"Minkowski sum, blend {airy._blend:g}", panels.minkowski_painter(airy._minkowski, airy._blend)),
            ("Form diagram", panels.form_painter(subject)),
            ("Force diagram (Maxwell, perpendicular)", panels.force_painter(subject, maxwell)),
        ]

    def drawing(self) -> Drawing:
        airy, shown = self._airy, self.panels()
        if len(airy.equivalent.bars) > len(airy.bars):
            shown.append(("Equivalent self-stressed truss", panels.bars_painter(*airy.equivalent)))
        counted = (
            "" if airy.liftings is None else wording.count(airy.liftings, "independent lifting").capitalize() + ". "
        )
        subtitle = f"{counted}A valley is tension and a ridge compression. The polyhedra's heights are not to scale."
        return panels.panel_plate(
            self._solution._loaded.title, subtitle, shown, self._captions(), len(airy.bars) <= panels.LABELLED
        )

    def sheet(self) -> Sheet:
        airy, sheet = self._airy, super().sheet()
        sheet.items += stress_function_items(
            self._model, airy._polyhedra, airy._minkowski, airy._blend, airy.equivalent
        )
        return sheet
