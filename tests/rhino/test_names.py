"""Released names keep working in Rhino and Grasshopper, and messages name options as those do."""

import ast
import re
from pathlib import Path

import pytest
from front_ends import Desk, curve

import compas_gs
from compas_gs import api
from compas_gs.rhino._messages import for_grasshopper, for_rhino

RING = curve((0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0), (0, 0, 0))
DIAGONALS = [curve((0, 0, 0), (4, 4, 0)), curve((4, 0, 0), (0, 4, 0))]
FRAME = curve((-1, -1, 0), (9, -1, 0), (9, 5, 0), (-1, 5, 0), (-1, -1, 0))
FUNICULAR = {"loads": [curve((4, 6, 0), (4, 3, 0))], "points": [(0, 0, 0), (8, 0, 0)], "scale": 4.0}
SLAB = {"outline": [RING], "simple": [RING], "pattern": DIAGONALS, "sagging_moment": [1.0]}
VAULT = {"span": 30.0, "rise": 3.4, "width": 4.0, "thickness": 0.13, "wave": 0.5, "modulus": 7e6}
BOX = [0.0, 0.0, 24.0, 0.0, 24.0, 4.0, 0.0, 4.0]


@pytest.mark.parametrize(
    ("name", "inputs", "former", "today"),
    [
        (
            "Arch",
            {"preset": "round", "span": 2.0, "thickness": 0.2, "unit_weight": 1.0},
            {"depth": 2.0},
            {"width": 2.0},
        ),
        ("Funicular", {**FUNICULAR, "thrust": 8.0}, {"hanging": True}, {"tension": True}),
        ("Funicular", {**FUNICULAR, "rise": 7.0}, {"frame": [FRAME]}, {"outline": [FRAME]}),
        ("Vault", VAULT, {"load": 3.5, "strength": 9e3}, {"area_load": 3.5, "fc": 9e3}),
        ("YieldLines", SLAB, {"pressure": 2.0}, {"area_load": 2.0}),
        ("YieldLines", SLAB, {"point_loads": [2.0, 2.0, 5.0]}, {"point_loads": [2.0, 2.0, 0.0, 0.0, -5.0]}),
        (
            "Optimise",
            {},
            {"within": BOX},
            {"outline": [curve(*((x, y, 0) for x, y in zip(BOX[::2], BOX[1::2])), (0, 0, 0))]},
        ),
        ("Optimise", {}, {"tension_stress": 2.0, "compression_stress": 3.0}, {"fy": 2.0, "fc": 3.0}),
    ],
)
def test_the_inputs_of_a_released_definition(place, name, inputs, former, today):
    inputs = inputs or {"form": place("Read", path=str(api.example("bridge")))["form"]}
    first, second = (place(name, **inputs, **given) for given in (former, today))
    assert first, place.messages
    assert first["report"].splitlines()[1:] == second["report"].splitlines()[1:]
    assert first["report"] != place(name, **inputs).get("report")


def test_the_options_of_a_released_macro(rhino, proxy):
    drawn = rhino.load(layer="Mine").pin((0, 0), "Mine").pin((8, 0), "Mine")
    desk = Desk(drawn.line((-1, -1), (9, -1), (9, 5), (-1, 5), (-1, -1), layer="Mine").save(), proxy)
    load, *points, frame = desk.theirs
    picks = ["Loads", [load], "Points", points]
    desk.type("GSFunicular", *picks, "Done", "Rise", 3, "Hanging", "Yes", "Done")
    assert desk.forces() == pytest.approx([10, 10])
    said = [
        desk.type("GSFunicular", *picks, name, [frame], "Done", "Yes", "Rise", 7, "Done")
        for name in ("Frame", "Outline")
    ]
    assert said[0] == said[1]
    desk.type("GSClear")
    arch = ["GSArch", "Done", "Preset", "Round", "Span", 2, "Thickness", 0.2, "UnitWeight", 1]
    assert desk.type(*arch, "Depth", 2, "Done") == desk.type(*arch, "Width", 2, "Done") != desk.type(*arch, "Done")


@pytest.mark.parametrize(
    ("message", "in_rhino", "in_grasshopper"),
    [
        ("Give `start='force'`.", "Give Start=Force.", "Give 'start' = force."),
        ("Give `angle=-1.5`, or `area_load`.", "Give Angle=-1.5, or AreaLoad.", "Give 'angle' = -1.5, or 'area_load'."),
        ("Give it with `bar_forces`.", "Give it with GSPrescribe.", "Give it with the component Prescribe."),
    ],
)
def test_an_option_is_named_as_the_front_end_has_it(message, in_rhino, in_grasshopper):
    assert (for_rhino(message), for_grasshopper(message)) == (in_rhino, in_grasshopper)


def sentences():
    """Every text in the code that an operation runs, apart from docstrings and the declarations of flags."""
    package = Path(compas_gs.__file__).parent
    elsewhere = {"cli", "plugin", "server", "proxy", "batch", "legacy", "examples.py"}
    for path in package.rglob("*.py"):
        if path.relative_to(package).parts[0] not in elsewhere:
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
            yield from ((path.name, text) for text in texts if isinstance(text, str) and " " in text.strip())


def test_no_flag_and_no_python_name_reaches_a_user_of_rhino():
    foreign = re.compile(r"(?<![\w-])(--[a-z]|-o )|`[a-z_]+`")
    assert [(name, text) for name, text in sentences() if foreign.search(for_rhino(text) + for_grasshopper(text))] == []
