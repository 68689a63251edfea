"""solve."""

from structures import dense, random_truss

from compas_gs import api
from harness import Subject
from harness.models import bar_forces, changed

SUBJECTS = [
    Subject(
        "solve/plain",
        draw=lambda random: random_truss(int(random.integers(10**6))),
        run=lambda model, change: api.solve(changed(model, change)),
        figures=lambda result, change: {"forces": bar_forces(result, change), "mechanisms": result.mechanisms},
        oracle=lambda model: {"forces": dense(model)[0]},
        floor=1.0,
    )
]
