"""Random links, and what they mean: for one plan, and in a CP-SAT model."""

import itertools
import math
import random

import numpy as np

import sssp_deap as sssp

CURVES = [
    [(0.4, 0.1), (0.7, 0.4)],
    [(0.3, 0.7)],
    [(0.45, 0), (0.5, 0.9)],
    [(0.2, 0.5), (0.8, 0.5)],
    [(0.99, 0)],
]
MAKERS = {
    "together": lambda rng, ids: sssp.Together(ids, rng.choice([(), "satellite", ["pass"]])),
    "apart": lambda rng, ids: sssp.Apart(ids, rng.choice([4, 9, 15.5, 30, math.inf])),
    "coverage": lambda rng, ids: sssp.Coverage(ids, rng.choice(CURVES)),
}
KINDS = {name: [name] for name in MAKERS} | {"all": list(MAKERS)}


def with_links(instance, seed, kinds="all", spread=None):
    """About four in five requests get a link of each kind, with others up to `spread` away."""
    rng, links = random.Random(seed), []
    for kind in KINDS[kinds]:
        ids = sorted(
            instance.ids, key=lambda name: instance.index[name] + rng.uniform(0, spread or 99)
        )
        while len(ids) > 1:
            size = rng.choice([2, 2, 3] if kind == "together" else [2, 3, 4])
            if rng.random() < (0.5 if kind == "together" and kinds == "all" else 0.8):
                links.append(MAKERS[kind](rng, ids[:size]))
            del ids[:size]
    return instance.replace(links=links)


def place_of(rules, link, option):
    satellite = rules.windows[option[0]].satellite if link.same else None
    return satellite, rules.instance.arrays.pass_number[option[0]] if "pass" in link.same else None


def curved(rules, link, served):
    whole = sum(max(w.weight for w in rules.windows if w.id == name) for name in link.ids)
    shares, worths = zip((0, 0), *link.curve, (1, 1), strict=True)
    return whole * np.interp(served / whole, shares, worths) if 0 < served < whole else served


def linked_worth(rules, plan):
    """Minus infinity if the plan breaks a link."""
    worth = sum(map(rules.worth, plan))
    for link in rules.instance.links:
        own = [option for option in plan if rules.windows[option[0]].id in link.ids]
        if isinstance(link, sssp.Coverage):
            served = sum(map(rules.worth, own))
            worth += curved(rules, link, served) - served
        elif isinstance(link, sssp.Apart):
            if any(abs(a[1] - b[1]) < link.least_s for a, b in itertools.combinations(own, 2)):
                return -math.inf
        elif own and (len(own) < len(link.ids) or len({place_of(rules, link, o) for o in own}) > 1):
            return -math.inf
    return worth


def add_link(rules, model, used, link):
    """Returns what it adds to the worth, in millionths. A Coverage needs whole worths."""
    own = {name: [one for one in used if rules.windows[one[0]].id == name] for name in link.ids}
    options = list(itertools.chain(*own.values()))
    if isinstance(link, sssp.Together):
        for place in {place_of(rules, link, one) for one in options}:
            there = model.new_bool_var("")
            for its in own.values():
                model.add(sum(used[o] for o in its if place_of(rules, link, o) == place) == there)
        return 0
    if isinstance(link, sssp.Apart):
        for _, start in options:
            model.add_at_most_one(used[o] for o in options if 0 <= o[1] - start < link.least_s)
        return 0
    amounts = [model.new_bool_var("") for _ in range(9 * len(link.ids) + 1)]
    model.add_exactly_one(amounts)
    served = sum(int(rules.worth(one)) * used[one] for one in options)
    model.add(sum(n * amount for n, amount in enumerate(amounts)) == served)
    return sum(round(1e6 * (curved(rules, link, n) - n)) * one for n, one in enumerate(amounts))
