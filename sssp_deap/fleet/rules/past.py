"""What a problem keeps of an earlier plan: the past, which is fixed, and what was promised."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...errors import InputError, choice, located, number, settle, show, text
from .downlink import Contact, contact_tuple, with_contacts
from .links import Link, Together, of_kind
from .window import Observation, observation_list


@dataclass(frozen=True)
class Past:
    """`after` makes one.

    Attributes
    ----------
    observations, contacts
        Of the earlier plan. Those that start before `now_s` are fixed, and the others promised.
    lost
        Satellites on which nothing more starts.
    given_up
        Requests that can earn nothing any more, and so weigh nothing.
    needed
        Promised requests that the least plan keeps, so that the pairs which have begun are whole.
    """

    now_s: float
    observations: Sequence[Observation] = ()
    contacts: Sequence[Contact] = ()
    lost: Sequence[str] = ()
    given_up: Sequence[str] = ()
    needed: Sequence[str] = ()

    def __post_init__(self) -> None:
        settle(self, now_s=number("now_s", self.now_s, 0), contacts=contact_tuple(self.contacts))
        with located("observations"):
            settle(self, observations=tuple(observation_list(self.observations)))
        for name in "lost", "given_up", "needed":
            if not isinstance(names := getattr(self, name), list | tuple):
                raise InputError(f"{name} must be a list of ids, not {show(names)}")
            settle(self, **{name: tuple(text(f"each of {name}", one) for one in names)})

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
    def kept_contacts(self) -> list[Contact]:
        """The fixed ones, and the promised ones of satellites that are not lost."""
        later = (one for one in self.contacts if one.start_s >= self.now_s)
        return [*self.fixed_contacts, *(one for one in later if one.satellite not in self.lost)]

    @property
    def least_plan(self) -> Sequence[Observation]:
        """What stands for the empty plan."""
        needed = set(self.needed)
        kept = [*self.fixed, *(one for one in self.promised if one.id in needed)]
        return with_contacts(kept, self.kept_contacts)

    def begun(self, links: Iterable[Link]) -> list[Together]:
        """The Togethers of which the past has some requests, but not all."""
        served = {one.id for one in self.fixed}
        pairs = of_kind(links, Together)
        return [one for one in pairs if 0 < len(served.intersection(one.ids)) < len(one.ids)]

    def binding(self, links: Iterable[Link]) -> tuple[Link, ...]:
        """Without the Togethers that are given up."""
        given_up = set(self.given_up)
        return tuple(
            one for one in links if not isinstance(one, Together) or given_up.isdisjoint(one.ids)
        )

    def changes_in(self, observations: Iterable[Observation]) -> int:
        """How many promised observations a plan drops or moves."""
        return len({_key(one) for one in self.promised} - {_key(one) for one in observations})


def _key(one: Observation) -> tuple[str, str, float]:
    return one.satellite, one.id, round(one.start_s, 6)


def require_fitting(past: Past | None, satellites: Sequence[str], ids: Collection[str]) -> None:
    """A problem must still have all that its past names."""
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
    for one in past.fixed:
        if one.id not in ids:
            raise InputError(f"{show(one.id)} was served in the past, so it must stay a request")
