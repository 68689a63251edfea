"""Examples that are drawings."""

from __future__ import annotations

import base64
from pathlib import Path

import ezdxf
import rhino3dm

from models.trusses import FINK


def warren_drawing(path: Path) -> None:
    """A Warren truss as it might be drawn in Rhino's Front view: chords in one piece, and a title block."""
    file = rhino3dm.File3dm()
    file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
    file.Settings.ModelAbsoluteTolerance = 0.001
    layers = {name: file.Layers.AddLayer(name, (0, 0, 0, 255)) for name in ("Structure", "Loads", "Supports", "Title")}

    def draw(layer: str, *corners: tuple[float, float], name: str = "") -> None:
        attributes = rhino3dm.ObjectAttributes()
        attributes.LayerIndex, attributes.Name = layers[layer], name
        points = [rhino3dm.Point3d(x, 0, z) for x, z in corners]
        if len(points) == 1:
            file.Objects.AddPoint(points[0], attributes)
        else:
            file.Objects.AddPolyline(rhino3dm.Polyline(points), attributes)

    draw("Structure", (0, 0), (16, 0))
    draw("Structure", (2, 3), (14, 3))
    draw("Structure", *((2 * i, 3 * (i % 2)) for i in range(9)))
    for x, size in ((2, 10), (6, 20), (10, 20), (14, 30)):
        draw("Loads", (x, 5), (x, 3), name=f"{size} kN")
    draw("Supports", (0, 0))
    draw("Supports", (16, -2), (16, 0))
    draw("Title", (-3, -4), (19, -4), (19, 7), (-3, 7), (-3, -4))
    path.write_bytes(base64.b64decode(file.Encode()))


def pratt_drawing(path: Path) -> None:
    """A Pratt girder in millimetres, with the size of each load written beside it."""
    ezdxf.options.write_fixed_meta_data_for_testing = True
    document = ezdxf.new("R2000", units=4)
    space = document.modelspace()
    for corners in (
        [(0, 0), (12, 0), (9, 3), (3, 3), (0, 0)],
        [(3, 0), (3, 3), (6, 0), (9, 3), (9, 0)],
        [(6, 0), (6, 3)],
    ):
        space.add_lwpolyline([(1000 * x, 1000 * y) for x, y in corners], dxfattribs={"layer": "Structure"})
    for x in (3000, 6000, 9000):
        space.add_line((x, 0), (x, -1500), {"layer": "Loads"})
        space.add_text("20 kN", height=200, dxfattribs={"layer": "Loads", "insert": (x + 150, -1400)})
    space.add_point((0, 0), {"layer": "Supports"})
    space.add_line((12000, -1500), (12000, 0), {"layer": "Supports"})
    document.saveas(path)


def fink_lines(path: Path) -> None:
    """The Fink truss as bare lines. The first three are the loads, and the next three the reactions."""
    nodes = FINK["nodes"]
    leaves = [(1, 0, 2), (2, 0, 2), (3, 0, 2), (0, 0, -2), (0, -2, 0), (4, 0, -2)]
    ends = [[nodes[node][0] + dx, nodes[node][1] + dy] for node, dx, dy in leaves]
    lines = [[leaf[0], len(nodes) + index] for index, leaf in enumerate(leaves)] + FINK["bars"]
    text = [f"v {x} {y} 0" for x, y in nodes + ends] + [f"l {start + 1} {end + 1}" for start, end in lines]
    path.write_text("\n".join(text) + "\n")


def arch_drawing(path: Path) -> None:
    """A segmental arch in Rhino's Front view, as two arcs."""
    file = rhino3dm.File3dm()
    file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters

    def on(layer: str, name: str = "") -> rhino3dm.ObjectAttributes:
        attributes = rhino3dm.ObjectAttributes()
        attributes.LayerIndex, attributes.Name = file.Layers.AddLayer(layer, (0, 0, 0, 255)), name
        return attributes

    for layer, radius in (("Intrados", 5.0), ("Extrados", 5.5)):
        points = (rhino3dm.Point3d(radius * x, 0, radius * z - 3) for x, z in ((-0.8, 0.6), (0, 1), (0.8, 0.6)))
        file.Objects.AddArc(rhino3dm.Arc(*points), on(layer))
    file.Objects.AddLine(rhino3dm.Point3d(-2, 0, 4), rhino3dm.Point3d(-2, 0, 2.12), on("Live loads", "10 kN"))
    path.write_bytes(base64.b64decode(file.Encode()))
