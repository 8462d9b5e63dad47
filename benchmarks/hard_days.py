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


def long_windows():
    """Two hundred windows of eleven hours, whose worth rises with time."""
    rng, horizon_s = random.Random(200), 40_000
    windows = [
        sssp.Window("s", f"r{n}", 0, horizon_s, rng.randint(100, 600), rng.randint(1, 9))
        for n in range(200)
    ]

    def rising(window, at):
        return window.weight * (1 + at.time_s / horizon_s)

    return sssp.Instance(windows, sssp.ConstantSetup(5), worth=rising, name="long-windows")


def staring():
    """A satellite that hangs over 400 targets, each wanted for one to four hours."""
    rng, windows = random.Random(0), []
    for n in range(400):
        open_s, angles_deg = rng.randint(0, 18_000), (rng.uniform(-8, 8) for _ in "rp")
        close_s, duration_s = open_s + rng.randint(3600, 14_400), rng.randint(60, 240)
        weight = rng.randint(1, 9)
        windows.append(sssp.Window("s", f"r{n}", open_s, close_s, duration_s, weight, *angles_deg))
    return sssp.Instance(windows, sssp.RollPitchSetup(0.2, 0.2, 10), name="staring")
