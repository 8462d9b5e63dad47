"""What the figures hold."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import sssp_deap as sssp
from sssp_deap import plotting
from sssp_deap.plotting import world
from tests.support.passes import TLE

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def ax():
    return Figure().subplots()


def test_timeline(b, ax):
    result = sssp.solve(b, "exact")
    assert plotting.plot_timeline(result, ax) is ax
    assert [bar.get_x() for bar in ax.containers[2]] == list(result.starts)


def test_convergence_marks_the_optimum(b, ax):
    result = sssp.solve(b, seed=1, max_generations=5)
    run, optimum = plotting.plot_convergence(result, ax).lines
    assert run.get_ydata()[-1] == result.value and optimum.get_ydata()[0] == result.optimum


def test_densities_have_unit_area(a, ax):
    *curves, sure = plotting.plot_densities(a, ax).lines
    areas = [np.trapezoid(line.get_ydata(), line.get_xdata()) for line in curves]
    assert areas == pytest.approx([1] * 4, abs=1e-3) and sure.get_xdata()[0] == 1600


def test_front_lies_over_the_exact_one(a, ax):
    front = sssp.pareto(a, seed=0, max_generations=3)
    plotting.plot_front(front, ax)
    assert len(ax.lines[0].get_xdata()) == 134 and len(ax.collections[0].get_offsets()) == len(
        front
    )


@pytest.mark.parametrize("coastlines", [True, False])
def test_map_over_the_date_line_with_awkward_names(tmp_path, monkeypatch, coastlines):
    if not coastlines:
        monkeypatch.setattr(world, "_land", lambda _: [])
    targets = [sssp.Target("蘇瓦 $\\oops{$", -18.1, 178.4), sssp.Target("_东加", -19, -178.5)]
    problem = sssp.find_windows(sssp.read_orbit(TLE, 42920), targets, "2026-04-14", 72).problem()
    assert len(problem.targets) == 2
    ax = plotting.plot_overview(sssp.solve(problem, seed=0), tmp_path / "map.png").axes[-1]
    assert np.ptp(ax.get_xlim()) < 60 and bool(ax.collections[0].get_paths()) == coastlines
    assert all(np.nanmax(abs(np.diff(line.get_xdata()))) < 20 for line in ax.lines)
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
