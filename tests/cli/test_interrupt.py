"""Progress and Ctrl-C while the main thread is in compiled code that never returns."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal and signals")

STUCK = """
import hashlib, sys
from compas_gs.statics.analysis import Analysis
from compas_gs.cli import main

Analysis.of = lambda *given: hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1, 2**20)
sys.argv[1:] = ["solve", sys.argv[1], "-o", sys.argv[2]]
main()
"""


def test_progress_shows_and_ctrl_c_ends_a_long_step(tmp_path):
    (tmp_path / "in.json").write_text('{"nodes": [[0, 0], [1, 0]], "bars": [[0, 1]]}')
    terminal, theirs = os.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", STUCK, tmp_path / "in.json", tmp_path / "out.csv"],
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    try:
        shown = b""
        while shown.count(b"Working, ") < 5:
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    finally:
        process.kill()
        os.close(terminal)
    assert [path.name for path in tmp_path.iterdir()] == ["in.json"]
