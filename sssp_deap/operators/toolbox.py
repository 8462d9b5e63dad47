"""Which operators a fleet's toolbox has."""

from collections.abc import Sequence

from deap import base, tools

from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..tcdga.base_toolbox import base_toolbox
from ..tcdga.selection import sel_distinct
from .crossover import cx_optimal
from .encodings.genes import Maker
from .encodings.opportunity import OpportunityEncoding
from .encodings.permutation import OrderEncoding
from .initialization import init_front, init_greedy, init_order
from .local_search import improve_order, improve_plan, repair_plan
from .mutation import mut_ruin
from .selection import plan_distance

#: A mutation of an order changes about this many genes.
_MUTATED_GENES = 2


def fleet_toolbox(
    problem: FleetProblem, objectives: Sequence[Objective], kind: Maker | None = None
) -> base.Toolbox:
    coding = OpportunityEncoding(problem, objectives, kind)
    toolbox = _coded_toolbox(coding, len(objectives))
    aimed = {"problem": problem, "objectives": tuple(objectives)}
    toolbox.register("individual", init_greedy, individual=coding.make, **aimed)
    toolbox.register("mate", cx_optimal, **aimed)
    toolbox.register("mutate", mut_ruin, **aimed)
    toolbox.register("local_search", improve_plan, evaluate=toolbox.evaluate, **aimed)
    toolbox.register("repair", repair_plan, problem=problem)
    toolbox.register("distance", plan_distance, problem=problem)
    if len(objectives) == 1:
        toolbox.register("population", tools.initRepeat, list, toolbox.individual)
        toolbox.register("select", sel_distinct)
    else:
        options = {"objectives": tuple(objectives), "individual": coding.make}
        toolbox.register("population", init_front, problem, **options)
    return toolbox


def ordering_toolbox(
    problem: FleetProblem,
    objectives: Sequence[Objective],
    kind: Maker | None,
    encoding: str,
    decoder: str,
) -> base.Toolbox:
    orders = OrderEncoding(problem, objectives, kind, encoding == "keys", decoder == "append")
    toolbox = _coded_toolbox(orders, len(objectives))
    toolbox.register("individual", init_order, problem, encoding=encoding, individual=orders.make)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    read_by = {"problem": problem, "encoding": encoding, "decoder": decoder}
    toolbox.register("local_search", improve_order, evaluate=toolbox.evaluate, **read_by)
    chance = min(1.0, _MUTATED_GENES / len(problem.ids))
    if encoding == "keys":
        toolbox.register("mate", tools.cxUniform, indpb=0.5)
        toolbox.register("mutate", tools.mutPolynomialBounded, eta=0, low=0, up=1, indpb=chance)
    elif len(problem.ids) > 1:
        toolbox.register("mate", tools.cxPartialyMatched)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=chance)
    else:  # DEAP's need two genes
        toolbox.register("mate", tools.cxUniform, indpb=0)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0)
    return toolbox


def _coded_toolbox(coding: OpportunityEncoding | OrderEncoding, objectives: int) -> base.Toolbox:
    toolbox = base_toolbox(coding.evaluate, objectives)
    toolbox.register("decode", coding.decode)
    toolbox.register("encode", coding.encode)
    return toolbox
