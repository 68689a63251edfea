"""The target for `stability`: the ten lowest modes of a cable net."""

from __future__ import annotations

import tracemalloc

import numpy as np
from design import grid
from measure import ms, row, seconds

from compas_gs import api
from compas_gs.methods.shell.force_density import Net


def cable_net() -> None:
    nodes, bars, _, fixed = grid(72**2)
    bars, loads = bars[~fixed[bars].all(axis=1)], np.zeros_like(nodes)
    nodes[:, 2] = ((nodes[:, 0] - 35.5) ** 2 - (nodes[:, 1] - 35.5) ** 2) / 100
    densities = np.random.default_rng(0).uniform(1, 2, len(bars))
    model = {
        "nodes": Net(bars, densities, fixed).shape(nodes, loads).tolist(),
        "bars": bars.tolist(),
        "supports": [{"node": node, "type": "pin"} for node in np.flatnonzero(fixed).tolist()],
        "force_densities": densities.tolist(),
    }
    tracemalloc.start()
    result = api.stability(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.verdict, len(result.modes)) == ("stable", 10)
    ours, kernel = seconds(lambda: api.stability(model), lambda: Net(bars, densities, fixed).shape(nodes, loads))
    measured = f"{ms(ours)} against {ms(kernel)}: {ours / kernel:.0f} times as long"
    row(f"Ten modes of a net of {len(bars):,} bars, against force density", measured, "100 times", ours <= 100 * kernel)
    (whole,) = seconds(lambda: api.stability(model).to_dict())
    row(
        "The same, with the count of mechanisms and the answer's dict",
        f"{ms(whole)}: {whole / kernel:.0f} times as long",
    )
    dense = 8 * len(bars) ** 2
    row("The same, peak memory of its arrays", f"{peak / 1e6:.0f} MB", "No dense matrix", peak < dense / 4)


SECTIONS = {"stability": cable_net}
