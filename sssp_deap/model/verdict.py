"""What a checker finds."""

from dataclasses import dataclass
from typing import Any

from .summary import printable


@dataclass(frozen=True)
class Violation:
    """One broken rule: its name, the ids concerned, and what is wrong."""

    rule: str
    ids: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """What `check` found. True if the schedule is valid.

    `scores` has distance_km, completion_s, optimum and gap for a valid pass, and WCR, CR, TAT
    and PC for a fleet.
    """

    violations: tuple[Violation, ...]
    scores: dict[str, Any]

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, object]:
        """What `--json` prints."""
        violations = [vars(broken) | {"ids": list(broken.ids)} for broken in self.violations]
        return {"format": 1, "valid": self.valid, **self.scores, "violations": violations}

    def __str__(self) -> str:
        lines = ["valid" if self.valid else "invalid"]
        lines += [printable(f"  {violation}") for violation in self.violations]
        scores = (f"{name} {'-' if v is None else round(v, 6)}" for name, v in self.scores.items())
        return "\n".join([*lines, "  ".join(scores)]).rstrip()
