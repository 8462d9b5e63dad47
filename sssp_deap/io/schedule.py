"""Reading schedules and plans, ours or anyone's, from JSON or CSV."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from ..errors import InputError, choice, located, number, show
from ..fleet.model import Fleet, Observation
from ..model.checker import Violation
from ..model.problem import Problem
from .cells import Conventions, blank
from .delimited import read_table, unguarded
from .documents import FORMAT, check_format, keyed, listed, parse_json
from .encodings import read_text
from .files import PathLike

_ALIASES = {"task_id": "id", "satellite_id": "satellite", "start_time": "start", "end_time": "end"}
_STYLE = Conventions((), (), ".", None)


class Schedule(NamedTuple):
    """A pass's starts as read, with the order that the file states and any fault in its ids."""

    starts: tuple[float, ...]
    order: str
    violations: tuple[Violation, ...]


def _key(title: Any) -> str:
    key = "_".join(str(title).lower().split())
    return _ALIASES.get(key, key)


def _header(cells: Sequence[Any]) -> list[str] | None:
    keys = list(map(_key, cells))
    return keys if "id" in keys and {"start", "start_s"} & set(keys) else None


def _name(row: dict[str, Any], key: str) -> str:
    return str(keyed(row, [key], None)[key]).strip()


def _seconds(row: dict[str, Any], key: str, zero: datetime | None) -> float:
    """A time given in seconds, in UTC, or in both if they agree."""
    found = []
    if f"{key}_s" in row:
        found.append(number(f"{key}_s", _STYLE.number(f"{key}_s", row[f"{key}_s"])))
    if key in row and zero:
        moment: Any = _STYLE.moment(key, row[key], "")
        found.append((moment - zero).total_seconds())
    if not found:
        raise InputError(f"there is no {key}_s" + (f" or {key}_time" if zero else ""))
    if found[0] != found[-1]:
        raise InputError(
            f"{key}_s is {found[0]:g}, but {show(row[key])} is second {found[1]:g} of this scenario"
        )
    return int(found[0]) if found[0] % 1 == 0 else found[0]


def _records(text: str, problem: Problem | Fleet) -> tuple[list[tuple[str, Any]], Any]:
    """Rows with their places in the file, and the order that it states."""
    if not text.lstrip().startswith(("{", "[")):
        if not (table := read_table(text, _header)):
            raise InputError("expected JSON, or CSV with the columns id and start_s")
        rows = [
            (
                f"row {at}",
                {key: cell and unguarded(cell) for key, cell in zip(table[0], row, strict=False)},
            )
            for at, row in table[1]
        ]
        return rows, (rows[0][1].get("order") or "given").strip().lower() if rows else "given"
    document = parse_json(text)
    document = {"schedule": document} if isinstance(document, list) else document
    check_format(document.get("format", FORMAT))
    key = next((key for key in ("actions", "schedule", "starts") if key in document), None)
    if key is None:
        raise InputError(
            f"the key {'actions' if isinstance(problem, Fleet) else 'schedule'!r} is missing"
        )
    entries = listed(key, document[key])
    if isinstance(problem, Problem) and not any(isinstance(entry, dict) for entry in entries):
        ids = [target.id for target in problem.targets] + [
            f"number {n + 1}" for n in range(len(problem.targets), len(entries))
        ]
        entries = [
            {"id": name, "start_s": start} for name, start in zip(ids, entries, strict=False)
        ]
    return [(f"{key}, entry {n}", entry) for n, entry in enumerate(entries, 1)], document.get(
        "order", "given"
    )


def read_schedule(path: PathLike, problem: Problem | Fleet) -> Schedule | list[Observation]:
    """Read a schedule for a pass, or a plan for a fleet, ready for `check`."""
    fleet = isinstance(problem, Fleet)
    zero = problem.start if isinstance(problem, Fleet) else getattr(problem.orbit, "start", None)
    observations, starts = [], []
    with located(path):
        records, order = _records(read_text(path), problem)
        for place, record in records:
            with located(place):
                row = {_key(key): v for key, v in keyed(record, (), None).items() if not blank(v)}
                choice("action type", row.get("type", "observation"), ["observation"])
                name, start = _name(row, "id"), _seconds(row, "start", zero)
                if fleet:
                    observations.append(
                        Observation(
                            _name(row, "satellite"), name, start, _seconds(row, "end", zero)
                        )
                    )
                starts.append((name, start))
        if fleet:
            return observations
        choice("order", order, ("given", "free"))
    ids, count = (
        [target.id.strip() for target in problem.targets],
        Counter(name for name, _ in starts),
    )
    faults = dict.fromkeys(count.keys() - set(ids), "is not a target of this scenario")
    faults |= {
        name: f"is scheduled {count[name]} times, not once" for name in ids if count[name] != 1
    }
    violations = tuple(
        Violation("id", (name,), f"{name} {fault}") for name, fault in sorted(faults.items())
    )
    by_id = dict(starts)
    return Schedule(tuple(by_id[name] for name in ids if name in by_id), order, violations)
