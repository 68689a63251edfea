"""The interior point method on standard problems with known optima."""

from typing import Callable, NamedTuple

import numpy as np
import pytest
from scipy import optimize, sparse

from compas_gs.core.interior import LAST_BARRIER, minimise


def nothing(x):
    return []


def jacobian_of(function, x):
    """By complex steps, which are exact to round-off."""
    return np.array([np.imag(function(x + 1e-30j * unit)) / 1e-30 for unit in np.eye(len(x))]).T


class Problem(NamedTuple):
    """Minimise `objective`, with `equalities` zero and `inequalities` at least zero."""

    start: list
    objective: Callable
    equalities: Callable = nothing
    inequalities: Callable = nothing


class Epigraph:
    """A problem as a `Program`, whose cost is linear: the last variable t is minimised, with t ≥ objective."""

    def __init__(self, problem):
        size = len(problem.start) + 1
        self.costs, self.proximal_weights = np.eye(size)[-1], np.zeros(size)
        self.start = np.append(problem.start, problem.objective(np.array(problem.start, float)) + 1.0)
        self._functions = (
            lambda z: np.array(problem.equalities(z[:-1])),
            lambda z: np.append(problem.inequalities(z[:-1]), z[-1] - problem.objective(z[:-1])),
        )

    def values(self, z):
        return tuple(function(z) for function in self._functions)

    def jacobians(self, z):
        return tuple(sparse.csr_matrix(jacobian_of(function, z)) for function in self._functions)

    def hessian(self, z, *weights):
        def gradient(at):
            return sum(own @ jacobian_of(function, at) for own, function in zip(weights, self._functions))

        rows = np.array([gradient(z + step) - gradient(z - step) for step in 1e-5 * np.eye(len(z))]) / 2e-5
        return sparse.csr_matrix((rows + rows.T) / 2)

    def metric(self, z):
        return sparse.identity(len(z))

    def max_step(self, z, step):
        return 1.0


class Linear:
    """Minimise c · z, with A z = b and G z ≥ h."""

    def __init__(self, costs, equal, above):
        self.costs, self.proximal_weights, self._rows = costs, np.zeros(len(costs)), (equal, above)

    def values(self, z):
        return tuple(matrix @ z - right for matrix, right in self._rows)

    def jacobians(self, z):
        return tuple(sparse.csr_matrix(matrix) for matrix, _ in self._rows)

    def hessian(self, z, *weights):
        return sparse.csr_matrix((len(z), len(z)))

    metric, max_step = Epigraph.metric, Epigraph.max_step


def run(program, start=None, barrier=0.1, iterations=300, watch=lambda z, share: None):
    return minimise(program, program.start if start is None else start, iterations, watch, barrier)


ROOT7 = np.sqrt(7)
# Hock & Schittkowski (1981): each problem from its standard start, with its optimum and the point of it.
HOCK_SCHITTKOWSKI = {
    1: (
        Problem([-2, 1], lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, nothing, lambda x: [x[1] + 1.5]),
        0.0,
        [1, 1],
    ),
    6: (Problem([-1.2, 1], lambda x: (1 - x[0]) ** 2, lambda x: [10 * (x[1] - x[0] ** 2)]), 0.0, [1, 1]),
    7: (
        Problem([2, 2], lambda x: np.log(1 + x[0] ** 2) - x[1], lambda x: [(1 + x[0] ** 2) ** 2 + x[1] ** 2 - 4]),
        -np.sqrt(3),
        [0, np.sqrt(3)],
    ),
    10: (
        Problem([-10, 10], lambda x: x[0] - x[1], nothing, lambda x: [1 - 3 * x[0] ** 2 + 2 * x[0] * x[1] - x[1] ** 2]),
        -1.0,
        [0, 1],
    ),
    14: (
        Problem(
            [2, 2],
            lambda x: (x[0] - 2) ** 2 + (x[1] - 1) ** 2,
            lambda x: [x[0] - 2 * x[1] + 1],
            lambda x: [1 - x[0] ** 2 / 4 - x[1] ** 2],
        ),
        9 - 2.875 * ROOT7,
        [(ROOT7 - 1) / 2, (ROOT7 + 1) / 4],
    ),
    21: (
        Problem(
            [-1, -1],
            lambda x: 0.01 * x[0] ** 2 + x[1] ** 2 - 100,
            nothing,
            lambda x: [10 * x[0] - x[1] - 10, x[0] - 2, x[1] + 50, *(50 - x)],
        ),
        -99.96,
        [2, 0],
    ),
    35: (
        Problem(
            [0.5, 0.5, 0.5],
            lambda x: 9 - x @ [8, 6, 4] + x**2 @ [2, 2, 1] + 2 * x[0] * (x[1] + x[2]),
            nothing,
            lambda x: [3 - x @ [1, 1, 2], *x],
        ),
        1 / 9,
        [4 / 3, 7 / 9, 4 / 9],
    ),
    39: (
        Problem([2, 2, 2, 2], lambda x: -x[0], lambda x: [x[1] - x[0] ** 3 - x[2] ** 2, x[0] ** 2 - x[1] - x[3] ** 2]),
        -1.0,
        [1, 1, 0, 0],
    ),
    43: (
        Problem(
            [0, 0, 0, 0],
            lambda x: x**2 @ [1, 1, 2, 1] + x @ [-5, -5, -21, 7],
            nothing,
            lambda x: [
                8 - x @ x - x @ [1, -1, 1, -1],
                10 - x**2 @ [1, 2, 1, 2] + x[0] + x[3],
                5 - x**2 @ [2, 1, 1, 0] - x @ [2, -1, 0, -1],
            ],
        ),
        -44.0,
        [0, 1, 2, -1],
    ),
    71: (
        Problem(
            [1, 5, 5, 1],
            lambda x: x[0] * x[3] * x[:3].sum() + x[2],
            lambda x: [x @ x - 40],
            lambda x: [x.prod() - 25, *(x - 1), *(5 - x)],
        ),
        17.0140173,
        [1, 4.7429994, 3.8211503, 1.3794082],
    ),
}


@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_scipy_confirms_the_published_optimum(number):
    problem, optimum, point = HOCK_SCHITTKOWSKI[number]
    functions = {"eq": problem.equalities, "ineq": problem.inequalities}
    constraints = [{"type": kind, "fun": function} for kind, function in functions.items() if function is not nothing]
    options = {"ftol": 1e-12, "maxiter": 500}
    found = optimize.minimize(
        problem.objective, problem.start, method="SLSQP", constraints=constraints, options=options
    )
    assert found.fun == pytest.approx(optimum, abs=1e-6)
    assert found.x == pytest.approx(point, abs=1e-3)


@pytest.mark.parametrize("barrier", [1.0, 0.1, 1e-3])
@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_hock_schittkowski(number, barrier):
    problem, optimum, point = HOCK_SCHITTKOWSKI[number]
    program = Epigraph(problem)
    outcome = run(program, barrier=barrier)
    assert outcome.converged and outcome.barrier == LAST_BARRIER
    assert outcome.point[-1] == pytest.approx(optimum, abs=2e-6)
    assert outcome.point[:-1] == pytest.approx(point, abs=1e-4)
    equalities, inequalities = program.values(outcome.point)
    assert np.abs(equalities).max(initial=0) < 1e-6 and inequalities.min() > -1e-6


def test_the_multipliers_are_those_of_rosen_and_suzuki():
    outcome = run(Epigraph(HOCK_SCHITTKOWSKI[43][0]))
    assert outcome.exact
    assert outcome.multipliers == pytest.approx([1, 0, 2, 1], abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_linear_programs_agree_with_highs(seed):
    random, size = np.random.default_rng(seed), 30
    matrix = random.normal(size=(12, size))
    right, costs = matrix @ random.uniform(0.1, 1, size), random.uniform(0.1, 1, size)
    wanted = optimize.linprog(costs, A_eq=matrix, b_eq=right, method="highs")
    outcome = run(Linear(costs, (matrix, right), (np.eye(size), np.zeros(size))), np.ones(size))
    assert outcome.converged and outcome.exact
    assert costs @ outcome.point == pytest.approx(wanted.fun, abs=1e-6)
    assert outcome.point == pytest.approx(wanted.x, abs=1e-4)
    assert outcome.multipliers == pytest.approx(wanted.lower.marginals, abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_convex_quadratic_programs_that_are_built_from_their_kkt_conditions(seed):
    random, size = np.random.default_rng(seed), 8
    root, equal, above = (random.normal(size=(rows, size)) for rows in (size, 2, 10))
    hessian, point = root.T @ root / size + 0.1 * np.eye(size), random.normal(size=size)
    active = np.arange(10) < 3
    multipliers, slacks = np.where([active, ~active], random.uniform(0.5, 2, (2, 10)), 0.0)
    linear = above.T @ multipliers - equal.T @ random.normal(size=2) - hessian @ point
    problem = Problem(
        [0] * size,
        lambda x: x @ hessian @ x / 2 + linear @ x,
        lambda x: equal @ (x - point),
        lambda x: above @ (x - point) + slacks,
    )
    outcome = run(Epigraph(problem))
    assert outcome.converged and outcome.exact
    assert outcome.point[:-1] == pytest.approx(point, abs=1e-5)
    assert outcome.multipliers[:-1] == pytest.approx(multipliers, abs=1e-5)


def test_equalities_may_repeat_one_another():
    problem, optimum, _ = HOCK_SCHITTKOWSKI[71]
    outcome = run(Epigraph(problem._replace(equalities=lambda x: [x @ x - 40, x @ x - 40, 80 - 2 * x @ x])))
    assert outcome.converged
    assert outcome.point[-1] == pytest.approx(optimum, abs=2e-6)


def test_a_concave_objective_ends_at_a_minimum_and_not_at_the_maximum_beside_the_start():
    outcome = run(Epigraph(Problem([0.01, -0.02], lambda x: -x @ x, nothing, lambda x: [*(1 - x), *(1 + x)])))
    assert outcome.converged
    assert np.abs(outcome.point) == pytest.approx([1, 1, 2], abs=1e-6)


def test_the_proximal_term_settles_only_ties():
    program = Linear(np.array([1.0, 0.0]), (np.zeros((0, 2)), np.zeros(0)), (np.array([[1.0, 0.0]]), np.array([2.0])))
    program.proximal_weights = np.ones(2)
    assert run(program, np.array([7.0, 3.0])).point == pytest.approx([2, 3], abs=1e-6)


INFEASIBLE = {
    "bounds that cross": Problem([0.5], lambda x: x[0], nothing, lambda x: [x[0] - 1, -x[0]]),
    "bounds that just cross": Problem([0.5], lambda x: x[0], nothing, lambda x: [x[0] - 1e-4, -x[0]]),
    "parallel lines": Problem([0, 0], lambda x: x @ x, lambda x: [x.sum() - 1, x.sum() - 2]),
    "a circle of no radius": Problem([1, 2], lambda x: x[0], lambda x: [x @ x + 1]),
    "a disc and a far half-plane": Problem([0, 0], lambda x: x[1], nothing, lambda x: [1 - x @ x, x[0] - 2]),
    "a line that misses a disc": Problem([0, 0], lambda x: x[1], lambda x: [x[0] - 2], lambda x: [1 - x @ x]),
}


@pytest.mark.parametrize("barrier", [1.0, 0.1, 1e-4])
@pytest.mark.parametrize("name", INFEASIBLE)
def test_an_infeasible_problem_does_not_converge(name, barrier):
    outcome = run(Epigraph(INFEASIBLE[name]), barrier=barrier, iterations=100)
    assert not outcome.converged and not outcome.exact


def test_an_unbounded_problem_does_not_converge():
    assert not run(Epigraph(Problem([0], lambda x: -x[0], nothing, lambda x: [x[0]])), iterations=100).converged


def test_a_run_that_is_cut_short_says_so_and_each_step_is_watched():
    shares = []
    outcome = run(Epigraph(HOCK_SCHITTKOWSKI[71][0]), iterations=4, watch=lambda z, share: shares.append(share))
    assert not outcome.converged
    assert len(shares) == 4 and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1
