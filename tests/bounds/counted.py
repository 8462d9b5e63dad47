"""A run of the planner that is the same on every machine."""

import sssp_deap as sssp


def counted_plan(instance, rounds=3, **options):
    return sssp.plan(instance, seed=1, workers=1, max_generations=rounds, **options)
