"""The baseline: TCDGA as a careful DEAP user would write it, with a distance table."""

import math
import random

from deap import base, creator, tools

creator.create("Shortest", base.Fitness, weights=(-1.0,))
creator.create("Times", list, fitness=creator.Shortest)


def plain_toolbox(problem):
    windows, centres, gammas = problem.windows, problem.centres_s, problem.gammas
    steps = [target.duration_s + 22 for target in problem.targets]
    table = [row.tolist() for row in problem.tables.distance_km]

    def draw():
        while True:
            starts, ready = [], 0
            for (first, last), t0, gamma, step in zip(windows, centres, gammas, steps, strict=True):
                low = max(first, ready)
                if low > last:
                    break
                a, b = math.atan2(low - t0, gamma), math.atan2(last - t0, gamma)
                starts.append(
                    min(max(round(t0 + gamma * math.tan(random.uniform(a, b))), low), last)
                )
                ready = starts[-1] + step
            else:
                return starts

    def evaluate(individual):
        total, ready = 0.0, 0
        for n, start in enumerate(individual):
            if start < ready:
                return (1e9,)
            total += table[n][start - windows[n][0]]
            ready = start + steps[n]
        return (total,)

    toolbox = base.Toolbox()
    toolbox.register("individual", tools.initIterate, creator.Times, draw)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxOnePoint)
    toolbox.register("select", tools.selBest)
    return toolbox
