"""Random cases of 25 to 80 windows under each kind of resource, and their optima by CP-SAT."""

import itertools
import random

import numpy as np
from ortools.sat.python import cp_model

import sssp_deap as sssp
from sssp_deap.fleet.rules.spacecraft import Grids

KINDS = "budgets", "memory", "contacts", "delivered only", "battery"
_IMAGING_GB_S = 10


def random_case(kind, seed):
    """Two or three satellites. Odd seeds have turns that depend on the roll."""
    rng = random.Random(seed)
    if kind == "battery":
        return _battery_case(rng)
    count, satellites = rng.randint(25, 80), "ABC"[: rng.randint(2, 3)]
    horizon_s, windows = 12 * count // len(satellites), []
    for n in range(count):
        open_s, duration_s = rng.randint(0, horizon_s), rng.randint(4, 12)
        close_s = open_s + duration_s + rng.randint(0, 25)
        request, satellite = f"t{rng.randrange(count)}", satellites[n % len(satellites)]
        request = f"{request}-{n}" if (satellite, request) in {w[:2] for w in windows} else request
        weight, roll_deg = rng.randint(1, 9), rng.randint(-20, 20)
        windows.append(
            sssp.Window(satellite, request, open_s, close_s, duration_s, weight, roll_deg, 0)
        )
    setup = sssp.RollPitchSetup(4, 4, 2) if seed % 2 else sssp.ConstantSetup(4)
    return sssp.Instance(windows, setup, **_rules(kind, rng, satellites, horizon_s))


def _battery_case(rng):
    """Two satellites that cross Korea, on a grid of 20 s. Their batteries do not recharge."""
    day = sssp.load("east-asia-fleet")
    rules = sssp.Satellite(max_off_nadir_deg=33, setup=sssp.RollPitchSetup(3, 3, 4))
    stored_wh = rng.randint(8, 14)
    battery = sssp.Battery(stored_wh, stored_wh, 0, 360, 360, 0)
    members = [sssp.Spacecraft(one.elements, rules, battery) for one in day.spacecraft[:2]]
    targets = [
        sssp.Target(
            f"t{n}", rng.uniform(28, 42), rng.uniform(128, 133), 20, weight=rng.randint(1, 9)
        )
        for n in range(rng.randint(18, 40))
    ]
    return sssp.Fleet(members, targets, "2026-04-14T01:50Z", 0.25, benchmark=Grids(20, 5, 10))


def _rules(kind, rng, satellites, horizon_s):
    if kind == "budgets":
        heat = sssp.Budget("heat", horizon_s // 4, 3, per_second=1)
        images = sssp.Budget("images", horizon_s * len(satellites) // 40, shared=True)
        return {"budgets": [heat, images]}
    memory = sssp.Memory(
        rng.randint(150, 400), rng.choice([0, 60]), _IMAGING_GB_S, rng.randint(4, 13)
    )
    if kind == "memory":
        return {"memory": memory}
    contacts = []
    for station in "xyz"[: rng.randint(1, 3)]:
        middle_s = rng.randint(40, horizon_s)
        for name in satellites:
            contacts.append(
                (name, station, middle_s - rng.randint(5, 30), middle_s + rng.randint(5, 30))
            )
    rules = {"station_turn_s": rng.choice([0, 5]), "delivered_only": kind == "delivered only"}
    return {"memory": memory, "contact_windows": contacts, **rules}


def cp_sat_range(problem, limit_s):
    """The best weight found and the bound, which are equal if it is proven."""
    model, instance = cp_model.CpModel(), problem.instance
    windows = instance.windows
    at = [
        {start: model.new_bool_var("") for start in one.starts_s[:: instance.step_s]}
        for one in windows
    ]
    used = [model.new_bool_var("") for _ in windows]
    for starts, is_used in zip(at, used, strict=True):
        model.add_exactly_one([*starts.values(), ~is_used])
    for name in instance.ids:
        model.add_at_most_one(on for on, one in zip(used, windows, strict=True) if one.id == name)
    if isinstance(problem, sssp.Fleet):
        _add_paid_turns(model, problem, at)
    else:
        _add_turns(model, instance, at)
    _add_budgets(model, instance, used)
    _add_memory(model, instance, at, used)
    model.maximize(sum(int(one.weight) * on for one, on in zip(windows, used, strict=True)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit_s, 8
    solver.solve(model)
    return solver.objective_value, solver.best_objective_bound


def _add_turns(model, instance, at):
    """These setups obey the triangle inequality, so any two observations must leave room."""
    windows = instance.windows
    for a, b in itertools.combinations(range(len(windows)), 2):
        if windows[a].satellite == windows[b].satellite:
            turn_s = instance.setup_s(a, windows[a].open_s, b, windows[b].open_s)
            for second in range(instance.duration_s):
                busy = [
                    [
                        on
                        for start, on in at[n].items()
                        if 0 <= second - start < windows[n].duration_s + turn_s
                    ]
                    for n in (a, b)
                ]
                if all(busy):
                    model.add_at_most_one(busy[0] + busy[1])


def _add_paid_turns(model, fleet, at):
    """A path through each satellite's starts. Both loads are alike, so energy is milliseconds."""
    instance = fleet.instance
    for s, member in enumerate(fleet.spacecraft):
        own = [
            (n, start) for n in np.flatnonzero(instance.arrays.satellite == s) for start in at[n]
        ]
        window, start_s = np.array(own).T
        end_s = start_s + instance.arrays.duration_s[window]
        arriving, seconds = instance.pointing(window, start_s), member.satellite.setup.seconds
        first_s = seconds(instance.nadir(s, start_s), arriving)
        turn_s = np.vstack([first_s, seconds(instance.pointing(window, end_s)[:, None], arriving)])
        fits = start_s - np.r_[0, end_s][:, None] >= turn_s - 1e-6
        fits[1:] &= window[:, None] != window
        arcs = [(a, b + 1, model.new_bool_var("")) for a, b in np.argwhere(fits).tolist()]
        busy_ms = np.ceil(1000 * (turn_s + end_s - start_s)).astype(int)
        most_ms = int(3.6e6 * member.battery.initial_wh / member.battery.imaging_w)
        model.add(sum(busy_ms[a, b - 1] * on for a, b, on in arcs) <= most_ms)
        arcs += [(k, k, ~at[n][start]) for k, (n, start) in enumerate(own, 1)]
        arcs += [(k, 0, model.new_bool_var("")) for k in range(len(own) + 1)]
        model.add_circuit(arcs)


def _add_budgets(model, instance, used):
    for budget in instance.budgets:
        for payers in [instance.satellites] if budget.shared else instance.satellites:
            own = [
                pair
                for pair in zip(instance.windows, used, strict=True)
                if pair[0].satellite in payers
            ]
            model.add(sum(int(budget.amount(one)) * on for one, on in own) <= int(budget.cap))


def _add_memory(model, instance, at, used):
    linked = {
        (one.satellite, one.station, second): model.new_bool_var("")
        for one in instance.contact_windows
        for second in range(one.start_s, one.end_s)
    }
    for a, b in itertools.combinations(linked, 2):
        same_station = a[1] == b[1] and a[0] != b[0] and abs(a[2] - b[2]) <= instance.station_turn_s
        if same_station or a[::2] == b[::2]:
            model.add_at_most_one(linked[a], linked[b])
    for name in instance.satellites if (memory := instance.memory) else ():
        own = [n for n, one in enumerate(instance.windows) if one.satellite == name]
        level = int(memory.initial_gb)
        for second in range(instance.duration_s):
            imaging = sum(
                on
                for n in own
                for start, on in at[n].items()
                if 0 <= second - start < instance.windows[n].duration_s
            )
            sending = sum(on for key, on in linked.items() if key[::2] == (name, second))
            before, level = level, model.new_int_var(0, int(memory.capacity_gb), "")
            model.add(
                level >= before + _IMAGING_GB_S * imaging - int(memory.downlink_gb_s) * sending
            )
        for n in own if instance.delivered_only else ():
            model.add(level == 0).only_enforce_if(used[n])
