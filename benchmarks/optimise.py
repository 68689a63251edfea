"""Load path optimisation, against compas_ags and at 1,000 variables."""

from __future__ import annotations

import contextlib
import io
import time

from measure import ms, row, seconds
from trusses import Model

from compas_gs import api


def tied_arch(panels: int) -> Model:
    """A parabolic arch with a rise of a tenth of its span, over a deck with a unit load at each hanger."""
    inner = range(1, panels)
    arch = [0, *range(panels + 1, 2 * panels), panels]
    return {
        "nodes": [[i, 0] for i in range(panels + 1)] + [[i, 0.4 * i * (panels - i) / panels] for i in inner],
        "bars": [[i, i + 1] for i in range(panels)]
        + [[a, b] for a, b in zip(arch, arch[1:])]
        + [[i, panels + i] for i in inner],
        "supports": [{"node": 0, "type": "pin"}, {"node": panels, "type": "roller", "direction": [0, 1]}],
        "loads": [{"node": i, "force": [0, -1]} for i in inner],
        "free": [{"node": panels + i, "along": [0, 1]} for i in inner],
    }


def warren(panels: int) -> Model:
    """Loaded along its lower chord, with every upper node free."""
    upper = range(panels + 1, 2 * panels + 1)
    chords = [[i, i + 1] for i in (*range(panels), *upper[:-1])]
    return {
        **tied_arch(panels),
        "nodes": [[2 * i, 0] for i in range(panels + 1)] + [[2 * i + 1, panels / 5] for i in range(panels)],
        "bars": chords + [[i + side, upper[i]] for i in range(panels) for side in (0, 1)],
        "free": [{"node": node} for node in upper],
    }


def with_compas_ags(model: Model) -> tuple[float, float]:
    """Its time and its load path. The variables are the x of the inner spaces, as its manual has them."""
    from compas_ags.ags import graphstatics, loadpath
    from compas_ags.diagrams import ForceDiagram, FormDiagram, FormGraph

    nodes, panels = [[x, y, 0.0] for x, y in model["nodes"]], len(model["loads"]) + 1
    tips = [(node, len(nodes) + node) for node in range(panels + 1)]
    nodes += [[node, -1.0, 0.0] for node in range(panels + 1)]
    form = FormDiagram.from_graph(FormGraph.from_nodes_and_edges(nodes, [*map(tuple, model["bars"]), *tips]))
    force = ForceDiagram.from_formdiagram(form)
    form.edge_force(tips[1], 1.0)
    graphstatics.form_update_q_from_qind(form)
    graphstatics.force_update_from_form(force, form)
    form.vertices_attribute("is_fixed", True, keys=range(panels + 1))
    inner = [face for face in form.faces() if not set(form.face_vertices(face)) & set(form.leaves())]
    force.vertices_attribute("is_param", True, keys=inner)
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        loadpath.optimise_loadpath(form, force)
    duration, bars = time.perf_counter() - start, map(tuple, model["bars"])
    return duration, sum(abs(form.edge_attribute(bar, "f")) * form.edge_attribute(bar, "l") for bar in bars)


def optimise() -> None:
    model = tied_arch(20)
    (ours,), (theirs, path) = seconds(lambda: api.optimise(model)), with_compas_ags(model)
    found = api.optimise(model).volume
    row(
        "Tied arch of 20 panels, against compas_ags",
        f"{ms(ours)}: {theirs / ours:,.0f} times faster",
        "200 times",
        theirs >= 200 * ours,
    )
    row(
        "Its load path, and that of compas_ags", f"{found:.4f} and {path:.4f}", "No greater", found <= path * (1 + 1e-9)
    )
    for name, large in (("tied arch", tied_arch(1001)), ("Warren truss", warren(500))):
        start = time.perf_counter()
        result = api.optimise(large)
        steps = len(result._run.history)
        row(
            f"A {name} with 1,000 free coordinates",
            f"{steps} steps, {ms(time.perf_counter() - start)}",
            "Converges",
            result.converged,
        )


SECTIONS = {"optimise": optimise}
