"""The experiments, the notebooks and the examples in the docs all run."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import sssp_deap as sssp
from sssp_deap.study.sweeps.sweep_file import read_sweep
from tests.support.passes import CITIES, ROOT, TLE

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WITH_FLEETS = "6_selection", "7_primitives", "8_fronts", "9_rules", "10_constellations"


def name(path):
    return path.name


def cases(pattern, with_fleets):
    """Those that plan fleets run with the other such tests, so that the kernels compile once."""
    group = pytest.mark.xdist_group("fleet")
    paths = sorted(ROOT.glob(pattern))
    return [pytest.param(one, marks=[group] * (one.stem in with_fleets)) for one in paths]


@pytest.mark.parametrize("script", cases("experiments/[0-9]*.py", WITH_FLEETS), ids=name)
@pytest.mark.slow
def test_experiments(script, tmp_path):
    command = [sys.executable, script, "--quick", "--out", tmp_path]
    assert "edian" in subprocess.check_output(command, text=True)
    runs = pd.read_csv(tmp_path / "study" / "runs.csv")
    assert runs.gap.notna().any()
    assert all("no feasible schedule" in error for error in runs.error.dropna())


def test_the_sample_sweep_file():
    assert read_sweep(ROOT / "experiments" / "population.toml").size == 360


@pytest.mark.parametrize("path", cases("notebooks/*.ipynb", ["4-your-ga", "5-a-front"]), ids=name)
@pytest.mark.slow
def test_notebooks(path, tmp_path):
    def pictures():
        outputs = (one for cell in notebook.cells for one in cell.get("outputs", []))
        return sum("image/png" in one.get("data", {}) for one in outputs)

    notebook = nbformat.read(path, 4)
    stored = pictures()
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    drawn = sum(cell.source.count(".plot") for cell in notebook.cells if cell.cell_type == "code")
    assert pictures() == stored == drawn > 0


@pytest.mark.xdist_group("fleet")
@pytest.mark.parametrize("page", PAGES, ids=name)
@pytest.mark.slow
def test_docs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TLE, ".")
    shutil.copy(CITIES, ".")
    text, names = page.read_text(encoding="utf-8"), {"__name__": "docs"}
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S):
        if language == "python":
            exec(code, names)
        elif language == "toml" and code.startswith("format = 1"):
            Path("example.toml").write_text(code, encoding="utf-8")
            assert (read_sweep if "algorithms" in code else sssp.load)(Path("example.toml"))
    assert text.startswith("# ")
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists(), link


@pytest.mark.slow
@pytest.mark.xdist_group("fleet")
def test_the_islands_example(tmp_path):
    page = (ROOT / "docs" / "toolbox.md").read_text(encoding="utf-8")
    (script := tmp_path / "islands.py").write_text(
        re.findall(r"```python\n(.*?)```", page, re.S)[-1]
    )
    printed = subprocess.check_output([sys.executable, script], text=True)
    assert float(re.search(r"weight (\d+)", printed)[1]) > 1390


@pytest.mark.xdist_group("fleet")
def test_the_superview_script(tmp_path):
    """Three images of 20 GB, a memory for two, and a contact that brings one down."""
    head = "SatelliteID,TaskID,Priority,RecordRatio,WriteSpeed,WinBeginTime,WinEndTime,Duration"
    images = [f"1,{n},5,2,2,{100 * n},{100 * n + 11},10,3;2,9;9" for n in range(4)]
    text = "\n".join([f"{head},PitchAngleList,RollAngleList", *images])
    (tmp_path / "Imaging VTWs data.csv").write_text(text)
    text = "StationID,SatelliteID,WinBeginTime,WinEndTime\n7,1,150,170"
    (tmp_path / "Downlink VTWs data.csv").write_text(text)
    command = [sys.executable, ROOT / "experiments" / "superview.py", tmp_path, "--capacity", "40"]
    assert "weight 15; upper bound 15" in subprocess.check_output(command, text=True)
