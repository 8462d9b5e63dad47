"""What a problem keeps of an earlier plan: what has begun is fixed, and the rest is promised."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...errors import InputError, choice, located, number, set_frozen, show, text
from .downlink import Contact, contact_tuple
from .links import Link, Together, of_kind
from .window import Observation, observation_list


@dataclass(frozen=True)
class Past:
    """An earlier plan, cut at the time `now_s`. `after` makes one.

    Attributes
    ----------
    observations, contacts
        The earlier plan. Those that start before `now_s` are fixed, and the others promised.
    lost
        The satellites on which nothing more may start.
    given_up
        The requests of Togethers that have begun, but that a plan need not finish. They keep
        their weights, which only a plan that does finish them earns.
    needed
        The promised requests that `least_plan` keeps, to finish the Togethers that have begun.
    """

    now_s: float
    observations: Sequence[Observation] = ()
    contacts: Sequence[Contact] = ()
    lost: Sequence[str] = ()
    given_up: Sequence[str] = ()
    needed: Sequence[str] = ()

    def __post_init__(self) -> None:
        set_frozen(self, now_s=number("now_s", self.now_s, 0))
        set_frozen(self, contacts=contact_tuple(self.contacts))
        with located("observations"):
            set_frozen(self, observations=tuple(observation_list(self.observations)))
        for name in "lost", "given_up", "needed":
            if not isinstance(names := getattr(self, name), list | tuple):
                raise InputError(f"{name} must be a list of ids, not {show(names)}")
            set_frozen(self, **{name: tuple(text(f"each of {name}", one) for one in names)})

    @cached_property
    def fixed(self) -> list[Observation]:
        return [one for one in self.observations if one.start_s < self.now_s]

    @cached_property
    def promised(self) -> list[Observation]:
        return [one for one in self.observations if one.start_s >= self.now_s]

    @cached_property
    def fixed_contacts(self) -> list[Contact]:
        return [one for one in self.contacts if one.start_s < self.now_s]

    @property
    def least_plan(self) -> list[Observation]:
        """The smallest valid plan, which takes the place of the empty one."""
        needed = set(self.needed)
        return [*self.fixed, *(one for one in self.promised if one.id in needed)]

    def gives_up(self, link: Link) -> bool:
        return isinstance(link, Together) and any(name in self.given_up for name in link.ids)

    def owed(self, links: Iterable[Link]) -> list[Together]:
        """The Togethers that every plan must finish: they have begun, and are not given up."""
        served = {one.id for one in self.fixed}
        kept = (link for link in of_kind(links, Together) if not self.gives_up(link))
        return [link for link in kept if 0 < len(served.intersection(link.ids)) < len(link.ids)]

    def changes_in(self, observations: Iterable[Observation]) -> int:
        """How many promised observations a plan drops or moves."""
        return len({_key(one) for one in self.promised} - {_key(one) for one in observations})


def _key(observation: Observation) -> tuple[str, str, float]:
    return observation.satellite, observation.id, round(observation.start_s, 6)


def check_past(past: Past | None, satellites: Sequence[str], ids: Collection[str]) -> None:
    """Check that a problem still has every satellite and request that its past names."""
    if past is None:
        return
    if not isinstance(past, Past):
        raise InputError(f"past is what after() makes, not {show(past)}")
    for name in past.lost:
        choice("lost satellite", name, satellites)
    for satellite, *_ in *past.fixed, *past.fixed_contacts:
        if satellite not in satellites:
            raise InputError(
                f"{show(satellite)} has a part in the past, so it must stay in the problem; "
                f"to lose it, give after(plan, now_s, lost=[{show(satellite)}])"
            )
    for _, name, _, _ in past.fixed:
        if name not in ids:
            raise InputError(f"{show(name)} was served in the past, so it must stay a request")
