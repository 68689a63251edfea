"""Other shapes to start from, for a drawing that is too rough or too flat."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from compas_gs.core.arrays import Floats, Sparse, adjacency, largest, unit_rows
from compas_gs.methods.optimise.rules import Rules


def other_starts(rules: Rules, loads: Floats) -> Iterator[Floats]:
    """A soap film over the free nodes and the supports, at the height that was drawn or at a likely one.

    Along the resultant of the loads, the film solves the graph's Laplace equation, and its bulge Poisson's equation.

    Parameters
    ----------
    loads : (cases, nodes × dimension)

    Returns
    -------
    The nodes (nodes, dimension) of each shape in which no bar is too short.
    """
    model, count = rules.model, len(rules.nodes)
    free = np.isin(np.arange(count), rules.movable)
    joined = free | np.isin(np.arange(count), [support.node for support in model.supports])
    bars = model.bars[joined[model.bars].all(axis=1)]
    links: Sparse = adjacency(bars.ravel(), bars[:, ::-1].ravel(), count)
    laplacian = (sparse.diags(links @ np.ones(count) + 1e-6) - links)[free]
    down = unit_rows(loads.reshape(-1, model.dimension).sum(axis=0))
    down = down if down.any() else -np.eye(model.dimension)[-1]
    levels, film, bulge = rules.nodes @ down, rules.nodes @ down, np.zeros(count)
    film[free] -= spsolve(laplacian[:, free].tocsc(), laplacian @ (levels - levels.mean()))
    bulge[free] = np.asarray(spsolve(laplacian[:, free].tocsc(), np.ones(int(free.sum()))))
    drawn, likely = (levels - film) @ bulge / (bulge @ bulge) * bulge.max(), 0.3 * largest(np.ptp(rules.nodes, axis=0))
    sign = 1.0 if drawn > 1e-6 * likely else -1.0
    for base, height in ((film, drawn), (film, sign * likely), (levels, sign * likely), (levels, -sign * likely)):
        shape = rules.allowed(rules.nodes + np.outer(base - levels + height * bulge / bulge.max(), down))
        if (replace(model, nodes=shape).lengths > rules.shortest).all():
            yield shape
