"""A program that was written against any release still finds its names, arguments and flags."""

import json
from typing import NamedTuple

import pytest

import sssp_deap as sssp
from tests.support import interface
from tests.support.passes import ROOT

RELEASES = sorted((ROOT / "tests" / "stored" / "interfaces").glob("*.json"))
POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
#: Its docstring called it internal.
NEVER_PUBLIC = {"sssp_deap.Fleet.tables"}


class Parameter(NamedTuple):
    name: str
    kind: str
    default: str


def parsed(rows):
    return [Parameter(*row.split(" ", 2)) for row in rows]


def keeps_default(before, now):
    """A default of None leaves the choice to the function, where other tests check it."""
    return before.default in ("required", now.default) or now.default == "None"


def breaks(old, new):
    """The ways in which a call that fitted the old parameters could fail, or mean another thing."""
    by_name = {one.name: one for one in new}
    takes_any_keyword = any(one.kind == "VAR_KEYWORD" for one in new)
    for place, before in enumerate(old):
        now = by_name.get(before.name)
        if now is None:
            if not (before.kind == "KEYWORD_ONLY" and takes_any_keyword):
                yield f"{before.name} is gone"
        elif before.kind in POSITIONAL and (now.kind, new.index(now)) != (before.kind, place):
            yield f"{before.name} has moved"
        elif not keeps_default(before, now):
            yield f"the default of {before.name} was {before.default}, and is {now.default}"
    old_names = {one.name for one in old}
    for one in new:
        if one.name not in old_names and one.default == "required" and "VAR" not in one.kind:
            yield f"{one.name} is new, and has no default"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_signature_of_a_release_still_holds(release):
    today, faults = interface.signatures(), []
    for name, old in json.loads(release.read_text())["signatures"].items():
        if name in NEVER_PUBLIC:
            continue
        if name not in today:
            faults.append(f"{name} is gone")
        elif old is not None:
            faults += [f"{name}: {one}" for one in breaks(parsed(old), parsed(today[name] or []))]
    assert faults == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_flag_of_a_release_is_still_there(release):
    today = interface.flags()
    for command, flags in json.loads(release.read_text())["flags"].items():
        assert set(flags) <= set(today[command]), command


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (["a POSITIONAL_OR_KEYWORD required"], "b is gone"),
        (["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1"], "b has moved"),
        (["a POSITIONAL_OR_KEYWORD 0", "b POSITIONAL_OR_KEYWORD 2"], "the default of b was 1"),
        (
            ["a POSITIONAL_OR_KEYWORD 0", "b POSITIONAL_OR_KEYWORD 1", "c KEYWORD_ONLY required"],
            "c is new, and has no default",
        ),
    ],
)
def test_the_comparison_finds_each_kind_of_break(new, fault):
    old = parsed(["a POSITIONAL_OR_KEYWORD required", "b POSITIONAL_OR_KEYWORD 1"])
    (found,) = breaks(old, parsed(new))
    assert found.startswith(fault)


def test_amounts_are_of_every_window_by_default():
    budget = sssp.Budget("data", 50, use=2, per_second=1)
    instance = sssp.Instance([("s", "a", 0, 9, 5), ("s", "b", 0, 9, 3)], budgets=[budget])
    assert instance.amounts(budget).tolist() == [7, 5]
    on_orbits = sssp.generate_fleet(1, 30, 6, seed=1).instance
    assert on_orbits.amounts(budget).tolist() == [2 + one.duration_s for one in on_orbits.windows]
