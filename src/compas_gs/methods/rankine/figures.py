"""The picture and the CAD objects of `rankine`."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from compas_gs.colors import EXTERNAL, MOTION, color_of
from compas_gs.core.arrays import Floats, Ints, largest
from compas_gs.drawing import panels
from compas_gs.drawing.mechanism import visible_step
from compas_gs.drawing.objects import mesh_item, result_item
from compas_gs.drawing.panels import Piece, pieces_painter, prism_faces
from compas_gs.drawing.shapes import Drawing
from compas_gs.methods.rankine.reciprocal import Reciprocal
from compas_gs.methods.rankine.result import Rankine
from compas_gs.methods.stability.painters import motion_painter
from compas_gs.methods.truss.figures import SolutionFigures
from compas_gs.sheet import Sheet

_TAGS = {"bar": "", "load": "F", "reaction": "R"}


def _prisms(reciprocal: Reciprocal, blend: float) -> list[tuple[Floats, list[list[int]], str]]:
    """The corners, the faces and the colour of each prism, but for those of zero bars."""
    forces = reciprocal.state.forces
    noise = 1e-7 * largest(forces)
    return [
        (ends.reshape(-1, 3), prism_faces(ends.shape[1]), color_of(force))
        for ends, force in zip(reciprocal.prisms(blend), forces.tolist())
        if abs(force) > noise
    ]


def minkowski_painter(reciprocal: Reciprocal, blend: float) -> panels.Painter:
    prisms = _prisms(reciprocal, blend)
    return pieces_painter([(corners[face], color) for corners, faces, color in prisms for face in faces], True)


class RankineFigures(SolutionFigures[Rankine]):
    @cached_property
    def _pieces(self) -> list[Piece]:
        """The faces, or the edges, of the force diagram."""
        diagram, colors = self.result.force_diagram, [color_of(force) for force in self.result.forces.tolist()]
        points = np.array(diagram["points"])
        return [
            (points[part.get("corners") or part["ends"]], colors[part["bar"]] if "bar" in part else EXTERNAL)
            for part in diagram.get("faces") or diagram["edges"]
        ]

    def _diagram_painter(self, unit: str) -> panels.Painter:
        parts = self.result.force_diagram.get("faces") or self.result.force_diagram["edges"]
        names = [f"{tag}{part[kind]}" for part in parts for kind, tag in _TAGS.items() if kind in part]
        return pieces_painter(self._pieces, False, names if len(names) <= 40 else [], unit)

    def _form_painter(self, is_labelled: bool) -> panels.Painter:
        result, frame = self.result, self.result._state.frame
        senses = np.sign(result._state.values[len(result.bars) :, None])
        steps = 0.3 * frame.typical_length * frame.directions * senses
        lines = [(np.array([at - step, at]), EXTERNAL) for at, step in zip(frame.nodes[frame.anchors], steps)]
        if is_labelled and len(lines) < 13:
            return panels.form_painter(self.subject(exact=True))
        if lines:
            return pieces_painter([*zip(frame.nodes[frame.bars], map(color_of, result.forces.tolist())), *lines], False)
        return panels.bars_painter(result.nodes, result.bars, result.forces)

    def _slides(self) -> list[tuple[Floats, Ints, Floats]]:
        """The nodes, bars and motion of each mechanism of a self-stressed structure, if there are few."""
        result, bars = self.result, self.result.bars
        if result._reciprocal is None or not 0 < len(bars) <= 200 or len(result._state.frame.anchors):
            return []
        motions = result.mechanisms_by_sliding()
        nodes = result.nodes[: motions.shape[1]]
        return [(nodes, bars[bars.max(axis=1) < len(nodes)], motion) for motion in motions if len(motions) <= 2]

    def drawing(self) -> Drawing:
        result, reciprocal, unit = self.result, self.result._reciprocal, self.model.units.get("force", "")
        is_labelled, blend = len(result.bars) + len(result.loads) <= panels.LABELLED, result._blend
        shown = [("Form", self._form_painter(is_labelled))]
        if reciprocal is None:
            shown.append(("Vector-based force diagram", self._diagram_painter(unit)))
        else:
            frame, (nodes, points) = reciprocal.state.frame, reciprocal.placed(0.4)
            faces = zip([*frame.bars.tolist(), *frame.anchors[:, None].tolist()], reciprocal.faces, self._pieces)
            apart = [(nodes[node] + points[face], color) for ends, face, (_, color) in faces for node in ends]
            # A face's area is its force, so the diagram's lengths are in the root of that unit.
            shown.append(("Rankine force diagram", self._diagram_painter(f"√{unit or 'force'}")))
            shown.append(("Force cells, drawn apart", pieces_painter(apart, True)))
            for share, stage in result._stages:
                shown.append((f"Minkowski sum at motion {share:g}", minkowski_painter(stage, blend)))
            if result.forces.any() and not result._stages:
                shown.append((f"Minkowski sum, blend {blend:g}", minkowski_painter(reciprocal, blend)))
            for slide in self._slides():
                shown.append(("A mechanism, by sliding the force cells", motion_painter(*slide, (), False)))
        title, headline = self.solution._loaded.title, result._report.headline()
        return panels.panel_plate(title, headline, shown, self.captions(), is_labelled)

    def sheet(self) -> Sheet:
        """The force diagram and the Minkowski sum stand beside the form, each as large as it."""
        result, sheet, reciprocal = self.result, super().sheet(), self.result._reciprocal
        every = np.concatenate([points for points, _ in self._pieces])
        width = largest(np.ptp(result.nodes, axis=0)) or 1
        scale = width / (largest(np.ptp(every, axis=0)) or 1.0)
        step = np.array([1.6 * width, 0, 0])
        shift = result.nodes.mean(axis=0) + step - scale * every.mean(axis=0)
        for points, color in self._pieces:
            ring = shift + scale * (points[[*range(len(points)), 0]] if len(points) > 2 else points)
            sheet.items.append(result_item("polyline", ring, "Force diagram in space", color, scale=repr(1 / scale)))
        if reciprocal is None:
            return sheet
        for cell in reciprocal.cells():
            used = sorted({corner for ring in cell for corner in ring})
            if faces := [[used.index(corner) for corner in ring] for ring in cell if len(ring) > 2]:
                sheet.items.append(mesh_item(shift + scale * reciprocal.points[used], faces, "Force cells"))
        for corners, faces, color in _prisms(reciprocal, result._blend):
            sheet.items.append(mesh_item(corners + 2 * step, faces, "Minkowski sum", color))
        for index, (nodes, bars, motion) in enumerate(self._slides()):
            moved = nodes + visible_step(nodes, bars, motion) * motion
            sheet.items += [result_item("polyline", moved[ends], f"Mechanism {index}", MOTION) for ends in bars]
        return sheet
