"""Puts in one line the supports and edges of a slab that are in one line within its tolerance.

A rigid region on three supports that are not quite in line cannot turn, so rounding would lock it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows


def distinct(points: Floats, tolerance: float) -> tuple[Floats, list[int]]:
    """The points that are not within the tolerance of an earlier one of these, and which of them each point is."""
    kept, numbers = points[:1].copy(), []
    for point in points:
        gaps = norms(kept - point)
        numbers.append(len(kept) if gaps.min() > tolerance else int(gaps.argmin()))
        if numbers[-1] == len(kept):
            kept = np.vstack([kept, point])
    return kept, numbers


def joined(lines: Floats, firm: int, tolerance: float) -> Floats:
    """The segments (k, 2, 2), with each end on the end or the segment that it nearly meets. The first few stay."""
    points, ends = distinct(lines.reshape(-1, 2), tolerance)
    pairs = np.reshape(ends, (-1, 2))
    # A segment may itself be moved after an end was put on it, so this is done twice.
    for node in np.tile(np.setdiff1d(pairs, pairs[:firm]), 2):
        starts, spans = points[pairs[:, 0]], points[pairs[:, 1]] - points[pairs[:, 0]]
        ways = unit_rows(spans)
        feet = starts + ways * ((points[node] - starts) * ways).sum(axis=1).clip(0, norms(spans))[:, None]
        near = np.flatnonzero((norms(feet - points[node]) <= tolerance) & (pairs != node).all(axis=1))
        if len(near) and norms(feet[near[0]] - points[node]) > 1e-9 * tolerance:
            points[node] = feet[near[0]]
    return points[pairs]


def chains(nodes: Floats, sides: Iterable[Iterable[int]]) -> Iterator[list[int]]:
    """The sides joined end to end, up to where they branch. A closed chain starts and ends at a corner."""
    pairs = np.array([list(side) for side in sides], int).reshape(-1, 2)
    number = {tuple(nodes[node]): node for node in pairs.ravel().tolist()}
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(nodes[pairs])))):
        chain = [number[tuple(point)] for point in shapely.get_coordinates(line)]
        if chain[0] == chain[-1]:
            corner = int(norms(nodes[chain] - nodes[chain].mean(axis=0)).argmax())
            chain = chain[corner:-1] + chain[: corner + 1]
        yield chain


def straighten(nodes: Floats, chain: Sequence[int], tolerance: float) -> None:
    """Move each node of a chain that is no corner onto the line between the corners beside it.

    The corners are those of Douglas & Peucker's method, less any that prove to lie in a straight run.
    """
    points, last = nodes[list(chain)], len(chain) - 1

    def gaps(start: int, end: int) -> Floats:
        offsets, chord = points[start : end + 1] - points[start], points[end] - points[start]
        way = unit_rows(chord)
        return norms(offsets - np.outer((offsets @ way).clip(0, norms(chord)), way))

    corners, runs = {last}, [(0, last)] if last > 1 else []
    while runs:
        start, end = runs.pop()
        if (off := gaps(start, end)).max() > tolerance:
            corners.add(corner := start + int(off.argmax()))
            runs += [(start, corner), (corner, end)]
    start, ordered = 0, sorted(corners) if last > 1 else []
    for end, following in zip(ordered, [*ordered[1:], None]):
        if following is not None and gaps(start, following).max() <= tolerance:
            continue
        way = unit_rows(points[end] - points[start])
        if gaps(start, end).max() > 1e-13 * norms(points[end] - points[start]):
            stations = (points[start + 1 : end] - points[start]) @ way
            nodes[list(chain[start + 1 : end])] = points[start] + np.outer(stations, way)
        start = end


def seated(columns: Floats, nodes: Floats, faces: Sequence[list[int]], held: set[int], tolerance: float) -> Floats:
    """The columns, each at the node or on the axis of rotation that it is within the tolerance of."""
    columns, corners = columns.copy(), nodes[np.unique(np.concatenate(faces))]
    gaps = norms(columns[:, None] - corners)
    at_node = gaps.min(axis=1) <= tolerance
    columns[at_node] = corners[gaps.argmin(axis=1)[at_node]]
    for face in faces if not at_node.all() else ():
        under = shapely.distance(shapely.Polygon(nodes[face]), shapely.points(columns)) <= tolerance
        firm = np.vstack([nodes[sorted(held.intersection(face))], columns[under & at_node]])
        every, loose = np.vstack([firm, columns[under]]), under & ~at_node
        if not loose.any():
            continue
        ends = firm if len(firm) > 1 and np.ptp(firm, axis=0).any() else every
        start = firm[0] if len(firm) else ends[norms(ends - ends[0]).argmax()]
        way = unit_rows(ends[norms(ends - start).argmax()] - start)
        if way.any() and largest(cross(way, every - start)) <= tolerance:
            columns[loose] = start + np.outer((columns[loose] - start) @ way, way)
    return columns
