"""A rule evolved for a minute, on days that it has not seen: against greedy, and under clouds."""

import random
from functools import partial

import pandas as pd
from common import arguments, show
from deap import algorithms, tools

import sssp_deap as sssp

quick, out = arguments(__file__, __doc__)
REQUESTS, TRAINING, UNSEEN = (30, range(2), [99]) if quick else (600, range(4), range(2000, 2005))
#: The first is the kind that the rule is trained on.
KINDS = {
    "East Asia, 600 requests": partial(sssp.generate_crowded, requests=600),
    "East Asia, 300": partial(sssp.generate_crowded, requests=300),
    "Europe, 1,200": partial(sssp.generate_crowded, "europe", requests=1200),
    "North America, 3 satellites, 1,500": partial(
        sssp.generate_crowded, "north-america", requests=1500, satellites=3
    ),
    "World, 4 satellites with batteries, 1,500": partial(sssp.generate_fleet, 4, 1500, 12),
}
if quick:
    KINDS = {"East Asia, 30 requests": partial(sssp.generate_crowded, requests=30)}
BY_HAND = {
    "soonest": "1 / (1 + wait_s)",
    "heaviest": "weight",
    "weight a second": "weight / (wait_s + duration_s)",
    "expected weight a second": "weight * chance / (wait_s + duration_s)",
}
#: Rolling re-planning plans again after so many seconds of a pass, for so many rounds.
REPLAN_S, ROUNDS = (10**6, 0) if quick else (180, 1)


def day(number):
    return sssp.generate_crowded(requests=REQUESTS, seed=number)


def chance(window):
    """Of a clear sky: a forecast of its own for each window."""
    return random.Random(f"{window.id} {window.open_s}").choice([0.2, 0.6, 0.95])


def uncertain(number):
    """Half of the requests are known at the start, and the others arrive through the day."""
    fleet, rng = day(number), random.Random(number)
    known_s = {name: rng.uniform(0, fleet.duration_s) for name in fleet.ids[::2]}
    return sssp.Episode(fleet, number, chance, known_s)


def evolve():
    days = [day(n) for n in TRAINING[:-1]] + [uncertain(TRAINING[-1])]
    toolbox, best = sssp.make_toolbox(days, encoding="rule"), tools.HallOfFame(1)
    population = toolbox.population(n=20 if quick else 200)
    population += map(sssp.Rule, BY_HAND.values())
    try:
        algorithms.eaSimple(population, toolbox, 0.7, 0.3, 10**9, halloffame=best, verbose=False)
    finally:
        toolbox.record(rule=best[0], training=best[0].fitness.values)


def expected_weight(window, at):
    return window.weight * chance(window)


def rolling(episode):
    """Plan what is known for its expected weight, and follow that until the next plan."""
    planned_at_s, wanted = -REPLAN_S, []
    while not episode.done:
        if episode.now_s >= planned_at_s + REPLAN_S:
            outlook = episode.outlook().replace(worth=expected_weight)
            plan = sssp.plan(outlook, seed=0, max_generations=ROUNDS, workers=1)
            planned_at_s, wanted = episode.now_s, sorted(plan.observations, key=lambda o: o.start_s)
        offered = {one.id: n for n, one in enumerate(episode.candidates)}
        waiting = (one for one in wanted if one.start_s >= episode.now_s)
        episode.take(offered.get(next((one.id for one in waiting), None)))
    return episode


def shares_of_bound(weights, problem):
    best = sssp.plan(problem, seed=0, time_limit_s=0.3 if quick else 2)
    return pd.Series(weights | {"the planner, knowing all": best.weight}) / best.bound


def on_a_clear_day(generate, number, rules):
    fleet = generate(seed=number)
    weights = {name: sssp.Episode(fleet).follow(rule).weight for name, rule in rules.items()}
    return shares_of_bound(weights | {"greedy": sssp.plan(fleet, "greedy").weight}, fleet)


def under_clouds(number, rules):
    episode = uncertain(number)
    weights = {name: episode.reset(number).follow(rule).weight for name, rule in rules.items()}
    weights["rolling re-planning"] = rolling(episode.reset(number)).weight
    return shares_of_bound(weights, episode.hindsight())


budget = {"max_evaluations": 60} if quick else {"time_limit_s": 60}
study = sssp.sweep([day(TRAINING[0])], [evolve], seeds=1, workers=1, out=out / "study", **budget)
run = study.runs.iloc[0]
print(f"After {run.evaluations:,} rules: {run.rule}")
sssp.save(evolved := sssp.Rule(run.rule), out / "rule.txt")
judges = {kind: partial(on_a_clear_day, generate) for kind, generate in KINDS.items()}
for title, judge in (judges | {"Clouds and arrivals": under_clouds}).items():
    shares = 100 * pd.DataFrame([judge(n, {"evolved": evolved} | BY_HAND) for n in UNSEEN])
    table = shares.agg(["median", "min", "max"]).T
    table["days that evolved wins"] = shares.lt(shares["evolved"], axis=0).sum()
    show(f"Median, least and most share of the bound (%). {title}", table)
