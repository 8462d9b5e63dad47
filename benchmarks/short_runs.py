"""The planner against the baselines over the suite, with 2 s on one thread."""

import tempfile
import warnings

from common import Row
from scipy.stats import mannwhitneyu

import sssp_deap as sssp
from sssp_deap.algorithms import BASELINES

SEEDS = 5


def rows():
    warnings.filterwarnings("ignore", "this timed sweep mixes engines")
    with tempfile.TemporaryDirectory() as folder:
        options = {"seeds": SEEDS, "time_limit_s": 2, "workers": 2, "out": folder}
        runs = sssp.sweep("suite", ["plan", *BASELINES], **options).runs
    for name, own in runs.groupby("scenario", sort=False):
        weights = {algorithm: rows.value for algorithm, rows in own.groupby("algorithm")}
        ours = weights.pop("plan")
        rival = max(weights, key=lambda algorithm: weights[algorithm].mean())
        chance = min(
            mannwhitneyu(one, ours, alternative="greater").pvalue for one in weights.values()
        )
        verdict = "a baseline is better" if chance < 0.05 else "no baseline is better"
        yield Row(
            name, f"{ours.mean():.0f} against {weights[rival].mean():.0f} of `{rival}`; {verdict}"
        )
