"""form."""

import numpy as np
from structures import random_truss

from compas_gs import api
from compas_gs.sheet import Item, Sheet
from harness import Subject


def _lines(random):
    """The lines of a truss, whose ends miss each other by a fifth of the tolerance."""
    model = random_truss(int(random.integers(10**6)), int(random.integers(6, 12)), int(random.integers(2, 4)))
    nodes = np.array(model["nodes"]) @ np.eye(len(model["nodes"][0]), 3)
    bars = np.unique(np.sort(model["bars"], axis=1), axis=0)
    return nodes[bars] + random.uniform(-1e-6, 1e-6, (len(bars), 2, 3))


def _form(lines, change):
    moved = np.array(change.points(lines))[change.order(len(lines))]
    return api.form(Sheet([Item("polyline", line.tolist()) for line in moved], 1e-5 * change.length))


def _figures(result, change):
    nodes, bars = np.array(result.model["nodes"]), np.array(result.model["bars"])
    lengths = np.linalg.norm(nodes[bars[:, 1]] - nodes[bars[:, 0]], axis=1) / change.length
    return {"lengths": np.sort(lengths), "nodes": nodes.shape}


def _as_drawn(lines):
    return {"lengths": np.sort(np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1))}


KINDS = ("rotation", "mirror", "renumbering", "units", "nudge")
SUBJECTS = [Subject("form", _lines, _form, _figures, KINDS, tolerance=1e-5, oracle=_as_drawn)]
