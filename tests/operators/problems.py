"""Small problems and individuals for the tests of operators and algorithms."""

import random
from functools import cache

import sssp_deap as sssp
from tests.support.instances import crowded_instance, random_instance

TWO_OBJECTIVES = "weight", "turnaround"


class OwnIndividual(sssp.Individual):
    """It stands for a user's class that maximises one objective."""

    def __init__(self, genes):
        super().__init__(genes, (2.0,))


def fixed(name, start_s, duration_s, weight=1, satellite="s"):
    """A window with just one start, so that its request's gene is 0 or -1."""
    return sssp.Window(satellite, name, start_s, start_s + duration_s, duration_s, weight)


def separate_requests(count, starts=1):
    """Requests that never conflict, 100 s apart, each with this many starts."""
    opens_s = range(0, 100 * count, 100)
    return sssp.Instance([sssp.Window("s", f"t{at}", at, at + 9 + starts, 10) for at in opens_s])


def early_or_heavy():
    """One request. Its gene 0 is early and light, and its gene 1 is late and heavy."""
    return sssp.Instance([fixed("a", 0, 10, 1), fixed("a", 1000, 10, 9)])


def at_angles(*rolls_deg):
    """Requests that never conflict. The quality of each is the cosine of its roll."""
    windows = [fixed(f"t{n}", 100 * n, 10) for n in range(len(rolls_deg))]
    pairs = zip(windows, rolls_deg, strict=True)
    return sssp.Instance([window._replace(roll_deg=roll, pitch_deg=0) for window, roll in pairs])


@cache
def city_day():
    return sssp.load("city-50")


@cache
def energy_limited_day():
    (member,) = city_day().spacecraft
    battery = sssp.Battery(30, 25, 0, 450, 300, 20)
    spacecraft = sssp.Spacecraft(member.elements, member.satellite, battery)
    return city_day().replace(spacecraft=[spacecraft])


def with_resources():
    contacts = [("A", "g", 30, 45), ("B", "g", 40, 60)]
    memory = sssp.Memory(25.5, 0, 2, 1)
    return [energy_limited_day(), crowded_instance(1, memory=memory, contact_windows=contacts)]


def under_every_rule(setup):
    instances = [random_instance(seed, setup, 14, 60, 12) for seed in range(0, 32, 3)]
    return [*instances, energy_limited_day()]


def checked_weight(problem, observations):
    """The weight of a plan by the checker, which must accept it."""
    verdict = sssp.check(problem, observations)
    assert verdict, str(verdict)
    return verdict.scores.get("weight", verdict.scores["WCR"] * problem.weights.sum())


def individual_weight(problem, individual):
    return checked_weight(problem, sssp.make_toolbox(problem).decode(individual))


def random_genes(problem):
    """An individual that is seldom feasible, and may have genes out of range."""
    return sssp.Individual([random.randint(-2, n) for n in problem.opportunity_counts], (1,))


def scored(genes, *values):
    individual = sssp.Individual(genes, (1,) * len(values))
    individual.fitness.values = values
    return individual
