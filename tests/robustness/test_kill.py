import subprocess
import sys

import pytest

from compas_gs import api
from compas_gs.operation.answer import FORMATS

DYING = """
import os, sys
from compas_gs import api

def die(descriptor):
    os.ftruncate(descriptor, 10)
    os._exit(9)

os.fsync = die
api.solve(api.example("fink")).save(sys.argv[1])
"""


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_kill_during_a_write_leaves_the_old_file(tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    api.solve(api.example("warren")).save(path)
    before = path.read_bytes()
    assert subprocess.run([sys.executable, "-c", DYING, path]).returncode == 9
    assert path.read_bytes() == before
