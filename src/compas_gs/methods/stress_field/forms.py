"""The geometry of a plane stress field as linear forms, and functions that are dot products of two of them.

Plane vectors are complex numbers, so a quarter turn is a factor i. The variables are

    x = (x and y of each node's centre, each member's angle θ, each member's size w, μ).

From them follow the vectors y = (centres, u, f, p, 1), where u = exp(iθ) is a member's direction, f = w u its force
and p = exp(μ) f that force as a width of concrete. Every corner and every direction is linear in y.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from compas_gs.core.arrays import Floats, Ints, Mask, Sparse

Complex = NDArray[np.complex128]


def as_complex(points: ArrayLike) -> Complex:
    return np.asarray(points, float) @ np.array([1, 1j])


def as_points(numbers: ArrayLike) -> Floats:
    return np.array(numbers, complex, order="C")[..., None].view(float)


def dot(first: complex | Complex, second: complex | Complex) -> Floats:
    return (np.conj(first) * second).real


class Forms:
    """A table of linear forms of y. A function is a triple (i, j, k) of them, and stands for i · (j − k).

    Form 0 is zero. `centres`, `directions`, `forces`, `widths` and `one` are the forms of the entries of y.
    """

    def __init__(self, nodes: int, members: int, start: Floats, free: Mask) -> None:
        """Only the `free` variables are unknown. The others keep their values in `start`."""
        self._nodes, self._members, self._start, self._free = nodes, members, start, free
        basis = np.eye(nodes + 3 * members + 1, dtype=complex)
        self.centres, self.directions, self.forces, self.widths = np.split(basis[:-1], nodes + members * np.arange(3))
        self.one = basis[-1]
        self._table: list[Complex] = []
        self._matrix: Sparse = None
        self.add(0 * self.one)

    def add(self, form: Complex) -> int:
        self._table.append(form)
        self._matrix = None
        return len(self._table) - 1

    def constant(self, value: complex | Complex) -> int:
        return self.add(value * self.one)

    def __getitem__(self, index: int) -> Complex:
        return self._table[index]

    def __setitem__(self, index: int, form: Complex) -> None:
        old, self._table[index] = self._table[index], form
        if self._matrix is not None and ((old != 0) == (form != 0)).all():
            self._matrix.data[self._matrix.indptr[index] : self._matrix.indptr[index + 1]] = form[form != 0]
        else:
            self._matrix = None

    def whole(self, x: Floats) -> Floats:
        """All the variables, from the free ones."""
        variables = self._start.copy()
        variables[self._free] = x
        return variables

    def _vectors(self, x: Floats) -> tuple[Complex, Complex, Complex, float]:
        whole, nodes, members = self.whole(x), self._nodes, self._members
        units = np.exp(1j * whole[2 * nodes : 2 * nodes + members])
        forces, scale = np.multiply(units, whole[2 * nodes + members : -1]), float(np.exp(whole[-1]))
        y = np.concatenate([whole[:nodes] + 1j * whole[nodes : 2 * nodes], units, forces, scale * forces, [1]])
        return y, units, forces, scale

    @property
    def matrix(self) -> Sparse:
        if self._matrix is None:
            table = np.array(self._table)
            rows, columns = np.nonzero(table)
            starts = np.searchsorted(rows, np.arange(len(table) + 1))
            self._matrix = sparse.csr_matrix((table[rows, columns], columns, starts), shape=table.shape)
        return self._matrix

    def at(self, x: Floats) -> Complex:
        """The value of each form."""
        return self.matrix @ self._vectors(x)[0]

    def values(self, x: Floats, triples: Ints) -> Floats:
        """`triples` is (3, functions)."""
        first, second, third = self.at(x)[triples]
        return dot(first, second - third)

    def _rows(self, entries: Complex | Floats, columns: Ints, starts: Ints) -> Sparse:
        """A matrix with a column for each form, from its entries row by row."""
        parts = entries.astype(complex).ravel(), columns.astype(np.int32).ravel(), starts.astype(np.int32)
        return sparse.csr_matrix(parts, shape=(len(starts) - 1, len(self._table)))

    def derivatives(self, x: Floats, triples: Ints, multipliers: Floats) -> tuple[Floats, Floats]:
        """Exact first and second derivatives of some functions c = a · b, where a and b are linear in y(x).

        By the chain rule, ∇c = ∇a · b + a · ∇b, and the Hessian is ∇a · ∇bᵀ + ∇b · ∇aᵀ + ∂c/∂y · ∇²y.

        Parameters
        ----------
        x : (free,)
        triples : (3, functions)
        multipliers : (functions,)

        Returns
        -------
        The Jacobian (functions, free), and the Hessian (free, free) of Σ multiplier × function.
        """
        y, units, forces, scale = self._vectors(x)
        nodes, count = np.arange(self._nodes), self._members
        u, f, p = (len(nodes) + part * count + np.arange(count) for part in range(3))
        angles, sizes = u + len(nodes), f + len(nodes)
        dy = np.zeros((len(y), len(self._free)), complex)
        dy[nodes, nodes], dy[nodes, nodes + len(nodes)] = 1, 1j
        dy[u, angles], dy[f, angles], dy[p, angles] = 1j * units, 1j * forces, 1j * scale * forces
        dy[f, sizes], dy[p, sizes], dy[p, -1] = units, scale * units, scale * forces
        matrix, (i, j, k) = self.matrix, triples
        values, d_forms = matrix @ y, matrix @ dy[:, self._free]
        left, right = values[i], values[j] - values[k]
        partials = np.array([right, left, -left]).conj()
        jacobian = (self._rows(partials.T, triples.T, 3 * np.arange(len(i) + 1)) @ d_forms).real

        # Functions with the same first form are summed before the product of the gradients is taken.
        order = np.argsort(i, kind="stable")
        firsts, starts = np.unique(i[order], return_index=True)
        sums = self._rows(np.outer(multipliers[order], [1, -1]), triples[1:, order].T, 2 * np.append(starts, len(i)))
        d_left, d_right = d_forms[firsts], sums @ d_forms
        half = np.vstack([d_left.real, d_left.imag]).T @ np.vstack([d_right.real, d_right.imag])

        # The rest of the Hessian comes from the second derivatives of y(x), times the gradient with respect to y.
        adjoint = np.zeros(len(values), complex)
        np.add.at(adjoint, triples.ravel(), (multipliers * partials).ravel())
        gradient = np.zeros(len(y), complex)
        np.add.at(gradient, matrix.indices, matrix.data * np.repeat(adjoint, np.diff(matrix.indptr)))
        on_width = scale * gradient[p]
        on_force = gradient[f] + on_width
        second = np.zeros((len(self._free),) * 2)
        second[angles, angles] = -(gradient[u] * units + on_force * forces).real / 2
        second[angles, sizes] = (1j * on_force * units).real
        second[angles, -1], second[sizes, -1] = (1j * on_width * forces).real, (on_width * units).real
        second[-1, -1] = (on_width @ forces).real / 2
        half += second[self._free][:, self._free]
        return np.ascontiguousarray(jacobian), half + half.T
