"""Random instances under each kind of rule, and their optima by independent means."""

import itertools
import math
import random

import numpy as np
from ortools.sat.python import cp_model

import sssp_deap as sssp
from tests.support.linked import add_link, linked_worth


class Moody:
    """It depends on who and when, waiting can make it worse, and a detour can be quicker."""

    def seconds(self, before, after):
        code = np.vectorize(lambda name: sum(map(ord, name)))
        return 4 + 4 * np.sin(code(before.id) * 2.0 + code(after.id) * 5.0 + after.time_s * 0.9)


def wavy(window, at):
    return np.round(window.weight * (1 + 0.5 * np.sin(at.time_s * 0.7)), 2)


def _matrix(rng, ids):
    def times(most):
        return [rng.randint(0, most) for _ in ids]

    return sssp.MatrixSetup(ids, [times(14) for _ in ids], times(5), times(20))


SETUPS = {
    "constant": lambda *_: sssp.ConstantSetup(2.5),
    "roll-pitch": lambda *_: sssp.RollPitchSetup(8, 6, 1),
    "slow": lambda *_: sssp.RollPitchSetup(30, 1.2, 0),
    "slew": lambda *_: sssp.SlewSetup(9, 4, 1),
    "angle": lambda *_: sssp.AngleSetup([(5, 2), (20, 4), (40, 11), (60, 12)]),
    "matrix": _matrix,
    "own": lambda *_: Moody(),
}
WORTHS = [None, sssp.Lateness(25, 0.125), wavy, sssp.OffNadirWorth(3)]
BUDGETS = [
    [],
    [sssp.Budget("images", 2, per="pass")],
    [
        sssp.Budget(
            "data", 14, use=lambda window: window.duration_s + window.weight / 2, shared=True
        )
    ],
    [sssp.Budget("heat", 11, 1, "pass", per_second=1), sssp.Budget("count", 3)],
]


def random_instance(seed, setup, requests=5, horizon_s=30, slack_s=5):
    """The seed also picks the worth rule and the budgets."""
    rng, ids, windows = random.Random(seed), [f"t{n}" for n in range(requests)], []
    for name in ids:
        for _ in range(rng.choice((1, 1, 2))):
            open_s, duration_s = rng.randint(0, horizon_s), rng.randint(1, 5)
            close_s = open_s + duration_s + rng.randint(0, slack_s)
            roll, pitch = rng.uniform(-25, 25), rng.uniform(0, 12)
            satellite, weight = rng.choice("AAB"), rng.randint(1, 9)
            angles = [roll, roll + 1], [pitch, -pitch]
            windows.append(
                sssp.Window(satellite, name, open_s, close_s, duration_s, weight, *angles)
            )
    rules = {"worth": WORTHS[seed % 4], "budgets": BUDGETS[seed // 4 % 4], "pass_gap_s": 2}
    return sssp.Instance(windows, SETUPS[setup](rng, ids), **rules)


def crowded_instance(seed, requests=28, **rules):
    """Two satellites, and too many windows to enumerate. About half of the requests fit."""
    rng, windows = random.Random(seed), []
    for n in range(requests):
        weight = rng.randint(1, 9)
        for satellite in rng.choice(["A", "B", "AB"]):
            open_s, duration_s = rng.randint(0, 3 * requests), rng.randint(3, 8)
            close_s = open_s + duration_s + rng.randint(0, 5)
            angles = rng.randint(-15, 15), [4, -4]
            windows.append(
                sssp.Window(satellite, f"t{n}", open_s, close_s, duration_s, weight, *angles)
            )
    setup = sssp.RollPitchSetup(5, 5, 1) if seed % 2 else sssp.ConstantSetup(3)
    return sssp.Instance(windows, setup, **rules)


class Rules:
    """Every observation that an instance offers, with its worth, its turns and its budgets."""

    def __init__(self, instance):
        self.instance, self.windows = instance, instance.windows
        offered = {}
        for n, window in sorted(enumerate(self.windows), key=lambda pair: -pair[1].weight):
            for start in window.starts_s:
                offered.setdefault((window.satellite, start, window.id, window.duration_s), n)
        self.options = [(n, key[1]) for key, n in sorted(offered.items())]
        self.at = {one: instance.pointing(one[0], np.array([one[1]])) for one in self.options}
        self._turns = {}

    def observation(self, option):
        window = self.windows[option[0]]
        return window.satellite, window.id, option[1], option[1] + window.duration_s

    def worth(self, option):
        window, rule = self.windows[option[0]], self.instance.worth
        return window.weight if rule is None else float(rule(window, self.at[option])[0])

    def follows(self, before, after):
        """`before` is None, or of another satellite, for a first observation."""
        window, setup = self.windows[after[0]], self.instance.setup
        if before is None or self.windows[before[0]].satellite != window.satellite:
            if not isinstance(setup, sssp.MatrixSetup):
                return True
            k = setup.ids.index(window.id)
            return after[1] >= setup.not_before_s[k] + setup.first_s[k]
        end_s = before[1] + self.windows[before[0]].duration_s
        if after[1] < end_s:
            return False
        if (before, after) not in self._turns:
            leaving = self.instance.pointing(before[0], np.array([end_s]))
            self._turns[before, after] = np.max(setup.seconds(leaving, self.at[after]))
        return after[1] - end_s >= self._turns[before, after] - 1e-6

    def accounts(self, options):
        """For each cap: the cap, and what each of these options uses of it."""
        found = {}
        for budget, option in itertools.product(self.instance.budgets, options):
            window = self.windows[option[0]]
            use = budget.use(window) if callable(budget.use) else budget.use
            period = self.instance.arrays.pass_number[option[0]] if budget.per == "pass" else 0
            key = budget.name, "" if budget.shared else window.satellite, period
            uses = found.setdefault(key, (budget.cap, {}))[1]
            uses[option] = use + budget.per_second * window.duration_s
        return found.values()


def brute_force(instance, past=(), now_s=0):
    """Among the plans that have just this `past` before `now_s`."""
    rules = Rules(instance)

    def best_from(plan, k):
        served, best = {rules.windows[n].id for n, _ in plan}, linked_worth(rules, plan)
        if sorted(rules.observation(one) for one in plan if one[1] < now_s) != list(past):
            best = -math.inf
        for at, option in enumerate(rules.options[k:], k):
            if rules.windows[option[0]].id in served:
                continue
            longer = [*plan, option]
            fits = rules.follows(plan[-1] if plan else None, option)
            if fits and all(sum(uses.values()) <= cap for cap, uses in rules.accounts(longer)):
                best = max(best, best_from(longer, at + 1))
        return best

    return best_from([], 0)


def cp_sat(instance):
    rules = Rules(instance)
    return solved(rules, *path_model(rules))


def path_model(rules):
    """A path through each satellite's options. Returns the model, and whether each is used."""
    instance, model = rules.instance, cp_model.CpModel()
    used = {option: model.new_bool_var("") for option in rules.options}
    for satellite in instance.satellites:
        own = [one for one in rules.options if rules.windows[one[0]].satellite == satellite]
        arcs = [(a, b) for a in (None, *own) for b in own if rules.follows(a, b)]
        taken = {arc: model.new_bool_var("") for arc in arcs}
        model.add_at_most_one(taken[arc] for arc in arcs if arc[0] is None)
        for one in own:
            model.add(sum(taken[arc] for arc in arcs if arc[1] == one) == used[one])
            model.add(sum(taken[arc] for arc in arcs if arc[0] == one) <= used[one])
    for name in instance.ids:
        model.add_at_most_one(used[one] for one in used if rules.windows[one[0]].id == name)
    for cap, uses in rules.accounts(rules.options):
        model.add(sum(round(2 * use) * used[one] for one, use in uses.items()) <= round(2 * cap))
    return model, used


def solved(rules, model, used):
    """Worth is rounded to millionths."""
    worth = sum(math.floor(1e6 * rules.worth(one)) * used[one] for one in used)
    model.maximize(worth + sum(add_link(rules, model, used, one) for one in rules.instance.links))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value / 1e6
