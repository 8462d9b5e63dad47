"""Days on which the bound's path search is at its heaviest."""

import dataclasses
import random

import sssp_deap as sssp

_REGION = 10, 100, 45, 130


def one_pass(setup, durations_s, seed=0, requests=1000):
    """One pass with hundreds of windows open at once. Weights are real, so there are few ties."""
    rng = random.Random(seed)
    day = sssp.generate_crowded(_REGION, requests=6 * requests, seed=seed)
    windows = day.instance.arrays
    numbers = windows.pass_number.tolist()
    own = windows.where(windows.pass_number == max(set(numbers), key=numbers.count))
    wanted = {"release": int(own.first_s.min()), "due": int((own.last_s + own.duration_s).max())}
    targets = [
        dataclasses.replace(
            day.targets[request],
            duration_s=rng.randint(*durations_s),
            weight=round(rng.uniform(1, 10), 2),
            **wanted,
        )
        for request in rng.sample(own.request.tolist(), requests)
    ]
    return day.replace(targets=targets, setup=setup, name="one-pass")
