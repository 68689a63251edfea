"""The pictures, the steps and the CAD objects of a funicular, a beam and a resultant."""

from __future__ import annotations

from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, INK, MOTION, PAPER, TENSION, ZERO, color_of
from compas_gs.core.arrays import largest
from compas_gs.drawing.objects import scene_items
from compas_gs.drawing.scene import Construction, Scene, short
from compas_gs.methods.funicular.constructions import beam_steps, funicular_steps, resultant_steps
from compas_gs.methods.funicular.polygon import Truss
from compas_gs.methods.funicular.result import Funicular, Reactions, Resultant
from compas_gs.operation.study_views import StudyFigures
from compas_gs.sheet import Item

_SIGNS = (("tension (+)", TENSION), ("compression (-)", COMPRESSION))
_KEY = (("load, reaction", EXTERNAL), ("trial funicular", MOTION), ("closing string, line of action", ZERO))
_REDIRECTED = "Where the line leaves the outline, ties on the far side and struts between bring it back inside."


class FunicularFigures(StudyFigures[Funicular]):
    key = (*_SIGNS, ("load, reaction", EXTERNAL), ("closing string", ZERO))

    def steps(self) -> tuple[str, Construction]:
        result, shown = self.result, self.result._shown
        scenes, sentences = funicular_steps(shown.polygon, result._loading, shown.condition, result._units)
        if "frame" in result._given.data:
            scenes[0].during(1, layer="Construction").ring(result._given.data["frame"], FAINT)
        if result._truss is not None:
            _draw_truss(scenes[0].during(len(sentences) + 1, len(sentences) + 1), result._truss)
            sentences.append(_REDIRECTED)
        return result._title, Construction(scenes, sentences)

    def scenes(self) -> list[Scene]:
        result, truss, scenes = self.result, self.result._truss, self.steps()[1].scenes[:2]
        if truss is not None:
            scene = Scene("Redirected inside the outline", result._units.get("length", ""))
            scene.ring(result._given.data["frame"], FAINT, fill="#eeeeee")
            scene.line(result.points, MOTION, 1.0, dashed=True)
            _draw_truss(scene, truss)
            for node, force in zip(truss.nodes, truss.loads):
                scene.force(node, force, EXTERNAL, length=24)
            for node, force in zip(truss.nodes, result.reactions):
                scene.force(node, force, EXTERNAL)
            scenes.append(scene)
        return [*scenes, self._alternatives()] if result._family else scenes

    def _alternatives(self) -> Scene:
        family = self.result._family
        scene = Scene("Alternatives, with Σ |F| L against the best", self.result._units.get("length", ""), placed=True)
        for rank, (_, _, polygon) in enumerate(family):
            ratio = polygon.load_path / family[0].polygon.load_path
            scene.line(polygon.points, color_of(polygon.forces[0]), 1.0 if rank else 2.6)
            scene.dot(polygon.points[len(polygon.points) // 2], f"{ratio:.0%}", color_of(polygon.forces[0]))
        return scene

    def items(self) -> list[Item]:
        """The structure as `solve` draws it, so that the other commands go on from it."""
        result, form = self.result, self.steps()[1].scenes[0]
        layers = ("Construction",) if result._truss is None else ("Construction", "Funicular")
        form.marks = [mark for mark in form.marks if mark.layer in layers]
        guides = scene_items([form, self._alternatives()], result._given.data.get("plane"))
        return [*result.solution._figures.sheet().items, *guides]


def _draw_truss(scene: Scene, truss: Truss) -> None:
    for ends, force in zip(truss.nodes[truss.bars], truss.forces.tolist()):
        text = short(force) if len(truss.bars) <= 30 else ""
        scene.line(ends, color_of(force), 1 + 2.5 * abs(force) / largest(truss.forces), text=text, value=force)
    for node in truss.nodes:
        scene.dot(node, "", INK, PAPER)


class ReactionsFigures(StudyFigures[Reactions]):
    key = _KEY

    def steps(self) -> tuple[str, Construction]:
        result = self.result
        return result._title, beam_steps(result._beam, result._loading, result._given.data, result._units)

    def scenes(self) -> list[Scene]:
        return self.steps()[1].scenes


class ResultantFigures(StudyFigures[Resultant]):
    key = (("load F, resultant R", EXTERNAL), *_KEY[1:])

    def steps(self) -> tuple[str, Construction]:
        return self.result._title, resultant_steps(self.result._loading, self.result._units)

    def scenes(self) -> list[Scene]:
        return self.steps()[1].scenes
