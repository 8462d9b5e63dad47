"""The suite never changes, and its records are true."""

import json

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.relaxation import Relaxation
from sssp_deap.engine.pausing import finish
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.io import suite
from sssp_deap.study.sweeps.design import Design
from sssp_deap.study.sweeps.fingerprints import scenario_copy
from tests.support.passes import ROOT

pytestmark = pytest.mark.xdist_group("fleet")
PROOFS = ROOT / "tests" / "suite"


@pytest.mark.parametrize("name", suite.index())
@pytest.mark.slow
def test_the_plan_is_valid_and_the_prices_prove_the_bound(name):
    fleet = sssp.load(name)
    assert scenario_copy(fleet)[0] == json.loads((PROOFS / "fingerprints.json").read_text())[name]
    known = suite.known_of(fleet)
    verdict = sssp.check(fleet, sssp.read_schedule(suite.FOLDER / f"{name}.plan.csv", fleet))
    weight = verdict.scores.get("weight", verdict.scores["WCR"] * fleet.weights.sum())
    assert weight == pytest.approx(known.weight)
    relaxation, proof = Relaxation(problem_data(fleet.instance)), np.load(PROOFS / f"{name}.npz")
    labelling, (spans, keepers) = relaxation.labelling, proof["remembered"].T
    labelling.set_resolution(labelling.resolution.at(int(proof["shift"])))
    for span in np.unique(spans).tolist():
        labelling.add_to_memory(span, keepers[spans == span])
    assert (proof["prices"][relaxation.requests.size :] >= 0).all()
    step = next((step for step in (1, 0.5) if (fleet.weights % step == 0).all()), 2e-6)
    value = finish(relaxation.solve(proof["prices"])).value
    assert known.weight <= value + 1e-6 < known.bound + step


@pytest.mark.parametrize("path", sorted(PROOFS.glob("*.*.npz")), ids=lambda path: path.stem)
def test_a_known_front_is_of_valid_plans_under_its_bound(path):
    name, second = path.stem.split(".")
    fleet, goals = sssp.load(name), ("weight", second)
    front = sssp.pareto(fleet, objectives=goals, seed=0, population=2, max_evaluations=2)
    toolbox, known = sssp.make_toolbox(fleet, goals), front.best_known
    plans = np.load(path)["genes"]
    assert np.array([toolbox.evaluate(genes) for genes in plans]) == pytest.approx(known)
    for genes, point in zip(plans[::40], known[::40], strict=True):
        assert toolbox.evaluate(toolbox.decode(genes)) == pytest.approx(point)  # by the checker
    bound = front._known_bound
    assert (known[:, 0] <= bound.at(bound.sense * known[:, 1])).all()
    assert 0 < front.hypervolume_ratio < 1 and front.igd_plus > 0


def test_only_an_unchanged_instance_has_records():
    fleet = sssp.load("city-50")
    plan = sssp.make_result(fleet, [])
    assert plan.fields()["gap_to_known_weight"] == plan.fields()["gap_to_known_bound"] == 1
    assert sssp.make_result(fleet.replace(setup_s=1), []).best_known is None


def test_listing_and_naming_it_whole(cli):
    assert list(Design("suite", ["greedy"], 1, {}, {}).scenarios) == list(suite.index())
    assert all(name in cli("list")[1] for name in suite.index())
    rows = json.loads(cli("list", "--json")[1])["suite"]
    assert all(len(sssp.load(row["name"]).ids) == row["requests"] for row in rows)
