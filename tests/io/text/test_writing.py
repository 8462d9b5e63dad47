"""A file is written whole or not at all, and a CSV file's text stays text."""

import codecs
import csv

import pytest

from sssp_deap.io.text.csv_writer import unescape_formula, write_csv
from sssp_deap.io.text.files import replacing


def test_a_write_that_fails_leaves_the_old_file_and_no_other(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("old")
    with pytest.raises(KeyError), replacing(path) as scratch:
        scratch.write_text("half of the new")
        raise KeyError
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["=1+1", "-x", " @a", "'=1", "'Alder", "Alder"])
def test_no_text_is_written_as_a_formula_and_all_comes_back(tmp_path, name):
    write_csv(tmp_path / "t.csv", [{"id": name, "lat": -1.5}])
    _, (written, lat) = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert written.lstrip()[0] not in "=+-@" and unescape_formula(written) == name
    assert lat == "-1.5"


@pytest.mark.parametrize("name, has_mark", [("Taipei", False), ("臺北", True)])
def test_only_text_beyond_ascii_gets_a_byte_order_mark(tmp_path, name, has_mark):
    write_csv(tmp_path / "t.csv", [{"id": name}])
    data = (tmp_path / "t.csv").read_bytes()
    assert data.startswith(codecs.BOM_UTF8) == has_mark
    assert data.decode("utf-8-sig").split() == ["id", name]
