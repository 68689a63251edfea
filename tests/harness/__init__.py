"""Tries every operation on random inputs, and again after changes that must not alter its answer.

A `Subject` in `subjects/` says how to draw an input, how a `Change` acts on it, and which figures of the answer to
compare. `tests/test_harness.py` runs a few seeds of each. For a long run:

    python tests/harness ROUNDS [NAME ...]
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compas_gs import CompasGSError

KINDS = ("rotation", "mirror", "renumbering", "units", "loads", "nudge")


@dataclass(frozen=True)
class Change:
    """One of the `KINDS`, or "none". Each method leaves its argument alone unless the change is of its kind."""

    kind: str
    seed: int = 0

    def _random(self, *salt):
        return np.random.default_rng([self.seed, *salt])

    @property
    def length(self):
        """The factor on lengths, from a change of units."""
        return float(self._random(1).choice([1000, 0.001, 100, 1 / 0.0254])) if self.kind == "units" else 1.0

    @property
    def force(self):
        """The factor on all that has the unit of a force, loads and strengths alike, from a change of units."""
        return float(self._random(2).choice([1000, 0.001, 224.809])) if self.kind == "units" else 1.0

    @property
    def load(self):
        """The further factor on the loads alone."""
        return float(10 ** self._random(3).uniform(-2, 2)) if self.kind == "loads" else 1.0

    def matrix(self, dimension, upright=False):
        """The orthogonal matrix that acts on row vectors. If `upright`, it keeps the last axis."""
        matrix, free = np.eye(dimension), dimension - upright
        if self.kind == "mirror":
            matrix[0, 0] = -1
        if self.kind == "rotation" and free > 1:
            turn, triangle = np.linalg.qr(self._random(4).normal(size=(free, free)))
            turn *= np.sign(np.diag(triangle))
            turn[0] *= np.sign(np.linalg.det(turn))
            matrix[:free, :free] = turn
        return matrix

    def nudged(self, values):
        """Each number changed by up to 1e-9 of itself. Equal numbers stay equal, so joints stay joined."""
        values = np.asarray(values, float)
        if self.kind != "nudge":
            return values
        return values * (1 + 1e-9 * np.sin(self.seed + 1e4 * np.frexp(values)[0]))

    def vectors(self, vectors, factor=1.0, upright=False):
        """Vectors turned or mirrored, nudged and multiplied, as lists."""
        vectors = self.nudged(vectors)
        return (vectors @ self.matrix(vectors.shape[-1], upright) * factor).tolist()

    def points(self, points, upright=False):
        return self.vectors(points, self.length, upright)

    def loads(self, forces, upright=False):
        return self.vectors(forces, self.force * self.load, upright)

    def order(self, count, salt=0):
        """For each place of a renumbered list, the old index of its entry."""
        return self._random(5, count, salt).permutation(count) if self.kind == "renumbering" else np.arange(count)

    def places(self, count, salt=0):
        """For each old index, its new place. `new[change.places(n)]` is in the old order."""
        return np.argsort(self.order(count, salt))


@dataclass(frozen=True)
class Subject:
    """An operation on one kind of input."""

    name: str
    """The operation's name, then after a slash the kind of input if there are several."""
    draw: Callable
    """From a NumPy generator to an input, anywhere in the range that the manual allows."""
    run: Callable
    """From an input and a `Change` to the result of the changed input."""
    figures: Callable
    """From that result and the `Change` to a dict of what must stay the same, with the change undone."""
    kinds: tuple = KINDS
    """The changes that make sense. An arch cannot be turned against gravity."""
    tolerance: float = 1e-6
    """As a share of the largest entry of a figure, or of `floor` if that is more."""
    floor: float = 0.0
    refusals: tuple = ()
    """The error codes that are fair answers to a drawn input. They too must stay the same."""
    oracle: Callable = None
    """From an input to some of the figures, found by other means."""
    quick: int = 3
    """How many seeds the tests take."""


def all_subjects():
    """The `SUBJECTS` of every module in `subjects/`, by name."""
    package = importlib.import_module("harness.subjects")
    names = [module.name for module in pkgutil.iter_modules(package.__path__)]
    modules = [importlib.import_module(f"harness.subjects.{name}") for name in names]
    return {subject.name: subject for module in modules for subject in module.SUBJECTS}


def faults(subject, seed):
    """What is wrong with the answers to one random input and its changes, as sentences."""
    given = subject.draw(np.random.default_rng(seed))
    first = _outcome(subject, given, Change("none"))
    if first.get("refused") not in (None, *subject.refusals):
        return [f"it is refused: {first['refused']}"]
    found = []
    if subject.oracle and "refused" not in first:
        found += [f"against the oracle, {fault}" for fault in _differences(subject, subject.oracle(given), first)]
    for kind in subject.kinds:
        other = _outcome(subject, given, Change(kind, seed))
        found += [f"after {kind}, {fault}" for fault in _differences(subject, first, other)]
    return found


def _outcome(subject, given, change):
    try:
        result = subject.run(given, change)
    except CompasGSError as error:
        return {"refused": error.code if error.code in subject.refusals else f"{error.code}: {error}"}
    assert result.to_dict()["certificate"], "the answer has no certificate"
    return subject.figures(result, change)


def _differences(subject, wanted, found):
    if "refused" in wanted or "refused" in found:
        before, after = wanted.get("refused", "an answer"), found.get("refused", "an answer")
        return [] if before == after else [f"{before} became {after}"]
    return [
        f"{name} is {_shown(found.get(name))}, not {_shown(value)}"
        for name, value in wanted.items()
        if not _agree(subject, value, found.get(name))
    ]


def _agree(subject, wanted, found):
    if wanted is None or found is None or np.asarray(wanted).dtype.kind != "f":
        return np.array_equal(wanted, found)
    if np.shape(wanted) != np.shape(found):
        return False
    scale = max(np.abs(wanted).max(initial=0), subject.floor)
    return bool(np.abs(np.subtract(wanted, found)).max(initial=0) <= subject.tolerance * scale)


def _shown(value):
    return np.array2string(np.asarray(value), precision=8, threshold=8, max_line_width=200)
