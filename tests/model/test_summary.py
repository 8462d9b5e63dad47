"""Printed tables line up, and cannot steer a terminal."""

from sssp_deap.model.summary import filled_columns, grouped_reasons, text_table


def test_numbers_go_right_and_wide_characters_take_two_columns():
    rows = [{"id": "台北", "km": 1.234, "n": None}, {"id": "a\n", "km": 20.0, "n": 3}]
    assert text_table(rows, decimals={"km": 1}).splitlines() == [
        "id      km  n",
        "台北   1.2  -",
        "a\\n   20.0  3",
    ]


def test_a_column_of_zeros_is_filled_and_one_of_none_is_not():
    assert filled_columns([{"a": None, "b": None}, {"a": 0, "b": None}]) == ["a"]


def test_only_the_first_ids_of_a_reason_are_named():
    pairs = [("a", "dark"), ("b", "late"), ("c", "dark"), ("d", "dark"), ("e", "late")]
    assert grouped_reasons(pairs, 2) == ["  dark: a, c and 1 more", "  late: b, e"]
