"""Conclusions over instances, against SciPy, published values and simulation."""

import re
import sqlite3
from collections import Counter
from contextlib import closing

import numpy as np
import pytest
from scipy import stats

import sssp_deap as sssp
from sssp_deap.study.analysis.across import comparisons_of
from sssp_deap.study.analysis.conclusions import conclusions
from sssp_deap.study.analysis.samples import Block, Cell, Sample, blocks_of
from sssp_deap.study.report.overview import share_reached


def comparison_of(losses, against=None):
    """`losses` is by instance, algorithm and seed."""
    blocks = [Block(f"i{n}", "", "distance", False) for n in range(len(losses))]
    for block, rows in zip(blocks, losses, strict=True):
        for name, row in zip("ABCDEFG", rows, strict=False):
            block.samples.append(Sample(name, Cell("", "", name, {}), len(row), loss=list(row)))
    return comparisons_of(blocks, against)[0]


def test_the_statistics_match_their_formulas():
    losses = np.random.default_rng(0).normal(size=(14, 4, 12)) + np.array([0, 0.2, 2, 6])[:, None]
    comparison, ranks = (
        comparison_of(losses, "B"),
        stats.rankdata(losses.mean(axis=2), axis=1).mean(axis=0),
    )
    assert [comparison.mean_ranks[name] for name in "ABCD"] == pytest.approx(ranks)
    friedman = 12 * 14 / (4 * 5) * (ranks @ ranks - 4 * 5**2 / 4)
    assert comparison.ranking.p == pytest.approx(stats.chi2.sf(friedman, 3))
    assert comparison.ranking.critical_difference == pytest.approx(1.25, abs=0.005)  # Demšar, 2006
    tests = stats.mannwhitneyu(losses[:, [0, 2, 3]], losses[:, [1]], axis=2)
    passing = np.sort(tests.pvalue.ravel()) < 0.05 / np.arange(42, 0, -1)
    assert Counter(comparison.marks.values())["="] == 42 - passing.argmin()
    assert comparison.tally("D") == [0, 0, 14] and comparison.outranks("A") == ["C", "D"]
    assert {"C", "D"} <= set(comparison.beats_in_pairs("A")) and not comparison.beats_in_pairs("D")
    assert "significantly better than C and D" in " ".join(conclusions(comparison))


@pytest.mark.parametrize("shape", [(1, 4, 10), (3, 2, 10), (6, 2, 3), (8, 5, 3)])
@pytest.mark.slow
def test_identical_algorithms_seldom_have_a_winner(shape):
    rng = np.random.default_rng(1)
    studies = (comparison_of(rng.lognormal(size=shape).round(1)) for _ in range(200))
    claims = sum(bool(re.search("better|differ ", " ".join(conclusions(one)))) for one in studies)
    assert claims <= 14  # 5 % is 10, with a deviation of 3


def test_too_little_is_said_to_be_so():
    said = " ".join(conclusions(comparison_of(np.array([[[1, 1, 1], [2, 2, 2]]] * 2))))
    assert "too few instances" in said and "too few seeds" in said and "better" not in said


def test_five_instances_cannot_part_two_algorithms():
    losses = np.random.default_rng(0).normal(size=(6, 2, 10)) + np.array([0, 9])[:, None]
    five, six = (" ".join(conclusions(comparison_of(one))) for one in (losses[:5], losses))
    assert "that takes at least 6" in five and "better than B on 5 of 5" in five
    assert "the algorithms differ" in six


def test_a_conclusion_about_mean_ranks_does_not_deny_the_marks():
    losses = np.random.default_rng(0).normal(size=(6, 3, 12)) + np.array([0, 0, 20])[:, None]
    losses[:2, 1] += 9
    losses[2:4, 1] -= 0.9
    said = conclusions(comparison_of(losses))
    assert "Its mean rank cannot be told from that of B." in said
    assert "A is significantly better than B on 2 of 6 instances." in said


def test_a_tie_for_the_best_mean_rank_is_told():
    losses = np.array([[[1, 1], [2, 2], [9, 9]], [[2, 2], [1, 1], [9, 9]]] * 4)
    assert "A has the best mean rank, 1.50, level with B." in conclusions(comparison_of(losses))


@pytest.mark.parametrize("sign, verdict", [(1, "same conclusions"), (-1, "IGD+ disagree")])
def test_a_conclusion_about_fronts_names_its_indicator(sign, verdict):
    comparison = comparison_of(np.random.default_rng(0).normal(size=(1, 2, 10)) + [[0], [9]])
    comparison.blocks[0].scale = "any"
    for sample in comparison.blocks[0].samples:
        sample.igd_plus = [sign * loss for loss in sample.loss]
    said = " ".join(conclusions(comparison))
    assert "A is significantly better in hypervolume than B" in said and verdict in said
    assert ("B is significantly better in IGD+ than A" in said) == (sign < 0)


def test_failing_is_no_way_to_win():
    comparison = comparison_of(np.array([[[5.0] * 20, [1.0] * 20]] * 6))
    for row in comparison.rows:
        row["B"].loss = [1.0]
    assert comparison.tally("B") == [0, 0, 6] and list(comparison.mean_ranks) == ["A", "B"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    passes = [sssp.generate(8, 0.8, seed) for seed in range(6)]
    options = {"seeds": 6, "max_evaluations": 300, "population": 20, "workers": 1}
    return sssp.sweep(passes, ["uda", "memetic"], out=tmp_path_factory.mktemp("across"), **options)


def test_profiles_are_the_share_of_targets_reached(study):
    (comparison,) = comparisons_of(blocks_of(study, 0), None)
    reached = []
    for row in (row for row in study.records() if row["algorithm"] == "memetic"):
        gap = min(best for spent, _, best in row["trace"] if spent <= 100) / row["optimum"] - 1
        reached += [100 * gap <= target + 1e-7 for target in (20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0)]
    assert share_reached(comparison, "memetic", 0, np.array([100])) == pytest.approx(
        np.mean(reached)
    )


@pytest.mark.slow
def test_the_page_opens_with_the_answer_and_its_files_suit_a_journal(study, cli, monkeypatch):
    monkeypatch.setattr("sssp_deap.study.report.sections._MOST_DRAWN", 1)
    assert cli("report", study.folder, "--against", "nobody")[0] == 2
    assert cli("report", study.folder, "--against", "memetic")[0] == 0
    page, folder = (study.folder / "report.html").read_text(), study.folder / "report"
    assert page.index("Over 6 instances") < page.index("<table") < page.index("<details")
    runs = study.runs[study.runs.scenario == study.runs.scenario[0]]
    means = runs.groupby("algorithm").value.mean()
    latex = (folder / "overview-1.tex").read_text()
    assert re.search(
        rf"mean & {means['uda']:.1f}.* & \\textbf{{{means['memetic']:.1f}}} \\\\", latex
    )
    assert r"\label{tab:overview-1}" in latex
    for name in "profile-time", "profile-evaluations", "critical-difference", "convergence":
        assert b"/Type3" not in (folder / f"{name}-1.pdf").read_bytes()


def test_fronts_are_scaled_to_the_exact_one(b, tmp_path):
    options = {"seeds": 2, "max_evaluations": 200, "workers": 1, "out": tmp_path}
    study = sssp.sweep([b], ["nsga2"], **options)
    (sample,), exact = blocks_of(study, 0)[0].samples, sssp.pareto(b, "exact").points
    assert sample.values == pytest.approx(study.runs.hypervolume_ratio.tolist())
    for row, igd_plus in zip(study.records(), sample.igd_plus, strict=True):
        worse = (np.array(row["schedule"]["points"]) - exact[:, None]).clip(0) / np.ptp(
            exact, axis=0
        )
        assert igd_plus == pytest.approx(np.linalg.norm(worse, axis=2).min(axis=1).mean())
    assert "attainment-1.pdf" in sssp.report(study).read_text()


def test_fronts_of_version_0_1_keep_their_share_of_the_exact_one(b, tmp_path):
    study = sssp.sweep([b], ["nsga2"], seeds=2, max_evaluations=200, workers=1, out=tmp_path)
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as store, store:
        newer = "'$.reference', '$.maximise', '$.exact'"
        store.execute(f"UPDATE runs SET schedule = json_remove(schedule, {newer})")
    (sample,) = blocks_of(study, 0)[0].samples
    assert sample.values == pytest.approx(study.runs.hypervolume_ratio.tolist())
    assert "convergence-1.pdf" in sssp.report(study).read_text()
