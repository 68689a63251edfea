"""The same problems, put to other programs. Each returns the bar forces in the model's order."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from trusses import Model


def with_compas_ags(model: Model) -> np.ndarray:
    """Form diagram, counts, forces and force diagram, for a truss on a pin and a roller under vertical loads."""
    from compas_ags.ags import graphstatics
    from compas_ags.diagrams import ForceDiagram, FormDiagram, FormGraph

    nodes = [[x, y, 0.0] for x, y in model["nodes"]]
    pin, roller = (support["node"] for support in model["supports"])
    leaves = [(load["node"], 0, 1) for load in model["loads"]] + [(pin, -1, 0), (pin, 0, -1), (roller, 0, -1)]
    tips = [(node, len(nodes) + index) for index, (node, _, _) in enumerate(leaves)]
    nodes += [[nodes[node][0] + dx, nodes[node][1] + dy, 0.0] for node, dx, dy in leaves]
    form = FormDiagram.from_graph(FormGraph.from_nodes_and_edges(nodes, [*map(tuple, model["bars"]), *tips]))
    force = ForceDiagram.from_formdiagram(form)
    for edge, load in zip(tips, model["loads"]):
        form.edge_force(edge, load["force"][1])
    graphstatics.form_count_dof(form)
    graphstatics.form_update_q_from_qind(form)
    graphstatics.force_update_from_form(force, form)
    return np.array([form.edge_attribute(tuple(bar), "f") for bar in model["bars"]])


def with_anastruct(model: Model) -> np.ndarray:
    """Forces only, by finite elements."""
    from anastruct import SystemElements

    system, nodes = SystemElements(), model["nodes"]
    elements = [system.add_truss_element([nodes[first], nodes[second]]) for first, second in model["bars"]]
    pin, roller = (system.find_node_id(nodes[support["node"]]) for support in model["supports"])
    system.add_support_hinged(pin)
    system.add_support_roll(roller)
    for load in model["loads"]:
        system.point_load(system.find_node_id(nodes[load["node"]]), Fy=load["force"][1])
    system.solve()
    return np.array([system.get_element_results(element)["Nmax"] for element in elements])


def bare_lu(nodes: np.ndarray, bars: np.ndarray, held: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """The floor for a determinate truss: assemble, factorise, solve. No checks, counts or figure."""
    spans = nodes[bars[:, 1]] - nodes[bars[:, 0]]
    units = spans / np.hypot(*spans.T)[:, None]
    rows = np.concatenate([(2 * bars[:, :, None] + [0, 1]).ravel(), held])
    columns = np.concatenate([np.repeat(np.arange(len(bars)), 4), len(bars) + np.arange(len(held))])
    values = np.concatenate([np.hstack([units, -units]).ravel(), np.ones(len(held))])
    return splu(sparse.csc_matrix((values, (rows, columns)))).solve(-loads)[: len(bars)]


def bare_stiffness(model: Model) -> np.ndarray:
    """The floor for a truss on pins with equal EA: assemble the stiffness matrix, `splu`, solve. No checks."""
    nodes, bars = np.array(model["nodes"]), np.array(model["bars"])
    dimension, spans = nodes.shape[1], nodes[bars[:, 1]] - nodes[bars[:, 0]]
    lengths = np.linalg.norm(spans, axis=1)
    rows = (dimension * bars[:, :, None] + np.arange(dimension)).ravel()
    columns = np.repeat(np.arange(len(bars)), 2 * dimension)
    free, loads = np.ones(nodes.shape, bool), np.zeros(nodes.shape)
    free[[support["node"] for support in model["supports"]]] = False
    loads[[load["node"] for load in model["loads"]]] = [load["force"] for load in model["loads"]]
    matrix = sparse.csr_matrix(((np.hstack([-spans, spans]) / lengths[:, None]).ravel(), (rows, columns)))[free.ravel()]
    stiffness = matrix @ sparse.diags(1 / lengths) @ matrix.T
    return matrix.T @ splu(stiffness.tocsc()).solve(loads[free]) / lengths
