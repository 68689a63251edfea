"""Makes the files in data/.

python examples/make_data.py [FOLDER]
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

from models.concrete import FIELDS, SLABS
from models.design import design_examples
from models.drawings import arch_drawing, fink_lines, pratt_drawing, warren_drawing
from models.economy import EXPLORATIONS, OPTIMA
from models.funiculars import ARCHES, FUNICULARS, VAULTS
from models.geogebra import king_post
from models.space import rankine_examples
from models.stability import stability_examples
from models.trusses import MODELS

KN_M = {"length": "m", "force": "kN"}


def main(folder: Path) -> None:
    groups = {"solve": MODELS, **design_examples(), "stability": stability_examples(), "rankine": rankine_examples()}
    groups.update(funicular=FUNICULARS, arch=ARCHES, vault=VAULTS, optimise=OPTIMA, explore=EXPLORATIONS)
    groups.update({"stress-field": FIELDS, "yield-lines": SLABS})
    index = {name: f"{command}: {about}" for command, models in groups.items() for name, (_, about) in models.items()}
    for name, (model, _) in (entry for models in groups.values() for entry in models.items()):
        entries = {"format": 1, "name": model["name"], "units": KN_M, **model}
        rows = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / name).write_text("{\n" + rows.replace("}, {", "},\n    {") + "\n}\n")
    warren_drawing(folder / "warren.3dm")
    index["warren.3dm"] = "solve: A Rhino drawing in the Front view, with layers and named loads."
    fink_lines(folder / "fink_lines.obj")
    index["fink_lines.obj"] = "solve: Bare lines without sizes. Try --set 0=-4 --set 1=-4 --set 2=-4."
    pratt_drawing(folder / "pratt.dxf")
    index["pratt.dxf"] = "solve: A CAD drawing, with layers and the loads' sizes as text."
    king_post(folder / "king_post.ggb")
    index["king_post.ggb"] = "solve: A GeoGebra construction, with vectors for forces."
    arch_drawing(folder / "stone_arch.3dm")
    index["stone_arch.3dm"] = "arch: Two arcs and a live load, drawn in Rhino. Try --unit-weight 22."
    (folder / "index.json").write_text(json.dumps(index, indent=2) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "data")
