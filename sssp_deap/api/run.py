"""The one way to run an algorithm, for `solve`, `plan`, `pareto`, `run` and sweeps."""

from ..io.formats.scenario import Scenario
from .run_fleet import run_on_fleet
from .run_front import run_for_front
from .run_function import Function, run_function
from .run_pass import run_on_pass
from .spec import AnyResult, RunSpec, is_of_fleet, is_of_pass


def run_algorithm(spec: RunSpec[Scenario], algorithm: str | Function) -> AnyResult:
    """Run one of our algorithms by its name, or any function over a toolbox."""
    if isinstance(algorithm, Function):
        return run_function(spec, algorithm)
    if len(spec.objectives) > 1:
        return run_for_front(spec, algorithm)
    if is_of_pass(spec):
        return run_on_pass(spec, algorithm)
    assert is_of_fleet(spec)
    return run_on_fleet(spec, algorithm)
