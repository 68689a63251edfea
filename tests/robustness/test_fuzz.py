import json
import os
import subprocess
import sys

import fuzzing
import pytest


@pytest.mark.parametrize("kind", fuzzing.PARSERS)
def test_a_damaged_file_is_read_or_refused(kind):
    quiet = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, fuzzing.__file__, kind, "300"], capture_output=True, text=True, env=quiet)
    assert set(json.loads(done.stdout)) == {"read", "refused"}, done.stderr
