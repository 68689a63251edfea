"""What the result of `rankine` is drawn as."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from compas_gs.colors import EXTERNAL, MOTION, color_of
from compas_gs.core.arrays import Floats, Ints, largest
from compas_gs.drawing import panels
from compas_gs.drawing.mechanism import visible_step
from compas_gs.drawing.objects import mesh_item, result_item
from compas_gs.drawing.shapes import Drawing
from compas_gs.drawing.solids import Piece, pieces_painter, prism_faces
from compas_gs.legacy.figures import SolveFiles
from compas_gs.methods.rankine.analysis import Found
from compas_gs.methods.stability.painters import motion_painter
from compas_gs.sheet import Sheet

if TYPE_CHECKING:
    from compas_gs.methods.rankine.result import Rankine


def _prisms(found: Found, blend: float) -> list[tuple[Floats, float]]:
    """The ends and the force of each prism, but for those of zero bars."""
    prisms = found.reciprocal.prisms(found.state.frame, blend) if found.reciprocal else []
    least = 1e-7 * largest(found.state.forces)
    return [(ends, force) for ends, force in zip(prisms, found.state.forces.tolist()) if abs(force) > least]


def minkowski_painter(found: Found, blend: float) -> panels.Painter:
    pieces = [
        (ends.reshape(-1, 3)[face], color_of(force))
        for ends, force in _prisms(found, blend)
        for face in prism_faces(ends.shape[1])
    ]
    return pieces_painter(pieces, True)


class RankineFiles(SolveFiles):
    def __init__(self, result: Rankine) -> None:
        super().__init__(result._solution)
        self._result, self._found = result, result._found
        self._colors = [color_of(force) for force in result.forces.tolist()]

    @cached_property
    def _diagram(self) -> list[Piece]:
        """The faces, or the edges, of the force diagram."""
        diagram = self._result.force_diagram
        points = np.array(diagram["points"])
        return [
            (points[part.get("corners") or part["ends"]], self._colors[part["bar"]] if "bar" in part else EXTERNAL)
            for part in diagram.get("faces") or diagram["edges"]
        ]

    def _diagram_painter(self) -> panels.Painter:
        """A face's area is its force, so the lengths of Rankine's diagram are in the root of that unit."""
        diagram, unit = self._result.force_diagram, self._model.units.get("force", "")
        parts = diagram.get("faces") or diagram["edges"]
        tags = (("bar", ""), ("load", "F"), ("reaction", "R"))
        names = ["".join(f"{tag}{part[key]}" for key, tag in tags if key in part) for part in parts]
        unit = unit if self._found.reciprocal is None else f"√{unit or 'force'}"
        return pieces_painter(self._diagram, False, names * (len(names) <= 40), unit)

    def _slides(self) -> list[tuple[Floats, Ints, Floats]]:
        """The nodes, bars and motion of each mechanism of a self-stressed structure, if there are few."""
        result = self._result
        free = self._found.reciprocal and 0 < len(result.bars) <= 200 and not len(result._frame.anchors)
        slides = list(result.mechanisms_by_sliding()) if free else []
        return [
            (result.nodes[: len(motion)], result.bars[result.bars.max(axis=1) < len(motion)], motion)
            for motion in slides
            if len(slides) <= 2
        ]

    def drawing(self) -> Drawing:
        result, frame, reciprocal = self._result, self._result._frame, self._found.reciprocal
        few, blend = len(result.bars) + len(result.loads) <= panels.LABELLED, result._blend
        reach = (
            0.3 * frame.typical_length * frame.directions * np.sign(self._found.state.values[len(result.bars) :, None])
        )
        lines = [(np.array([at - step, at]), EXTERNAL) for at, step in zip(frame.nodes[frame.anchors], reach)]
        if few and len(lines) < 13:
            form = panels.form_painter(self._subject(exact=True))
        elif lines:
            form = pieces_painter([*zip(frame.nodes[frame.bars], self._colors), *lines], False)
        else:
            form = panels.bars_painter(result.nodes, result.bars, result.forces)
        shown = [("Form", form)]
        if reciprocal is None:
            shown.append(("Vector-based force diagram", self._diagram_painter()))
        else:
            nodes, points = reciprocal.placed(frame, 0.4)
            ends = [*frame.bars.tolist(), *frame.anchors[:, None].tolist()]
            faces = zip(ends, reciprocal.faces, self._diagram)
            apart = [(nodes[node] + points[face], color) for pair, face, (_, color) in faces for node in pair]
            shown.append(("Rankine force diagram", self._diagram_painter()))
            shown.append(("Force cells, drawn apart", pieces_painter(apart, True)))
            stages = [
                (f"Minkowski sum at motion {share:g}", minkowski_painter(found, blend))
                for share, found in result._stages
            ]
            shown += stages or [(f"Minkowski sum, blend {blend:g}", minkowski_painter(self._found, blend))] * bool(
                result.forces.any()
            )
            shown += [
                ("A mechanism, by sliding the force cells", motion_painter(*slide, (), False))
                for slide in self._slides()
            ]
        return panels.panel_plate(self._solution._loaded.title, result._summary(), shown, self._captions(), few)

    def sheet(self) -> Sheet:
        """The force diagram and the Minkowski sum stand beside the form, each as large as it."""
        result, sheet, pieces = self._result, super().sheet(), self._diagram
        every, width = np.concatenate([points for points, _ in pieces]), largest(np.ptp(result.nodes, axis=0)) or 1.0
        scale = width / (largest(np.ptp(every, axis=0)) or 1.0)
        step = np.array([1.6 * width, 0, 0])
        shift = result.nodes.mean(axis=0) + step - scale * every.mean(axis=0)
        for points, color in pieces:
            ring = points[[*range(len(points)), 0]] if len(points) > 2 else points
            sheet.items.append(
                result_item("polyline", shift + scale * ring, "Force diagram in space", color, scale=repr(1 / scale))
            )
        reciprocal = self._found.reciprocal
        for cell in reciprocal.cells(result._frame) if reciprocal else ():
            used = sorted({corner for ring in cell for corner in ring})
            faces = [[used.index(corner) for corner in ring] for ring in cell if len(ring) > 2]
            if reciprocal and faces:
                sheet.items.append(mesh_item(shift + scale * reciprocal.points[used], faces, "Force cells"))
        for ends, force in _prisms(self._found, result._blend):
            sheet.items.append(mesh_item(ends.reshape(-1, 3) + 2 * step, prism_faces(ends.shape[1]), "Minkowski sum"))
            sheet.items[-1].color = color_of(force)
        for index, (nodes, bars, motion) in enumerate(self._slides()):
            moved = nodes + visible_step(nodes, bars, motion) * motion
            sheet.items += [result_item("polyline", moved[ends], f"Mechanism {index}", MOTION) for ends in bars]
        return sheet
