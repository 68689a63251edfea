"""Breeds shapes from parents, and picks a shortlist that is both good and varied (Larsen 2017, 2.3)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, norms
from compas_gs.methods.optimise.rules import Rules
from compas_gs.methods.optimise.search import Design, Space


class Breeding(NamedTuple):
    rate: float = 0.25
    """The standard deviation of each move, as a share of a typical bar."""
    size: int = 60
    crossover: float = 0.5
    """The share of children that have two parents."""
    shortlist: int = 8


def children(rules: Rules, parents: Sequence[Floats], breeding: Breeding, seed: Sequence[int]) -> list[Floats]:
    """Each takes the freedoms of one parent, or a blend of two, and adds normal noise to some of them.

    Parameters
    ----------
    parents : (parents, nodes, dimension)
    seed
        The same one gives the same children.

    Returns
    -------
    The nodes of each child. They need not be in equilibrium.
    """
    random, start = np.random.default_rng(seed), rules.nodes
    genes = np.array([rules.ways.T @ (parent - start).ravel() for parent in parents])
    step, shapes = breeding.rate * float(np.median(rules.model.lengths)), []
    for _ in range(breeding.size):
        first, second = genes[random.permutation(len(genes))[[0, -1]]]
        blend = random.uniform(-0.25, 1.25)
        mixed = first + blend * (second - first) if random.random() < breeding.crossover else first
        mutates = random.random(len(first)) < random.uniform(0.1, 1.0)
        mutates[random.integers(len(first))] = True
        # Half of a mutation is shared by all nodes, since a chord gains little if only one of its nodes moves.
        drift = rules.ways.T @ np.tile(random.normal(size=start.shape[1]), len(start))
        drift = drift if random.random() < 0.5 else 0.0
        child = mixed + step * (random.normal(size=len(first)) * mutates + drift)
        nodes, parent = (start + (rules.ways @ own).reshape(start.shape) for own in (child, first))
        shapes.append(_fenced(rules, nodes, parent))
    return shapes


def _fenced(rules: Rules, nodes: Floats, parent: Floats) -> Floats:
    """A child within the depth and the outline. One whose bars cross a notch or a hole goes back towards its parent."""
    if rules.depth is not None:
        spare = (rules.depth - np.ptp(parent[:, -1])) / 2
        nodes[:, -1] = nodes[:, -1].clip(parent[:, -1].min() - spare, parent[:, -1].max() + spare)
    if rules.outline is not None:
        links = shapely.shortest_line(rules.outline.area, shapely.points(nodes[rules.movable, :2]))
        nodes[rules.movable, :2] = shapely.get_coordinates(links)[::2]
        for _ in range(0 if rules.outline.is_convex else 4):
            if not rules.leaves_outline(nodes):
                break
            nodes = (nodes + parent) / 2
    return nodes


def judged(task: tuple[Space, Sequence[Floats]]) -> list[Design | None]:
    """Each shape in equilibrium, or None if it cannot be brought there within the rules."""
    space, shapes = task
    designs = (space.settled(nodes) for nodes in shapes)
    return [None if design is None or space.rules.broken(design.nodes) else design for design in designs]


def shortlisted(designs: Sequence[Design], count: int) -> list[Design]:
    """The best, then the best of those that differ enough from all before, and so on. The best come first."""
    ranked = sorted(designs, key=lambda design: design.volume)
    pool = np.array([design.nodes.ravel() for design in ranked[: max(len(ranked) // 2, 2 * count)]])
    gaps, chosen = norms(pool - pool[0]), [0]
    enough = 0.8 * float(np.median(gaps[1:])) if len(pool) > 1 else 0.0
    while len(chosen) < count and gaps.max() > 1e-9 * np.ptp(pool):
        enough = min(enough, 0.9 * gaps.max()) or 0.5 * gaps.max()
        chosen.append(int((gaps >= enough).argmax()))
        gaps = np.minimum(gaps, norms(pool - pool[chosen[-1]]))
    return [ranked[index] for index in sorted(chosen)]
