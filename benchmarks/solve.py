"""The targets for `solve`: from the model's dict to the answer's, with counts and force diagram."""

from __future__ import annotations

import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import peers
import trusses
from measure import ms, row, seconds

from compas_gs import api

PEAK = """
import resource, sys, trusses
from compas_gs import api
solution = api.solve(trusses.{}({}))
solution.to_dict(), str(solution)
status = open("/proc/self/status").read().split() if sys.platform == "linux" else None
print(int(status[status.index("VmHWM:") + 1]) * 1024 if status else resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def answer(model: trusses.Model) -> dict:
    return api.solve(model).to_dict()


def against_peers() -> None:
    for name, peer, bars, target in (
        ("compas_ags", peers.with_compas_ags, 200, 5),
        ("compas_ags", peers.with_compas_ags, 2000, 100),
        ("anaStruct", peers.with_anastruct, 200, None),
    ):
        model = trusses.warren(bars)
        forces = np.array(answer(model)["forces"])
        np.testing.assert_allclose(np.abs(peer(model)), np.abs(forces), atol=1e-5 * np.abs(forces).max())
        (ours,), (theirs,) = seconds(partial(answer, model)), seconds(partial(peer, model))
        measured = f"{ms(ours)} against {ms(theirs)}: {theirs / ours:.1f} times faster"
        goal = (f"{target} times", theirs / ours >= target) if target else ()
        row(f"Warren, {bars:,} bars, against {name}", measured, *goal)


def scaling() -> None:
    for name, make in (("Warren", trusses.warren), ("Cross-braced", trusses.cross_braced)):
        sizes = (100, 1000, 10_000, 100_000)
        times = [seconds(partial(answer, make(bars)))[0] for bars in sizes]
        worst = max(after / before for before, after in zip(times, times[1:]))
        measured = f"{', '.join(map(ms, times))}: at most {worst:.1f} times per step"
        row(f"{name}, 100 to 100,000 bars in steps of 10", measured, "15 times", worst <= 15)
        memory(f"{name}, 100,000 bars", make.__name__, 100_000, 1)


def memory(what: str, maker: str, bars: int, gigabytes: int) -> None:
    if sys.platform != "win32":
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK.format(maker, bars)], cwd=Path(__file__).parent))
        row(f"{what}, peak memory of the process", f"{peak / 1e6:.0f} MB", f"{gigabytes} GB", peak < gigabytes * 1e9)


def broad() -> None:
    def reported(model: trusses.Model) -> object:
        solution = api.solve(model)
        return solution.to_dict(), str(solution)

    for name, make, bars in (
        ("Space frame", trusses.space_frame, 12_800),
        ("Space frame", trusses.space_frame, 50_000),
        ("Broad 2D grid", trusses.broad_grid, 100_000),
    ):
        model = make(bars)
        forces = api.solve(model).forces
        np.testing.assert_allclose(peers.bare_stiffness(model), forces, atol=1e-6 * np.abs(forces).max())
        ours, floor = seconds(partial(reported, model), partial(peers.bare_stiffness, model))
        measured = f"{ms(ours)} against {ms(floor)}: {ours / floor:.1f} times as long"
        what = f"{name}, {bars:,} bars"
        row(f"{what}, with the report, against bare assembly and `splu`", measured, "5 times", ours <= 5 * floor)
        memory(what, make.__name__, bars, 2)


def moving() -> None:
    model = trusses.warren(2000)
    solution = api.solve(model)
    nodes, bars, loads = np.array(model["nodes"]), np.array(model["bars"]), np.zeros((len(model["nodes"]), 2))
    loads[[load["node"] for load in model["loads"]], 1] = -1
    bare = partial(peers.bare_lu, nodes, bars, np.array([0, 1, 2 * model["supports"][1]["node"] + 1]), loads.ravel())
    np.testing.assert_allclose(bare(), solution.forces, atol=1e-6)

    def move() -> object:
        moved = solution.move({700: nodes[700] + 0.1})
        return moved.forces, moved.form_graph, moved.residual

    ours, floor = seconds(move, bare)
    measured = f"{ms(ours)} against {ms(floor)}: {ours / floor:.1f} times as long"
    row("Moving a node, 2,000 bars, against bare assembly and LU", measured, "5 times", ours <= 5 * floor)


SECTIONS = {"peers": against_peers, "scaling": scaling, "broad": broad, "moving": moving}
