"""How exactly coordinates were given, judged by their digits."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import EPSILON, Floats, Ints, largest


def pitch(points: Floats, finest: float, coarse: float = np.inf) -> float:
    """The step of the grid to which points were rounded, or on which they were chosen. Zero if it is below `finest`.

    It is 0.001 for 3.333 and 1.234, but 0.25 for 125.25 and 102.75. A number of one or two digits, such as the sag
    in (0, 0), (50, -0.1), (100, 0), was chosen and says nothing about the rest. The grid is found also if the points
    were shifted, went through single precision, or if up to half of them have all their digits. A step beyond
    `coarse` may be understated.
    """
    reach = largest(points)
    if reach == 0 or finest == 0:
        return 0.0
    readings = [(points, 8 * EPSILON, 500, 0.5), (points - points[0], 8 * EPSILON, 500, 1.0)]
    if reach < 1e30 and (points.astype(np.float32) == points).all():
        readings.append((points, 2.0**-24, 30, 1.0))
    for numbers, noise, margin, share in readings:
        # A digit must stand well clear of the round-off.
        step = 10.0 ** np.ceil(np.log10(max(finest, margin * noise * reach)))
        counts = numbers / step
        on_grid = np.maximum.reduce(list(np.abs(counts - counts.round()).T)) <= noise * reach / step
        if on_grid.mean() >= share:
            return _common_step(counts.compress(on_grid, axis=0).round().astype(np.int64), coarse / step) * step
    return 0.0


def _common_step(whole: Ints, coarse: float) -> int:
    offsets, numbers = np.abs(whole - whole[0]).ravel(), np.abs(whole).ravel()
    common = int(np.gcd.reduce(offsets))
    if common == 0 or common > coarse:
        return common
    coarser = _significant_place(numbers) if numbers.max() >= 10_000 * 10 ** _zeros(common) else 0
    return max(int(np.gcd.reduce(offsets[offsets >= 100 * common])), common, coarser)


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
    if most < 4 or len(full) < 2 or (most < 6 and len(full) < 3 and len(np.unique(numbers[decades == full[-1]])) < 3):
        return 0
    return 10 ** (full[-1] + 1 - most)


def rounding(points: Floats, lengths: Floats) -> float:
    """The last digit of the nodes (n, d) if they look rounded, and otherwise zero. `lengths` (b,) are the bars'.

    They do if it is at most a thousandth of the whole, a fiftieth of the median bar and a tenth of the shortest.
    A grid that is not decimal must be finer still, since designers choose steps such as 25 mm.
    """
    if not len(lengths):
        return 0.0
    median = float(np.median(lengths))
    step = pitch(points, 1e-10 * median, 0.03 * median)
    limit = min(1e-3 * largest(np.ptp(points, axis=0)), 0.02 * median, 0.1 * float(lengths.min()))
    if step and not np.isclose(step, 10 ** np.round(np.log10(step)), atol=0):
        limit = min(limit / 2, 0.005 * median)
    return step if step <= limit * (1 + 1e-6) else 0.0


def likely_error(points: Floats, lengths: Floats) -> float:
    """How far from the given nodes the real ones may well be, even if their digits do not look rounded.

    It is half the last digit, unless the nodes lie on a coarse grid. It is kept between a ten-thousandth and a
    two-hundredth of the median bar, and below a thousandth of the whole. It decides nothing but a warning.
    """
    if not len(lengths):
        return 0.0
    median = float(np.median(lengths))
    step = pitch(points, 1e-10 * median, 0.03 * median)
    half = step / 2 if step < 0.03 * median else 0.0
    most = min(1e-3 * largest(np.ptp(points, axis=0)), 5e-3 * median, 0.01 * float(lengths.min()))
    return min(max(half, 1e-4 * median), most)
