"""A layout without crossings for a graph whose drawing has them, such as the Fink truss."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from compas_gs.core.arrays import Floats, Ints, adjacency, components
from compas_gs.core.halfedges import Layout

OUTSIDE = -1


def planar_order(layout: Layout, anchors: Ints, angles: Floats) -> Floats | None:
    """An order of the half-edges round each point that has no crossings, by the left-right test (Brandes 2009).

    All external forces are joined at one vertex, so that they end up on the outside.

    Parameters
    ----------
    anchors : (e,)
        The node of each external force.
    angles : (half-edges + 2 e,)
        As drawn. They choose between the layout and its mirror image.

    Returns
    -------
    Keys for `Layout.ordered`, those of the external forces last. None if the graph is not planar.
    """
    ends = layout.origins.reshape(-1, 2)
    edges = np.concatenate([ends, np.column_stack([anchors, np.full(len(anchors), OUTSIDE)])])
    if _has_nonplanar_part(ends, anchors, len(layout.points)):
        return None
    embedding = _embed(edges)
    if embedding is None:
        return None
    place = {(vertex, other): at for vertex, others in embedding.items() for at, other in enumerate(others)}
    halves = np.column_stack([edges.ravel(), edges[:, ::-1].ravel()])
    keys = np.array([place[start, end] for start, end in halves.tolist()], float)
    # Of the layout and its mirror image, take the one that turns the way of the drawing at more nodes.
    inner = halves[:, 0] >= 0
    descents = [_descents(halves[inner, 0], sign * keys[inner], angles[inner]) for sign in (1, -1)]
    return (keys if descents[0] <= descents[1] else -keys) + angles / 100


def _descents(origins: Ints, keys: Floats, angles: Floats) -> int:
    order = np.lexsort((keys, origins))
    return int(np.count_nonzero((np.diff(origins[order]) == 0) & (np.diff(angles[order]) < 0)))


def _embed(edges: Ints) -> dict[int, list[int]] | None:
    """The neighbours of each vertex, clockwise, if the graph is planar."""
    import networkx

    embedding = networkx.check_planarity(networkx.Graph(edges.tolist()))[1]
    return embedding.get_data() if isinstance(embedding, networkx.PlanarEmbedding) else None


def _has_nonplanar_part(ends: Ints, anchors: Ints, count: int) -> bool:
    """A quick proof that a large graph is not planar, which spares the test of the whole.

    It takes a small neighbourhood and contracts each connected remainder to a vertex. That is a minor.
    """
    if len(ends) < 60:
        return False
    busiest = int(np.bincount(ends.ravel()).argmax())
    order = breadth_first_order(adjacency(ends[:, 0], ends[:, 1], count), busiest, False, False)
    edges = np.concatenate([ends, np.column_stack([anchors, np.full(len(anchors), count)])])
    for size in (12, 150):
        far = np.ones(count + 1, bool)
        far[order[:size]] = False
        merged = edges[far[edges].all(axis=1)]
        minor = components(merged[:, 0], merged[:, 1], count + 1)[edges]
        if _embed(np.unique(minor[minor[:, 0] != minor[:, 1]], axis=0)) is None:
            return True
    return False
