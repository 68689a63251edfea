"""Makes the warped faces of cells plane."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import Floats, largest
from compas_gs.core.factor import AugmentedFactor
from compas_gs.methods.rankine.cells import Complex


def planarised(cells: Complex) -> Floats:
    """(nodes, 3) positions that make every face plane, by Gauss-Newton steps of least movement.

    The residual is the distance of each corner from the best plane of its face. The unknowns of a step are the moves
    of the nodes, and for each face two tilts and a shift of its plane, which cost almost nothing.
    """
    faces, size = cells.faces, largest(np.ptp(cells.nodes, axis=0))
    start = (cells.nodes - cells.nodes.mean(axis=0)) / size
    nodes, rows = start, np.repeat(np.arange(len(faces.corners)), 6)
    columns = np.hstack([3 * faces.corners[:, None], start.size + 3 * faces.owners[:, None]])[:, :, None] + np.arange(3)
    weights = np.repeat([1.0, 1e-6], [start.size, 3 * len(faces.sizes)])
    for _ in range(40):
        axes, _, offsets = faces.planes(nodes)
        if largest(offsets[:, 0]) < 1e-13:
            break
        entries = np.hstack([axes[faces.owners, :, 0], offsets[:, 1:], np.ones((len(offsets), 1))])
        jacobian = sparse.csc_matrix((entries.ravel(), (rows, columns.ravel())), shape=(len(offsets), len(weights)))
        step = AugmentedFactor(jacobian, weights, 1e-9, broad=False).solve(offsets[:, 0])
        nodes = nodes - step[: start.size].reshape(-1, 3)
    return cells.nodes + (nodes - start) * size
