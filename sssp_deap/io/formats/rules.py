"""Setup models, worth rules, budgets and links, as tables in scenario files."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ...errors import InputError, choice, located
from ...fleet.rules.budget import Budget
from ...fleet.rules.links import LINKS
from ...fleet.rules.past import Past
from ...fleet.rules.worth import WORTHS
from ...model.objectives import name_of
from ...model.setups import SETUPS
from ..text.documents import build, keyed, listed

RULE_KEYS = "worth", "budgets", "links", "delivered_only", "blackouts", "past"
#: A fleet's keys for targets that have parts.
PART_KEYS = "stereo_deg", "scene_km", "coverage"


def table_of(instance: Any, always: tuple[str, ...] | None = None) -> dict[str, Any]:
    """A dataclass's fields. With `always`, others that are at their default are left out."""
    values = {item: getattr(instance, item.name) for item in fields(instance)}
    return {
        item.name: value
        for item, value in values.items()
        if value is not None and (always is None or item.name in always or value != item.default)
    }


def _read_model(table: Any, kinds: Mapping[str, type]) -> Any:
    table = keyed(table, ["model"], None)
    return build(kinds[choice("model", table.pop("model"), kinds)], table)


def _model_table(model: Any, kinds: Mapping[str, type], what: str) -> dict[str, Any]:
    name = next((name for name, kind in kinds.items() if type(model) is kind), None)
    if name is None:
        raise InputError(f"a scenario file cannot hold your own {what}, {name_of(model)}")
    return {"model": name, **table_of(model)}


def read_setup(table: Any) -> Any:
    with located("setup"):
        return _read_model(table, SETUPS)


def setup_table(setup: Any) -> dict[str, Any]:
    return _model_table(setup, SETUPS, "setup model")


def read_selection_rules(document: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords in RULE_KEYS, of a Fleet or an Instance."""
    with located("worth"):
        worth = _read_model(document["worth"], WORTHS) if "worth" in document else None
    budgets = []
    for n, table in enumerate(listed("budgets", document.get("budgets", [])), 1):
        with located(f"budget {n}"):
            budgets.append(build(Budget, table))
    delivered_only = document.get("delivered_only", False)
    links = []
    for n, table in enumerate(listed("links", document.get("links", [])), 1):
        with located(f"link {n}"):
            links.append(_read_model(table, LINKS))
    rules = {"worth": worth, "budgets": budgets, "links": links, "delivered_only": delivered_only}
    with located("[past]"):
        past = build(Past, document["past"]) if "past" in document else None
    return rules | {"blackouts": listed("blackouts", document.get("blackouts", [])), "past": past}


def selection_rules_tables(problem: Any) -> dict[str, Any]:
    """The same keys for a file, where they are not empty."""
    tables: dict[str, Any] = {"delivered_only": True} if problem.delivered_only else {}
    if problem.worth is not None:
        tables["worth"] = _model_table(problem.worth, WORTHS, "worth rule")
    for budget in problem.budgets:
        if callable(budget.use):
            raise InputError(f"a scenario file cannot hold your own function for {budget.name}")
        tables.setdefault("budgets", []).append(table_of(budget, ("name", "cap", "use", "per")))
    if problem.links:
        tables["links"] = [_model_table(link, LINKS, "link") for link in problem.links]
    if problem.blackouts:
        tables["blackouts"] = problem.blackouts
    if problem.past:
        tables["past"] = table_of(problem.past, ("now_s",))
    return tables
