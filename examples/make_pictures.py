"""Draws the pictures of the manual.

python examples/make_pictures.py [FOLDER]
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

from compas_gs import EquilibriumError, api


def main(folder: Path) -> None:
    for name in ("warren", "cross_braced", "thrust_line"):
        api.solve(api.example(name)).save(folder / f"{name}.svg")
    api.airy(api.example("warren")).save(folder / "airy.svg")
    api.airy(api.example("stadium")).save(folder / "stadium.svg")
    api.edit(api.example("arch"), points={"G": (-15, -25)}).save(folder / "arch.svg")
    api.edit(api.example("gable"), target_forces=dict.fromkeys(range(6, 12), -60)).save(folder / "gable.svg")
    api.correct(api.example("sketch")).save(folder / "sketch.svg")
    api.shell(api.example("court_oculus")).save(folder / "court_oculus.svg")
    api.stability(api.example("geiger_dome"), animate=True).save(folder / "geiger_dome.svg")
    api.rankine(api.example("three_prism")).save(folder / "three_prism.svg")
    for name in ("three_points", "gerber_beam", "portal_frame"):
        api.funicular(api.example(name)).save(folder / f"{name}.svg")
    api.arch(api.example("arch_bridge")).save(folder / "arch_bridge.svg")
    api.vault(api.example("gaussian_vault")).save(folder / "gaussian_vault.svg")
    api.optimise(api.example("half_wheel")).save(folder / "half_wheel.svg")
    api.explore(api.example("bridge"), generations=3).save(folder / "bridge.svg")
    api.stress_field(api.example("wall_opening")).save(folder / "wall_opening.svg")
    api.yield_lines(api.example("slab")).save(folder / "slab.svg")
    arch = json.loads(api.example("thrust_line").read_text())
    arch["loads"] = [{"node": node, "force": [0, -7]} for node in range(1, 5)]
    try:
        api.solve(arch)
    except EquilibriumError as error:
        api.save(error, folder / "mechanism.svg")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "docs" / "pictures")
