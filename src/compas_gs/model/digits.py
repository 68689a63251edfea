"""How exactly coordinates were given, judged by their digits."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import EPSILON, Floats, Ints, largest


def last_digit(points: Floats, finest: float) -> tuple[float, float]:
    """The place of the last digit of some points, and the pitch of the grid on which they lie.

    Both are 0.001 for 3.333 and 1.234. For 1.25 and 2.75 the place is 0.01, but the pitch shows that the numbers were
    chosen, not rounded. Both are zero if the digits go on beyond `finest`.
    """
    reach = largest(points)
    if reach == 0 or finest == 0:
        return 0.0, 0.0
    # Beyond twelve digits, round-off could pass for a last digit.
    power = int(np.ceil(np.log10(max(finest, 1e-12 * reach))))
    counts = points / 10.0**power
    if largest(counts - counts.round()) > 8 * EPSILON * largest(counts):
        return 0.0, 0.0
    whole = counts.round().astype(np.int64)
    common = int(np.gcd.reduce(whole.ravel()))
    pitch, numbers = int(np.gcd.reduce((whole - whole[0]).ravel())), np.abs(whole.ravel())
    coarser = _significant_place(numbers) if numbers.max() >= 10_000 * 10 ** _zeros(common) else 0
    return max(10 ** _zeros(common), coarser) * 10.0**power, max(pitch, coarser) * 10.0**power


def _zeros(number: int) -> int:
    return len(str(number)) - len(str(number).rstrip("0"))


def _significant_place(numbers: Ints) -> int:
    """The last place of the largest numbers, if all have as many significant digits, as "%g" writes them. Else 0."""
    decades = np.searchsorted(10 ** np.arange(1, 18, dtype=np.int64), numbers, "right")
    digits = {
        decade: decade + 1 - _zeros(int(np.gcd.reduce(numbers[decades == decade])))
        for decade in np.flatnonzero(np.bincount(decades[numbers > 0])).tolist()
    }
    most = max(digits.values())
    full = [decade for decade, count in digits.items() if count == most]
    if most < 4 or len(full) < 2 or (most < 6 and len(np.unique(numbers[decades == full[-1]])) < 3):
        return 0
    return 10 ** (full[-1] + 1 - most)


def rounding(points: Floats, lengths: Floats) -> float:
    """The last digit of the nodes if they look rounded, and otherwise zero.

    They do if it is at most a thousandth of the whole, a fiftieth of the median bar and a tenth of the shortest.
    """
    if not len(lengths):
        return 0.0
    median = float(np.median(lengths))
    place, pitch = last_digit(points, 1e-10 * median)
    limit = min(1e-3 * largest(np.ptp(points, axis=0)), 0.02 * median, 0.1 * float(lengths.min()))
    return place if pitch <= limit * (1 + 1e-6) else 0.0


def likely_error(points: Floats, lengths: Floats) -> float:
    """How far from the given nodes the real ones may well be, even if their digits do not look rounded.

    It is half the last digit, unless the nodes lie on a coarse grid. It is kept between a ten-thousandth and a
    two-hundredth of the median bar, and below a thousandth of the whole. It decides nothing but a warning.
    """
    if not len(lengths):
        return 0.0
    median = float(np.median(lengths))
    place, pitch = last_digit(points, 1e-10 * median)
    half = place / 2 if pitch < 0.15 * median else 0.0
    most = min(1e-3 * largest(np.ptp(points, axis=0)), 5e-3 * median, 0.01 * float(lengths.min()))
    return min(max(half, 1e-4 * median), most)
