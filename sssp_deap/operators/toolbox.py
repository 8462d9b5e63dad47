"""The operators that `make_toolbox` registers for a fleet or an instance, in each encoding."""

from collections.abc import Sequence

from deap import base, tools

from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..tcdga.base_toolbox import base_toolbox
from ..tcdga.selection import sel_distinct
from .crossover import cx_optimal
from .encodings.genes import IndividualFactory
from .encodings.opportunity import OpportunityEncoding
from .encodings.permutation import OrderEncoding
from .initialization import init_front, init_greedy, init_order
from .local_search import improve_order, improve_plan, repair_plan
from .mutation import mut_ruin
from .selection import plan_distance

#: A mutation of an order changes about this many genes.
_MUTATED_GENES = 2


def fleet_toolbox(
    problem: FleetProblem, objectives: Sequence[Objective], factory: IndividualFactory | None = None
) -> base.Toolbox:
    """The toolbox of the default encoding, in which a gene is one of a request's starts."""
    objectives = tuple(objectives)
    codec = OpportunityEncoding(problem, objectives, factory)
    toolbox = _toolbox_with(codec, len(objectives))
    shared = {"problem": problem, "objectives": objectives}
    toolbox.register("individual", init_greedy, individual=codec.make, **shared)
    toolbox.register("mate", cx_optimal, **shared)
    toolbox.register("mutate", mut_ruin, **shared)
    toolbox.register("local_search", improve_plan, evaluate=toolbox.evaluate, **shared)
    toolbox.register("repair", repair_plan, problem=problem)
    toolbox.register("distance", plan_distance, problem=problem)
    if len(objectives) == 1:
        toolbox.register("population", tools.initRepeat, list, toolbox.individual)
        toolbox.register("select", sel_distinct)
    else:
        options = {"objectives": objectives, "individual": codec.make}
        toolbox.register("population", init_front, problem, **options)
    return toolbox


def ordering_toolbox(
    problem: FleetProblem,
    objectives: Sequence[Objective],
    factory: IndividualFactory | None,
    encoding: str,
    decoder: str,
) -> base.Toolbox:
    """The toolbox of permutations or random keys, with DEAP's own crossover and mutation."""
    codec = OrderEncoding(problem, objectives, factory, encoding == "keys", decoder == "append")
    toolbox = _toolbox_with(codec, len(objectives))
    toolbox.register("individual", init_order, problem, encoding=encoding, individual=codec.make)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    options = {"problem": problem, "encoding": encoding, "decoder": decoder}
    toolbox.register("local_search", improve_order, evaluate=toolbox.evaluate, **options)
    chance = min(1.0, _MUTATED_GENES / len(problem.ids))
    if encoding == "keys":
        toolbox.register("mate", tools.cxUniform, indpb=0.5)
        toolbox.register("mutate", tools.mutPolynomialBounded, eta=0, low=0, up=1, indpb=chance)
    elif len(problem.ids) > 1:
        toolbox.register("mate", tools.cxPartialyMatched)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=chance)
    else:  # DEAP's permutation operators need two genes, so these two change nothing.
        toolbox.register("mate", tools.cxUniform, indpb=0)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0)
    return toolbox


def _toolbox_with(codec: OpportunityEncoding | OrderEncoding, objective_count: int) -> base.Toolbox:
    toolbox = base_toolbox(codec.evaluate, objective_count)
    toolbox.register("decode", codec.decode)
    toolbox.register("encode", codec.encode)
    return toolbox
