"""The long run: python tests/harness ROUNDS [NAME ...]. FIRST_SEED in the environment says where it starts."""

import os
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[:1] = [str(ROOT / "tests"), str(ROOT / "examples")]

from harness import all_subjects, faults  # noqa: E402

rounds, prefixes, first = int(sys.argv[1]), tuple(sys.argv[2:]) or ("",), int(os.environ.get("FIRST_SEED", 0))
total = 0
for name, subject in all_subjects().items():
    if not name.startswith(prefixes):
        continue
    start, failed = time.monotonic(), 0
    for seed in range(first, first + rounds):
        try:
            found = faults(subject, seed)
        except Exception as error:
            found = [f"it crashed: {error!r}"]
        for fault in found:
            print(f"{name}, seed {seed}: {fault}", flush=True)
        failed += bool(found)
    print(f"{name}: {failed} of {rounds} inputs failed, in {time.monotonic() - start:.0f} s", flush=True)
    total += failed
sys.exit(bool(total))
