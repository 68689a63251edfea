"""Sums and products that keep their rounding errors, and so have twice the digits (Dekker 1971)."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import Floats

Pair = tuple[Floats, Floats]
"""A value and its rounding error."""


def two_sum(first: Floats, second: Floats) -> Pair:
    """The rounded sum, and exactly what it lacks."""
    total = first + second
    part = total - first
    return total, (first - (total - part)) + (second - part)


def _split(values: Floats) -> Pair:
    spread = (2.0**27 + 1) * values
    high = spread - (spread - values)
    return high, values - high


def dot_rows(first: Pair, second: Pair) -> Floats:
    """The dot product of each pair of rows, as if with twice the digits (Ogita, Rump & Oishi 2005).

    Parameters
    ----------
    first, second : pairs of (rows, d)
        Each factor is the sum of a value and its rounding error.

    Returns
    -------
    (rows,), right to the last digits although the terms cancel.
    """
    products = first[0] * second[0]
    (a_high, a_low), (b_high, b_low) = _split(first[0]), _split(second[0])
    errors = ((a_high * b_high - products) + a_high * b_low + a_low * b_high) + a_low * b_low
    rest = (errors + first[0] * second[1] + first[1] * second[0]).sum(axis=1)
    total = np.zeros(len(products))
    for column in products.T:
        total, error = two_sum(total, column)
        rest += error
    return total + rest
