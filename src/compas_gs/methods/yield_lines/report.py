"""The words of `yield-lines`."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, norms
from compas_gs.methods.yield_lines.result import YieldLines
from compas_gs.operation.study_views import StudyReport
from compas_gs.plain import Rows
from compas_gs.wording import number

BOUND = (
    "A pattern gives only an upper bound, which is on the unsafe side: the slab may collapse at a far lower load, by "
    "another pattern. It is not a code check."
)


class YieldLinesReport(StudyReport[YieldLines]):
    def summary(self) -> list[str]:
        result, sentences = self.result, [self.result.meaning]
        if result.nearest is not None and result._offer:
            sentences.append(
                f"The nearest compatible one that was found has {self._places(result.nearest, 'at', 1e-9)}. "
                f"It shows that the slab carries at most {number(result._offer['load_factor'])} times the loads."
            )
        elif not result.compatible:
            sentences.append("Found no compatible pattern near it. Add a line.")
        if result.load_factor and result.load_factor < 1 - 1e-5:
            sentences.append("So it does not carry these loads.")
        sentences.append(BOUND)
        if result.compatible:
            sentences.append(f"The pattern is compatible, with {wording.count(result.freedoms, 'degree')} of freedom.")
        if result.internal_work is not None and result.external_work is not None:
            if result.freedoms > 1:
                sentences[-1] += " This is the weakest of its mechanisms that was found."
            inner, outer = number(result.internal_work), number(result.external_work)
            sentences.append(f"For a largest deflection of 1, the internal work is {inner} and the external {outer}.")
            if moved := self._places(result.nodes, "to", 1e-5):
                sentences.append(f"Moved {moved}.")
        return sentences

    def _places(self, nodes: Floats, word: str, share: float) -> str:
        """The nodes that are further than a share of the slab from where they were drawn."""
        slab = self.result._pattern.slab
        moved = np.flatnonzero(norms(nodes - slab.nodes) > share * slab.size)
        places = [f"node {node} {word} {wording.point(nodes[node])}" for node in moved]
        return wording.series(places) if places else ""

    def table(self) -> Rows:
        keys = ("kind", "length", "rotation", "moment", "work")
        return [["from", "to", *keys], *([*line["ends"], *(line[key] for key in keys)] for line in self.result.lines)]
