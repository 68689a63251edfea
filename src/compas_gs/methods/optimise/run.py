"""The steps of `optimise`."""

from __future__ import annotations

from dataclasses import replace

from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, largest
from compas_gs.methods.optimise import certify, goal, notes
from compas_gs.methods.optimise.brief import brief_of, read_model
from compas_gs.methods.optimise.check_local import local_optimum
from compas_gs.methods.optimise.operation import OptimiseOptions
from compas_gs.methods.optimise.result import Optimised
from compas_gs.methods.optimise.search import Design
from compas_gs.model.model import Model
from compas_gs.statics.analysis import load_states
from compas_gs.statics.structure import Structure


def run_optimise(source: object, options: OptimiseOptions) -> Optimised:
    brief = brief_of(read_model(source, options), options, options.get("case"))
    space, problem, judged = brief.space(), certify.problem_of(brief), dict[bytes, tuple[Check, Floats]]()

    def optimality(design: Design) -> tuple[Check, Floats]:
        key = design.nodes.tobytes() + design.forces.tobytes()
        if key not in judged:
            judged[key] = local_optimum(problem, design.nodes, design.forces)
        return judged[key]

    def better(design: Design) -> Floats | None:
        check, nodes = optimality(design)
        return None if check.holds else nodes

    with brief.loaded.explaining():
        run = space.optimise(options.get("iterations", 1000), better)
    rules, (loaded, settings, analysis, figure) = space.rules, brief.solved(run.end)
    run = run._replace(converged=run.converged and not rules.stranded)
    loaded = replace(loaded, notes=[*notes.on_optimum(rules, run), *loaded.notes])
    areas = space.material.areas(run.end.forces, loaded.model.lengths)
    areas[areas < 1e-6 * largest(areas)] = 0.0
    others = _other_cases(replace(loaded.model, prescribed=()), list(brief.cases), areas, space.material)
    factors = {name: limit and round(limit[0], 6) + 0.0 for name, limit in others.items()}
    broken = run.start and rules.broken(run.start.nodes)
    result = Optimised(loaded, settings, analysis, figure, areas, run, rules.nodes, rules.stranded, broken, factors)
    optimum = optimality(run.end)[0] if run.converged else None
    return result._certified(certify.optimised_checks(result, problem, optimum, others))


def _other_cases(
    model: Model, designed_for: list[str], areas: Floats, material: goal.Material
) -> dict[str, tuple[float, Floats] | None]:
    """The load factor and the forces of each case that was not designed for."""
    states = load_states(model, None)
    others = {name: factors for name, factors in states.items() if name not in designed_for and len(states) > 1}
    if not others:
        return {}
    structure = Structure(model)
    given = {name: structure.given(factors)[0] for name, factors in others.items()}
    return {name: goal.load_factor(structure.frame, ~structure.known, given[name], areas, material) for name in given}
