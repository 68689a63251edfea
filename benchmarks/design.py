"""The targets for force density, shells and two-way editing."""

from __future__ import annotations

import numpy as np
import trusses
from compas_fd.solvers import fd_numpy
from measure import ms, row, seconds

from compas_gs import api
from compas_gs.core.surface import Surface
from compas_gs.methods.shell.finding import find_shape
from compas_gs.methods.shell.force_density import Net


def grid(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Nodes, bars, triangles and the mask of the boundary, for a square with about so many nodes."""
    side = round(count**0.5)
    number = np.arange(side * side).reshape(side, side)
    nodes = np.column_stack([*np.divmod(number.ravel(), side), np.zeros(side * side)]).astype(float)
    a, b, c, d = (part.ravel() for part in (number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]))
    pairs = [(number[:-1], number[1:]), (number[:, :-1], number[:, 1:])]
    bars = np.concatenate([np.column_stack([first.ravel(), second.ravel()]) for first, second in pairs])
    triangles = np.concatenate([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
    return nodes, bars, triangles, (nodes[:, :2] % (side - 1) == 0).any(axis=1)


def against_compas_fd(count: int) -> None:
    nodes, bars, _, fixed = grid(count)
    densities, loads = np.random.default_rng(0).uniform(1, 2, len(bars)), np.tile([0, 0, -0.01], (len(nodes), 1))
    given = {"fixed": np.flatnonzero(fixed).tolist(), "edges": bars.tolist(), "forcedensities": densities.tolist()}
    net = Net(bars, densities, fixed)

    unloaded = net.shape(nodes, 0 * loads)

    def with_forces(shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        spans = shape.take(bars[:, 1], axis=0) - shape.take(bars[:, 0], axis=0)
        return shape, densities * np.sqrt(np.einsum("ij,ij->i", spans, spans))

    def peer() -> np.ndarray:
        return fd_numpy(vertices=nodes.copy(), loads=loads, **given).vertices

    np.testing.assert_allclose(unloaded + net.deflection(loads), peer(), atol=1e-6)
    theirs, ours, again = seconds(
        peer,
        lambda: with_forces(Net(bars, densities, fixed).shape(nodes, loads)),
        lambda: with_forces(unloaded + net.deflection(loads)),
    )
    for what, time, target in (("", ours, 1.5), (", new vertical loads", again, 20)):
        measured = f"{ms(time)} against {ms(theirs)}: {theirs / time:.1f} times faster"
        row(
            f"Force density, {count:,} nodes{what}, against compas_fd",
            measured,
            f"{target} times",
            theirs / time >= target,
        )


def from_heights(count: int) -> None:
    nodes, bars, triangles, fixed = grid(count)
    bars = np.concatenate([bars, triangles[: len(triangles) // 2, ::2]])
    surface, loads = Surface(nodes[:, :2], triangles.tolist(), bars), np.tile([0, 0, -1.0], (len(nodes), 1))
    x, y = (nodes[:, :2] - nodes[:, :2].mean(axis=0)).T
    heights = x * y / 2 - x**2 - y**2

    def shell() -> np.ndarray:
        return find_shape(surface, surface.fit(heights)[0], fixed, nodes[:, 2], loads[:, 2], 10.0, 0.0).densities

    densities = shell()
    ours, kernel = seconds(shell, lambda: Net(bars, densities, fixed).shape(nodes, loads))
    measured = f"{ms(ours)} against {ms(kernel)}: {ours / kernel:.1f} times as long"
    row(f"Airy heights to shell, {count:,} nodes, against that kernel", measured, "2 times", ours <= 2 * kernel)


def shells() -> None:
    for count in (10_000, 100_000):
        against_compas_fd(count)
        from_heights(count)


def two_way() -> None:
    model = trusses.warren(200)
    solution = api.solve(model)
    figure = solution.to_dict()["force_diagram"]
    point = figure["labels"].index("m")
    wanted = {"m": np.array(figure["points"][point]) * [1.02, 1]}
    assert api.edit(solution, points=wanted).moves.any()
    ours, forward = seconds(lambda: api.edit(solution, points=wanted).forces, lambda: api.solve(model).to_dict())
    measured = f"{ms(ours)} against {ms(forward)}: {ours / forward:.1f} times as long"
    row("Moving a force point, 200 bars, against a solve", measured, "5 times", ours <= 5 * forward)


SECTIONS = {"shells": shells, "editing": two_way}
