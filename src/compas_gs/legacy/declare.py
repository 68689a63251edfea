from __future__ import annotations

from compas_gs.legacy.read import read

def solve(source, *, forces=None, force_densities=None, bar_forces=None, layers=None, all_pieces=None, scale=None, tolerance=None, combinations=None, case=None, maxwell=None, basis=None, labels=None, force_scale=None):
    from compas_gs.legacy.result import Settings, Solution
    loaded = read(source, forces, force_densities, bar_forces, layers, all_pieces, scale, tolerance, combinations)
    given = {'case': case, 'maxwell': maxwell, 'basis': basis, 'labels': labels, 'force_scale': force_scale}
    with loaded.explaining():
        return Solution.of(loaded, Settings.merged(loaded.options, given))

def form(source, *, forces=None, force_densities=None, bar_forces=None, layers=None, all_pieces=None, scale=None, tolerance=None, combinations=None):
    from compas_gs.legacy.form import Form
    return Form(read(source, forces, force_densities, bar_forces, layers, all_pieces, scale, tolerance, combinations))

def airy(source, *, forces=None, layers=None, tolerance=None, case=None, start='form', lifts=None, transform=None, polarity='paraboloid', quadric=None, blend=0.25, basis=None):
    from compas_gs.core.polarity import polarity_matrix
    from compas_gs.methods.airy.run import run_airy
    from compas_gs.legacy.result import Settings
    loaded = read(source, meshes=True, forces=forces, layers=layers, tolerance=tolerance)
    settings, matrix = (Settings.merged(loaded.options, {'case': case, 'basis': basis}), polarity_matrix(quadric or polarity))
    with loaded.explaining():
        return run_airy(loaded, settings, matrix, blend, start == 'force', dict(lifts or {}), transform or None)

def edit(source, *, forces=None, layers=None, tolerance=None, case=None, points=None, nodes=None, target_forces=None, lengths=None, directions=None, fixed=(), free=(), along=None, free_loads=False):
    from compas_gs.methods.editing.result import run_edit
    from compas_gs.methods.editing.wishes import Wishes
    from compas_gs.legacy.result import Solution
    if type(source).__module__ == "compas_gs.methods.truss.result":
        source = Solution(source._loaded, source._settings, source._analysis, source._figure and source._figure.spaces)
    if not isinstance(source, Solution):
        source = solve(source, forces=forces, layers=layers, tolerance=tolerance, case=case)
    elif forces or tolerance or case:
        source = solve(source.model, forces=forces, tolerance=tolerance, case=case)
    targets = (points or {}, nodes or {}, target_forces or {}, lengths or {}, directions or {})
    return run_edit(source, Wishes(*targets, fixed, free, along or {}, free_loads))

def correct(source, *, forces=None, layers=None, tolerance=None, case=None, fixed=(), free=(), along=None, free_loads=False):
    from compas_gs.methods.editing.result import run_correct
    from compas_gs.methods.editing.wishes import Wishes
    from compas_gs.legacy.result import Settings
    loaded = read(source, meshes=True, forces=forces, layers=layers, tolerance=tolerance)
    wishes = Wishes(fixed=fixed, free=free, along=along or {}, free_loads=free_loads)
    with loaded.explaining():
        return run_correct(loaded, Settings.merged(loaded.options, {'case': case}), wishes)

def shell(source, *, preset=None, spacing=None, area_load=None, self_weight=None, rise=None, sculpt=(), lifts=None, tension=False, blend=0.25):
    from compas_gs.errors import InputError
    from compas_gs.methods.shell.result import run_shell
    if len(sculpt) % 4:
        raise InputError('invalid_option', 'Each stroke of sculpting is four numbers: x, y, radius and height.')
    strokes = [{'at': sculpt[at:at + 2], 'radius': sculpt[at + 2], 'by': sculpt[at + 3]} for at in range(0, len(sculpt), 4)]
    keys = {'preset': preset, 'spacing': spacing, 'area_load': area_load, 'self_weight': self_weight, 'rise': rise}
    given = {key: value for key, value in {**keys, 'sculpt': strokes or None}.items() if value is not None}
    return run_shell(source, given, lifts or {}, tension, blend)

def stability(source, *, forces=None, force_densities=None, bar_forces=None, layers=None, all_pieces=None, scale=None, tolerance=None, combinations=None, case=None, out_of_plane=False, restrained=(), search=False, cables=(), length_changes=None, added_loads=None, modes=None, mode=0, animate=False):
    from compas_gs.methods.stability.run import Questions, run_stability
    from compas_gs.legacy.result import Settings
    loaded = read(source, forces, force_densities, bar_forces, layers, all_pieces, scale, tolerance, combinations)
    responses = (length_changes or {}, added_loads or {})
    asked = Questions(out_of_plane, restrained, search, cables, *responses, modes, mode, animate)
    with loaded.explaining():
        return run_stability(loaded, Settings.merged(loaded.options, {'case': case}), asked)

def rankine(source, *, tolerance=None, case=None, start='form', planarise=False, tension=False, spokes=False, lifts=None, nodes=None, transform=None, motion=None, height=None, storeys=None, envelopes=None, blend=0.2, basis=False):
    from compas_gs.methods.rankine.read import read_cells
    from compas_gs.methods.rankine.run import Wishes, run_rankine
    tower = {'height': height, 'storeys': storeys, 'envelopes': envelopes}
    loaded = read_cells(source, tolerance, {key: value for key, value in tower.items() if value is not None})
    wishes = Wishes(start == 'force', planarise, tension, spokes, lifts or {}, nodes or {}, transform, motion)
    with loaded.explaining():
        return run_rankine(loaded, case, wishes, blend, basis)

def funicular(source=None, *, point_loads=None, line_loads=None, area_loads=None, load_kind=None, scale=None, factors=None, self_weight=None, through=None, pole=None, thrust=None, rise=None, first_tangent=None, last_tangent=None, largest_force=None, length=None, hanging=False, rises=None, segments=None, cover=None):
    options = dict(locals())
    from compas_gs.methods.funicular.run import run_funicular
    return run_funicular(options.pop('source'), options)

def arch(source=None, *, preset=None, span=None, rise=None, thickness=None, voussoirs=None, unit_weight=None, depth=None, fill=None, point_loads=None, line_loads=None, area_loads=None, load_kind=None, scale=None, friction=None, pier=None, tie=False, tilt=False):
    options = dict(locals())
    from compas_gs.methods.arch.result import run_arch
    return run_arch(options.pop('source'), options)

def vault(source=None, *, span=None, rise=None, ends=None, stiffness=None, width=None, thickness=None, wave=None, crown=None, modulus=None, strength=None, load=None, unit_weight=None, wind=None):
    options = dict(locals())
    from compas_gs.methods.vault.result import run_vault
    return run_vault(options.pop('source'), options)

def optimise(source, *, forces=None, layers=None, scale=None, tolerance=None, combinations=None, case=None, fixed=(), free=(), along=None, within=None, depth=None, symmetry=None, straight=None, min_length=None, tension_stress=None, compression_stress=None, modulus=None, gyration=None, iterations=1000):
    options = dict(locals())
    from compas_gs.methods.optimise.brief import read_brief
    from compas_gs.methods.optimise.result import Optimised
    return Optimised(read_brief(options), iterations)

def explore(source, *, forces=None, layers=None, scale=None, tolerance=None, combinations=None, case=None, fixed=(), free=(), along=None, within=None, depth=None, symmetry=None, straight=None, min_length=None, tension_stress=None, compression_stress=None, modulus=None, gyration=None, generations=None, parents=(), nodes=None, back=None, pick=None, rate=None, size=None, crossover=None, shortlist=None, seed=None, state=None, workers=None, scheduler=None):
    options = dict(locals())
    from compas_gs.methods.optimise.explore_run import run_explore
    return run_explore(options)

def stress_field(source, *, forces=None, layers=None, scale=None, tolerance=None, combinations=None, case=None, thickness=None, fc=None, fy=None, cover=None, line_loads=None, reinforcement=None, hangers=None, plates=None, friction=None):
    options = dict(locals())
    from compas_gs.methods.stress_field.run import run_stress_field
    return run_stress_field(options)

def yield_lines(source=None, *, sagging_moment=None, hogging_moment=None, angle=None, pressure=None, point_loads=None, line_loads=None, optimise=False, tolerance=None):
    options = dict(locals())
    from compas_gs.methods.yield_lines.result import run_yield_lines
    return run_yield_lines(options.pop('source'), options)


def run(declared, source, options):
    import inspect

    function = globals()[declared.name.replace("-", "_")]
    given = {declared.accepted[name].former or name: value for name, value in options.items()}
    given = {k: [v] if k in ("fill", "pier", "pole", "factors") else v for k, v in given.items()}
    if "sculpt" in given:
        given["sculpt"] = sum(given["sculpt"], [])
    if declared.name == "yield-lines" and "point_loads" in given:
        given["point_loads"] = [[x, y, -z] for x, y, _, _, z in given["point_loads"]]
    return function(source, **{k: v for k, v in given.items() if k in inspect.signature(function).parameters})
