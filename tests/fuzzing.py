"""Feeds damaged files to the parsers that the project wrote, under a cap on time and memory.

python tests/fuzzing.py KIND ROUNDS [SEED]
"""

import io
import json
import random
import re
import sys
import tempfile
import traceback
import warnings
import zipfile
import zlib
from collections import Counter
from contextlib import suppress
from pathlib import Path

import archives

from compas_gs import CompasGSError, api
from compas_gs.bundle import bundled
from compas_gs.plugin import archive
from compas_gs.plugin.userobjects import Source, user_object

WORDS = [b"0", b"-1", b"1e308", b"1e-320", b"nan", b"inf", b"9" * 400, b"", b"[]", b"{}", b'"', b"null", b"\xff", b"("]
VALUES = [
    None,
    True,
    0,
    -1,
    10**9,
    0.5,
    1e59,
    1e-300,
    "",
    "pin",
    [],
    {},
    [[]],
    [0, 0],
    [0, 0, 0],
    [[0, 0]],
    {"node": 0},
]


def damaged(content, chance):
    """A few words or bytes are replaced, dropped or repeated."""
    for _ in range(chance.randint(1, 3)):
        words = [match.span() for match in re.finditer(rb"[\w.-]+", content)] or [(0, 0)]
        start = chance.randrange(len(content) + 1)
        start, end = chance.choice([chance.choice(words)] * 3 + [(start, start + chance.choice([1, 4, 60, 10**6]))])
        other = content[slice(*chance.choice(words))]
        new = chance.choice([chance.choice(WORDS), other, other, chance.randbytes(4), content[start:end] * 3])
        content = content[:start] + new + content[end:]
    return content


def altered(value, chance):
    """JSON with one value, at any depth, replaced or dropped."""
    if not (isinstance(value, (dict, list)) and value) or chance.random() < 0.12:
        return chance.choice(VALUES + [0, 1, 2, 3] * 3)
    copy, key = value.copy(), chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy[key] = altered(value[key], chance)
    if chance.random() < 0.08:
        del copy[key]
    return copy


def solved(folder, name, content):
    (folder / name).write_bytes(content)
    answer = api.solve(folder / name).to_dict()
    assert answer["residual"] < 1e-6
    json.dumps(answer, allow_nan=False)


def obj(folder, chance):
    content = (
        api.example("fink_lines").read_bytes().replace(b"l ", b"o 4 kN\nl ", 1).replace(b"l 1 ", b"g a\no b\nl 1 ", 1)
    )
    solved(folder, "a.obj", damaged(content, chance))


def ggb(folder, chance):
    whole = api.example("king_post.ggb").read_bytes()
    with zipfile.ZipFile(content := io.BytesIO(), "w") as made:
        made.writestr("geogebra.xml", damaged(zipfile.ZipFile(io.BytesIO(whole)).read("geogebra.xml"), chance))
    solved(folder, "a.ggb", content.getvalue() if chance.random() < 0.8 else damaged(whole, chance))


def model(folder, chance):
    content = api.example(chance.choice([name for name in api.examples("solve") if ".json" in name])).read_bytes()
    changed = json.dumps(altered(json.loads(content), chance)).encode()
    solved(folder, "a.json", changed if chance.random() < 0.7 else damaged(content, chance))


def ghuser(_folder, chance):
    whole = user_object(
        Source.read(min(path.parent for path in bundled("ghuser").rglob("metadata.json")), Path("client"))
    )
    packer = zlib.compressobj(wbits=-15)
    inner = packer.compress(damaged(zlib.decompress(whole, -15), chance)) + packer.flush()
    chunk = archives.decode(inner if chance.random() < 0.8 else damaged(whole, chance))
    assert isinstance(chunk, archive.Chunk)


PARSERS = {"obj": obj, "ggb": ggb, "model": model, "ghuser": ghuser}


def main(kind, rounds, seed=0):
    """Prints how many files were read, refused and mishandled, and the seed and cause of each of the last."""
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CPU, (60 + int(rounds),) * 2)
        resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30,) * 2)
    warnings.simplefilter("error", RuntimeWarning)
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for number in range(int(seed), int(seed) + int(rounds)):
            try:
                PARSERS[kind](Path(folder), random.Random(number))
                outcomes["read"] += 1
            except CompasGSError:
                outcomes["refused"] += 1
            except Exception:
                outcomes["mishandled"] += 1
                print(f"Seed {number}: {traceback.format_exc(-2)}", file=sys.stderr)
    print(json.dumps(outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
