"""Malformed files of the classic sets, and the refusals that they must get."""

from pathlib import Path

import pytest

import sssp_deap as sssp


def with_line(text, number, line):
    lines = str(text).splitlines()
    lines[number - 1 : number] = [line]
    return "\n".join(lines)


def assert_file_is_refused(text, fault, tmp_path):
    (tmp_path / "file").write_text(text)
    with pytest.raises(sssp.InputError, match=f"file: as a .*{fault}"):
        sssp.load(tmp_path / "file")


def assert_solution_is_refused(problem, solution, fault, cli):
    Path("problem").write_text(str(problem))
    Path("solution.txt").write_text(solution)
    status, _, err = cli("check", "problem", "solution.txt")
    assert status and "solution.txt: " in err and fault in err
