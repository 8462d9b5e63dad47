"""Budgets: each observation uses an amount, and the sum must stay under a cap."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from ...errors import InputError, choice, number, set_frozen, show, text
from ...model.satellite import Thermal
from .window import Window
from .worth import by_request, for_request


@dataclass(frozen=True)
class Budget:
    """A cap on what each satellite's observations use, in each pass or over the horizon.

    Parameters
    ----------
    use
        What an observation uses: a number, a table by request (0 if absent), or ``f(window)``.
    per
        "pass" or "horizon". An observation belongs to the pass in which it starts.
    per_second
        What an observation also uses for each second of imaging.
    shared
        Whether all satellites share one cap over the horizon.
    satellites
        The ids of the satellites that it applies to; by default all.
    """

    name: str
    cap: float
    use: float | Mapping[str, float] | Callable[[Window], float] = 1.0
    per: str = "horizon"
    _: KW_ONLY
    per_second: float = 0.0
    shared: bool = False
    satellites: Sequence[str] | None = None

    def __post_init__(self) -> None:
        text("name", self.name)
        set_frozen(self, cap=number("cap", self.cap, 0))
        set_frozen(self, per_second=number("per_second", self.per_second, 0))
        set_frozen(self, use=self.use if callable(self.use) else by_request("use", self.use))
        if choice("per", self.per, ("pass", "horizon")) == "pass" and self.shared:
            raise InputError("satellites have passes of their own, so only a horizon is shared")
        if not isinstance(self.satellites, list | tuple | None):
            raise InputError("satellites must be a list of ids")
        set_frozen(self, satellites=None if self.satellites is None else tuple(self.satellites))

    def covers(self, satellite: str) -> bool:
        return self.satellites is None or satellite in self.satellites

    @property
    def only_users(self) -> Collection[str] | None:
        """The requests that use it, unless a window says otherwise. None if any request may."""
        return self.use.keys() if isinstance(self.use, Mapping) and not self.per_second else None

    def amount(self, window: Window) -> float:
        """What an observation in this window uses."""
        if window.uses and self.name in window.uses:
            fixed = window.uses[self.name]
        elif callable(self.use):
            fixed = number(f"the use of {self.name} by {show(window.id)}", self.use(window), 0)
        else:
            fixed = for_request(self.use, window.id, 0)
        return fixed + self.per_second * window.duration_s


def heat_budget(thermal: Thermal, *satellites: str) -> Budget:
    """The thermal limit (the paper's 6): each image costs its duration and one re-warm."""
    cap, use = max(0, thermal.room_s), thermal.re_warm_s
    return Budget("thermal", cap, use, "pass", per_second=1, satellites=satellites or None)


def budget_tuple(
    given: Budget | Iterable[Budget], satellites: Sequence[str], ids: Iterable[str]
) -> tuple[Budget, ...]:
    """Check that budgets name only these satellites, and at least one of these requests."""
    budgets = (given,) if isinstance(given, Budget) else tuple(given)
    if not all(isinstance(one, Budget) for one in budgets):
        raise InputError("budgets must be a list of Budget objects")
    known = set(ids)
    for budget in budgets:
        for name in budget.satellites or ():
            choice(f"satellite in the budget {budget.name}:", name, satellites)
        if isinstance(budget.use, Mapping) and known.isdisjoint(budget.use):
            raise InputError(f"the budget {budget.name} names no request that there is")
    return budgets
