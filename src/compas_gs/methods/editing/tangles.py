"""Where a reshaped form has passed through itself, and the mirror image that reverses its forces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, cross, largest, norms, unit_rows


class Tangles(NamedTuple):
    folds: list[int]
    """The nodes round which the bars come in another order."""
    crossings: list[tuple[int, int]]
    """The pairs of bars that cross, and did not."""
    mirrored: bool
    """Whether the order round most nodes is reversed, so that the folds are counted against the mirror image."""


def tangles(before: Floats, after: Floats, bars: Ints) -> Tangles:
    """The folds and the crossings that a move of the nodes has made. A mirror image has none.

    Parameters
    ----------
    before, after : (nodes, 2)
    bars : (bars, 2)
    """
    ends = np.concatenate([bars, bars[:, ::-1]])
    old, new = (np.arctan2(*(nodes[ends[:, 1]] - nodes[ends[:, 0]]).T[::-1]) for nodes in (before, after))
    order = np.lexsort((old, ends[:, 0]))
    at, new = ends[order, 0], new[order]
    following = np.arange(1, len(at) + 1)
    last = np.diff(at, append=-1) != 0
    following[last] = np.searchsorted(at, at[last])
    # The angles from each bar to the next add up to one turn if their order is kept, and to more if it is not.
    angles = (np.bincount(at, (sense * (new[following] - new) + 1e-9) % (2 * np.pi)) for sense in (1, -1))
    kept, reverse = (np.flatnonzero(total > 3 * np.pi).tolist() for total in angles)
    crossed = _crossings(after, bars)
    fresh = sorted(crossed - _crossings(before, bars)) if crossed else []
    return Tangles(min(kept, reverse, key=len), fresh, len(reverse) < len(kept))


def _crossings(nodes: Floats, bars: Ints) -> set[tuple[int, int]]:
    import shapely

    lines = np.asarray(shapely.linestrings(nodes[bars]))
    first, second = shapely.STRtree(lines).query(lines)
    first, second = first[first < second], second[first < second]
    (a, b), (c, d) = nodes[bars[first].T], nodes[bars[second].T]
    margin = -1e-18 * (norms(b - a) * norms(d - c)) ** 2
    hit = (cross(d - c, a - c) * cross(d - c, b - c) < margin) & (cross(b - a, c - a) * cross(b - a, d - a) < margin)
    return set(zip(first[hit].tolist(), second[hit].tolist()))


def mirror_image(nodes: Floats, supports: Floats, ways: Floats, resultant: Floats) -> Floats:
    """The nodes reflected in the line of the supports, each along its own way, or else along the loads.

    If the loads are parallel and the supports in one line, that affine map reverses the loads. So the image carries
    the same loads with every force density reversed.

    Parameters
    ----------
    nodes, ways : (n, 2)
        A way of zero leaves the choice open.
    supports : (s, 2)
        Without two of them apart, the line is square to the loads.
    resultant : (2,)
    """
    centre = supports.mean(axis=0) if len(supports) else nodes.mean(axis=0)
    if largest(supports - centre) > 1e-9 * largest(nodes - centre):
        normal = np.linalg.svd(supports - centre, full_matrices=False)[2][1]
    elif resultant.any():
        normal = unit_rows(resultant)
    else:
        normal = np.linalg.svd(nodes - centre, full_matrices=False)[2][1]
    usual = unit_rows(resultant) if abs(unit_rows(resultant) @ normal) > 0.1 else normal
    ways = np.where(np.abs(ways @ normal)[:, None] > 0.1, ways, usual)
    return nodes - 2 * ways * ((nodes - centre) @ normal / (ways @ normal))[:, None]
