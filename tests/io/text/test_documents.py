"""The parsers of JSON and YAML, against the standard ones and at their limits."""

import json

import pytest
import yaml

from sssp_deap import InputError
from sssp_deap.io.text.documents import build_each, parse_json, parse_json_or_lines
from sssp_deap.io.text.yaml_document import parse_yaml
from sssp_deap.limits import MAX_NESTING


@pytest.mark.parametrize("parse", [parse_json, parse_json_or_lines, parse_yaml])
def test_nesting_is_read_up_to_the_limit_and_no_further(parse):
    deepest = "[" * MAX_NESTING + "]" * MAX_NESTING
    assert parse(deepest) == json.loads(deepest)
    assert parse(json.dumps([f"[{deepest}"])) == [f"[{deepest}"]
    with pytest.raises(InputError, match="nesting"):
        parse(f"[{deepest}]")


@pytest.mark.parametrize("parse", [parse_json, parse_json_or_lines, parse_yaml])
def test_a_repeated_key_is_refused(parse):
    with pytest.raises(InputError, match="'a' .*twice"):
        parse('{"a": 1, "b": 2, "a": 3}')


@pytest.mark.parametrize("text", ['{"a": 1} x', '{"a": }', " "])
def test_an_error_in_one_value_is_told_as_in_plain_json(text):
    with pytest.raises(json.JSONDecodeError) as theirs:
        json.loads(text)
    with pytest.raises(InputError) as ours:
        parse_json_or_lines(text)
    assert str(ours.value) == f"not valid JSON: {theirs.value}"


def test_yaml_anchors_and_merges_agree_with_pyyaml():
    text = "base: &b {x: one, y: [p, q]}\ncopy: *b\nchanged:\n  <<: *b\n  x: two\nempty: ~\n"
    assert parse_yaml(text) == yaml.safe_load(text)
    assert parse_yaml(text)["changed"].line == 4


def test_yaml_scalars_stay_as_they_were_written():
    assert parse_yaml("[NO, 007, 'null']") == ["NO", "007", "null"]


def test_an_error_in_a_list_names_its_entry_from_one():
    assert build_each(parse_json, {}, "rows", "row") == []
    with pytest.raises(InputError, match="^row 2: not valid JSON"):
        build_each(parse_json, {"rows": ["1", "x"]}, "rows", "row")
