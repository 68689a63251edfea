"""Stability by dense matrices, and in 80-digit decimals for any ratio of EA. They share no code with the product."""

from decimal import Decimal, localcontext

import numpy as np
from scipy import linalg


def null_space(model):
    nodes, rows = np.array(model["nodes"], float), []
    for first, second in model["bars"]:
        rows.append(np.zeros_like(nodes))
        rows[-1][second], rows[-1][first] = nodes[second] - nodes[first], nodes[first] - nodes[second]
    for support in model["supports"]:
        for direction in [support["direction"]] if "direction" in support else np.eye(nodes.shape[1]):
            rows.append(np.zeros_like(nodes))
            rows[-1][support["node"]] = direction
    return linalg.null_space(np.reshape(rows, (len(rows), -1)), 1e-11)


def eigenvalues(model, forces):
    """Those of the stress matrix on the mechanisms."""
    nodes, bars, basis = np.array(model["nodes"]), np.array(model["bars"]), null_space(model)
    steps = np.eye(len(nodes))[bars[:, 0]] - np.eye(len(nodes))[bars[:, 1]]
    stress = np.kron(steps.T * (forces / np.linalg.norm(steps @ nodes, axis=1)) @ steps, np.eye(nodes.shape[1]))
    return np.linalg.eigvalsh(basis.T @ stress @ basis)


def verdict(model, forces):
    values = eigenvalues(model, forces)
    return "rigid" if not len(values) else "stable" if values[0] > 0 else "unstable"


def _decimals(values):
    return np.array([Decimal(float(value)) for value in np.ravel(values)], object).reshape(np.shape(values))


def _tangent(model, forces):
    """K on the nodes that are not pinned, their places, and each bar's row of the compatibility matrix and EA / L."""
    nodes, bars = _decimals(model["nodes"]), model["bars"]
    dimension, matrix = nodes.shape[1], np.full((nodes.size, nodes.size), Decimal(0))
    rows, springs = np.full((len(bars), nodes.size), Decimal(0)), _decimals(np.broadcast_to(model["EA"], len(bars)))
    for bar, (ends, force) in enumerate(zip(bars, _decimals(forces))):
        span = nodes[ends[1]] - nodes[ends[0]]
        length, places = (span @ span).sqrt(), np.add.outer(np.array(ends) * dimension, np.arange(dimension)).ravel()
        along, springs[bar] = np.outer(span, span) / length**2, springs[bar] / length
        block = along * springs[bar] + (_decimals(np.eye(dimension)) - along) * force / length
        matrix[np.ix_(places, places)] += np.block([[block, -block], [-block, block]])
        rows[bar, places] = np.concatenate([-span, span]) / length
    pinned = [support["node"] for support in model["supports"]]
    free = np.flatnonzero(~np.isin(np.arange(nodes.size) // dimension, pinned))
    return matrix[np.ix_(free, free)], free, rows[:, free], springs


def _eliminated(matrix):
    matrix = matrix.copy()
    for pivot in range(len(matrix) - 1):
        below = matrix[pivot + 1 :, pivot] / matrix[pivot, pivot]
        matrix[pivot + 1 :, pivot:] -= np.outer(below, matrix[pivot, pivot:])
    return matrix


def elastic_eigenvalues(model, forces, count):
    """The lowest of the tangent stiffness on pins, by bisection on the signs of the pivots."""
    with localcontext() as context:
        context.prec = 80
        matrix, found = _tangent(model, forces)[0], []
        unit, identity = 1e-30 * float(abs(matrix).max()), _decimals(np.eye(len(matrix)))
        for index in range(min(count, len(matrix))):
            low, high = -75.0, 76.0
            for _ in range(34):
                middle = (low + high) / 2
                pivots = _eliminated(matrix - identity * Decimal(unit * np.sinh(middle))).diagonal()
                low, high = (low, middle) if (pivots < 0).sum() > index else (middle, high)
            found.append(unit * np.sinh((low + high) / 2))
        return np.array(found)


def response(model, forces, changes, loads):
    """The displacements and the changes of force on pins, for (b,) changes of length and (n, d) added loads."""
    with localcontext() as context:
        context.prec = 80
        matrix, free, rows, springs = _tangent(model, forces)
        right = _decimals(loads).ravel()[free] + rows.T @ (springs * _decimals(changes))
        upper, moves = _eliminated(np.column_stack([matrix, right])), np.full(len(free), Decimal(0))
        for row in reversed(range(len(free))):
            moves[row] = (upper[row, -1] - upper[row, row:-1] @ moves[row:]) / upper[row, row]
        displacements = np.zeros(np.size(loads))
        displacements[free] = moves.astype(float)
        return displacements.reshape(np.shape(loads)), (springs * (rows @ moves - _decimals(changes))).astype(float)
