"""Worth, which is what an observation earns, where it depends on the window or the start.

A worth rule is any ``f(window, at)``. `at` is a Pointing with an entry for each start, and the
answer is what each is worth: one number, or an array like ``at.time_s``.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, as_table, number, positive, set_frozen, show
from ...geometry.pointing import Pointing
from ...model.objectives import name_of
from .grid import Grid
from .window import Window

WorthRule = Callable[[Window, Pointing], ArrayLike]


def image_quality(off_nadir_deg: np.ndarray, power: float = 1.0) -> np.ndarray:
    """The quality is 1 at nadir, and falls as a power of the off-nadir angle's cosine."""
    return np.maximum(np.cos(np.radians(off_nadir_deg)), 0) ** power


@dataclass(frozen=True)
class OffNadirWorth:
    """The weight times cos(off-nadir angle at the start) to this power."""

    power: float = 1.0

    def __post_init__(self) -> None:
        set_frozen(self, power=positive("power", self.power, 100))

    def __call__(self, window: Window, at: Pointing) -> np.ndarray:
        return window.weight * image_quality(at.off_nadir_deg, self.power)


@dataclass(frozen=True)
class Lateness:
    """The weight, less `loss_per_s` for each second that an observation ends after `due_s`.

    Each is one number, or a table by request. A request that is in no table loses nothing.
    """

    due_s: float | Mapping[str, float]
    loss_per_s: float | Mapping[str, float]

    def __post_init__(self) -> None:
        set_frozen(self, **{name: by_request(name, value) for name, value in vars(self).items()})

    def __call__(self, window: Window, at: Pointing) -> np.ndarray:
        late_s = at.time_s + window.duration_s - for_request(self.due_s, window.id, np.inf)
        return window.weight - for_request(self.loss_per_s, window.id, 0) * np.maximum(late_s, 0)


#: The built-in rules, by their names in files.
WORTHS: dict[str, type] = {"off-nadir": OffNadirWorth, "lateness": Lateness}


def by_request(name: str, value: object) -> float | dict[str, float]:
    """Check a number that must not be negative, or a table of such numbers by request."""
    if (table := as_table(value)) is not None:
        return {key: number(f"{name} of {key}", item, 0) for key, item in table.items()}
    return number(name, value, 0)


def for_request(value: float | Mapping[str, float], id: str, default: float) -> float:
    return value.get(id, default) if isinstance(value, Mapping) else value


def worth_at(rule: WorthRule | None, window: Window, at: Pointing, grid: Grid) -> np.ndarray:
    """What each of these starts is worth: by the window's own values, the rule, or the weight."""
    if window.worth is not None:
        return np.array(window.worth)[grid.ticks(at.time_s) - grid.next_ticks(window.open_s)]
    if rule is None:
        return np.broadcast_to(float(window.weight), at.time_s.shape)
    return rule_values("worth rule", rule, window, at)


def rule_values(role: str, rule: WorthRule, window: Window, at: Pointing) -> np.ndarray:
    """Call a user's rule, check its answer, and broadcast that to one value for each start."""
    answer = np.asarray(rule(window, at), float)
    if answer.shape not in ((), at.time_s.shape) or not (abs(answer) <= 1e9).all():
        hint = "; its windows have no angles" if np.isnan(at.roll_deg).any() else ""
        raise InputError(
            f"for {show(window.id)}, the {role} {name_of(rule)} must give one finite number, "
            f"or one for each start{hint}"
        )
    return np.broadcast_to(answer, at.time_s.shape)
