"""The displacement method in 90-digit decimals: an oracle for any ratio of EA."""

from decimal import Decimal, localcontext

import numpy as np


def _decimals(values):
    return np.array([Decimal(float(value)) for value in np.ravel(values)], object).reshape(np.shape(values))


def exact_forces(model):
    """Supports are springs 1e25 times stiffer than any bar. Springs as much softer hold the mechanisms."""
    with localcontext() as context:
        context.prec = 90
        nodes, bars = _decimals(model["nodes"]), model["bars"]
        stiffness = _decimals(np.broadcast_to(model.get("EA", 1.0), len(bars)))
        dimension, matrix, rows = nodes.shape[1], np.full((nodes.size, nodes.size + 1), Decimal(0)), []

        def spring(ends, vector, size):
            places = np.add.outer(np.array(ends) * dimension, np.arange(dimension)).ravel()
            matrix[np.ix_(places, places)] += np.outer(vector, vector) * size
            rows.append((places, vector * size))

        for (first, second), size in zip(bars, stiffness):
            span = nodes[second] - nodes[first]
            length = (span @ span).sqrt()
            spring([first, second], np.concatenate([-span, span]) / length, size / length)
        for support in model.get("supports", []):
            for direction in [support["direction"]] if "direction" in support else np.eye(dimension):
                spring([support["node"]], _decimals(direction), max(stiffness) * 10**25)
        matrix[np.diag_indices(nodes.size)] += min(stiffness) / 10**25
        for load in model.get("loads", []):
            matrix[load["node"] * dimension + np.arange(dimension), -1] += _decimals(load["force"])
        for pivot in range(nodes.size):
            below = pivot + 1 + np.flatnonzero(matrix[pivot + 1 :, pivot] != 0)
            used = np.flatnonzero(matrix[pivot] != 0)
            matrix[np.ix_(below, used)] -= np.outer(matrix[below, pivot] / matrix[pivot, pivot], matrix[pivot, used])
        moves = np.full(nodes.size, Decimal(0))
        for row in reversed(range(nodes.size)):
            moves[row] = (matrix[row, -1] - matrix[row, row:-1] @ moves[row:]) / matrix[row, row]
        return np.array([float(row @ moves[places]) for places, row in rows[: len(bars)]])
