"""No answer depends on how its input is turned, mirrored, numbered, measured or rounded."""

import pytest
from harness import faults, subjects

SUBJECTS = subjects()


@pytest.mark.parametrize(("name", "seed"), [(name, seed) for name in SUBJECTS for seed in range(SUBJECTS[name].quick)])
def test_a_random_input_and_its_changes(name, seed):
    assert faults(SUBJECTS[name], seed) == []
