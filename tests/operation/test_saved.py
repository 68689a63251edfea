"""What a result may hold comes back the same from JSON, and nothing else is taken."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from compas_gs.operation.saved import decode, encode

PLAIN = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just(Path("a.3dm"))
KEYS = st.sampled_from(["keys", "values", "place", "tuple", "dtype", "z", "a", 3, (1, 2)])
VALUES = st.recursive(
    PLAIN, lambda inner: st.lists(inner, max_size=3) | st.tuples(inner) | st.dictionaries(KEYS, inner, max_size=3)
)


class Inner(NamedTuple):
    value: object


class Stranger(NamedTuple):
    value: object


@dataclass(frozen=True)
class Outer:
    first: Inner
    others: Optional[list[Inner]] = None


def through_json(record):
    return decode(Outer, json.loads(json.dumps(encode(record), sort_keys=True, allow_nan=False)))


@given(VALUES)
def test_plain_values_keep_their_types_and_their_order(value):
    assert repr(through_json(Outer(Inner(value)))) == repr(Outer(Inner(value)))


@given(arrays(st.sampled_from([float, np.int32, np.int64, bool]), st.tuples(st.integers(0, 3), st.integers(0, 3))))
def test_an_array_keeps_its_shape_type_and_digits(array):
    again = through_json(Outer(Inner(array))).first.value
    assert (again.dtype, again.shape) == (array.dtype, array.shape)
    np.testing.assert_array_equal(again, array)


def test_what_is_shared_stays_shared():
    inner = Inner(1)
    again = through_json(Outer(inner, [inner]))
    assert again.others[0] is again.first


def test_only_the_records_of_the_annotations_are_saved_or_made():
    for foreign in (Stranger(1), object()):
        with pytest.raises(TypeError, match="not a record"):
            encode(Outer(Inner(foreign)))
    with pytest.raises(KeyError):
        decode(Outer, [{"record": "Stranger", "fields": {"value": 1}}])
