"""The certificate of an answer: each claim that it makes, and how closely an independent check bears it out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from compas_gs import wording
from compas_gs.errors import EquilibriumError


class Check(NamedTuple):
    """One claim of an answer. It holds if `error` is at most `limit`; both are relative, and have no unit."""

    claim: str
    """A stable name, such as "equilibrium"."""
    error: float
    limit: float
    place: str = ""
    """Where the error is greatest, such as "node 3"."""

    @property
    def holds(self) -> bool:
        """False if the error is not a number."""
        return bool(self.error <= self.limit)

    def to_dict(self) -> dict[str, str | float]:
        """Its entry in an answer."""
        return {"claim": self.claim, "error": float(self.error), "limit": float(self.limit)}


def certified(checks: Iterable[Check]) -> tuple[Check, ...]:
    """The worst check of each claim. Raises `EquilibriumError` unless they all hold."""
    worst: dict[str, Check] = {}
    for check in checks:
        if not check.holds:
            raise uncertified(check)
        other = worst.setdefault(check.claim, check)
        if check.error * other.limit > other.error * check.limit:
            worst[check.claim] = check
    return tuple(worst.values())


def uncertified(check: Check) -> EquilibriumError:
    """The error that takes the place of an answer that failed its check."""
    place = f" at {check.place}" if check.place else ""
    message = (
        f"No answer is given, because the one that was found fails its check of {check.claim}{place}: the error is "
        f"{check.error:.2g}, and {check.limit:.2g} is allowed. Look there for extreme ratios of lengths, loads or "
        "stiffnesses, and for shapes that are nearly degenerate."
    )
    return EquilibriumError("uncertified", message, {"claim": check.claim})


def summary(checks: Iterable[Check]) -> str:
    """The certificate as a sentence of a report."""
    claims = [check.claim for check in checks]
    return f"Checked independently: {wording.series(claims, len(claims))}." if claims else ""
