"""The report's numbers, recomputed from runs.csv."""

import re
import sys

import numpy as np
import pytest
from scipy import stats

import sssp_deap as sssp
from sssp_deap.study.analysis.samples import blocks_of
from sssp_deap.study.analysis.statistics import holm, mean_interval, pairwise_tests, summary

NASTY = "<script>|a_b$\\x{$&%"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    def broken():
        raise RuntimeError

    return sssp.sweep(
        {NASTY: "formosat2-b"},
        {"udga": "udga", NASTY: "memetic", "broken": broken},
        out=tmp_path_factory.mktemp("study"),
        seeds=8,
        grid={"population": [10, 30], "gamma_scale": [20, 100]},
        max_evaluations=400,
        workers=1,
    )


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_intervals_cover_the_mean():
    rng = np.random.default_rng(0)
    intervals = [mean_interval(rng.normal(3, 1, 40)) for _ in range(100)]
    assert 87 <= sum(low < 3 < high for low, high in intervals) < 100


def test_tables(study):
    (block,) = blocks_of(study, 0.05)
    gaps = {
        f"{name} (gamma_scale {scale}, population {size})": 100 * group.gap.to_numpy()
        for (name, scale, size), group in study.runs.groupby(
            ["algorithm", "gamma_scale", "population"]
        )
    }
    for row in summary(block):
        own = gaps[row["algorithm"]]
        assert float(row["success (%)"].split()[0]) == pytest.approx(
            100 * (own <= 5).mean(), abs=0.5
        )
        if row["failed"] == "0":
            assert float(row["median gap (%)"]) == pytest.approx(np.median(own), rel=0.01)
    rows = pairwise_tests(block)
    assert len(rows) == 28
    for row in rows:
        a, b = gaps[row["first"]], gaps[row["second"]]
        assert float(row["p"]) == pytest.approx(stats.mannwhitneyu(a, b).pvalue, rel=0.05)
        wins = (a[:, None] < b).mean() + (a[:, None] == b).mean() / 2
        assert float(row["A12"]) == pytest.approx(wins, abs=0.006)


def test_page_and_files(study, cli):
    assert cli("report", study.folder)[0] == 0
    page = (study.folder / "report.html").read_text()
    assert "<script" not in page and "&lt;script&gt;" in page
    assert set(re.findall(r'(?:src|href)="(.{10})', page)) == {"data:image"}
    files = {path.name: path.read_bytes() for path in (study.folder / "report").iterdir()}
    assert all(
        files[f"{name}-1.pdf"].startswith(b"%PDF") for name in ("convergence", "boxes", "heat-map")
    )
    assert rb"\textbar{}a\_b\$\textbackslash{}x\{\$\&\%" in files["tables.tex"]
    assert rb"&lt;script&gt;\|a_b\$\\x{\$&amp;%" in files["tables.md"]


@pytest.mark.parametrize("missing", ["scipy", "matplotlib"])
def test_a_missing_package_names_the_extra_that_has_them_all(study, monkeypatch, missing):
    monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(sssp.InputError, match=f"{missing}, from the 'study' extra"):
        sssp.report(study)
