"""No answer depends on how its input is turned, mirrored, numbered, measured or rounded."""

import pytest
from harness import all_subjects, faults

from compas_gs.methods.registry import OPERATIONS

SUBJECTS = all_subjects()


@pytest.mark.parametrize(("name", "seed"), [(name, seed) for name in SUBJECTS for seed in range(SUBJECTS[name].quick)])
def test_a_random_input_and_its_changes(name, seed):
    assert faults(SUBJECTS[name], seed) == []


def test_every_operation_is_tried():
    assert {name.split("/")[0] for name in SUBJECTS} >= set(OPERATIONS)
