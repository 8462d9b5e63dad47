"""Memory and downlink, second by second: random instances, a simulation, and a CP-SAT model."""

import itertools
import random

import sssp_deap as sssp
from tests.support.instances import Rules, path_model, solved


def random_downlink(seed, requests=6, horizon_s=40):
    """Two satellites that want two stations at once. Amounts are whole gigabytes."""
    rng, windows, links = random.Random(seed), [], []
    for n in range(requests):
        for satellite in "AB" if n == 0 else rng.choice(["A", "B", "AB"]):
            open_s, duration_s = rng.randint(0, horizon_s - 8), rng.randint(2, 5)
            close_s = open_s + duration_s + rng.randint(0, 4)
            weight = rng.randint(1, 9)
            windows.append(sssp.Window(satellite, f"t{n}", open_s, close_s, duration_s, weight))
    for station in "xxy":
        middle_s = rng.randint(6, horizon_s)
        for satellite in rng.choice(["AB", "AB", "A", "B"]):
            links.append(
                (satellite, station, middle_s - rng.randint(1, 6), middle_s + rng.randint(1, 6))
            )
    memory = {
        name: sssp.Memory(rng.randint(8, 14), rng.choice([0, 0, 5]), 2, rng.choice([1, 1, 3]))
        for name in "AB"
    }
    rules = {"station_turn_s": 2 * (seed % 2), "delivered_only": seed % 3 == 2}
    return sssp.Instance(
        windows, sssp.ConstantSetup(1), memory=memory, contact_windows=links, **rules
    )


def simulated(instance, observations, contacts):
    """By satellite, the second by which memory overflows; and by request, by which it is down."""
    overflows, deliveries = {}, {}
    for name, memory in instance.memory.items():
        own = sorted((one for one in observations if one[0] == name), key=lambda one: one[2])
        queue = [[None, memory.initial_gb, 0]]
        for second in range(instance.duration_s):
            for _, request, start_s, end_s in own:
                queue += [[request, 0, end_s]] * (second == start_s)
                if start_s <= second < end_s:
                    queue[-1][1] += memory.imaging_gb_s
            linked = any(one[0] == name and one[2] <= second < one[3] for one in contacts)
            room_gb = memory.downlink_gb_s * linked
            for image in queue:
                sent_gb = min(room_gb, image[1])
                image[1], room_gb = image[1] - sent_gb, room_gb - sent_gb
                if not image[1] and second + 1 >= image[2]:
                    deliveries.setdefault(image[0], second + 1)
            if sum(image[1] for image in queue) > memory.capacity_gb:
                overflows.setdefault(name, second + 1)
    deliveries.pop(None, None)
    return overflows, deliveries


def double_bookings(instance, contacts):
    """The seconds in which a station, with its time to turn, or a satellite is wanted twice."""
    found = set()
    for a, b in itertools.permutations(contacts, 2):
        turn_s = instance.station_turn_s if a[0] != b[0] else 0
        if a[0] == b[0] or a[1] == b[1]:
            found |= set(range(a[2], a[3] + turn_s)) & set(range(b[2], b[3]))
    return found


def cp_sat_with_downlink(instance, past=(), past_contacts=(), now_s=0):
    rules, seconds = Rules(instance), range(instance.duration_s)
    model, used = path_model(rules)
    linked = {
        (*window[:2], second): model.new_bool_var("")
        for window in instance.contact_windows
        for second in range(window.start_s, window.end_s)
    }
    for option in (one for one in used if one[1] < now_s):
        model.add(used[option] == (rules.observation(option) in past))
    for key, is_linked in linked.items():
        was_booked = any(one[:2] == key[:2] and one[2] <= key[2] < one[3] for one in past_contacts)
        if was_booked or key[2] < now_s:
            model.add(is_linked == was_booked)
    for a, b in itertools.combinations(linked, 2):
        same_station = a[1] == b[1] and a[0] != b[0] and abs(a[2] - b[2]) <= instance.station_turn_s
        if same_station or a[0] == b[0] and a[2] == b[2]:
            model.add_at_most_one(linked[a], linked[b])
    for name, memory in instance.memory.items():
        own = [one for one in used if rules.windows[one[0]].satellite == name]
        level = int(memory.initial_gb)
        for second in seconds:
            busy = (one for one in own if 0 <= second - one[1] < rules.windows[one[0]].duration_s)
            change = int(memory.imaging_gb_s) * sum(used[one] for one in busy)
            links = sum(on for key, on in linked.items() if key[::2] == (name, second))
            before, level = level, model.new_int_var(0, int(memory.capacity_gb), "")
            model.add(level >= before + change - int(memory.downlink_gb_s) * links)
        for one in own if instance.delivered_only else ():
            model.add(level == 0).only_enforce_if(used[one])
    return solved(rules, model, used)
