"""What a user's algorithm can store with its run."""

import json
import math

import numpy as np
import pytest

from sssp_deap.runs.recording import MOST_CHARACTERS, recorded


@pytest.mark.parametrize(
    "given, kept",
    [
        (np.float32(0.5), 0.5),
        (np.int64(3), 3),
        (np.bool_(True), True),
        ((2.5,), 2.5),
        (math.nan, None),
        (math.inf, "inf"),
        ([1, 2], "[1, 2]"),
        ("\ud800", "\\ud800"),
    ],
)
def test_every_value_becomes_one_that_json_holds(given, kept):
    found = recorded({"x": given})
    assert found == {"x": kept} == json.loads(json.dumps(found, allow_nan=False))
    assert type(found["x"]) is type(kept)


def test_a_text_is_cut_only_past_the_limit_and_then_says_so():
    assert recorded({"x": "a" * MOST_CHARACTERS})["x"] == "a" * MOST_CHARACTERS
    cut = recorded({"x": "a" * (MOST_CHARACTERS + 1)})["x"]
    assert len(cut) == MOST_CHARACTERS and cut.endswith("(cut short)")
