"""The results of `funicular`: a polygon through points, the reactions of a beam, and the resultant of forces."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple, Optional

import numpy as np

from compas_gs.core.arrays import Floats, norms
from compas_gs.io.sources import Loaded
from compas_gs.methods.funicular.beam import Beam
from compas_gs.methods.funicular.curve import Parabola, parabolas
from compas_gs.methods.funicular.loading import Loading, factors_of
from compas_gs.methods.funicular.polygon import Condition, Polygon, Truss
from compas_gs.methods.funicular.strings import Forces, Reduction, reduced
from compas_gs.methods.truss.result import LoadPath, Solution, structure_keys
from compas_gs.model.model import Model
from compas_gs.operation.study import Study
from compas_gs.plain import Entry
from compas_gs.statics.independent import holding
from compas_gs.statics.state import State, checked_state


class Alternative(NamedTuple):
    name: str
    condition: Condition
    polygon: Polygon


@dataclass(frozen=True, eq=False, repr=False)
class _UnderLoads(Study):
    """What the three results share."""

    _OPERATION: ClassVar[str] = "funicular"

    @cached_property
    def _loading(self) -> Loading:
        return Loading.of(self._given.data, factors_of(self._given.data))


@dataclass(frozen=True, eq=False, repr=False)
class Funicular(_UnderLoads):
    """A polygon that carries its loads by axial force alone. It is the structure that other operations go on from.

    Attributes
    ----------
    points : (segments + 1, 2)
        From end to end.
    forces : (segments,)
        Tension is positive.
    reactions : (2, 2)
        At the first end and the last.
    largest_force
        Anywhere on the curve.
    """

    _shown: Alternative
    _family: list[Alternative]
    _truss: Optional[Truss]
    points: Floats = field(init=False)
    forces: Floats = field(init=False)
    reactions: Floats = field(init=False)
    largest_force: float = field(init=False)

    def __post_init__(self) -> None:
        polygon = self._shown.polygon
        self._set(points=polygon.points, forces=polygon.forces, reactions=polygon.reactions, largest_force=polygon.peak)

    @property
    def nodes(self) -> list[list[float]]:
        """The points, as a list."""
        return self.points.tolist()

    @property
    def bars(self) -> list[list[int]]:
        """The two nodes of each segment."""
        return self._chain.frame.bars.tolist()

    @property
    def loads(self) -> list[Entry]:
        """The `node` and the `force` of each load, with spread loads shared out to the corners."""
        return structure_keys(self._chain)["loads"]

    @property
    def pole(self) -> list[float]:
        """In the force diagram, whose load line starts at the origin."""
        return (0.0 - self.reactions[0]).tolist()

    @property
    def length(self) -> float:
        """Along the polygon."""
        return float(norms(np.diff(self.points, axis=0)).sum())

    @property
    def load_path(self) -> dict[str, float]:
        """Σ |F| L in `tension`, and in `compression`."""
        return LoadPath(*self._chain.load_path)._asdict()

    @property
    def resultant(self) -> Entry:
        """Of the loads, with the keys of a `Resultant`."""
        return reduced(Forces(self.points, self._shown.polygon.loads)).entry()

    @property
    def parabolas(self) -> list[Parabola]:
        """One for each stretch that has a uniform line load and nothing else."""
        return parabolas(self._shown.polygon, self._loading)

    @property
    def residual(self) -> float:
        """The largest force out of balance at a node, over the largest force."""
        return max(self._chain.residual, self._built.residual)

    @property
    def alternatives(self) -> Optional[list[Entry]]:
        """The family, from the least load path to the greatest. None if there is none."""
        return [
            {
                "name": name,
                "points": polygon.points.tolist(),
                "forces": polygon.forces.tolist(),
                "load_path": polygon.load_path,
                "ratio": polygon.load_path / self._family[0].polygon.load_path,
            }
            for name, _, polygon in self._family
        ] or None

    @property
    def redirected(self) -> Optional[Entry]:
        """The structure keys of the struts and ties inside the outline. None unless the polygon leaves one."""
        return None if self._truss is None else structure_keys(self._built)

    @cached_property
    def solution(self) -> Solution:
        """The polygon, or the struts and ties that redirect it, as `solve` gives a structure."""
        return Solution._of_state(Loaded(self._built.structure.model, path=self._path), self._built)

    @property
    def model(self) -> Entry:
        """The model file of `solution`, which `solve` takes."""
        return self._built.structure.model.to_dict()

    @cached_property
    def _chain(self) -> State:
        return checked_state(Truss.of(self._shown.polygon).model(self._given.data), self.forces)

    @cached_property
    def _built(self) -> State:
        """The struts and ties, or else the polygon."""
        if self._truss is None:
            return self._chain
        return checked_state(holding(self._truss.model(self._given.data), self._truss.forces), self._truss.forces)

    def _structure(self) -> tuple[Model, Floats]:
        return self._chain.structure.model, self._chain.forces

    def _answer(self) -> Entry:
        answer = {
            "points": self.points.tolist(),
            **structure_keys(self._chain),
            **{key: getattr(self, key) for key in ("pole", "largest_force", "length", "load_path", "resultant")},
            "parabolas": [parabola._asdict() for parabola in self.parabolas],
            "residual": self.residual,
        }
        if self._family:
            answer["alternatives"] = self.alternatives
        if "frame" in self._given.data:
            answer["redirected"] = self.redirected
        return answer

    def _closing_keys(self, answer: Entry) -> Entry:
        """`funicular` goes on from its own file, and not from the bars that `model` has."""
        keys = super()._closing_keys(answer)
        keys["source"]["model"] = super().model
        return keys


@dataclass(frozen=True, eq=False, repr=False)
class Reactions(_UnderLoads):
    """A beam or frame with its reactions and bending moments.

    Attributes
    ----------
    reactions : (supports, 2)
        In the file's order.
    couples : (supports,)
        The anticlockwise moment of each support on the beam.
    stations : (stations, 2)
        Points along the axis.
    moments : (stations,)
        The bending moment at each. Sagging is positive.
    indeterminacy
        How many reaction components equilibrium leaves open.
    residual
        The largest error in the conditions of equilibrium, over the sum of the loads.
    """

    _UNTITLED: ClassVar[str] = "Beam"
    _beam: Beam
    reactions: Floats = field(init=False)
    couples: Floats = field(init=False)
    stations: Floats = field(init=False)
    moments: Floats = field(init=False)
    indeterminacy: int = field(init=False)
    residual: float = field(init=False)

    def __post_init__(self) -> None:
        beam = self._beam
        self._set(reactions=beam.supports.vectors, couples=beam.couples, residual=beam.residual)
        self._set(stations=beam.points.reshape(-1, 2), moments=beam.moments.ravel(), indeterminacy=beam.degree)

    @property
    def greatest_moment(self) -> Entry:
        """The `moment` that sags most, and its `point`."""
        moment, point = self._beam.extreme(1)
        return {"moment": moment, "point": point.tolist()}

    @property
    def least_moment(self) -> Entry:
        """The `moment` that hogs most, and its `point`."""
        moment, point = self._beam.extreme(-1)
        return {"moment": moment, "point": point.tolist()}

    @property
    def resultant(self) -> Entry:
        """Of the loads, with the keys of a `Resultant`."""
        return reduced(self._beam.loads).entry()

    def _answer(self) -> Entry:
        supports = zip(self._beam.supports.points.tolist(), self.reactions.tolist(), self.couples.tolist())
        return {
            "reactions": [{"point": point, "force": force, "moment": moment} for point, force, moment in supports],
            "greatest_moment": self.greatest_moment,
            "least_moment": self.least_moment,
            "stations": self.stations.tolist(),
            "moments": self.moments.tolist(),
            **{key: getattr(self, key) for key in ("resultant", "indeterminacy", "residual")},
        }


@dataclass(frozen=True, eq=False, repr=False)
class Resultant(_UnderLoads):
    """What some forces in a plane amount to.

    Attributes
    ----------
    kind
        force, couple or equilibrium.
    force : (2,)
        Their sum.
    point : (2,)
        On the line of action of a force. None for the other kinds.
    moment
        About the origin, anticlockwise.
    """

    _UNTITLED: ClassVar[str] = "Resultant"
    kind: str
    force: Floats = field()  # pyright: ignore[reportIncompatibleVariableOverride]
    point: Optional[Floats]
    moment: float

    @property
    def resultant(self) -> Entry:
        """These four as JSON values."""
        return Reduction(self.kind, self.force, self.point, self.moment).entry()

    def _answer(self) -> Entry:
        return {"resultant": self.resultant}
