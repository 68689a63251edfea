"""The limit analyses that together judge an arch."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs import progress
from compas_gs.methods.arch import thrust
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.thrust import BRACKET, THICKEST, THINNEST, Fit, Limit, ThrustLine, fit

FRICTION = 0.7
"""What the joints are checked against if no coefficient is given."""
SIDES = {"right": 1.0, "left": -1.0}


class Capacity(NamedTuple):
    """How far the loads on the ring and its piers can grow, at one coefficient of friction."""

    friction: float | None
    loaded: Fit
    """Under all the loads."""
    unloaded: Fit | None
    """Without the live load, if there is one."""
    collapse: Limit | None
    """If it stands without the live load."""
    tilts: dict[str, Limit]
    """Towards each side, if that is asked for and it stands upright."""

    @property
    def load_factor(self) -> float | None:
        if self.collapse is not None:
            return self.collapse.value
        return None if self.unloaded is None else 0.0

    @property
    def weaker_side(self) -> str | None:
        """The side to which it falls first; the right if both are alike. None if no tilt brings it down."""
        values = {side: limit.value for side, limit in self.tilts.items() if limit.value is not None}
        return next((side for side, value in values.items() if value <= min(values.values()) * (1 + 1e-7)), None)

    @property
    def acceleration(self) -> float | None:
        """The least that brings it down, in g."""
        if not self.loaded.fits:
            return 0.0
        return None if self.weaker_side is None else self.tilts[self.weaker_side].value


class Assessment(NamedTuple):
    given: Capacity
    """With the friction that the file gives, or with no sliding."""
    other: Capacity
    """With `FRICTION` if the file gives none. Otherwise with no sliding, and only whether it stands."""
    ring: Fit
    """The ring alone, on abutments that do not move."""
    thrusts: dict[str, Limit]
    """The least and the greatest of the ring alone, if it stands."""
    on_piers: dict[str, Limit]
    """The same with its piers, if it has any and stands on them."""
    third: Fit
    """Within the middle third of the ring."""
    share: float | None
    """The least share of the ring's thickness, as `least_share` gives it."""
    around: list[tuple[float, Fit]]
    """Shares just above and just below that."""

    @property
    def verdict(self) -> str:
        given, other = self.given, self.other
        if given.loaded.motion is not None:
            if given.friction and other.loaded.fits:
                return "slides"
            rotations = np.abs(given.loaded.motion[:, 2])
            return "overturns" if self.ring.fits and rotations[[0, -1]].max() > 1e-9 * rotations.max() else "falls"
        if given.unloaded is not None and not given.unloaded.fits:
            return "needs its live load"
        holds = other.loaded.fits and (other.unloaded is None or other.unloaded.fits)
        return "safe" if holds else "may slide"

    @property
    def lines(self) -> dict[str, ThrustLine]:
        """Those of the `thrusts` that have a bound."""
        return {name: limit.line for name, limit in self.thrusts.items() if limit.value is not None}

    @property
    def shown(self) -> dict[str, ThrustLine]:
        """The lines of the pictures and the table, by their names there."""
        return {f"{name} thrust": line for name, line in self.lines.items()} or {"nearest line": self.ring.line}


def assess(masonry: Masonry, friction: float | None, tilt: bool) -> Assessment:
    """Every limit analysis of an arch. Without a `friction` no joint slides; `tilt` asks for the tilt test."""
    progress.tell(0.0, "Finding lines of thrust")
    given = _capacity(masonry, friction, True, tilt)
    other = _capacity(masonry, None if friction else FRICTION, not friction, tilt)
    (ring, part), (whole, _) = masonry.chain(friction, piers=False), masonry.chain(friction, piers=True)
    alone = given.loaded if masonry.pier is None else fit(ring, masonry.loads[part])
    senses, thrusts, on_piers = {"least": 1.0, "greatest": -1.0}, {}, {}
    if alone.fits:
        thrusts = {name: thrust.extreme_thrust(ring, masonry.loads[part], sense) for name, sense in senses.items()}
    if masonry.pier is not None and given.loaded.fits:
        on_piers = {name: thrust.extreme_thrust(whole, masonry.loads, sense) for name, sense in senses.items()}
    third = fit(ring._replace(joints=masonry.ring.thinned(1 / 3)), masonry.loads[part])
    share = thrust.least_share(masonry.thinned)
    if share is None or share > THICKEST:
        shares = [THINNEST if share is None else THICKEST]
    else:
        shares = [share * (1 + BRACKET), share * (1 - BRACKET)]
    around = []
    for trial in shares:
        nearest = fit(*masonry.thinned(trial), slack=0.0) if around else fit(*masonry.thinned(trial))
        around.append((trial, nearest._replace(line=nearest.line._replace(points=nearest.line.points + ring.origin))))
    return Assessment(given, other, alone, thrusts, on_piers, third, share, around)


def _capacity(masonry: Masonry, friction: float | None, limits: bool, tilt: bool) -> Capacity:
    chain, part = masonry.chain(friction, piers=True)
    loaded, unloaded, collapse, tilts = fit(chain, masonry.loads[part]), None, None, {}
    if limits and masonry.live.any():
        unloaded = fit(chain, masonry.dead[part])
        collapse = thrust.greatest_factor(chain, masonry.dead[part], masonry.live[part]) if unloaded.fits else None
    if limits and tilt and loaded.fits:
        for side, sense in SIDES.items():
            tilts[side] = thrust.greatest_factor(chain, masonry.loads[part], sense * masonry.sideways[part])
    return Capacity(friction, loaded, unloaded, collapse, tilts)
