"""The pictures and the steps of an arch."""

from __future__ import annotations

from compas_gs.colors import EXTERNAL, MOTION
from compas_gs.drawing.scene import Construction, Scene
from compas_gs.methods.arch.limit_scenes import limit_scenes
from compas_gs.methods.arch.result import Arch
from compas_gs.methods.arch.scenes import COLORS, arch_steps, cone_scene, draw_supports
from compas_gs.operation.study_views import StudyFigures


class ArchFigures(StudyFigures[Arch]):
    key = (*COLORS.items(), ("limit state", MOTION), ("load", EXTERNAL))

    def steps(self) -> tuple[str, Construction]:
        result = self.result
        return result._title, arch_steps(result._masonry, result._assessment.shown, result._units)

    def scenes(self) -> list[Scene]:
        result, masonry, assessment = self.result, self.result._masonry, self.result._assessment
        form, force = self.steps()[1].scenes
        draw_supports(form, masonry)
        for name, line in assessment.lines.items():
            for start, base in zip(line.points[[0, -1]], masonry.bases(line)):
                form.during(0, layer="Piers").line([start, base.point], COLORS[f"{name} thrust"], 1.0, dashed=True)
        cones = cone_scene(masonry.ring, assessment.shown, result.friction)
        return [form, force, cones, *limit_scenes(masonry, assessment, result._units.get("length", ""))]
