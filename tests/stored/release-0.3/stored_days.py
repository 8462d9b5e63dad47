"""A user's own code, as the studies in this folder ran it. Their digests are of this text."""

import numpy as np

import sssp_deap as sssp

SETUPS = {
    "constant": sssp.ConstantSetup(12),
    "roll-pitch": sssp.RollPitchSetup(2, 1.5, 3),
    "slew": sssp.SlewSetup(2, 0.5, 3),
    "angle": sssp.AngleSetup([(5, 8), (30, 20), (90, 45)]),
}


class OwnSetup:
    def seconds(self, before, after):
        return 5 + np.abs(after.roll_deg - before.roll_deg) / 2


def sharpness(window, at):
    return window.weight * np.cos(np.radians(at.off_nadir_deg))


def data_gb(window):
    return window.duration_s / 10


def draws(toolbox):
    for individual in toolbox.population(n=3):
        toolbox.evaluate(individual)


def own_days():
    """Days that no scenario file can hold, so that a study knows them by their digests alone."""
    fleet = sssp.generate_fleet(1, 60, 6, seed=3)
    days = {name: fleet.replace(setup=setup, worth=sharpness) for name, setup in SETUPS.items()}
    days["own-budget"] = fleet.replace(
        worth=sssp.OffNadirWorth(2), budgets=[sssp.Budget("data", 9, use=data_gb)]
    )
    days["own-setup"] = fleet.replace(setup=OwnSetup(), worth=sssp.Lateness(3600, 0.001))
    return days
