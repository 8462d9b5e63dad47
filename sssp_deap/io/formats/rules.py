"""Reads and writes setup models, worth rules, budgets and links, as tables in scenario files."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from typing import TypeVar

from ...errors import InputError, choice, located
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.budget import Budget
from ...fleet.rules.links import LINKS
from ...fleet.rules.past import Past
from ...fleet.rules.worth import WORTHS
from ...model.objectives import name_of
from ...model.setups import SETUPS, Setup
from ..text.documents import build, build_each, require_keys, require_list

T = TypeVar("T")
#: The keys that fleets and instances share.
RULE_KEYS = "worth", "budgets", "links", "delivered_only", "blackouts", "past"
#: A fleet's keys for targets that have parts.
PART_KEYS = "stereo_deg", "scene_km", "coverage"


def table_of(instance: object, always: tuple[str, ...] | None = None) -> dict[str, object]:
    """A dataclass's fields. If `always` is given, others at their default are left out."""
    assert is_dataclass(instance)
    table = {}
    for field in fields(instance):
        value = getattr(instance, field.name)
        if value is not None and (always is None or field.name in always or value != field.default):
            table[field.name] = value
    return table


def _read_model(table: object, kinds: Mapping[str, Callable[..., T]]) -> T:
    """Build the one of `kinds` that the key `model` names, from the table's other keys."""
    arguments = require_keys(table, ["model"], None)
    return build(kinds[choice("model", arguments.pop("model"), kinds)], arguments)


def _model_table(model: object, kinds: Mapping[str, type], what: str) -> dict[str, object]:
    for name, kind in kinds.items():
        if type(model) is kind:
            return {"model": name, **table_of(model)}
    raise InputError(f"a scenario file cannot hold your own {what}, {name_of(model)}")


def read_setup(table: object) -> Setup:
    with located("setup"):
        return _read_model(table, SETUPS)


def setup_table(setup: Setup) -> dict[str, object]:
    return _model_table(setup, SETUPS, "setup model")


def read_plan_rules(document: Mapping[str, object]) -> dict[str, object]:
    """The keywords in RULE_KEYS, for a Fleet or an Instance."""
    rules: dict[str, object] = {"delivered_only": document.get("delivered_only", False)}
    with located("worth"):
        rules["worth"] = _read_model(document["worth"], WORTHS) if "worth" in document else None
    rules["budgets"] = build_each(partial(build, Budget), document, "budgets", "budget")
    rules["links"] = build_each(partial(_read_model, kinds=LINKS), document, "links", "link")
    with located("[past]"):
        rules["past"] = build(Past, document["past"]) if "past" in document else None
    rules["blackouts"] = require_list("blackouts", document.get("blackouts", []))
    return rules


def plan_rules_tables(problem: FleetProblem) -> dict[str, object]:
    """The keys in RULE_KEYS, for a file. Those that are empty are left out."""
    tables: dict[str, object] = {"delivered_only": True} if problem.delivered_only else {}
    if problem.worth is not None:
        tables["worth"] = _model_table(problem.worth, WORTHS, "worth rule")
    if problem.budgets:
        tables["budgets"] = list(map(_budget_table, problem.budgets))
    if problem.links:
        tables["links"] = [_model_table(link, LINKS, "link") for link in problem.links]
    if problem.blackouts:
        tables["blackouts"] = problem.blackouts
    if problem.past:
        tables["past"] = table_of(problem.past, ("now_s",))
    return tables


def _budget_table(budget: Budget) -> dict[str, object]:
    if callable(budget.use):
        raise InputError(f"a scenario file cannot hold your own function for {budget.name}")
    return table_of(budget, ("name", "cap", "use", "per"))
